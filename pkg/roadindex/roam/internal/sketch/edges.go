package sketch

import (
	"cmp"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// cellEdges holds all edges of the sketch nodes of one cell, by direction.
type cellEdges struct {
	sketch  [2]linkLists // by slot
	bridges [2][]bridge  // sorted by the other node, and in the direction as seen from that
}

// bridge ties a sketch node to a node that is not one.
type bridge struct {
	other roadindex.Node
	roadindex.Link
}

// edges returns the sketch edges and bridge edges of the central cell (Strategies 2 and 3).
func (r *region) edges(isSketch []bool) *cellEdges {
	e := &cellEdges{}
	for _, dir := range [...]Direction{Forward, Backward} {
		lists, bridges := &e.sketch[dir], []bridge(nil)
		lists.reset()
		for from, source := range r.nodes[:r.centreEnd] {
			if isSketch[source] {
				r.searchNeighbours(roadindex.Node(from), dir, isSketch)
				lists.links, bridges = r.appendNeighbours(lists.links, bridges, source, isSketch)
			}
			lists.endList()
		}
		slices.SortFunc(bridges, func(a, b bridge) int { return cmp.Or(cmp.Compare(a.other, b.other), cmp.Compare(a.Node, b.Node)) })
		e.bridges[dir.Reverse()] = slices.Clone(bridges)
		lists.links = slices.Clone(lists.links)
	}
	return e
}

// searchNeighbours marks the nodes to which some shortest path from a sketch node
// passes no other (Definition 10). It stops when no such path can go on.
func (r *region) searchNeighbours(from roadindex.Node, dir Direction, isSketch []bool) {
	r.begin(from)
	r.marked[from] = true
	horizon := roadindex.Millis(0)
	for n, time, ok := r.frontier.Next(); ok && time <= horizon; n, time, ok = r.frontier.Next() {
		// A tie may mark a node that is already settled, which must then pass the mark on.
		for r.again = append(r.again[:0], n); len(r.again) > 0; {
			n, r.again = r.again[len(r.again)-1], r.again[:len(r.again)-1]
			passes := r.marked[n] && (n == from || !isSketch[r.nodes[n]])
			for _, l := range r.next(n, dir) {
				arrival := time + l.Time
				switch {
				case r.frontier.Reach(l.Node, arrival):
					r.marked[l.Node] = passes
				case passes && !r.marked[l.Node] && arrival == r.frontier.Time(l.Node):
					r.marked[l.Node] = true
					if l.Time == 0 {
						r.again = append(r.again, l.Node)
					}
				default:
					continue
				}
				if passes {
					horizon = max(horizon, arrival)
				}
			}
		}
	}
}

// appendNeighbours sorts what the last search marked into sketch edges and bridges.
func (r *region) appendNeighbours(edges []roadindex.Link, bridges []bridge, source roadindex.Node, isSketch []bool) ([]roadindex.Link, []bridge) {
	for _, i := range r.frontier.Reached() {
		switch n, time := r.nodes[i], r.frontier.Time(i); {
		case !r.marked[i] || n == source:
		case isSketch[n]:
			edges = append(edges, roadindex.Link{Node: n, Time: time})
		case i < r.onRim:
			bridges = append(bridges, bridge{n, roadindex.Link{Node: source, Time: time}})
		}
	}
	return edges, bridges
}

// appendBridges appends the cell's sketch nodes that are tied to an exit or an entry.
func (e *cellEdges) appendBridges(links []roadindex.Link, end roadindex.Link, dir Direction) []roadindex.Link {
	bridges := e.bridges[dir]
	i, _ := slices.BinarySearchFunc(bridges, end.Node, func(b bridge, n roadindex.Node) int { return cmp.Compare(b.other, n) })
	for ; i < len(bridges) && bridges[i].other == end.Node; i++ {
		links = append(links, roadindex.Link{Node: bridges[i].Node, Time: bridges[i].Time.Plus(end.Time)})
	}
	return links
}
