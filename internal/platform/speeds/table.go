package speeds

import (
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Tally sums up some drives of one edge.
type Tally struct {
	Edge roadindex.Edge
	// Ratio is the mean of their times, over the base time.
	Ratio float32
	// Weight is the inverse of the variance of that mean, as a share of it.
	Weight float32
	// Changed says that the road has changed, so that what was known of it before no longer holds.
	Changed bool
}

// Plus returns the tally of the drives of both.
func (t Tally) Plus(other Tally) Tally {
	t.Weight += other.Weight
	t.Ratio += (other.Ratio - t.Ratio) * other.Weight / t.Weight
	return t
}

// Table is the tallies of one time, in the order of their edges. It never changes once it is shared.
type Table struct {
	Time    time.Time
	Tallies []Tally
	// Trend, unless it is 0, multiplies what was seen earlier in the hour: all roads have changed together.
	Trend float32
}

// merge joins two lists that are in the order of their edges. It calls both for an edge that each has.
func merge[T any](a, b []T, edge func(*T) roadindex.Edge, both func(a, b T) T) []T {
	merged := make([]T, 0, max(len(a), len(b))+min(len(a), len(b))/8)
	for len(a) > 0 && len(b) > 0 {
		switch x, y := edge(&a[0]), edge(&b[0]); {
		case x < y:
			merged, a = append(merged, a[0]), a[1:]
		case x > y:
			merged, b = append(merged, b[0]), b[1:]
		default:
			merged, a, b = append(merged, both(a[0], b[0])), a[1:], b[1:]
		}
	}
	return append(append(merged, a...), b...)
}

func sum(a, b []Tally) []Tally {
	return merge(a, b, func(t *Tally) roadindex.Edge { return t.Edge }, Tally.Plus)
}

// leastWeight is that of a tally that is no longer worth keeping.
const leastWeight = 0.25

// discounted returns tallies as evidence of another time: with a variance added for how much the
// roads may differ then, and with a share of the weight that is left.
func discounted(tallies []Tally, variance, share float64) []Tally {
	kept := make([]Tally, 0, len(tallies))
	for _, t := range tallies {
		t.Weight = float32(share / (1/float64(t.Weight) + variance))
		if t.Weight >= leastWeight {
			kept = append(kept, t)
		}
	}
	return kept
}
