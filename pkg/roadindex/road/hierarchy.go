package road

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

// rnetID numbers the Rnets in preorder, so the whole network is 0.
type rnetID uint32

const noRnet rnetID = math.MaxUint32

// rnet is a region: a set of arcs, with the nodes that they touch.
type rnet struct {
	parent, end rnetID           // its descendants come after it, and before end
	borders     []roadindex.Node // the nodes that it shares with the rest of the network

	// Only a leaf has these.
	nodes []roadindex.Node
	arcs  []roadindex.Arc
}

// branch is an entry of a node's shortcut tree: an Rnet on whose border the node lies.
// The entries of a tree are in preorder.
type branch struct {
	rnet    rnetID
	row     uint32 // the node's place among the borders
	borders uint32 // their number
	size    uint32 // of the subtree that begins here; 1 for a leaf
}

// hierarchy is all that depends on neither weights nor objects.
type hierarchy struct {
	g            *roadindex.Graph
	rnets        []rnet
	arcLeaf      []rnetID
	junctionLeaf []rnetID

	// Searches know a node by its rank, in which those that border the same Rnets are neighbours.
	rank        []roadindex.Node // by node
	node        []roadindex.Node // by rank
	firstBranch []uint32         // by rank
	branches    []branch
}

func newHierarchy(ctx context.Context, g *roadindex.Graph, opts Options) (*hierarchy, error) {
	h := &hierarchy{g: g, arcLeaf: make([]rnetID, g.Arcs()), junctionLeaf: make([]rnetID, g.Junctions())}
	cutter := partitioner{g: g, leafArcs: opts.LeafArcs}
	var grow func(parent rnetID, pieces []piece)
	grow = func(parent rnetID, pieces []piece) {
		if ctx.Err() != nil {
			return
		}
		r := rnetID(len(h.rnets))
		h.rnets = append(h.rnets, rnet{parent: parent})
		if parts := cutter.divide(pieces, opts.Fanout); len(parts) == 1 {
			h.fillLeaf(r, pieces)
		} else {
			for _, part := range parts {
				grow(r, part)
			}
		}
		h.rnets[r].end = rnetID(len(h.rnets))
	}
	grow(noRnet, piecesOf(g))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	h.findBorders()
	h.plantTrees()
	return h, nil
}

func (h *hierarchy) fillLeaf(r rnetID, pieces []piece) {
	var nodes []roadindex.Node
	for _, p := range pieces {
		if p.edge == roadindex.NoEdge {
			h.junctionLeaf[p.from] = r
			for n, end := h.g.JunctionNodes(p.from); n < end; n++ {
				nodes = append(nodes, n)
			}
		}
		for _, a := range p.arcs {
			h.arcLeaf[a] = r
			nodes = append(nodes, h.g.Tail(a), h.g.Head(a))
		}
		h.rnets[r].arcs = append(h.rnets[r].arcs, p.arcs...)
	}
	slices.Sort(nodes)
	h.rnets[r].nodes = slices.Clone(slices.Compact(nodes))
}

// findBorders makes a node a border of each Rnet that holds some of its leaves, but not all.
// It ranks each node when it comes to the smallest Rnet that holds them all.
func (h *hierarchy) findBorders() {
	first, last := slices.Repeat([]rnetID{noRnet}, h.g.Nodes()), make([]rnetID, h.g.Nodes())
	for r := range rnetID(len(h.rnets)) {
		for _, n := range h.rnets[r].nodes {
			first[n], last[n] = min(first[n], r), r
		}
	}
	h.rank = make([]roadindex.Node, h.g.Nodes())
	for i := range slices.Backward(h.rnets) {
		r, net := rnetID(i), &h.rnets[i]
		nodes := slices.Clone(net.nodes)
		for child := range h.children(r) {
			nodes = append(nodes, h.rnets[child].borders...)
		}
		slices.Sort(nodes)
		for _, n := range slices.Compact(nodes) {
			if first[n] >= r && last[n] < net.end {
				h.rank[n], h.node = roadindex.Node(len(h.node)), append(h.node, n)
			} else {
				net.borders = append(net.borders, n)
			}
		}
	}
	for _, net := range h.rnets {
		slices.SortFunc(net.borders, func(a, b roadindex.Node) int { return cmp.Compare(h.rank[a], h.rank[b]) })
	}
}

// plantTrees gives each border node its shortcut tree.
func (h *hierarchy) plantTrees() {
	trees := make([][]branch, h.g.Nodes())
	for r, net := range h.rnets {
		for row, n := range net.borders {
			tree := &trees[h.rank[n]]
			for i := range *tree {
				if above := &(*tree)[i]; rnetID(r) < h.rnets[above.rnet].end {
					above.size++
				}
			}
			*tree = append(*tree, branch{rnetID(r), uint32(row), uint32(len(net.borders)), 1})
		}
	}
	h.branches, h.firstBranch = slices.Concat(trees...), make([]uint32, len(trees)+1)
	for n, tree := range trees {
		h.firstBranch[n+1] = h.firstBranch[n] + uint32(len(tree))
	}
}

func (h *hierarchy) isLeaf(r rnetID) bool { return h.rnets[r].end == r+1 }

func (h *hierarchy) children(r rnetID) iter.Seq[rnetID] {
	return func(yield func(rnetID) bool) {
		for child := r + 1; child < h.rnets[r].end && yield(child); {
			child = h.rnets[child].end
		}
	}
}

// leafOf returns the smallest Rnet in which a place lies, or noRnet if it is nowhere.
func (h *hierarchy) leafOf(p roadindex.Place) rnetID {
	if j, ok := p.Junction(); ok {
		return h.junctionLeaf[j]
	}
	if p.IsZero() {
		return noRnet
	}
	return h.arcLeaf[h.g.EdgeArcs(p.Edge())[0]]
}

// climb refreshes some Rnets, and then the parent of each that this changes: each
// once, and children before their parents.
func (h *hierarchy) climb(start []rnetID, refresh func(rnetID) (changed bool)) {
	var due search.Heap[rnetID]
	mark := func(r rnetID) { due.Push(r, roadindex.Millis(len(h.rnets)-int(r))) }
	for _, r := range start {
		mark(r)
	}
	for last := noRnet; due.Len() > 0; {
		r, _ := due.Pop()
		if r != last && refresh(r) && r != 0 {
			mark(h.rnets[r].parent)
		}
		last = r
	}
}
