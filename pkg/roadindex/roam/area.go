package roam

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/hailway/hailway/internal/formats/polygon"
	"github.com/hailway/hailway/pkg/roadindex"
)

// Errors for an area that makes no sense.
var (
	ErrEmptyArea    = errors.New("the area has no road junction in it")
	ErrRadius       = errors.New("the radius must be a number of metres from 0 up")
	ErrDegenerate   = polygon.ErrDegenerate
	ErrSelfCrossing = polygon.ErrSelfCrossing
)

// Area is a circle or a polygon with at least one junction in it. It belongs to one
// graph, holds under all its weights, and is safe for concurrent use.
type Area struct {
	clusters *clusters
	box      box
	inShape  func(roadindex.Point) bool
	centre   roadindex.Junction // in the area, near the middle of its box
}

// Circle returns the area within a great-circle distance of a point, the rim included.
func (f *Finder) Circle(center roadindex.Point, meters float64) (*Area, error) {
	if !(meters >= 0 && meters <= math.MaxFloat64) {
		return nil, fmt.Errorf("%w, and is %v", ErrRadius, meters)
	}
	if !center.Valid() {
		return nil, fmt.Errorf("%w: its centre %v is not a longitude and a latitude", ErrEmptyArea, center)
	}
	return f.newArea(boxAround(center, meters), func(p roadindex.Point) bool { return center.MetersTo(p) <= meters })
}

// boxAround returns a box that holds a circle. Over a pole or the 180th meridian it spans all longitudes.
func boxAround(center roadindex.Point, meters float64) box {
	const radians = math.Pi / 180
	north := (meters + 0.001) / roadindex.Point{}.MetersTo(roadindex.Point{Lat: 1})
	east := math.Asin(math.Sin(north*radians)/math.Cos(center.Lat*radians)) / radians
	if math.Abs(center.Lat)+north >= 90 || !(math.Abs(center.Lon)+east < 180) {
		east = 360
	}
	return box{
		roadindex.Point{Lon: center.Lon - east, Lat: center.Lat - north},
		roadindex.Point{Lon: center.Lon + east, Lat: center.Lat + north},
	}
}

// Polygon returns the area of one or more GeoJSON polygons, without their holes. The
// boundary belongs to it. A ring may wind either way, and need not be closed.
func (f *Finder) Polygon(parts ...orb.Polygon) (*Area, error) {
	shape, err := polygon.New(parts...)
	if err != nil {
		return nil, err
	}
	low, high := shape.Bound().Min, shape.Bound().Max
	return f.newArea(
		box{roadindex.Point{Lon: low.Lon(), Lat: low.Lat()}, roadindex.Point{Lon: high.Lon(), Lat: high.Lat()}},
		func(p roadindex.Point) bool { return shape.Contains(orb.Point{p.Lon, p.Lat}) },
	)
}

func (f *Finder) newArea(b box, inShape func(roadindex.Point) bool) (*Area, error) {
	a := &Area{clusters: f.clusters(), box: b, inShape: inShape}
	middle, least := b.middle(), math.Inf(1)
	empty := a.clusters.visit(wholeMap, b, func(sites []site) bool {
		for _, s := range sites {
			if gap := boxAt(s.Point).gap(middle); gap < least && a.holds(s.Point) {
				a.centre, least = s.junction, gap
			}
		}
		return math.IsInf(least, 1)
	})
	if !empty {
		return a, nil
	}
	advice := "make it larger, or move it onto a crossing"
	if roads := a.clusters.all[wholeMap].box; !roads.overlaps(b) {
		advice = fmt.Sprintf("it lies at %v, off the map", middle)
		if roads.overlaps(boxAt(roadindex.Point{Lon: middle.Lat, Lat: middle.Lon})) {
			advice += "; longitude and latitude look swapped"
		}
	}
	return nil, fmt.Errorf("%w: %s", ErrEmptyArea, advice)
}

func (a *Area) holds(p roadindex.Point) bool { return a.box.overlaps(boxAt(p)) && a.inShape(p) }

func (a *Area) holdsNode(n roadindex.Node) bool { return a.Contains(a.clusters.g.NodeJunction(n)) }

// Contains reports whether a junction lies in the area.
func (a *Area) Contains(j roadindex.Junction) bool { return a.holds(a.clusters.g.JunctionPoint(j)) }

// Junctions returns the junctions in the area, in rising order. Each call finds them anew.
func (a *Area) Junctions() []roadindex.Junction {
	var junctions []roadindex.Junction
	a.clusters.visit(wholeMap, a.box, func(sites []site) bool {
		for _, s := range sites {
			if a.holds(s.Point) {
				junctions = append(junctions, s.junction)
			}
		}
		return true
	})
	slices.Sort(junctions)
	return junctions
}

// Stops returns those of Junctions that end an edge of the main network on which a
// vehicle may stop. There may be none.
func (a *Area) Stops() []roadindex.Junction {
	return slices.DeleteFunc(a.Junctions(), func(j roadindex.Junction) bool { return !a.clusters.canStop[j] })
}
