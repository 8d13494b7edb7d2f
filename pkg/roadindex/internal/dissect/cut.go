package dissect

import (
	"math"
	"slices"
)

// endShares are the steps in which the two ends of a line grow, as shares of all nodes.
var endShares = []float64{0.1, 0.2, 0.3, 0.38, 0.45}

// smallPart is the size below which one step is enough.
const smallPart = 16

// What a node is to the flow.
const (
	middle = iota
	source
	sink
)

// Values of cutter.from besides a node.
const (
	noFlow     = -1
	fromSource = -2
)

// cutter finds minimum node cuts. Each node carries one unit of flow at most, from
// its entrance to its exit, so a flow is a set of disjoint paths and is known
// by each node's predecessor.
type cutter struct {
	part *part
	role []uint8
	from []int32
	flow int

	ahead []int32 // by node, its place on the line from the sources to the sinks

	// The entrances and exits that the current pass has reached bear its number.
	pass     uint32
	entered  []uint32
	exited   []uint32
	frontier []int32 // sources with a neighbour that is none
	stack    []step
}

// step is a node whose exit the search has reached by way of the entrance of via.
type step struct{ node, via int32 }

// separate returns the best separator of a connected part: the one with the fewest
// nodes for the number of pairs that it separates.
func (c *cutter) separate(p *part) []int32 {
	n := p.size()
	c.part = p
	if len(c.role) < n {
		c.role, c.from, c.ahead = make([]uint8, n), make([]int32, n), make([]int32, n)
		c.entered, c.exited = make([]uint32, n), make([]uint32, n)
	}
	shares := endShares
	if n < smallPart {
		shares = shares[len(shares)-1:]
	}
	var best []int32
	bestCost := math.Inf(1)
	for _, line := range p.sorted {
		c.reset(line)
		for _, share := range shares {
			c.setEnds(line, max(1, int(share*float64(n))))
			if !c.maximize(bestCost * float64(n/2+1) * float64(n/2+1)) {
				break
			}
			near := c.nearSide()
			far := n - near - c.flow
			if cost := float64(c.flow) / (float64(near+1) * float64(far+1)); cost < bestCost {
				best, bestCost = c.cut(best[:0]), cost
			}
		}
	}
	return best
}

func (c *cutter) reset(line []int32) {
	c.flow = 0
	for i, v := range line {
		c.role[v], c.from[v], c.ahead[v] = middle, noFlow, int32(i)
	}
}

// setEnds makes sources of the first count nodes of the line, and sinks of the last.
func (c *cutter) setEnds(line []int32, count int) {
	for i, v := range line[:count] {
		c.role[v], c.role[line[len(line)-1-i]] = source, sink
	}
	c.frontier = c.frontier[:0]
	for _, v := range line[:count] {
		if slices.ContainsFunc(c.part.neighbours(v), func(u int32) bool { return c.role[u] != source }) {
			c.frontier = append(c.frontier, v)
		}
	}
	for _, v := range line[:count] {
		c.beginPathAt(v)
	}
}

// beginPathAt cuts off the part of a path before a source, so that a search never
// has to walk among sources.
func (c *cutter) beginPathAt(v int32) {
	if u := c.from[v]; u >= 0 {
		c.from[v] = fromSource
		for u >= 0 {
			u, c.from[u] = c.from[u], noFlow
		}
	}
}

// maximize augments the flow until no path is left, or gives up when it reaches limit.
func (c *cutter) maximize(limit float64) bool {
	for float64(c.flow) < limit {
		c.pass++
		before := c.flow
		for _, v := range c.frontier {
			if c.from[v] == noFlow && c.exited[v] != c.pass && c.augment(v) {
				c.flow++
			}
		}
		if c.flow == before {
			return true
		}
	}
	return false
}

// nearSide counts the nodes on the sources' side of the cut.
func (c *cutter) nearSide() (count int) {
	for v := range int32(c.part.size()) {
		if c.exited[v] == c.pass || c.role[v] == source && c.from[v] == noFlow {
			count++
		}
	}
	return count
}

// augment searches depth first from a free source, and adds the path if it finds a sink.
// Marks stay for the whole pass, which thus finds many paths in linear time.
func (c *cutter) augment(start int32) bool {
	c.stack = c.stack[:0]
	c.push(start, start)
	for len(c.stack) > 0 {
		via, ok := c.nextEntrance(c.stack[len(c.stack)-1].node)
		if !ok {
			c.stack = c.stack[:len(c.stack)-1]
			continue
		}
		c.entered[via] = c.pass
		node := via // through a free node, or else back along the flow that enters it
		if c.from[via] != noFlow {
			node = c.from[via]
		}
		if c.exited[node] == c.pass {
			continue
		}
		c.push(node, via)
		if c.role[node] == sink {
			c.reroute()
			return true
		}
	}
	return false
}

func (c *cutter) push(node, via int32) {
	c.exited[node] = c.pass
	c.stack = append(c.stack, step{node: node, via: via})
}

// nextEntrance returns an entrance not yet reached, one residual arc from the exit of v: a
// neighbour's, or else its own. It takes the nearest to the sinks, since a path that runs
// straight leaves more nodes to the others of its pass.
func (c *cutter) nextEntrance(v int32) (int32, bool) {
	next, farthest := v, int32(-1)
	for _, u := range c.part.neighbours(v) {
		if c.entered[u] != c.pass && c.role[u] != source && c.ahead[u] > farthest {
			next, farthest = u, c.ahead[u]
		}
	}
	return next, c.entered[next] != c.pass && c.role[next] != source
}

// reroute sends one more unit along the path on the stack.
func (c *cutter) reroute() {
	c.from[c.stack[0].node] = fromSource
	for i, s := range c.stack[1:] {
		if previous := c.stack[i].node; s.via == previous {
			c.from[s.via] = noFlow
		} else {
			c.from[s.via] = previous
		}
	}
}

// isCut reports whether the last pass reached the entrance of v, but not its exit.
func (c *cutter) isCut(v int32) bool {
	return c.from[v] != noFlow && c.exited[v] != c.pass && (c.entered[v] == c.pass || c.role[v] == source)
}

func (c *cutter) cut(nodes []int32) []int32 {
	for v := range int32(c.part.size()) {
		if c.isCut(v) {
			nodes = append(nodes, v)
		}
	}
	return nodes
}
