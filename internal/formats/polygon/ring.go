package polygon

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// leafSides is the most sides that a span holds without being halved.
const leafSides = 8

// ring is a closed line under a tree of boxes. Sides that follow each other lie
// close together, so the tree simply halves the list.
type ring struct {
	corners []point // the first comes again at the end
	boxes   []box   // by span
}

// span is a node of a ring's tree: a run of sides.
type span struct{ id, first, end int }

func (s span) isLeaf() bool { return s.end-s.first <= leafSides }

func (s span) halves() (span, span) {
	middle := (s.first + s.end) / 2
	return span{2 * s.id, s.first, middle}, span{2*s.id + 1, middle, s.end}
}

// newRing indexes a ring. Its errors are worded to follow the ring's name.
func newRing(points orb.Ring) (*ring, error) {
	corners := make([]point, 0, len(points)+1)
	for i, p := range points {
		if !(math.Abs(p.Lon()) <= 180 && math.Abs(p.Lat()) <= 90) {
			return nil, fmt.Errorf("has %v,%v as point %d, which is not a longitude and a latitude", p.Lon(), p.Lat(), i+1)
		}
		corners = append(corners, toUnits(p))
	}
	if len(corners) > 0 {
		corners = slices.Compact(append(corners, corners[0]))
	}
	if len(corners) < 4 {
		return nil, errors.New("needs three different corners or more")
	}
	r := &ring{corners: corners, boxes: make([]box, 4*len(corners)/leafSides+2)}
	if !slices.ContainsFunc(corners, func(p point) bool { return r.side(0).turn(p) != 0 }) {
		return nil, errors.New("has all its corners on one line, and so encloses nothing")
	}
	r.fill(r.root())
	return r, nil
}

func (r *ring) root() span      { return span{1, 0, len(r.corners) - 1} }
func (r *ring) box() box        { return r.boxes[1] }
func (r *ring) side(i int) side { return side{r.corners[i], r.corners[i+1]} }

func (r *ring) fill(s span) box {
	b := r.side(s.first).box()
	if s.isLeaf() {
		for i := s.first + 1; i < s.end; i++ {
			b = b.union(r.side(i).box())
		}
	} else {
		first, second := s.halves()
		b = r.fill(first).union(r.fill(second))
	}
	r.boxes[s.id] = b
	return b
}

// location is where a point lies as seen from a ring.
type location uint8

const (
	outside location = iota
	inside
	onRing
)

func (r *ring) locate(p point) location {
	if !r.box().overlaps(box{p, p}) {
		return outside
	}
	return r.castRay(r.root(), p)
}

// castRay returns inside if an odd number of the span's sides lie due east of p.
func (r *ring) castRay(s span, p point) location {
	if b := r.boxes[s.id]; p.y < b.low.y || p.y > b.high.y || p.x > b.high.x {
		return outside
	} else if p.x < b.low.x { // all are to the east, so the ends of the run tell
		if (r.corners[s.first].y > p.y) != (r.corners[s.end].y > p.y) {
			return inside
		}
		return outside
	}
	if !s.isLeaf() {
		first, second := s.halves()
		a, b := r.castRay(first, p), r.castRay(second, p)
		if a == onRing || b == onRing {
			return onRing
		}
		return a ^ b
	}
	where := outside
	for i := s.first; i < s.end; i++ {
		side := r.side(i)
		if side.holds(p) {
			return onRing
		}
		if rises := side.to.y > p.y; rises != (side.from.y > p.y) && rises == (side.turn(p) > 0) {
			where ^= inside
		}
	}
	return where
}

// surrounds reports whether a ring that does not cross r lies within it.
func (r *ring) surrounds(hole *ring) bool {
	return !slices.ContainsFunc(hole.corners, func(p point) bool { return r.locate(p) == outside })
}

// crossing returns a point at which two rings cut through each other, or at which a
// ring so much as touches itself.
func (r *ring) crossing(other *ring) (at point, ok bool) {
	return r.crossingIn(r.root(), other, other.root())
}

func (r *ring) crossingIn(s span, other *ring, t span) (at point, ok bool) {
	if !r.boxes[s.id].overlaps(other.boxes[t.id]) || r == other && t.end <= s.first {
		return point{}, false
	}
	switch {
	case s.isLeaf() && t.isLeaf():
		return r.crossingOfLeaves(s, other, t)
	case s.end-s.first > t.end-t.first:
		first, second := s.halves()
		if at, ok = r.crossingIn(first, other, t); ok {
			return at, true
		}
		return r.crossingIn(second, other, t)
	default:
		first, second := t.halves()
		if at, ok = r.crossingIn(s, other, first); ok {
			return at, true
		}
		return r.crossingIn(s, other, second)
	}
}

func (r *ring) crossingOfLeaves(s span, other *ring, t span) (at point, ok bool) {
	for i := s.first; i < s.end; i++ {
		if !r.side(i).box().overlaps(other.boxes[t.id]) {
			continue
		}
		for j := t.first; j < t.end; j++ {
			if r.side(i).turn(other.corners[j])*r.side(i).turn(other.corners[j+1]) > 0 {
				continue // wholly to one side, as most are
			}
			if at, ok = r.side(i).crosses(other.side(j)); ok {
				return at, true
			}
			if r == other && r.touches(i, j) {
				return r.corners[j], true
			}
			if r == other && r.touches(j, i) {
				return r.corners[i], true
			}
		}
	}
	return point{}, false
}

// touches reports whether a side holds a corner that is not one of its own two.
func (r *ring) touches(side, corner int) bool {
	return r.side(side).holds(r.corners[corner]) && corner != side && corner != (side+1)%(len(r.corners)-1)
}
