package signature

import (
	"cmp"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// Compare returns -1 if a is nearer to a place than b, 1 if it is farther, and 0 if
// they are as near. What is not in the set counts as out of reach.
func (x *Index) Compare(from roadindex.Place, a, b nearby.ID) int {
	return x.compareBy((*probe).compare, from, a, b)
}

// Guess is the approximate Compare. It follows no link, so it may be wrong, and it
// returns 0 where it cannot tell.
func (x *Index) Guess(from roadindex.Place, a, b nearby.ID) int {
	return x.compareBy((*probe).guess, from, a, b)
}

func (x *Index) compareBy(compare func(p *probe, a, b int) int, from roadindex.Place, a, b nearby.ID) int {
	slotA, hasA := x.slot(a)
	slotB, hasB := x.slot(b)
	if !hasA || !hasB {
		return cmp.Compare(x.Time(from, a), x.Time(from, b))
	}
	p := x.probe(from)
	defer p.release()
	return compare(p, slotA, slotB)
}

// Sort orders objects by the time to them from a place, and then by ID. Those that
// are not in the set go last, as they came.
func (x *Index) Sort(from roadindex.Place, ids []nearby.ID) {
	var slots []int
	var strangers []nearby.ID
	for _, id := range ids {
		if slot, ok := x.slot(id); ok {
			slots = append(slots, slot)
		} else {
			strangers = append(strangers, id)
		}
	}
	p := x.probe(from)
	defer p.release()
	p.sort(slots)
	copy(ids, append(x.idsOf(slots), strangers...))
}

// compare narrows the wider of two ranges until they no longer overlap.
func (p *probe) compare(a, b int) int {
	for {
		switch ra, rb := p.ranges[a], p.ranges[b]; {
		case ra.High < rb.Low:
			return -1
		case rb.High < ra.Low:
			return 1
		case a == b || ra.exact() && rb.exact():
			return 0
		case ra.High-ra.Low > rb.High-rb.Low:
			p.refine(a)
		default:
			p.refine(b)
		}
	}
}

// sort orders slots by guesses, and then mends the order by exact comparisons of neighbours.
func (p *probe) sort(slots []int) {
	slices.SortFunc(slots, p.guess)
	for i := range slots {
		for ; i > 0 && cmp.Or(p.compare(slots[i-1], slots[i]), slots[i-1]-slots[i]) > 0; i-- {
			slots[i-1], slots[i] = slots[i], slots[i-1]
		}
	}
}

// mostObservers bounds the cost of a guess.
const mostObservers = 7

// guess compares two ranges. If they are the same, nearer objects vote as observers.
func (p *probe) guess(a, b int) int {
	both := p.ranges[a]
	if other := p.ranges[b]; both != other || both.exact() {
		return cmp.Compare(both.Low+both.High, other.Low+other.High)
	}
	votes, observers := 0, 0
	for c := 0; c < len(p.ranges) && observers < mostObservers; c++ {
		if p.ranges[c].High < both.High {
			votes, observers = votes+p.vote(a, b, c), observers+1
		}
	}
	return cmp.Compare(votes, 0)
}

// vote lays a, b and an observer out on a plane, and asks whether the place could lie
// on the bisector of a and b. If it is nearer to the observer than that allows, it lies on
// the observer's side, and if it is farther, on the other.
func (p *probe) vote(a, b, observer int) int {
	apart := func(u, v int) float64 {
		return float64(p.between[u*len(p.ids)+v]+p.between[v*len(p.ids)+u]) / 2
	}
	ab, toA, toB := apart(a, b), apart(observer, a), apart(observer, b)
	if ab == 0 {
		return 0
	}
	leg := func(hypotenuse, other float64) float64 { return math.Sqrt(max(0, hypotenuse*hypotenuse-other*other)) }

	// The bisector is the y axis, with a to its left.
	x := (toA*toA - toB*toB) / (2 * ab)
	y := leg(toA, x+ab/2)
	low, high := leg(float64(p.ranges[a].Low), ab/2), leg(float64(p.ranges[a].High), ab/2)
	nearest, farthest := math.Hypot(x, y-min(max(y, low), high)), math.Hypot(x, y+high)
	switch seen, side := p.ranges[observer], cmp.Compare(x, 0); {
	case float64(seen.High) < nearest:
		return side
	case float64(seen.Low) > farthest:
		return -side
	}
	return 0
}
