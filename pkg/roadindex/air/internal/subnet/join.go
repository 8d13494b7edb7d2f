package subnet

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// Path is a way from one of the Exits of the nets to one of their Entries.
type Path struct {
	Time        roadindex.Millis
	Exit, Entry int
	Line        []wire.Point
}

// crossing is a gate, with its number among the nodes of all nets.
type crossing struct {
	gate *Gate
	node uint32
}

// union is nets that are joined at their gates. Their nodes are numbered through.
type union struct {
	frontier
	nets      []*Net
	base      []uint32   // by net
	crossings []crossing // by name
}

// Fastest returns the fastest path over some nets, if one takes less than limit.
// One of them has Exits, and one has Entries.
func Fastest(nets []*Net, limit roadindex.Millis) (Path, bool) {
	u := join(nets)
	for i, n := range nets {
		for _, exit := range n.Exits {
			u.reach(u.base[i]+exit.Node, none, exit.Time)
		}
	}
	best, last := Path{Time: limit}, uint32(none)
	for node, time, ok := u.next(); ok && time < best.Time; node, time, ok = u.next() {
		n, base := u.netOf(node)
		local := node - base
		for i, entry := range n.Entries {
			if entry.Node == local && time+entry.Time < best.Time {
				best.Time, best.Entry, last = time+entry.Time, i, node
			}
		}
		for _, a := range n.arcs[n.first[local]:n.first[local+1]] {
			u.reach(base+a.head, node, time+a.time)
		}
		if gate := n.gate(local); gate != nil {
			u.cross(gate.GateName, node, time)
		}
	}
	if last == none {
		return Path{}, false
	}
	best.Line, best.Exit = u.trace(last)
	return best, true
}

func join(nets []*Net) *union {
	u := &union{nets: nets}
	nodes, gates := 0, 0
	for _, n := range nets {
		u.base = append(u.base, uint32(nodes))
		nodes, gates = nodes+len(n.points), gates+len(n.Gates)
	}
	u.labels, u.crossings = make([]label, nodes), make([]crossing, 0, gates)
	for i, n := range nets {
		for k := range n.Gates {
			u.crossings = append(u.crossings, crossing{&n.Gates[k], u.base[i] + n.Gates[k].Node})
		}
	}
	slices.SortFunc(u.crossings, func(a, b crossing) int { return a.gate.compare(b.gate.GateName) })
	u.reset()
	return u
}

func (u *union) netOf(node uint32) (n *Net, base uint32) {
	after, _ := slices.BinarySearch(u.base, node+1)
	return u.nets[after-1], u.base[after-1]
}

// cross reaches a gate in all the nets that have it.
func (u *union) cross(name GateName, from uint32, time roadindex.Millis) {
	i, _ := slices.BinarySearchFunc(u.crossings, name, func(c crossing, name GateName) int { return c.gate.compare(name) })
	for ; i < len(u.crossings) && u.crossings[i].gate.GateName == name; i++ {
		u.reach(u.crossings[i].node, from, time)
	}
}

// trace returns the points of the path to a node, and the exit at which it begins.
func (u *union) trace(node uint32) (line []wire.Point, exit int) {
	n, base := u.netOf(node)
	line = append(line, n.points[node-base])
	for parent := u.labels[node].parent; parent != none; node, parent = parent, u.labels[parent].parent {
		if before, beforeBase := u.netOf(parent); before != n {
			n, base = before, beforeBase
		} else if n.fastestArc(parent-base, node-base) != none {
			line = n.appendBackwards(line, parent-base, node-base)
		}
	}
	slices.Reverse(line)
	return line, slices.Index(n.Exits, Link{node - base, u.labels[node].time})
}
