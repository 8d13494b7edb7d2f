package tally

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// Cost is what an objective makes of some times, in milliseconds.
type Cost uint64

// Unbounded is more than any cost.
const Unbounded Cost = math.MaxUint64

// Plus returns the cost with one more person's time.
func (c Cost) Plus(objective nearby.Objective, time roadindex.Millis) Cost {
	if objective == nearby.Sum {
		return c + Cost(time)
	}
	return max(c, Cost(time))
}

// CostOf returns the cost of some times, of which none counts for more than limit.
func CostOf(objective nearby.Objective, times []roadindex.Millis, limit roadindex.Millis) (c Cost) {
	for _, time := range times {
		c = c.Plus(objective, min(time, limit))
	}
	return c
}

// Limit returns the longest time that a query allows, which is below Unreachable.
func Limit(q nearby.Query) roadindex.Millis { return min(q.Within, roadindex.Unreachable-1) }

// Best keeps the k cheapest objects, and of equal ones those with the lowest IDs.
type Best struct {
	k    int
	kept []entry // once there are k, a heap with the worst on top
}

type entry struct {
	cost Cost
	id   nearby.ID
}

func (e entry) compare(other entry) int {
	if e.cost != other.cost {
		return cmp.Compare(e.cost, other.cost)
	}
	return cmp.Compare(e.id, other.id)
}

// Reset forgets all objects. With a k of zero or less, it will keep all.
func (b *Best) Reset(k int) {
	if k <= 0 {
		k = math.MaxInt
	}
	b.k, b.kept = k, b.kept[:0]
}

// Bound returns the cost above which an object can no longer be among the best.
func (b *Best) Bound() Cost {
	if len(b.kept) < b.k {
		return Unbounded
	}
	return b.kept[0].cost
}

// Offer considers an object, which must not have been offered before.
func (b *Best) Offer(id nearby.ID, cost Cost) {
	e := entry{cost, id}
	if len(b.kept) < b.k {
		b.kept = append(b.kept, e)
		if len(b.kept) == b.k {
			for i := b.k/2 - 1; i >= 0; i-- {
				b.sink(i)
			}
		}
	} else if cost <= b.kept[0].cost && e.compare(b.kept[0]) < 0 {
		b.kept[0] = e
		b.sink(0)
	}
}

func (b *Best) sink(i int) {
	for child := 2*i + 1; child < len(b.kept); i, child = child, 2*child+1 {
		if child+1 < len(b.kept) && b.kept[child+1].compare(b.kept[child]) > 0 {
			child++
		}
		if b.kept[child].compare(b.kept[i]) < 0 {
			return
		}
		b.kept[i], b.kept[child] = b.kept[child], b.kept[i]
	}
}

// Hits ends the contest, and returns the best objects with their costs as times.
func (b *Best) Hits() []nearby.Hit {
	slices.SortFunc(b.kept, entry.compare)
	hits := make([]nearby.Hit, len(b.kept))
	for i, e := range b.kept {
		hits[i] = nearby.Hit{ID: e.id, Time: roadindex.Millis(e.cost)}
	}
	return hits
}

// Meetings ends the contest, and returns the best objects with a copy of each one's times.
func (b *Best) Meetings(each func(nearby.ID) []roadindex.Millis) []nearby.Meeting {
	slices.SortFunc(b.kept, entry.compare)
	meetings := make([]nearby.Meeting, len(b.kept))
	for i, e := range b.kept {
		meetings[i] = nearby.Meeting{ID: e.id, Cost: time.Duration(e.cost) * time.Millisecond, Each: slices.Clone(each(e.id))}
	}
	return meetings
}

// IDs returns the objects of some hits by rising ID.
func IDs(hits []nearby.Hit) []nearby.ID {
	ids := make([]nearby.ID, len(hits))
	for i, hit := range hits {
		ids[i] = hit.ID
	}
	slices.Sort(ids)
	return ids
}
