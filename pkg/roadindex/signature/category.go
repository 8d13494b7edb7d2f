package signature

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Range is the times from Low to High, both included.
type Range struct{ Low, High roadindex.Millis }

func (r Range) exact() bool { return r.Low == r.High }

func (r Range) after(time roadindex.Millis) Range { return Range{r.Low.Plus(time), r.High.Plus(time)} }

// category numbers a range of times, from 0 for the nearest.
type category uint8

const (
	categoryBits = 3

	farthest category = 6 // has no upper bound
	noWay    category = 7
)

// plus is the paper's sum of two categories.
func (c category) plus(other category) category {
	if c == other && c < farthest {
		return c + 1
	}
	return max(c, other)
}

// scale is the range of each category.
type scale [noWay + 1]Range

// nearShare is the share of all objects that a typical node has short of the
// farthest category. The rest take one bit each.
const nearShare = 1.0 / 3

// Bounds on the growth from one category to the next: below the first, reverse zero
// padding is no longer the shortest code, and the second is the paper's choice.
const leastGrowth, mostGrowth = 1.5, math.E

// growthFor returns the growth that leaves about half an object in the first
// category, if objects spread evenly over the plane.
func growthFor(objects int) float64 {
	return min(max(math.Pow(2*nearShare*float64(objects), 0.5/float64(farthest-1)), leastGrowth), mostGrowth)
}

func newScale(w *roadindex.Weights, growth float64) (s scale) {
	far := float64(nearLimit(w))
	low := roadindex.Millis(0)
	for c := range farthest {
		high := max(low, roadindex.Millis(far/math.Pow(growth, float64(farthest-1-c))))
		s[c], low = Range{low, high}, min(high+1, roadindex.Unreachable-1)
	}
	s[farthest] = Range{low, roadindex.Unreachable}
	s[noWay] = Range{roadindex.Unreachable, roadindex.Unreachable}
	return s
}

// nearLimit returns the time within which nearShare of some random journeys stay.
func nearLimit(w *roadindex.Weights) roadindex.Millis {
	const journeys = 256
	g, rng := w.Graph(), rand.New(rand.NewPCG(1, 1))
	anywhere := func() roadindex.Place { return g.JunctionPlace(roadindex.Junction(rng.IntN(g.Junctions()))) }
	times := []roadindex.Millis{0}
	for range journeys {
		if time := w.Time(anywhere(), anywhere()); time < roadindex.Unreachable {
			times = append(times, time)
		}
	}
	slices.Sort(times)
	return times[int(nearShare*float64(len(times)))]
}

func (s *scale) of(time roadindex.Millis) category {
	c := noWay
	for time < s[c].Low {
		c--
	}
	return c
}
