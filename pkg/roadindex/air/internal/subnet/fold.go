package subnet

import (
	"iter"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// form is one way to keep a net's fastest paths between its terminals.
type form struct {
	nodes []uint32        // of the old net, in rising order
	arcs  iter.Seq[piece] // by rising tail
}

// piece is an arc of a form: an old arc, or a super-edge.
type piece struct {
	wire.Arc
	time roadindex.Millis
	line []wire.Point
}

// Fold returns the smallest net with the same fastest paths from the gates and exits of
// n to its gates and entries: super-edges, the arcs on those paths, or n itself. It
// leaves out the gates that do not matter.
//
// It also returns the memory that folding takes besides n. If that is more than room,
// it stops before it does so, and returns no net.
func (n *Net) Fold(matters func(Gate) bool, room int) (folded *Net, bytes int) {
	bytes = len(n.points)*(sizeOf[label]()+sizeOf[bool]()+sizeOf[uint32]()) + len(n.arcs)*sizeOf[bool]()
	if bytes > room {
		return nil, bytes
	}
	f := newFolder(n, matters)
	best, size := form{}, n.extent()
	for _, candidate := range []form{f.onPaths(), f.superEdges()} {
		if s, smaller := f.measure(candidate, size.bytes()); smaller {
			best, size = candidate, s
		}
	}
	if best.arcs == nil {
		return n, bytes
	}
	bytes += size.bytes()
	if bytes > room {
		return nil, bytes
	}
	return f.build(best, size), bytes
}

type folder struct {
	net              *Net
	tree             *Tree
	gates            []Gate
	sources, targets []uint32
	line             []wire.Point
}

func newFolder(n *Net, matters func(Gate) bool) *folder {
	f := &folder{net: n, tree: NewTree(n)}
	for _, g := range n.Gates {
		if matters(g) {
			f.gates = append(f.gates, g)
		}
	}
	terminals := func(links []Link) (nodes []uint32) {
		for _, g := range f.gates {
			nodes = append(nodes, g.Node)
		}
		for _, l := range links {
			nodes = append(nodes, l.Node)
		}
		return sortedSet(nodes)
	}
	f.sources, f.targets = terminals(n.Exits), terminals(n.Entries)
	return f
}

func sortedSet(nodes []uint32) []uint32 {
	slices.Sort(nodes)
	return slices.Compact(nodes)
}

// superEdges is the paper's form: an arc for each pair of terminals, which carries its path.
func (f *folder) superEdges() form {
	return form{sortedSet(slices.Concat(f.sources, f.targets)), func(yield func(piece) bool) {
		for _, s := range f.sources {
			f.tree.Grow(s, nil)
			for _, t := range f.targets {
				if time := f.tree.Time(t); t != s && time < roadindex.Unreachable {
					f.line = f.tree.line(f.line, t)
					if !yield(piece{wire.Arc{Tail: s, Head: t}, time, f.line}) {
						return
					}
				}
			}
		}
	}}
}

// onPaths is the form that keeps each arc of those paths once.
func (f *folder) onPaths() form {
	n := f.net
	for _, s := range f.sources {
		f.tree.Grow(s, nil)
		for _, t := range f.targets {
			f.tree.Mark(t)
		}
	}
	arcs := func(yield func(piece) bool) {
		for tail := range uint32(len(n.points)) {
			for a := n.first[tail]; a < n.first[tail+1]; a++ {
				head := n.arcs[a].head
				if f.tree.marked[a] {
					f.line = n.appendBackwards(append(f.line[:0], n.points[head]), tail, head)
					slices.Reverse(f.line)
					if !yield(piece{wire.Arc{Tail: tail, Head: head}, n.arcs[a].time, f.line}) {
						return
					}
				}
			}
		}
	}
	kept := make([]bool, len(n.points))
	for _, terminal := range slices.Concat(f.sources, f.targets) {
		kept[terminal] = true
	}
	for p := range arcs {
		kept[p.Head] = true
	}
	nodes := make([]uint32, 0, len(kept))
	for node, keep := range kept {
		if keep {
			nodes = append(nodes, uint32(node))
		}
	}
	return form{nodes, arcs}
}

// measure returns the extent of a form, unless it takes limit bytes or more.
func (f *folder) measure(shape form, limit int) (size extent, smaller bool) {
	size = extent{nodes: len(shape.nodes), gates: len(f.gates)}
	var packed []byte
	for p := range shape.arcs {
		size.arcs++
		if len(p.line) > 2 {
			packed = wire.AppendBends(packed[:0], p.line)
			size.bendBytes += len(packed)
		}
		if size.bytes() >= limit {
			break
		}
	}
	return size, size.bytes() < limit
}

func (f *folder) build(shape form, size extent) *Net {
	renumber := func(node uint32) uint32 {
		i, _ := slices.BinarySearch(shape.nodes, node)
		return uint32(i)
	}
	relink := func(old []Link) (links []Link) {
		for _, l := range old {
			links = append(links, Link{renumber(l.Node), l.Time})
		}
		return links
	}
	n := size.allocate()
	n.Exits, n.Entries = relink(f.net.Exits), relink(f.net.Entries)
	for _, node := range shape.nodes {
		n.points = append(n.points, f.net.points[node])
	}
	for _, g := range f.gates {
		n.Gates = append(n.Gates, Gate{g.GateName, renumber(g.Node), g.Neighbour})
	}
	a := 0
	for p := range shape.arcs {
		n.first[renumber(p.Tail)+1]++
		n.arcs[a] = arc{renumber(p.Head), p.time}
		if at := n.addBends(p.line); at > 0 {
			n.bendsAt[a] = at
		}
		a++
	}
	for i := 1; i < len(n.first); i++ {
		n.first[i] += n.first[i-1]
	}
	return n
}
