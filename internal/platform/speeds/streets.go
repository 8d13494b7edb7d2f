package speeds

import (
	"math"

	"github.com/hailway/hailway/pkg/roadindex"
)

// straightOn is by how many degrees an unnamed road may bend at a junction, and stay the same street.
const straightOn = 20

// findStreets returns a number for each edge that all edges of its street share. A street is the
// edges of one name or, where the map gives none, a line of edges that go straight on.
func findStreets(g *roadindex.Graph) []int32 {
	street := make([]int32, g.Edges())
	named := map[string]int32{}
	unnamedFrom := make([][]roadindex.Edge, g.Junctions())
	for e := range roadindex.Edge(g.Edges()) {
		street[e] = int32(e)
		name := g.Name(e)
		if first, ok := named[name]; ok {
			street[e] = first
		} else if name != "" {
			named[name] = int32(e)
		} else {
			from, _ := g.Ends(e)
			unnamedFrom[from] = append(unnamedFrom[from], e)
		}
	}
	root := func(e roadindex.Edge) int32 {
		at := int32(e)
		for street[at] != at {
			street[at] = street[street[at]]
			at = street[at]
		}
		return at
	}
	continued := make([]bool, g.Edges()) // so that two streets that merge stay two
	for _, edges := range unnamedFrom {
		for _, e := range edges {
			_, to := g.Ends(e)
			if next := straightest(g, e, unnamedFrom[to]); next != roadindex.NoEdge && !continued[next] {
				street[root(next)], continued[next] = root(e), true
			}
			if twin := g.Twin(e); twin != roadindex.NoEdge && g.Name(twin) == "" {
				street[root(twin)] = root(e)
			}
		}
	}
	for e := range street {
		street[e] = root(roadindex.Edge(e))
	}
	return street
}

// straightest returns the one of some edges that goes straight on from another, or NoEdge.
func straightest(g *roadindex.Graph, e roadindex.Edge, onward []roadindex.Edge) roadindex.Edge {
	best, least := roadindex.NoEdge, float64(straightOn)
	for _, next := range onward {
		if bend := degreesBetween(chordHeading(g, e), chordHeading(g, next)); bend < least {
			best, least = next, bend
		}
	}
	return best
}

func chordHeading(g *roadindex.Graph, e roadindex.Edge) float64 {
	from, to := g.Ends(e)
	return g.JunctionPoint(from).HeadingTo(g.JunctionPoint(to))
}

func degreesBetween(a, b float64) float64 { return math.Abs(math.Remainder(a-b, 360)) }
