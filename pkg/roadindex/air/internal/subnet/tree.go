package subnet

import (
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

const none = math.MaxUint32

// label is the fastest way to a node found so far.
type label struct {
	time   roadindex.Millis
	parent uint32
}

// frontier is the state of Dijkstra's algorithm, with the parents that a path needs.
type frontier struct {
	labels []label
	open   search.Heap[uint32]
}

func (f *frontier) reset() {
	for i := range f.labels {
		f.labels[i] = label{roadindex.Unreachable, none}
	}
	f.open.Clear()
}

func (f *frontier) reach(node, parent uint32, time roadindex.Millis) {
	if time < f.labels[node].time {
		f.labels[node] = label{time, parent}
		f.open.Push(node, time)
	}
}

func (f *frontier) next() (node uint32, time roadindex.Millis, ok bool) {
	for f.open.Len() > 0 {
		node, time = f.open.Pop()
		if time == f.labels[node].time {
			return node, time, true
		}
	}
	return 0, roadindex.Unreachable, false
}

// Tree holds the fastest paths from one node of a net, and marks the arcs of some.
type Tree struct {
	frontier
	net    *Net
	marked []bool // by arc
}

// NewTree returns a tree that is ready to Grow.
func NewTree(n *Net) *Tree {
	return &Tree{frontier: frontier{labels: make([]label, len(n.points))}, net: n, marked: make([]bool, len(n.arcs))}
}

// Grow finds the paths from a node that pass no node for which stop is set. stop may be nil.
func (t *Tree) Grow(root uint32, stop []bool) {
	t.reset()
	t.reach(root, none, 0)
	for node, time, ok := t.next(); ok; node, time, ok = t.next() {
		if stop != nil && stop[node] && node != root {
			continue
		}
		for _, a := range t.net.arcs[t.net.first[node]:t.net.first[node+1]] {
			t.reach(a.head, node, time+a.time)
		}
	}
}

// Time returns the time to a node, or Unreachable.
func (t *Tree) Time(node uint32) roadindex.Millis { return t.labels[node].time }

// Mark marks the arcs of the path to a node. It cuts the path out of the tree, so that no arc is walked twice.
func (t *Tree) Mark(node uint32) {
	for parent := t.labels[node].parent; parent != none; node, parent = parent, t.labels[parent].parent {
		t.marked[t.net.fastestArc(parent, node)] = true
		t.labels[node].parent = none
	}
}

// Marked reports whether any marked path leads straight from one node to another.
func (t *Tree) Marked(a wire.Arc) bool {
	fastest := t.net.fastestArc(a.Tail, a.Head)
	return fastest != none && t.marked[fastest]
}

// line returns the points of the path to a node, in the memory of room.
func (t *Tree) line(room []wire.Point, node uint32) []wire.Point {
	line := room[:0]
	line = append(line, t.net.points[node])
	for parent := t.labels[node].parent; parent != none; node, parent = parent, t.labels[parent].parent {
		line = t.net.appendBackwards(line, parent, node)
	}
	slices.Reverse(line)
	return line
}
