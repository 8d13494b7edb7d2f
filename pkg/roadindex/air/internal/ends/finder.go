// Package ends puts the two ends of a journey on the road, from the regions that a client
// receives one after another, and ties them to the nodes.
package ends

import (
	"fmt"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// slackMeters is how much further than the nearest street another can be and still count.
// It covers the metre within which a point is a junction, twice, and rounding.
const slackMeters = 3

// Query asks for one end: the road nearest to a point, or one node of the map.
type Query struct {
	point roadindex.Point
	node  *node
}

// node is a junction or a bend, in the terms of the broadcast.
type node struct {
	junction wire.Name // for a bend, that at which its street begins
	line     []wire.Point
	offset   wire.Offset
}

// Near asks for the place to which the map would snap a point.
func Near(p roadindex.Point) Query { return Query{point: p} }

// Node asks for a node of a map, by its id.
func Node(g *roadindex.Graph, id string) (Query, error) {
	place, err := g.NodePlace(id)
	if err != nil {
		return Query{}, err
	}
	n := &node{}
	j, isJunction := place.Junction()
	if !isJunction {
		j, _ = g.Ends(place.Edge())
		n.offset = wire.OffsetOf(place)
		for _, p := range g.Shape(place.Edge()) {
			n.line = append(n.line, wire.Fix(p))
		}
	}
	at := g.JunctionPoint(j)
	n.junction.At = wire.Fix(at)
	for earlier := range j {
		if g.JunctionPoint(earlier) == at {
			n.junction.Rank++
		}
	}
	return Query{place.Point(), n}, nil
}

// Finder looks for one end. It is the Watcher of each region that it Awaits.
type Finder struct {
	Query
	plane     plane
	directory *wire.Directory
	unseen    []int
	nearest   [wire.Hidden]float64 // metres, by grade
	near      []*street
	place     *Place

	// Of the region at hand.
	region           int
	junctions, count uint32
	nearJunctions    map[uint32]*junction
}

// junction is one at which a journey may begin or end.
type junction struct {
	wire.Junction
	firstNode uint32
}

// street is one on which a journey may begin or end.
type street struct {
	wire.Street
	region int
	number uint32
	meters float64
	ends   [2]*junction // nil if too far away to matter
}

// NewFinder begins a search among the regions of a directory.
func NewFinder(q Query, d *wire.Directory) *Finder {
	f := &Finder{Query: q, plane: newPlane(q.point), directory: d}
	for i := range f.nearest {
		f.nearest[i] = roadindex.SnapMeters
	}
	if q.node != nil {
		f.unseen = []int{d.Splits.Region(q.node.junction.At)}
		return f
	}
	for region := range d.Regions {
		f.unseen = append(f.unseen, region)
	}
	f.narrow()
	return f
}

// Awaits reports whether the finder has yet to see a region.
func (f *Finder) Awaits(region int) bool { return slices.Contains(f.unseen, region) }

// Regions returns those in which the end may lie. There are never more later.
func (f *Finder) Regions() []int {
	if f.place != nil {
		return []int{f.place.Region}
	}
	regions := slices.Clone(f.unseen)
	for _, s := range f.near {
		regions = append(regions, s.region)
	}
	slices.Sort(regions)
	return slices.Compact(regions)
}

// Place returns the end, or nil while there are regions to see.
func (f *Finder) Place() *Place { return f.place }

// Enter announces the region that is about to be shown.
func (f *Finder) Enter(region int) {
	f.region, f.junctions, f.count, f.nearJunctions = region, 0, 0, map[uint32]*junction{}
	f.unseen = slices.DeleteFunc(f.unseen, func(r int) bool { return r == region })
}

// Junction notes a junction if it is near.
func (f *Finder) Junction(j *wire.Junction, firstNode uint32) {
	if f.plane.toSegment(j.At, j.At) <= f.nearest[wire.MainStop]+slackMeters {
		kept := &junction{*j, firstNode}
		kept.Turns = nil
		f.nearJunctions[f.junctions] = kept
		if f.node != nil && f.node.line == nil && f.node.junction == j.Name {
			f.place = &Place{Region: f.region, Point: f.point, junction: kept}
		}
	}
	f.junctions++
}

// Street notes a street if none is much nearer.
func (f *Finder) Street(s *wire.Street) {
	f.count++
	if f.node != nil {
		if slices.Equal(s.Line, f.node.line) && (f.place == nil || f.place.street.Grade == wire.Hidden) {
			f.place = &Place{Region: f.region, Point: f.point, street: f.keep(s, 0), offset: f.node.offset}
		}
		return
	}
	if s.Grade == wire.Hidden {
		return
	}
	meters := math.Inf(1)
	for i := 1; i < len(s.Line); i++ {
		meters = min(meters, f.plane.toSegment(s.Line[i-1], s.Line[i]))
	}
	if meters <= f.nearest[s.Grade]+slackMeters {
		f.nearest[s.Grade] = min(f.nearest[s.Grade], meters)
		f.near = append(f.near, f.keep(s, meters))
	}
}

func (f *Finder) keep(s *wire.Street, meters float64) *street {
	kept := &street{*s, f.region, f.count, meters, [2]*junction{f.nearJunctions[s.From], f.nearJunctions[s.To]}}
	kept.Line, kept.Ways = slices.Clone(s.Line), nil
	for _, w := range s.Ways {
		kept.Ways = append(kept.Ways, wire.Way{Segments: slices.Clone(w.Segments), Arcs: slices.Clone(w.Arcs)})
	}
	return kept
}

// narrow lets go of the streets and regions that are too far to hold the end.
func (f *Finder) narrow() {
	found := f.nearest[wire.MainStop] < roadindex.SnapMeters-slackMeters
	f.near = slices.DeleteFunc(f.near, func(s *street) bool {
		return s.meters > f.nearest[s.Grade]+slackMeters || found && s.Grade != wire.MainStop
	})
	f.unseen = slices.DeleteFunc(f.unseen, func(region int) bool {
		return f.plane.toBox(f.directory.Regions[region]) > f.nearest[wire.MainStop]+slackMeters
	})
}

// Settle draws the consequences of what has been shown. It fails once no road can be the end.
func (f *Finder) Settle() (err error) {
	f.nearJunctions = nil
	if f.node == nil {
		f.narrow()
	}
	switch {
	case f.place != nil || len(f.unseen) > 0:
		return nil
	case f.node != nil:
		return fmt.Errorf("the node at %v is not in the broadcast: %w", f.point, roadindex.ErrUnknownNode)
	}
	if f.place, err = snap(f.point, f.near); f.place == nil && err == nil {
		err = f.offMap()
	}
	f.near = nil
	return err
}

func (f *Finder) offMap() error {
	covers := func(p roadindex.Point) bool {
		return slices.ContainsFunc(f.directory.Regions, func(e wire.Entry) bool { return newPlane(p).toBox(e) <= roadindex.SnapMeters })
	}
	hint := ""
	if !covers(f.point) && covers(roadindex.Point{Lon: f.point.Lat, Lat: f.point.Lon}) {
		hint = "; longitude and latitude look swapped"
	}
	return fmt.Errorf("%v is %w, with no road within %d m%s", f.point, roadindex.ErrOffMap, roadindex.SnapMeters, hint)
}
