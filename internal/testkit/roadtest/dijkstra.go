// Package roadtest is what tests of road indexes share: the one plain Dijkstra
// against which all are checked, and maps that are random, regular or drawn.
package roadtest

import (
	"container/heap"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Tree holds the travel times from one place to every node.
type Tree struct {
	w     *roadindex.Weights
	from  roadindex.Place
	Nodes []roadindex.Millis
}

// From runs Dijkstra's algorithm from a place over the whole graph.
func From(w *roadindex.Weights, from roadindex.Place) Tree {
	return search(w, from, func(roadindex.Node, roadindex.Millis) bool { return false })
}

// To returns the time to a place.
func (t Tree) To(p roadindex.Place) roadindex.Millis {
	best := t.w.Along(t.from, p)
	for _, entry := range t.w.Entries(nil, p) {
		best = min(best, t.Nodes[entry.Node].Plus(entry.Time))
	}
	return best
}

// Time returns the time between two places, by a search that stops at its target.
func Time(w *roadindex.Weights, from, to roadindex.Place) roadindex.Millis {
	best, entries := w.Along(from, to), w.Entries(nil, to)
	search(w, from, func(n roadindex.Node, time roadindex.Millis) bool {
		for _, entry := range entries {
			if entry.Node == n {
				best = min(best, time.Plus(entry.Time))
			}
		}
		return time >= best
	})
	return best
}

func search(w *roadindex.Weights, from roadindex.Place, stop func(roadindex.Node, roadindex.Millis) bool) Tree {
	g := w.Graph()
	times := slices.Repeat([]roadindex.Millis{roadindex.Unreachable}, g.Nodes())
	var open queue
	reach := func(n roadindex.Node, time roadindex.Millis) {
		if time < times[n] {
			times[n] = time
			heap.Push(&open, roadindex.Link{Node: n, Time: time})
		}
	}
	for _, exit := range w.Exits(nil, from) {
		reach(exit.Node, exit.Time)
	}
	for len(open) > 0 {
		at := heap.Pop(&open).(roadindex.Link)
		if at.Time > times[at.Node] {
			continue
		}
		if stop(at.Node, at.Time) {
			break
		}
		for a, end := g.Out(at.Node); a < end; a++ {
			reach(g.Head(a), at.Time.Plus(w.Arc(a)))
		}
	}
	return Tree{w: w, from: from, Nodes: times}
}

type queue []roadindex.Link

func (q queue) Len() int           { return len(q) }
func (q queue) Less(i, j int) bool { return q[i].Time < q[j].Time }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(x any)        { *q = append(*q, x.(roadindex.Link)) }

func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
