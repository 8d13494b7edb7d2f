// Package subnet is one region as a graph: decoded from its sections, searched alone or
// joined with others, and folded into super-edges.
package subnet

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// Net is the nodes and open arcs of a region.
type Net struct {
	// Gates are the border nodes, in rising order.
	Gates []Gate
	// Exits tie the start of a journey to the nodes, and Entries its end, if they lie here.
	Exits, Entries []Link

	points []wire.Point // by node
	first  []uint32     // by node
	arcs   []arc
	// bendsAt is where the bends of each arc begin, counted from 1, times two, plus one if
	// they are written from its head. It is 0 for a straight arc, and nil if all are.
	bendsAt []uint32
	bends   []byte
}

type arc struct {
	head uint32
	time roadindex.Millis
}

// Gate is a node that is in another region too.
type Gate struct {
	GateName
	Node      uint32
	Neighbour uint8
}

// GateName is the same in each region that has the node.
type GateName struct {
	junction wire.Name
	ordinal  uint32
}

func (a GateName) compare(b GateName) int {
	i, j := a.junction, b.junction
	return cmp.Or(cmp.Compare(i.At.Lon, j.At.Lon), cmp.Compare(i.At.Lat, j.At.Lat), cmp.Compare(i.Rank, j.Rank), cmp.Compare(a.ordinal, b.ordinal))
}

// Link ties a place to a node: it takes Time to get from the one to the other.
type Link struct {
	Node uint32
	Time roadindex.Millis
}

// extent is how much a net holds.
type extent struct{ nodes, arcs, gates, bendBytes int }

func (e extent) bytes() int {
	bytes := e.nodes*(sizeOf[wire.Point]()+sizeOf[uint32]()) + e.arcs*sizeOf[arc]() + e.gates*sizeOf[Gate]()
	if e.bendBytes > 0 {
		bytes += e.arcs*sizeOf[uint32]() + e.bendBytes
	}
	return bytes
}

func (e extent) searchBytes() int { return e.nodes*sizeOf[label]() + e.gates*sizeOf[crossing]() }

func (e extent) allocate() *Net {
	n := &Net{Gates: make([]Gate, 0, e.gates), points: make([]wire.Point, 0, e.nodes), first: make([]uint32, e.nodes+1), arcs: make([]arc, e.arcs)}
	if e.bendBytes > 0 {
		n.bendsAt, n.bends = make([]uint32, e.arcs), make([]byte, 0, e.bendBytes)
	}
	return n
}

func sizeOf[T any]() int { return int(unsafe.Sizeof(*new(T))) }

func (n *Net) extent() extent { return extent{cap(n.points), cap(n.arcs), cap(n.Gates), cap(n.bends)} }

// Bytes returns the memory that the net takes.
func (n *Net) Bytes() int { return n.extent().bytes() }

// SearchBytes returns the memory that Fastest takes for the net.
func (n *Net) SearchBytes() int { return n.extent().searchBytes() }

// LeastBytes returns the least that a section adds to the Bytes and SearchBytes of its net.
func LeastBytes(s wire.Size) int {
	e := extent{nodes: s.Nodes, arcs: s.Arcs}
	return e.bytes() + e.searchBytes()
}

// addBends stores the bends of a line, and returns the bendsAt of an arc along it.
func (n *Net) addBends(line []wire.Point) uint32 {
	if len(line) <= 2 {
		return 0
	}
	at := 2 * uint32(len(n.bends)+1)
	n.bends = wire.AppendBends(n.bends, line)
	return at
}

// gate returns the gate that a node is, or nil.
func (n *Net) gate(node uint32) *Gate {
	if i, ok := slices.BinarySearchFunc(n.Gates, node, func(g Gate, node uint32) int { return cmp.Compare(g.Node, node) }); ok {
		return &n.Gates[i]
	}
	return nil
}

// fastestArc returns the fastest arc between two nodes, or none.
func (n *Net) fastestArc(tail, head uint32) uint32 {
	best := uint32(none)
	for a := n.first[tail]; a < n.first[tail+1]; a++ {
		if n.arcs[a].head == head && (best == none || n.arcs[a].time < n.arcs[best].time) {
			best = a
		}
	}
	return best
}

// appendBackwards appends the bends of the fastest arc between two nodes from last to
// first, and then its tail.
func (n *Net) appendBackwards(line []wire.Point, tail, head uint32) []wire.Point {
	if n.bendsAt != nil {
		switch at := n.bendsAt[n.fastestArc(tail, head)]; {
		case at%2 == 1:
			line = wire.ReadBends(line, n.points[head], n.bends[at/2-1:])
		case at > 0:
			start := len(line)
			line = wire.ReadBends(line, n.points[tail], n.bends[at/2-1:])
			slices.Reverse(line[start:])
		}
	}
	return append(line, n.points[tail])
}
