package roadindex

import (
	"context"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex/internal/cch"
)

// Weights are the travel times of a graph at one moment. They never change, and are
// safe for concurrent use.
type Weights struct {
	g        *Graph
	segments []Millis
	arcs     []uint32 // in Millis, as the metric takes them
	metric   *cch.Metric
}

// Graph returns the road network.
func (w *Weights) Graph() *Graph { return w.g }

// FillLabels makes queries on these weights fast. They may run meanwhile, and get
// the same answers before and after. It fails only if ctx ends first.
func (w *Weights) FillLabels(ctx context.Context) error { return w.metric.FillLabels(ctx) }

// Arc returns the time of an arc, which is Unreachable while it is closed.
func (w *Weights) Arc(a Arc) Millis { return Millis(w.arcs[a]) }

// ChangedSince returns the arcs whose time differs under other weights of the same
// graph. The time to a place in the middle of an edge can change without its arc's.
func (w *Weights) ChangedSince(old *Weights) []Arc {
	var changed []Arc
	for a, time := range w.arcs {
		if time != old.arcs[a] {
			changed = append(changed, Arc(a))
		}
	}
	return changed
}

// EdgesChangedSince returns the edges on which any stretch has another time under
// other weights of the same graph.
func (w *Weights) EdgesChangedSince(old *Weights) []Edge {
	return w.g.differingEdges(w.segments, old.segments, w.g.Edges())
}

// differingEdges returns the first edges, up to a limit, on which two sets of segments' times differ.
func (r *roads) differingEdges(a, b []Millis, limit int) (edges []Edge) {
	const block = 64 // arrays are compared by vector instructions, and slices are not
	e := 0
	for i := 0; i < len(a) && len(edges) < limit; {
		switch {
		case i%block == 0 && i+block <= len(a) && *(*[block]Millis)(a[i:]) == *(*[block]Millis)(b[i:]):
			i += block
		case a[i] == b[i]:
			i++
		default:
			if int(r.firstSegment[e+1]) <= i {
				after, _ := slices.BinarySearch(r.firstSegment[e:], uint32(i+1))
				e += after - 1
			}
			edges = append(edges, Edge(e))
			e++
			i = int(r.firstSegment[e])
		}
	}
	return edges
}

// Link ties a place to a node: it takes Time to get from the one to the other.
type Link struct {
	Node Node
	Time Millis
}

// Exits appends the nodes that are reached first on leaving a place.
//
// The time from a to b is the least of Along(a, b) and, over the exits of a and the
// entries of b, of the sum of their times and the time between their nodes.
func (w *Weights) Exits(links []Link, p Place) []Link {
	g := w.g
	if j, ok := p.Junction(); ok {
		first, end := g.JunctionNodes(j)
		if g.hasTurns() {
			end = Node(g.firstArrival[j])
		}
		return appendNodes(links, first, end)
	}
	for _, at := range g.positions(p, new([2]position)) {
		if time := w.leave(at, g.end(at.edge)); time < Unreachable {
			links = append(links, Link{g.head[g.EdgeArcs(at.edge)[0]], time})
		}
	}
	return links
}

// Entries appends the nodes that are passed last on reaching a place.
func (w *Weights) Entries(links []Link, p Place) []Link {
	g := w.g
	if j, ok := p.Junction(); ok {
		first, end := g.JunctionNodes(j)
		if g.hasTurns() {
			first = Node(g.firstArrival[j])
		}
		return appendNodes(links, first, end)
	}
	for _, at := range g.positions(p, new([2]position)) {
		if time := w.drive(at.edge, 0, at.offset); time < Unreachable {
			for _, a := range g.EdgeArcs(at.edge) {
				links = append(links, Link{g.tail[a], time})
			}
		}
	}
	return links
}

func appendNodes(links []Link, first, end Node) []Link {
	for n := first; n < end; n++ {
		links = append(links, Link{Node: n})
	}
	return links
}

// Along returns the time from a to b without passing a node: within one edge, or 0
// from a junction to itself. Otherwise it is Unreachable.
func (w *Weights) Along(a, b Place) Millis {
	if a.kind() < oneWay || b.kind() < oneWay {
		if a.code == b.code && !a.IsZero() {
			return 0
		}
		return Unreachable
	}
	if a.index() != b.index() && w.g.twin[a.index()] != Edge(b.index()) {
		return Unreachable
	}
	time, _, _ := w.along(a, b)
	return time
}

func (w *Weights) along(a, b Place) (best Millis, from position, to offset) {
	best = Unreachable
	for _, start := range w.g.positions(a, new([2]position)) {
		for _, end := range w.g.positions(b, new([2]position)) {
			if start.edge != end.edge || start.offset > end.offset {
				continue
			}
			if time := w.leave(start, end.offset); time < best {
				best, from, to = time, start, end.offset
			}
		}
	}
	return best, from, to
}

// drive returns the time between two offsets of an edge.
func (w *Weights) drive(e Edge, from, to offset) Millis {
	return timeAlong(w.segments[w.g.firstSegment[e]:], from, to)
}

// leave is drive for a vehicle that is already there: if it stands within a closed
// stretch, it may drive out of that, in the map's own time.
func (w *Weights) leave(from position, to offset) Millis {
	out := w.outOfClosure(from, to)
	return timeAlong(w.g.times[w.g.firstSegment[from.edge]:], from.offset, out).Plus(w.drive(from.edge, out, to))
}

// outOfClosure returns where, up to limit, the closed stretch around a position ends.
func (w *Weights) outOfClosure(from position, limit offset) offset {
	out := from.offset
	if out%wholeSegment != 0 {
		for times := w.segments[w.g.firstSegment[from.edge]:]; out < limit && times[out.segment()] == Unreachable; {
			out = min(limit, nextVertex(out))
		}
	}
	return out
}

// timeAlong adds up the times of an edge's segments between two offsets. It rounds
// so that the parts of an edge add up to the whole.
func timeAlong(times []Millis, from, to offset) (total Millis) {
	for from < to {
		whole := times[from.segment()]
		if whole == Unreachable {
			return Unreachable
		}
		start, next := from-from%wholeSegment, min(to, nextVertex(from))
		upTo := func(o offset) Millis { return Millis((offset(whole)*(o-start) + wholeSegment/2) / wholeSegment) }
		total = total.Plus(upTo(next) - upTo(from))
		from = next
	}
	return total
}
