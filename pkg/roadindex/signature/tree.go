package signature

import (
	"math/bits"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

// tree is the shortest ways from all nodes to one object.
type tree struct {
	// links has a bit for each arc, set if the arc is its tail's backtracking link. So
	// it is the paper's reverse index too, and a way is followed within few cache lines.
	links bitString
	roots []roadindex.Link // the nodes at which ways end, with the time left from there
}

// link returns the link among the arcs of one node, or else end or more.
func (t *tree) link(first, end roadindex.Arc) roadindex.Arc {
	for ; first < end; first += windowBits {
		if ones := t.links.window(uint(first)); ones != 0 {
			return first + roadindex.Arc(bits.TrailingZeros64(ones))
		}
	}
	return end
}

func (t *tree) uses(a roadindex.Arc) bool { return t.links.field(uint(a), 1) == 1 }

// timeLeft returns the time to the object from a node without a link.
func (t *tree) timeLeft(n roadindex.Node) roadindex.Millis {
	for _, root := range t.roots {
		if root.Node == n {
			return root.Time
		}
	}
	return roadindex.Unreachable
}

// grower is the scratch space for growing trees.
type grower struct {
	frontier search.Frontier
	links    []roadindex.Arc // by node
	packed   bitWriter
}

// grow searches backwards from an object's entries.
func (r *grower) grow(w *roadindex.Weights, entries []roadindex.Link) tree {
	g := w.Graph()
	none := roadindex.Arc(g.Arcs())
	r.links = sized(r.links, g.Nodes())
	r.frontier.Reset(g.Nodes())
	for _, entry := range entries {
		r.frontier.Reach(entry.Node, entry.Time)
		r.links[entry.Node] = none
	}
	for n, time, ok := r.frontier.Next(); ok; n, time, ok = r.frontier.Next() {
		for _, a := range g.In(n) {
			if r.frontier.Reach(g.Tail(a), time+w.Arc(a)) {
				r.links[g.Tail(a)] = a
			}
		}
	}
	t := tree{links: make(bitString, g.Arcs()/8+1+padding)}
	for _, n := range r.frontier.Reached() {
		if a := r.links[n]; a != none {
			t.links[a/8] |= 1 << (a % 8)
		}
	}
	t.roots = slices.DeleteFunc(entries, func(entry roadindex.Link) bool { return r.frontier.Time(entry.Node) < entry.Time })
	return t
}

// categories returns the category of each node in the tree last grown.
func (r *grower) categories(g *roadindex.Graph, s *scale) bitString {
	for _, time := range r.frontier.Table()[:g.Nodes()] {
		r.packed.write(uint32(s.of(time)), categoryBits)
	}
	return r.packed.finish()
}
