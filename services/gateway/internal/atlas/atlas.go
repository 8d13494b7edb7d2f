// Package atlas shows a road graph as people read a map: long named roads with a rank for
// drawing, the street at a point, the lines that a traffic report covers, and where it is slow.
package atlas

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/hailway/hailway/pkg/roadindex"
)

// The ranks. Not every map has classes of road, so they follow from speeds and names.
const (
	motorway = iota
	mainRoad
	sideStreet
	alley
)

const (
	// mainSpeed is how many times the map's median speed makes a main road.
	mainSpeed = 1.15
	// motorwaySpeed, in metres a second, tells a motorway from a tunnel or a ramp.
	motorwaySpeed = 15
	// Micro is the number of units in a degree of a Road's line.
	Micro = 1e6
)

// Road is a run of edges with one name.
type Road struct {
	Name   string  `json:"name,omitempty"`
	Rank   int     `json:"rank" doc:"0 is a motorway, 1 a main road, 2 a street, and 3 a way without a name."`
	OneWay bool    `json:"one_way,omitempty"`
	Line   []int32 `json:"line" doc:"Longitude and latitude by turns, in millionths of a degree. Each point after the first is relative to the one before."`

	edges     []roadindex.Edge // in the direction of Line
	box       orb.Bound
	meters    float64
	speed     float64
	stoppable bool
}

// RoadSheet is the roads of a part of the map.
type RoadSheet struct {
	Bounds   [4]float64 `json:"bounds" doc:"Of the whole map: west, south, east, north."`
	Roads    []*Road    `json:"roads" doc:"The most important first."`
	Complete bool       `json:"complete" doc:"False if lesser roads were left out. A smaller box has them."`
}

// Atlas is the roads of one map. It never changes.
type Atlas struct {
	bounds orb.Bound
	roads  []*Road
}

// New draws up a map.
func New(w *roadindex.Weights) *Atlas {
	low, high := w.Graph().Bounds()
	a := &Atlas{bounds: orb.Bound{Min: orb.Point{low.Lon, low.Lat}, Max: orb.Point{high.Lon, high.Lat}}, roads: join(w)}
	rank(a.roads)
	slices.SortStableFunc(a.roads, func(p, q *Road) int {
		return cmp.Or(cmp.Compare(p.Rank, q.Rank), cmp.Compare(q.meters, p.meters))
	})
	return a
}

// Bounds returns the box around the map.
func (a *Atlas) Bounds() orb.Bound { return a.bounds }

// Sheet returns the most important roads that touch a box, with about so many points in all.
func (a *Atlas) Sheet(box orb.Bound, points int) RoadSheet {
	b := a.bounds
	sheet := RoadSheet{Bounds: [4]float64{b.Min[0], b.Min[1], b.Max[0], b.Max[1]}, Roads: []*Road{}}
	for _, r := range a.roads {
		if !r.box.Intersects(box) {
			continue
		}
		if points <= 0 {
			return sheet
		}
		sheet.Roads, points = append(sheet.Roads, r), points-len(r.Line)/2
	}
	sheet.Complete = true
	return sheet
}

func rank(roads []*Road) {
	median := medianSpeed(roads)
	named := slices.ContainsFunc(roads, func(r *Road) bool { return r.Name != "" })
	for _, r := range roads {
		switch {
		case !r.stoppable && r.speed >= motorwaySpeed:
			r.Rank = motorway
		case r.speed >= mainSpeed*median:
			r.Rank = mainRoad
		case r.Name != "" || !named || !r.stoppable:
			r.Rank = sideStreet
		default:
			r.Rank = alley
		}
	}
}

// medianSpeed returns the speed that half of the length of the roads does not exceed.
func medianSpeed(roads []*Road) float64 {
	half := 0.0
	for _, r := range roads {
		half += r.meters / 2
	}
	for _, r := range slices.SortedFunc(slices.Values(roads), func(p, q *Road) int { return cmp.Compare(p.speed, q.speed) }) {
		half -= r.meters
		if half <= 0 {
			return r.speed
		}
	}
	return math.Inf(1)
}
