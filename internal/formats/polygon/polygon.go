// Package polygon checks GeoJSON polygons, and tells whether a point lies in one
// and how far it is from the boundary.
//
// As in RFC 7946, a side is a straight line in longitude and latitude, and a polygon
// that spans the 180th meridian must be split there. Coordinates count to nine
// decimals, and on those every test of position is exact.
package polygon

import (
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"
)

// The errors of New wrap one of these.
var (
	ErrDegenerate   = errors.New("the polygon is degenerate")
	ErrSelfCrossing = errors.New("the polygon crosses itself")
)

// Shape is the union of one or more valid polygons. It is safe for concurrent use.
type Shape struct {
	parts []part
	bound orb.Bound
}

// part is an outer ring and then its holes.
type part []*ring

// New checks and indexes the parts of a shape, and keeps nothing of them. A ring may
// wind either way, repeat a point in a row, and leave out its closing point. Holes
// may touch each other and the outer ring; parts may even overlap.
func New(polygons ...orb.Polygon) (*Shape, error) {
	if len(polygons) == 0 {
		return nil, fmt.Errorf("%w: it has no rings", ErrDegenerate)
	}
	s := &Shape{}
	for i, polygon := range polygons {
		p, err := newPart(polygon)
		if err != nil {
			if len(polygons) > 1 {
				err = fmt.Errorf("part %d: %w", i+1, err)
			}
			return nil, err
		}
		s.parts = append(s.parts, p)
	}
	all := s.parts[0][0].box()
	for _, p := range s.parts {
		all = all.union(p[0].box())
	}
	s.bound = orb.Bound{Min: all.low.degrees(), Max: all.high.degrees()}.Pad(1 / unitsPerDegree)
	return s, nil
}

func newPart(polygon orb.Polygon) (part, error) {
	if len(polygon) == 0 {
		return nil, fmt.Errorf("%w: it has no rings", ErrDegenerate)
	}
	var p part
	for i, points := range polygon {
		r, err := newRing(points)
		if err != nil {
			return nil, fmt.Errorf("%w: ring %d %w", ErrDegenerate, i+1, err)
		}
		p = append(p, r)
		for j, other := range p {
			if at, ok := r.crossing(other); ok {
				return nil, crossingError(j, i, at)
			}
		}
		if i > 0 && !p[0].surrounds(r) {
			return nil, fmt.Errorf("%w: ring %d is a hole, but is not within ring 1; give separate areas as a MultiPolygon", ErrDegenerate, i+1)
		}
	}
	return p, nil
}

func crossingError(first, second int, at point) error {
	rings := fmt.Sprintf("rings %d and %d cross", first+1, second+1)
	if first == second {
		rings = fmt.Sprintf("two sides of ring %d meet", first+1)
	}
	p := at.degrees()
	return fmt.Errorf("%w: %s at %.6f,%.6f; list the corners in order around the area", ErrSelfCrossing, rings, p.Lon(), p.Lat())
}

// Bound returns a box that holds every point that the shape contains.
func (s *Shape) Bound() orb.Bound { return s.bound }

// Contains reports whether a point lies in the shape. The boundary, of holes too, belongs to it.
func (s *Shape) Contains(p orb.Point) bool {
	at := toUnits(p)
	for _, part := range s.parts {
		if part.contains(at) {
			return true
		}
	}
	return false
}

func (p part) contains(at point) bool {
	if p[0].locate(at) == outside {
		return false
	}
	for _, hole := range p[1:] {
		if hole.locate(at) == inside {
			return false
		}
	}
	return true
}

// MetersToBoundary returns the distance from a point, inside or outside, to the
// nearest ring. It takes the Earth for flat around the point, which away from the
// poles is right to a thousandth within some kilometres.
func (s *Shape) MetersToBoundary(p orb.Point) float64 {
	const radians, earthRadius = math.Pi / 180, 6371008.8
	n := nearest{to: toUnits(p), narrowing: math.Cos(p.Lat() * radians), squared: math.Inf(1)}
	for _, part := range s.parts {
		for _, r := range part {
			n.search(r, r.root())
		}
	}
	return math.Sqrt(n.squared) / unitsPerDegree * radians * earthRadius
}
