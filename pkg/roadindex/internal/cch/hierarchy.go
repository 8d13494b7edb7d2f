// Package cch is a customizable contraction hierarchy (Dibbelt, Strasser and
// Wagner, 2016), with labels on top of it.
//
// A Hierarchy depends on the topology alone. A Metric gives it weights. A node's
// Label is a row of travel times to, or from, its ancestors in the elimination
// tree, indexed by depth; the time from s to t is the least sum of their rows
// over the ancestors that they share. Rows hold the times of upward paths only,
// which is enough, since some shortest path goes up and then down.
package cch

import (
	"errors"
	"iter"
	"math"
	"slices"
	"sync/atomic"
)

// Infinity is the time of what cannot be reached. Three of them add without overflow.
const Infinity = 1 << 30

const none = math.MaxUint32

// maxArcsPerNode refuses graphs without small separators, whose hierarchy would
// take quadratic memory and cubic time. Road networks need fewer than 20.
const maxArcsPerNode = 400

// maxArcs leaves a step room for a direction and a flag.
const maxArcs = 1<<30 - 1

// ErrTooDense is the error for a graph that is nothing like a road network.
var ErrTooDense = errors.New("the graph is too densely connected to be a road network")

// Hierarchy is a graph completed with every shortcut that some weights could need.
// Within it nodes go by rank, a postorder of the elimination tree.
type Hierarchy struct {
	nodes  []nodeInfo // by node
	node   []uint32   // by rank
	parent []uint32
	size   []uint32 // of the subtree
	depth  []uint16
	height int // the length of the longest label

	// Each arc is stored once, at its lower end, in the order of its upper end.
	firstUp   []uint32
	upper     []uint32
	upDepth   []uint16 // the depth of upper
	firstDown []uint32
	down      []downArc

	// The arcs of the graph are listed at their lower ends too. Loops are left out.
	firstInput []uint32
	inputs     []inputArc

	row         []uint32 // by rank, where its labels begin; none if they are not stored
	labelLength int
	unreached   []uint32 // the longest label, all Infinity
	blockDepths [][]uint16

	filledBefore atomic.Bool // some metric has had labels
}

type downArc struct{ lower, arc uint32 }

type inputArc struct {
	arc   uint32 // of the graph
	depth uint16 // of its upper end
	dir   Direction
}

// nodeInfo is all that a query needs of a node, in one cache line.
type nodeInfo struct {
	treePosition
	row   uint32
	depth uint16
}

// New contracts the nodes in the given order. Labels will take at most labelBytes.
func New[N ~uint32](order []uint32, tail, head []N, labelBytes int64) (*Hierarchy, error) {
	h := &Hierarchy{node: postorder(order, tail, head), nodes: make([]nodeInfo, len(order))}
	rank := invert(h.node)
	if err := h.contract(higherNeighbours(rank, tail, head)); err != nil {
		return nil, err
	}
	if err := h.measureDepths(); err != nil {
		return nil, err
	}
	h.linkDown()
	h.size = subtreeSizes(h.parent)
	listInputs(h, rank, tail, head)
	h.placeRows(labelBytes)
	h.indexAncestors()
	return h, nil
}

// Order returns the nodes from least to most important. It must not be changed.
func (h *Hierarchy) Order() []uint32 { return h.node }

// arc returns the arc between two ranks, or none.
func (h *Hierarchy) arc(lower, upper uint32) uint32 {
	first := h.firstUp[lower]
	if i, ok := slices.BinarySearch(h.upper[first:h.firstUp[lower+1]], upper); ok {
		return first + uint32(i)
	}
	return none
}

