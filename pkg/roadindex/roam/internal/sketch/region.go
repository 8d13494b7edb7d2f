package sketch

import (
	"slices"
	"sync"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

// linkLists holds a list of links for each of some nodes, numbered from 0.
type linkLists struct {
	first []uint32
	links []roadindex.Link
}

func (l *linkLists) reset()                       { l.first, l.links = append(l.first[:0], 0), l.links[:0] }
func (l *linkLists) endList()                     { l.first = append(l.first, uint32(len(l.links))) }
func (l *linkLists) of(i uint32) []roadindex.Link { return l.links[l.first[i]:l.first[i+1]] }

// region is the regional graph of one cell, with the scratch space to search it. It
// numbers its nodes anew, from the middle outward: the central cell, the rest of the
// inner shell, the rest of the outer shell, and the rim, which is one arc beyond that.
type region struct {
	nodes                      []roadindex.Node // in the whole graph, by number
	number                     []roadindex.Node // the reverse; stale unless nodes agrees
	centreEnd, innerEnd, onRim roadindex.Node
	arcs                       [2]linkLists // by direction, for all but the rim

	frontier search.Frontier
	again    []roadindex.Node
	marked   []bool
	room     []roadindex.Link
}

var regions = sync.Pool{New: func() any { return new(region) }}

// extract makes r the region of a cell that holds nodes.
func (r *region) extract(roads Roads, gr *grid, cell int) {
	if len(r.number) < len(gr.cellOf) {
		r.number = make([]roadindex.Node, len(gr.cellOf))
	}
	r.nodes = r.nodes[:0]
	centre := gr.cellOf[gr.nodes[cell][0]]
	for shell, end := range [...]*roadindex.Node{&r.centreEnd, &r.innerEnd, &r.onRim} {
		for i := range gr.cellsIn(centre.block().grown(int16(shell))) {
			for _, n := range gr.nodes[i] {
				r.add(n)
			}
		}
		*end = roadindex.Node(len(r.nodes))
	}
	for dir := range r.arcs {
		arcs := &r.arcs[dir]
		arcs.reset()
		for _, n := range r.nodes[:r.onRim] {
			for _, l := range roads.Neighbours(&r.room, n, Direction(dir)) {
				if l.Time < roadindex.Unreachable {
					arcs.links = append(arcs.links, roadindex.Link{Node: r.add(l.Node), Time: l.Time})
				}
			}
			arcs.endList()
		}
	}
	r.marked = slices.Grow(r.marked[:0], len(r.nodes))[:len(r.nodes)]
}

// add returns the number of a node, and gives it one if need be.
func (r *region) add(n roadindex.Node) roadindex.Node {
	if i := r.number[n]; int(i) >= len(r.nodes) || r.nodes[i] != n {
		r.number[n], r.nodes = roadindex.Node(len(r.nodes)), append(r.nodes, n)
	}
	return r.number[n]
}

// next returns the arcs of a node. Those of the rim are no part of the region.
func (r *region) next(n roadindex.Node, dir Direction) []roadindex.Link {
	if n >= r.onRim {
		return nil
	}
	return r.arcs[dir].of(uint32(n))
}

// begin starts a search from a node, with no node marked.
func (r *region) begin(from roadindex.Node) {
	clear(r.marked)
	r.frontier.Reset(len(r.nodes))
	r.frontier.Reach(from, 0)
}
