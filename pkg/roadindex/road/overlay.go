package road

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"unsafe"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/minplus"
)

// Options shape the hierarchy. They change speed and size, but no answer.
type Options struct {
	// Fanout is the most children of an Rnet, a power of two. Zero means 2.
	Fanout int
	// LeafArcs is the size from which an Rnet is divided no further. Zero means 64.
	LeafArcs int
}

// Overlay is the route overlay under one set of weights. It never changes, and is
// safe for concurrent use.
type Overlay struct {
	*hierarchy
	w *roadindex.Weights

	// An Rnet's table lists the ranks of its borders, and then a row for each with the
	// times to all, by ways that stay inside. One slice saves a search a cache miss.
	tables [][]uint32
}

// Build makes the overlay of a road network, which takes seconds for a city.
func Build(ctx context.Context, w *roadindex.Weights, opts Options) (*Overlay, error) {
	opts.Fanout, opts.LeafArcs = cmp.Or(opts.Fanout, 2), cmp.Or(opts.LeafArcs, 64)
	if opts.Fanout < 2 || opts.Fanout&(opts.Fanout-1) != 0 {
		return nil, fmt.Errorf("a fanout of %d will not do: give 2, 4, 8 or another power of two", opts.Fanout)
	}
	h, err := newHierarchy(ctx, w.Graph(), opts)
	if err != nil {
		return nil, err
	}
	o := &Overlay{hierarchy: h, w: w, tables: make([][]uint32, len(h.rnets))}
	var c closure
	for r := range slices.Backward(h.rnets) {
		o.refresh(rnetID(r), &c)
	}
	return o, nil
}

// Weights returns the weights under which the overlay answers.
func (o *Overlay) Weights() *roadindex.Weights { return o.w }

// Repair returns the overlay under other weights of the same graph. It works out anew
// the Rnets in which an arc has changed, and goes up only as far as shortcuts change.
func (o *Overlay) Repair(w *roadindex.Weights) *Overlay {
	if w == o.w {
		return o
	}
	mustShareGraph(o.g, w.Graph())
	var leaves []rnetID
	for _, a := range w.ChangedSince(o.w) {
		leaves = append(leaves, o.arcLeaf[a])
	}
	next := &Overlay{hierarchy: o.hierarchy, w: w, tables: slices.Clone(o.tables)}
	var c closure
	o.climb(leaves, func(r rnetID) bool { return next.refresh(r, &c) })
	return next
}

// Bytes returns the memory that the overlay takes, without graph and weights.
func (o *Overlay) Bytes() int64 {
	words := len(o.arcLeaf) + len(o.junctionLeaf) + len(o.rank) + len(o.node) + len(o.firstBranch)
	for r, net := range o.rnets {
		words += cap(net.borders) + cap(net.nodes) + cap(net.arcs) + cap(o.tables[r])
	}
	perRnet := int(unsafe.Sizeof(rnet{}) + unsafe.Sizeof(o.tables[0]))
	return int64(4*words + len(o.rnets)*perRnet + len(o.branches)*int(unsafe.Sizeof(branch{})))
}

func mustShareGraph(a, b *roadindex.Graph) {
	if a != b {
		panic("road: the overlay belongs to another graph")
	}
}

// refresh works out the shortcuts of an Rnet from its arcs, or from its children's
// shortcuts, and reports whether they have changed.
func (o *Overlay) refresh(r rnetID, c *closure) bool {
	net := &o.rnets[r]
	c.nodes.reset(o.g.Nodes())
	if o.isLeaf(r) {
		c.joinArcs(o.w, net)
	} else {
		c.joinChildren(o, r)
	}
	table := make([]uint32, 0, len(net.borders)*(len(net.borders)+1))
	for _, n := range net.borders {
		table = append(table, uint32(o.rank[n]))
	}
	for _, from := range net.borders {
		row := c.row(from)
		for _, to := range net.borders {
			table = append(table, row[c.nodes.number[to]])
		}
	}
	if slices.Equal(table, o.tables[r]) {
		return false
	}
	o.tables[r] = table
	return true
}

// closure finds the times between all of a few nodes, by the algorithm of Floyd and
// Warshall. At the size of an Rnet its vector loop beats a Dijkstra from each border.
type closure struct {
	nodes numbering[roadindex.Node]
	times []uint32
}

func (c *closure) joinArcs(w *roadindex.Weights, leaf *rnet) {
	for _, n := range leaf.nodes {
		c.nodes.add(n)
	}
	c.clear()
	for _, a := range leaf.arcs {
		c.link(w.Graph().Tail(a), w.Graph().Head(a), uint32(w.Arc(a)))
	}
	for _, n := range leaf.nodes {
		c.allowVia(n)
	}
}

func (c *closure) joinChildren(o *Overlay, r rnetID) {
	for child := range o.children(r) {
		for _, n := range o.rnets[child].borders {
			c.nodes.add(n)
		}
	}
	c.clear()
	for child := range o.children(r) {
		borders := o.rnets[child].borders
		times := o.tables[child][len(borders):]
		for i, from := range borders {
			for j, to := range borders {
				c.link(from, to, times[i*len(borders)+j])
			}
		}
	}
	for i, n := range c.nodes.keys {
		if c.nodes.counts[i] > 1 { // only here can a way pass from one child to another
			c.allowVia(n)
		}
	}
}

func (c *closure) clear() {
	size := len(c.nodes.keys)
	c.times = slices.Grow(c.times[:0], size*size)[:size*size]
	for i := range c.times {
		c.times[i] = uint32(roadindex.Unreachable)
	}
	for i := range size {
		c.times[i*size+i] = 0
	}
}

func (c *closure) row(n roadindex.Node) []uint32 {
	size := len(c.nodes.keys)
	return c.times[int(c.nodes.number[n])*size:][:size]
}

func (c *closure) link(from, to roadindex.Node, time uint32) {
	at := &c.row(from)[c.nodes.number[to]]
	*at = min(*at, time)
}

func (c *closure) allowVia(via roadindex.Node) {
	onward, column := c.row(via), c.nodes.number[via]
	for _, from := range c.nodes.keys {
		if row := c.row(from); from != via && row[column] < uint32(roadindex.Unreachable) {
			minplus.Relax(row, onward, row[column])
		}
	}
}
