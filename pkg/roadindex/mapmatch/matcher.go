package mapmatch

import (
	"sync"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Matcher matches fixes to the roads of one graph. It is safe for concurrent use.
type Matcher struct {
	graph  *roadindex.Graph
	roads  []road // by edge, and one more to end the last one's turns
	turns  []roadindex.Edge
	models sync.Pool
}

// road is all that a search needs of an edge, in one place.
type road struct {
	end       roadindex.Point
	meters    float32
	twin      roadindex.Edge
	firstTurn uint32
}

// New prepares a graph for matching.
func New(g *roadindex.Graph) *Matcher {
	m := &Matcher{graph: g, roads: make([]road, 0, g.Edges()+1)}
	m.models.New = func() any { return &model{Matcher: m} }
	for e := range roadindex.Edge(g.Edges()) {
		_, end := g.Ends(e)
		m.roads = append(m.roads, road{g.JunctionPoint(end), float32(g.Meters(e)), g.Twin(e), uint32(len(m.turns))})
		m.addTurns(g.Head(g.EdgeArcs(e)[0]))
	}
	m.roads = append(m.roads, road{firstTurn: uint32(len(m.turns))})
	return m
}

// addTurns lists the edges that may be driven next from a node.
func (m *Matcher) addTurns(n roadindex.Node) {
	for a, end := m.graph.Out(n); a < end; a++ {
		if e := m.graph.ArcEdge(a); e != roadindex.NoEdge {
			m.turns = append(m.turns, e)
		} else {
			m.addTurns(m.graph.Head(a))
		}
	}
}

// after returns the edges that may follow one.
func (m *Matcher) after(e roadindex.Edge) []roadindex.Edge {
	return m.turns[m.roads[e].firstTurn:m.roads[e+1].firstTurn]
}
