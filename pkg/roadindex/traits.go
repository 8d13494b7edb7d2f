package roadindex

import "slices"

type edgeTraits uint8

const (
	stoppable edgeTraits = 1 << iota
	onMainNetwork
	// shadowed marks an edge that runs along the same line as a faster one. Nothing snaps to it.
	shadowed
)

// largeComponent is the number of edges from which a strong component is a network
// of its own, such as an island, and no longer a cut-off scrap.
const largeComponent = 1000

// derive computes all that follows from the roads and the search graph.
func (g *Graph) derive() {
	g.nodeJunction = make([]Junction, g.Nodes())
	for j := range Junction(g.junctions) {
		for n, end := g.JunctionNodes(j); n < end; n++ {
			g.nodeJunction[n] = j
		}
	}
	g.in.first, g.in.arcs = groupBy[Arc](g.Nodes(), g.head)
	g.edgeArcs.first, g.edgeArcs.arcs = groupBy[Arc](g.Edges(), g.arcEdge)
	g.arcMeters = make([]float64, g.Arcs())
	for a, e := range g.arcEdge {
		if e != NoEdge {
			g.arcMeters[a] = g.Meters(e)
		}
	}
	g.traits = make([]edgeTraits, g.Edges())
	for e, no := range g.noStopping {
		if !no {
			g.traits[e] |= stoppable
		}
	}
	g.pairEdges()
	g.markMainNetwork()
	g.bendEdge = slices.Repeat([]Edge{NoEdge}, len(g.points)-g.junctions)
	for e := range Edge(g.Edges()) {
		for _, s := range g.segmentsOf(e)[1:] {
			if at := &g.bendEdge[int(s.from)-g.junctions]; *at == NoEdge || g.traits[*at]&shadowed != 0 {
				*at = e
			}
		}
	}
	g.grid = newGrid(g)
}

// pairEdges finds each edge's twin, and the edges that are shadowed.
func (g *Graph) pairEdges() {
	g.twin = slices.Repeat([]Edge{NoEdge}, g.Edges())
	for e := range Edge(g.Edges()) {
		from, to := g.ends(e)
		if g.fastestAlong(e, from, to, false) != e {
			g.traits[e] |= shadowed
		} else if twin := g.fastestAlong(e, to, from, true); twin != e {
			g.twin[e] = twin
		}
	}
}

// fastestAlong returns the fastest edge between two junctions that follows the line of e.
func (g *Graph) fastestAlong(e Edge, from, to Junction, reversed bool) Edge {
	best, bestTime := NoEdge, Millis(0)
	for _, other := range g.leaving(from) {
		if other == NoEdge {
			continue
		}
		if _, end := g.ends(other); end != to || !g.sameLine(e, other, reversed) {
			continue
		}
		time := sum(g.times[g.firstSegment[other]:g.firstSegment[other+1]])
		if best == NoEdge || time < bestTime || time == bestTime && other < best {
			best, bestTime = other, time
		}
	}
	return best
}

// leaving returns the edges that begin at a junction, some more than once, mixed with NoEdge.
func (g *Graph) leaving(j Junction) []Edge {
	first, end := g.JunctionNodes(j)
	return g.arcEdge[g.firstOut[first]:g.firstOut[end]]
}

func (g *Graph) sameLine(a, b Edge, reversed bool) bool {
	as, bs := g.segmentsOf(a), g.segmentsOf(b)
	if len(as) != len(bs) {
		return false
	}
	for i := 1; i < len(as); i++ {
		other := bs[i].from
		if reversed {
			other = bs[len(bs)-i].from
		}
		if g.points[as[i].from] != g.points[other] {
			return false
		}
	}
	return true
}

func sum(times []Millis) (total Millis) {
	for _, t := range times {
		total = total.Plus(t)
	}
	return total
}

func (g *Graph) markMainNetwork() {
	component := g.strongComponents()
	inside := func(a int) bool { return g.arcEdge[a] != NoEdge && component[g.tail[a]] == component[g.head[a]] }
	edges := make([]uint32, g.Nodes()+1)
	for a, n := range g.tail {
		if inside(a) {
			edges[component[n]]++
		}
	}
	enough := min(slices.Max(edges), largeComponent)
	for a, n := range g.tail {
		if inside(a) && edges[component[n]] >= enough {
			g.traits[g.arcEdge[a]] |= onMainNetwork
		}
	}
}

// strongComponents numbers the strongly connected components from 1, by Kosaraju's algorithm.
func (g *Graph) strongComponents() []uint32 {
	component := make([]uint32, g.Nodes())
	count := uint32(0)
	var stack []Node
	for _, root := range slices.Backward(g.finishingOrder()) {
		if component[root] != 0 {
			continue
		}
		count++
		component[root] = count
		for stack = append(stack, root); len(stack) > 0; {
			n := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			for _, a := range g.In(n) {
				if t := g.tail[a]; component[t] == 0 {
					component[t] = count
					stack = append(stack, t)
				}
			}
		}
	}
	return component
}

// finishingOrder returns the nodes in the order in which a depth-first search leaves them.
func (g *Graph) finishingOrder() []Node {
	order := make([]Node, 0, g.Nodes())
	seen := make([]bool, g.Nodes())
	next := slices.Clone(g.firstOut)
	var stack []Node
	for root := range Node(g.Nodes()) {
		if seen[root] {
			continue
		}
		seen[root] = true
		for stack = append(stack, root); len(stack) > 0; {
			n := stack[len(stack)-1]
			if next[n] == g.firstOut[n+1] {
				order, stack = append(order, n), stack[:len(stack)-1]
				continue
			}
			if h := g.head[next[n]]; !seen[h] {
				seen[h] = true
				stack = append(stack, h)
			}
			next[n]++
		}
	}
	return order
}