// contract joins the higher neighbours of each node to one another. It is enough to
// hand them to the lowest among them, its parent.
func (h *Hierarchy) contract(higher lists) error {
	n := len(h.node)
	h.parent = slices.Repeat([]uint32{none}, n)
	h.firstUp = make([]uint32, 1, n+1)
	listedBy := slices.Repeat([]uint32{none}, n)
	var waiting []uint32 // nodes whose parent is still to come; in a postorder, its children are on top
	for v := range uint32(n) {
		start := len(h.upper)
		add := func(nodes []uint32) {
			for _, u := range nodes {
				if u != v && listedBy[u] != v {
					listedBy[u] = v
					h.upper = append(h.upper, u)
				}
			}
		}
		add(higher.of(v))
		for len(waiting) > 0 && h.parent[waiting[len(waiting)-1]] == v {
			child := waiting[len(waiting)-1]
			waiting = waiting[:len(waiting)-1]
			add(h.upper[h.firstUp[child]:h.firstUp[child+1]])
		}
		if len(h.upper) > min(maxArcsPerNode*n, maxArcs) {
			return ErrTooDense
		}
		if up := h.upper[start:]; len(up) > 0 {
			slices.Sort(up)
			h.parent[v] = up[0]
			waiting = append(waiting, v)
		}
		h.firstUp = append(h.firstUp, uint32(len(h.upper)))
	}
	h.upper = slices.Clone(h.upper)
	return nil
}

func (h *Hierarchy) measureDepths() error {
	h.depth = make([]uint16, len(h.node))
	for v, p := range slices.Backward(h.parent) {
		if p != none {
			h.depth[v] = h.depth[p] + 1
		}
		if h.depth[v] == math.MaxUint16 {
			return ErrTooDense
		}
		h.height = max(h.height, int(h.depth[v])+1)
	}
	h.unreached = slices.Repeat([]uint32{Infinity}, h.height)
	h.upDepth = make([]uint16, len(h.upper))
	for a, u := range h.upper {
		h.upDepth[a] = h.depth[u]
	}
	return nil
}

func (h *Hierarchy) linkDown() {
	h.firstDown = offsets(len(h.node), h.upper)
	h.down = makeLarge[downArc](len(h.upper))
	next := slices.Clone(h.firstDown)
	for v := range uint32(len(h.node)) {
		for a := h.firstUp[v]; a < h.firstUp[v+1]; a++ {
			h.down[next[h.upper[a]]] = downArc{lower: v, arc: a}
			next[h.upper[a]]++
		}
	}
}

func listInputs[N ~uint32](h *Hierarchy, rank []uint32, tail, head []N) {
	var lows, arcs []uint32
	for a := range tail {
		if tail[a] != head[a] {
			lows, arcs = append(lows, min(rank[tail[a]], rank[head[a]])), append(arcs, uint32(a))
		}
	}
	byLow := group(len(rank), lows, arcs)
	h.firstInput, h.inputs = byLow.first, make([]inputArc, len(arcs))
	for i, a := range byLow.items {
		from, to := rank[tail[a]], rank[head[a]]
		h.inputs[i] = inputArc{arc: a, depth: h.depth[max(from, to)], dir: Out}
		if from > to {
			h.inputs[i].dir = In
		}
	}
}

func (h *Hierarchy) inputsOf(v uint32) []inputArc { return h.inputs[h.firstInput[v]:h.firstInput[v+1]] }

func (h *Hierarchy) downOf(v uint32) []downArc { return h.down[h.firstDown[v]:h.firstDown[v+1]] }

// downFrom returns the arcs down from v to the given rank and those above it.
func (h *Hierarchy) downFrom(v, rank uint32) []downArc {
	downs := h.downOf(v)
	first := 0
	for n := len(downs); n > 0; {
		if half := n / 2; downs[first+half].lower < rank {
			first, n = first+half+1, n-half-1
		} else {
			n = half
		}
	}
	return downs[first:]
}

// triangles yields, from the lowest up, the arcs by which a node below both joins lower and upper.
func (h *Hierarchy) triangles(lower, upper uint32) iter.Seq2[downArc, downArc] {
	return func(yield func(toLower, toUpper downArc) bool) {
		near := h.downOf(lower)
		if len(near) == 0 {
			return
		}
		for far, i, j := h.downFrom(upper, near[0].lower), 0, 0; i < len(near) && j < len(far); {
			switch a, b := near[i], far[j]; {
			case a.lower < b.lower:
				i++
			case a.lower > b.lower:
				j++
			case yield(a, b):
				i, j = i+1, j+1
			default:
				return
			}
		}
	}
}
