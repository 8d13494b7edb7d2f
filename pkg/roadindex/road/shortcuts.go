package road

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/minplus"
)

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
