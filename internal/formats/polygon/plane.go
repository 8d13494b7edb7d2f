package polygon

import (
	"cmp"
	"math"

	"github.com/paulmach/orb"
)

const unitsPerDegree = 1e9

// point holds whole numbers of units, so that differences are exact.
type point struct{ x, y float64 }

func toUnits(p orb.Point) point {
	return point{math.Round(p.Lon() * unitsPerDegree), math.Round(p.Lat() * unitsPerDegree)}
}

func (p point) degrees() orb.Point { return orb.Point{p.x / unitsPerDegree, p.y / unitsPerDegree} }

type box struct{ low, high point }

func (b box) union(c box) box {
	return box{point{min(b.low.x, c.low.x), min(b.low.y, c.low.y)}, point{max(b.high.x, c.high.x), max(b.high.y, c.high.y)}}
}

func (b box) overlaps(c box) bool {
	return b.low.x <= c.high.x && c.low.x <= b.high.x && b.low.y <= c.high.y && c.low.y <= b.high.y
}

// side is the line between two corners of a ring.
type side struct{ from, to point }

func (s side) box() box { return box{s.from, s.from}.union(box{s.to, s.to}) }

// turn returns 1 if p lies to the left of the side's line, -1 to the right, and 0 on it.
func (s side) turn(p point) int {
	a, b, c, d := s.to.x-s.from.x, p.y-s.from.y, s.to.y-s.from.y, p.x-s.from.x
	left, right := float64(a*b), float64(c*d)
	if left == right { // then what was rounded off decides
		left, right = math.FMA(a, b, -left), math.FMA(c, d, -right)
	}
	return cmp.Compare(left, right)
}

func (s side) holds(p point) bool { return s.turn(p) == 0 && s.box().overlaps(box{p, p}) }

// crosses returns where two sides cut through each other, away from their ends.
func (s side) crosses(t side) (at point, ok bool) {
	if s.turn(t.from)*s.turn(t.to) >= 0 || t.turn(s.from)*t.turn(s.to) >= 0 {
		return point{}, false
	}
	sx, sy, tx, ty := s.to.x-s.from.x, s.to.y-s.from.y, t.to.x-t.from.x, t.to.y-t.from.y
	share := ((t.from.x-s.from.x)*ty - (t.from.y-s.from.y)*tx) / (sx*ty - sy*tx)
	return point{s.from.x + share*sx, s.from.y + share*sy}, true
}

// nearest is a search for the side nearest to a point.
type nearest struct {
	to        point
	narrowing float64 // of a unit of longitude
	squared   float64 // the least distance so far
}

func (n *nearest) search(r *ring, s span) {
	if n.toBox(r.boxes[s.id]) >= n.squared {
		return
	}
	if s.isLeaf() {
		for i := s.first; i < s.end; i++ {
			n.squared = min(n.squared, n.toSide(r.side(i)))
		}
		return
	}
	near, far := s.halves()
	if n.toBox(r.boxes[far.id]) < n.toBox(r.boxes[near.id]) {
		near, far = far, near
	}
	n.search(r, near)
	n.search(r, far)
}

func (n *nearest) toBox(b box) float64 {
	x, y := max(b.low.x-n.to.x, 0, n.to.x-b.high.x)*n.narrowing, max(b.low.y-n.to.y, 0, n.to.y-b.high.y)
	return x*x + y*y
}

func (n *nearest) toSide(s side) float64 {
	x, y := (s.from.x-n.to.x)*n.narrowing, s.from.y-n.to.y
	dx, dy := (s.to.x-s.from.x)*n.narrowing, s.to.y-s.from.y
	share := min(max(-(x*dx+y*dy)/(dx*dx+dy*dy), 0), 1)
	x, y = x+share*dx, y+share*dy
	return x*x + y*y
}
