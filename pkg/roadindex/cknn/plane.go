package cknn

import (
	"math"

	"github.com/hailway/hailway/pkg/roadindex"
)

// spot is a position on the plane, in metres from the map's south-west corner.
type spot struct{ x, y float32 }

func (s spot) metersTo(t spot) float32 {
	dx, dy := s.x-t.x, s.y-t.y
	return float32(math.Sqrt(float64(dx*dx + dy*dy)))
}

// disc stands for a place in lower bounds. It covers the junctions at both ends of
// the place's edge, so that nothing need be assumed of the times within an edge.
type disc struct {
	spot
	radius float32
}

// pace is the least time that a straight metre takes, in milliseconds.
type pace float32

// noRoad is the pace where there is nothing to drive.
const noRoad = pace(roadindex.Unreachable)

// least returns a time that no drive between two discs is below.
func (p pace) least(a, b disc) roadindex.Millis {
	const roundedDown = 0.999
	meters := a.metersTo(b.spot) - a.radius - b.radius
	if meters <= 0 {
		return 0
	}
	if time := meters * float32(p) * roundedDown; time < float32(roadindex.Unreachable) {
		return roadindex.Millis(time)
	}
	return roadindex.Unreachable
}

// plane is the map laid flat. Paces are measured on it too, so its distortion never
// makes a bound wrong.
type plane struct {
	graph *roadindex.Graph
	spots []spot  // by junction
	slack float32 // more than the rounding error of a spot
	area  float64 // of the land that has roads, in square metres
}

func newPlane(g *roadindex.Graph) *plane {
	const metersPerDegree = 111_195
	low, high := g.Bounds()
	narrowing := math.Cos((low.Lat + high.Lat) / 2 * math.Pi / 180)
	p := &plane{graph: g, spots: make([]spot, g.Junctions())}
	extent := float32(1)
	for j := range p.spots {
		at := g.JunctionPoint(roadindex.Junction(j))
		s := spot{float32((at.Lon - low.Lon) * narrowing * metersPerDegree), float32((at.Lat - low.Lat) * metersPerDegree)}
		p.spots[j], extent = s, max(extent, s.x, s.y)
	}
	p.slack = extent / (1 << 20)

	// The bounds of a map may be mostly sea. Cover the junctions with ever smaller
	// squares, until there are enough of these to follow the coast.
	side, enough := float64(extent), min(512, len(p.spots)/8)
	for ; ; side /= 2 {
		_, squares := p.cut(side)
		p.area = float64(squares) * side * side
		if squares >= enough || side < 100 {
			return p
		}
	}
}

// cut lays squares over the plane, and numbers those that hold a junction.
func (p *plane) cut(side float64) (squareOf []uint32, squares int) {
	squareOf = make([]uint32, len(p.spots))
	numbers := map[uint64]uint32{}
	lastKey, number := uint64(math.MaxUint64), uint32(0)
	for j, s := range p.spots {
		if key := uint64(float64(s.x)/side)<<32 | uint64(float64(s.y)/side); key != lastKey {
			var known bool
			number, known = numbers[key]
			if !known {
				number = uint32(len(numbers))
				numbers[key] = number
			}
			lastKey = key
		}
		squareOf[j] = number
	}
	return squareOf, len(numbers)
}

// locate returns the disc of a place, and the junction under which it is filed: the end of its edge.
func (p *plane) locate(place roadindex.Place) (disc, roadindex.Junction) {
	if j, ok := place.Junction(); ok {
		return disc{p.spots[j], p.slack}, j
	}
	from, to := p.graph.Ends(place.Edge())
	a, b := p.spots[from], p.spots[to]
	return disc{spot{(a.x + b.x) / 2, (a.y + b.y) / 2}, a.metersTo(b)/2 + p.slack}, to
}
