package ends

import (
	"cmp"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// snap returns the place of a point among some streets, or nil if none is near enough.
func snap(p roadindex.Point, near []*street) (*Place, error) {
	for grade := range wire.Hidden {
		streets := slices.DeleteFunc(slices.Clone(near), func(s *street) bool { return s.Grade != grade })
		if len(streets) == 0 {
			continue
		}
		if place, err := snapAmong(p, streets); place != nil || err != nil {
			return place, err
		}
	}
	return nil, nil
}

// snapAmong has the road index itself choose, on a map of these few streets, so that the
// rules are the server's. The streets do not meet there, and so none is on a main network.
func snapAmong(p roadindex.Point, streets []*street) (*Place, error) {
	type end struct{ street, side int }
	var ends []end
	for i := range streets {
		ends = append(ends, end{i, 0}, end{i, 1})
	}
	rank := func(e end) uint32 { return cmp.Or(streets[e.street].ends[e.side], &junction{}).Rank }
	slices.SortStableFunc(ends, func(a, b end) int { return cmp.Compare(rank(a), rank(b)) }) // ties go to the first

	var b roadindex.Builder
	vertices := make([][2]roadindex.Vertex, len(streets))
	for _, e := range ends {
		line := streets[e.street].Line
		vertices[e.street][e.side] = b.AddVertex("", line[e.side*(len(line)-1)].Degrees())
	}
	for i, s := range streets {
		road := []roadindex.Vertex{vertices[i][0]}
		for _, bend := range s.Line[1 : len(s.Line)-1] {
			road = append(road, b.AddVertex("", bend.Degrees()))
		}
		b.AddRoad(roadindex.Road{Vertices: append(road, vertices[i][1])})
	}
	g, err := b.Build()
	if err != nil {
		return nil, wire.ErrMalformed
	}
	found, _ := g.Snap(p) // it is the zero Place if all are too far
	if j, ok := found.Junction(); ok {
		s := streets[ends[j].street]
		return &Place{Region: s.region, Point: found.Point(), junction: s.ends[ends[j].side]}, nil
	}
	if found.IsZero() {
		return nil, nil
	}
	s := streets[found.Edge()]
	return &Place{Region: s.region, Point: found.Point(), street: s, offset: wire.OffsetOf(found)}, nil
}

// plane measures from one point, on the flat map around it.
type plane struct {
	origin       roadindex.Point
	xUnit, yUnit float64 // metres to a degree
}

func newPlane(origin roadindex.Point) plane {
	degree := roadindex.Point{}.MetersTo(roadindex.Point{Lat: 1})
	return plane{origin, degree * max(0.01, math.Cos(origin.Lat*math.Pi/180)), degree}
}

func (pl plane) project(p wire.Point) (x, y float64) {
	at := p.Degrees()
	return (at.Lon - pl.origin.Lon) * pl.xUnit, (at.Lat - pl.origin.Lat) * pl.yUnit
}

func (pl plane) toSegment(a, b wire.Point) float64 {
	x, y := pl.project(a)
	dx, dy := pl.project(b)
	dx, dy = dx-x, dy-y
	if a != b {
		share := min(1, max(0, -(x*dx+y*dy)/(dx*dx+dy*dy)))
		x, y = x+share*dx, y+share*dy
	}
	return math.Sqrt(x*x + y*y)
}

func (pl plane) toBox(e wire.Entry) float64 {
	west, south := pl.project(e.SouthWest)
	east, north := pl.project(e.NorthEast)
	return math.Hypot(max(west, 0, -east), max(south, 0, -north))
}
