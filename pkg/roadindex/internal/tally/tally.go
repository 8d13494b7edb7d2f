// Package tally keeps the score of a search for objects. [Best] holds the k best so
// far. A [Tally] follows an expansion from one or more people: it notes who has
// reached which object, and says when the search may stop.
package tally

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// Tally is the scratch space of one expansion. The zero value is ready for Start.
//
// Its radius is the least time that the expansion has yet to handle. The expansion
// may go back, and may offer times that it later improves. It must only promise that
// an object which all can reach in less than the radius has had its true times offered.
type Tally struct {
	Best
	w         *roadindex.Weights
	set       *nearby.Set
	where     nearby.Filter
	limit     roadindex.Millis
	objective nearby.Objective
	people    int

	rowOf    []uint32 // by ID, from 1
	rows     []row
	times    []roadindex.Millis  // by row and person
	complete search.Heap[uint32] // the rows that all have reached, by the last arrival
	entries  []roadindex.Link

	steps, nextReview int
}

// row is an object that somebody has reached: an entry of ROAD's object visited set.
type row struct {
	id      nearby.ID
	missing int32 // people
	closed  bool  // it fails the filter, or has its final times
}

// Start begins a search, and notes the objects that people reach without passing a node.
func (t *Tally) Start(w *roadindex.Weights, set *nearby.Set, people []roadindex.Place, objective nearby.Objective, q nearby.Query) {
	t.w, t.set, t.where, t.limit, t.objective, t.people = w, set, q.Where, Limit(q), objective, len(people)
	for _, r := range t.rows {
		t.rowOf[r.id] = 0
	}
	t.rows, t.times, t.steps, t.nextReview = t.rows[:0], t.times[:0], 0, 0
	t.complete.Clear()
	t.Reset(q.K)
	for person, from := range people {
		for id := range set.Beside(from) {
			t.offer(id, person, w.Along(from, set.Object(id).Place))
		}
	}
}

// Release keeps an idle tally from holding on to weights and objects.
func (t *Tally) Release() { t.w, t.set, t.where = nil, nil, nil }

// Pass notes the objects that a person reaches from a node.
func (t *Tally) Pass(n roadindex.Node, person int, time roadindex.Millis) {
	for _, id := range t.set.Beyond(n) {
		t.entries = t.w.Entries(t.entries[:0], t.set.Object(id).Place)
		for _, entry := range t.entries {
			if entry.Node == n {
				t.offer(id, person, time+entry.Time)
			}
		}
	}
}

func (t *Tally) offer(id nearby.ID, person int, time roadindex.Millis) {
	if time > t.limit {
		return
	}
	i := t.row(id)
	r, times := &t.rows[i], t.timesAt(i)
	if r.closed || time >= times[person] {
		return
	}
	if times[person] == roadindex.Unreachable {
		r.missing--
	}
	times[person] = time
	if r.missing == 0 {
		t.complete.Push(i, slices.Max(times))
	}
}

func (t *Tally) row(id nearby.ID) uint32 {
	if int(id) >= len(t.rowOf) {
		t.rowOf = append(t.rowOf, make([]uint32, int(id)+1-len(t.rowOf))...)
	}
	if t.rowOf[id] == 0 {
		fails := len(t.where) > 0 && !t.where.Match(t.set.Object(id).Attributes)
		t.rows = append(t.rows, row{id, int32(t.people), fails})
		for range t.people {
			t.times = append(t.times, roadindex.Unreachable)
		}
		t.rowOf[id] = uint32(len(t.rows))
	}
	return t.rowOf[id] - 1
}

func (t *Tally) timesAt(row uint32) []roadindex.Millis { return t.times[int(row)*t.people:][:t.people] }

// Finished reports whether the best objects are known at a radius. Ask before each step.
//
// An expansion that has put off some objects gives a function for the least that these may cost.
func (t *Tally) Finished(radius roadindex.Millis, putOff func(radius roadindex.Millis) Cost) bool {
	for t.complete.Least() < radius {
		if i, _ := t.complete.Pop(); !t.rows[i].closed {
			t.rows[i].closed = true
			t.Offer(t.rows[i].id, CostOf(t.objective, t.timesAt(i), radius))
		}
	}
	t.steps++
	if radius > t.limit {
		return true
	}
	if t.Bound() == Unbounded {
		return false
	}
	return t.objective != nearby.Sum || t.sumsExceedBound(radius, putOff)
}

// sumsExceedBound is the stopping rule of the sum. Whoever has not reached an
// object needs at least the radius, which gives each open object a least cost.
func (t *Tally) sumsExceedBound(radius roadindex.Millis, putOff func(roadindex.Millis) Cost) bool {
	if Cost(radius)*Cost(t.people) <= t.Bound() || t.steps < t.nextReview {
		return false
	}
	t.nextReview = t.steps + t.steps/16 // a review reads all rows, so they must be few
	for i, r := range t.rows {
		if !r.closed && CostOf(nearby.Sum, t.timesAt(uint32(i)), radius) <= t.Bound() {
			return false
		}
	}
	return putOff == nil || putOff(radius) > t.Bound()
}

// each returns the times of all people to an object that has been reached.
func (t *Tally) each(id nearby.ID) []roadindex.Millis { return t.timesAt(t.rowOf[id] - 1) }
