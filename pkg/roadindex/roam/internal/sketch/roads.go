package sketch

import "github.com/hailway/hailway/pkg/roadindex"

// Direction says whether a search follows the arcs or runs against them.
type Direction uint8

// The directions.
const (
	Forward Direction = iota
	Backward
)

// Reverse returns the other direction.
func (d Direction) Reverse() Direction { return 1 - d }

// Roads is the road network under one set of weights, seen as a sketch is.
type Roads struct{ *roadindex.Weights }

// Neighbours returns the arcs that leave a node, or backward those that enter it. It
// writes them to room. A closed arc takes Unreachable.
func (r Roads) Neighbours(room *[]roadindex.Link, n roadindex.Node, dir Direction) []roadindex.Link {
	g, links := r.Graph(), (*room)[:0]
	if dir == Forward {
		for a, end := g.Out(n); a < end; a++ {
			links = append(links, roadindex.Link{Node: g.Head(a), Time: r.Arc(a)})
		}
	} else {
		for _, a := range g.In(n) {
			links = append(links, roadindex.Link{Node: g.Tail(a), Time: r.Arc(a)})
		}
	}
	*room = links
	return links
}
