// Package search is the scratch space of Dijkstra's algorithm: a [Heap], a table of
// [Times] that is cheap to clear, and a [Frontier] that joins the two. The caller
// walks the arcs, so any graph and either direction will do.
package search

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Times holds the least time seen for each id. The zero value is ready for Reset.
type Times[ID ~uint32] struct {
	times   []roadindex.Millis
	reached []ID
}

// Reset makes all ids below n Unreachable, at a cost in proportion to those reached.
func (t *Times[ID]) Reset(n int) {
	if len(t.times) < n {
		t.times = slices.Repeat([]roadindex.Millis{roadindex.Unreachable}, max(n, len(t.times)*5/4))
	} else {
		for _, id := range t.reached {
			t.times[id] = roadindex.Unreachable
		}
	}
	t.reached = t.reached[:0]
}

// Time returns the least time seen for an id, or Unreachable.
func (t *Times[ID]) Time(id ID) roadindex.Millis { return t.times[id] }

// Table returns the times by id, for an inner loop to read until the next Reset.
func (t *Times[ID]) Table() []roadindex.Millis { return t.times }

// Lower sets the time of an id if that lowers it, and reports whether it did. A time
// of Unreachable or more never does.
func (t *Times[ID]) Lower(id ID, time roadindex.Millis) bool {
	old := t.times[id]
	if time >= old {
		return false
	}
	if old == roadindex.Unreachable {
		t.reached = append(t.reached, id)
	}
	t.times[id] = time
	return true
}

// Reached returns the ids that have a time. The caller must not change them.
func (t *Times[ID]) Reached() []ID { return t.reached }

// Frontier is the state of one search over nodes. The zero value is ready for Reset.
type Frontier struct {
	Times[roadindex.Node]
	open Heap[roadindex.Node]
}

// Reset begins a new search over n nodes.
func (f *Frontier) Reset(n int) {
	f.Times.Reset(n)
	f.open.Clear()
}

// Reach offers a way to a node, and reports whether it is the fastest so far.
func (f *Frontier) Reach(n roadindex.Node, time roadindex.Millis) bool {
	if !f.Lower(n, time) {
		return false
	}
	f.open.Push(n, time)
	return true
}

// Least returns a time that no open node is below, or Unreachable once none is open.
func (f *Frontier) Least() roadindex.Millis { return f.open.Least() }

// Next settles the nearest open node, unless none is left.
func (f *Frontier) Next() (n roadindex.Node, time roadindex.Millis, ok bool) {
	for f.open.Len() > 0 {
		n, time = f.open.Pop()
		if time == f.times[n] {
			return n, time, true
		}
	}
	return 0, roadindex.Unreachable, false
}
