package survey

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air/internal/wire"
)

// hasTurns reports whether a map's junctions are left by other nodes than they are reached by.
func hasTurns(w *roadindex.Weights) bool {
	first := w.Graph().JunctionPlace(0)
	exits := w.Exits(nil, first)
	return len(exits) == 0 || !slices.Equal(exits, w.Entries(nil, first))
}

func describeJunction(w *roadindex.Weights, j roadindex.Junction, name wire.Name, turns bool) wire.Junction {
	g, junction := w.Graph(), wire.Junction{Name: name}
	if !turns {
		return junction
	}
	first, end := g.JunctionNodes(j)
	junction.Departures = uint32(len(w.Exits(nil, g.JunctionPlace(j))))
	junction.Arrivals = uint32(end-first) - junction.Departures
	for arrival := first + roadindex.Node(junction.Departures); arrival < end; arrival++ {
		for a, last := g.Out(arrival); a < last; a++ {
			junction.Turns = append(junction.Turns, wire.Turn{Arc: describeArc(g, a), Time: w.Arc(a)})
		}
	}
	return junction
}

func describeArc(g *roadindex.Graph, a roadindex.Arc) wire.Arc {
	ordinal := func(n roadindex.Node) uint32 {
		first, _ := g.JunctionNodes(g.NodeJunction(n))
		return uint32(n - first)
	}
	return wire.Arc{Tail: ordinal(g.Tail(a)), Head: ordinal(g.Head(a))}
}

// describeStreet returns an edge and its twin. index gives the numbers of their junctions.
func describeStreet(w *roadindex.Weights, e roadindex.Edge, index []uint32) wire.Street {
	g := w.Graph()
	from, to := g.Ends(e)
	s := wire.Street{From: index[from], To: index[to], Grade: grade(g, e)}
	for _, p := range g.Shape(e) {
		s.Line = append(s.Line, wire.Fix(p))
	}
	s.Ways = append(s.Ways, describeWay(w, e, len(s.Line)-1))
	if twin := g.Twin(e); twin != roadindex.NoEdge {
		s.Ways, s.Grade = append(s.Ways, describeWay(w, twin, len(s.Line)-1)), min(s.Grade, grade(g, twin))
	} else if hidden(g, e) {
		s.Grade = wire.Hidden
	}
	return s
}

func describeWay(w *roadindex.Weights, e roadindex.Edge, segments int) (way wire.Way) {
	g := w.Graph()
	for _, a := range g.EdgeArcs(e) {
		way.Arcs = append(way.Arcs, describeArc(g, a))
	}
	from := wire.PlaceAt(g, e, 0)
	for i := range wire.Offset(segments) {
		to := wire.PlaceAt(g, e, (i+1)*wire.WholeSegment)
		s := wire.Segment{Time: w.Along(from, to)}
		if s.Time == roadindex.Unreachable {
			usual, _ := g.RouteOver(from, []roadindex.Edge{e}, to) // both lie on e, in this order
			s = wire.Segment{Time: usual.Time, Closed: true}
		}
		way.Segments, from = append(way.Segments, s), to
	}
	return way
}

func grade(g *roadindex.Graph, e roadindex.Edge) wire.Grade {
	switch stop, main := g.Stoppable(e), g.Main(e); {
	case stop && main:
		return wire.MainStop
	case stop:
		return wire.Stop
	case main:
		return wire.Main
	}
	return wire.Other
}

// hidden reports whether the map never snaps to an edge.
func hidden(g *roadindex.Graph, e roadindex.Edge) bool {
	from, _ := g.Ends(e)
	var room [16]roadindex.Candidate
	return !slices.ContainsFunc(g.Candidates(room[:0], g.JunctionPoint(from), 1), func(c roadindex.Candidate) bool { return c.Place.Edge() == e })
}
