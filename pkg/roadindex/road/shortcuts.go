package road

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/minplus"
)

const noWay = uint32(roadindex.Unreachable)

// shortcuts are the times between the borders of an Rnet, by ways that stay inside.
type shortcuts struct {
	// needed leaves out each that two others add up to. It begins with where the list of
	// each border starts, and a list is pairs of a rank and a time. To have all this in
	// one slice saves a search cache misses.
	needed []uint32
	all    []uint32 // a row for each border
}

func (s *shortcuts) from(row uint32) []uint32 { return s.needed[s.needed[row]:s.needed[row+1]] }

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
	all := make([]uint32, 0, len(net.borders)*len(net.borders))
	for _, from := range net.borders {
		row := c.row(from)
		for _, to := range net.borders {
			all = append(all, row[c.nodes.number[to]])
		}
	}
	if old := o.shortcuts[r]; old != nil && slices.Equal(all, old.all) {
		return false
	}
	o.shortcuts[r] = &shortcuts{c.thin(all, net.borders, o.rank), all}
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
		times := o.shortcuts[child].all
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
		c.times[i] = noWay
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
		if row := c.row(from); from != via && row[column] < noWay {
			minplus.Relax(row, onward, row[column])
		}
	}
}

// thin returns the needed shortcuts among all.
func (c *closure) thin(all []uint32, borders, rank []roadindex.Node) []uint32 {
	size := len(borders)
	// A part must take time, or else two shortcuts could each stand in for the other.
	parts := append(c.times[:0], all...)
	for i, time := range parts {
		if time == 0 {
			parts[i] = noWay
		}
	}
	needed, inTwo := make([]uint32, size+1, 16*size+1), make([]uint32, size)
	for from := range size {
		needed[from] = uint32(len(needed))
		for to := range inTwo {
			inTwo[to] = noWay
		}
		for via, time := range parts[from*size:][:size] {
			if time < noWay {
				minplus.Relax(inTwo, parts[via*size:][:size], time)
			}
		}
		for to, time := range all[from*size:][:size] {
			if time < inTwo[to] && to != from {
				needed = append(needed, uint32(rank[borders[to]]), time)
			}
		}
	}
	needed[size] = uint32(len(needed))
	return slices.Clone(needed)
}
