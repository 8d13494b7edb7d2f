package road

import (
	"cmp"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/dissect"
)

// piece is what no Rnet divides: a street with the arcs of both its directions, or a
// junction with its turns. So all the ways into one object lie in one Rnet, which a
// search from several people relies on.
type piece struct {
	from, to roadindex.Junction
	edge     roadindex.Edge // NoEdge for a junction
	arcs     []roadindex.Arc
}

func piecesOf(g *roadindex.Graph) []piece {
	var pieces []piece
	for j := range roadindex.Junction(g.Junctions()) {
		p := piece{from: j, to: j, edge: roadindex.NoEdge}
		for n, end := g.JunctionNodes(j); n < end; n++ {
			for a, end := g.Out(n); a < end; a++ {
				if g.ArcEdge(a) == roadindex.NoEdge {
					p.arcs = append(p.arcs, a)
				}
			}
		}
		pieces = append(pieces, p)
	}
	for e := range roadindex.Edge(g.Edges()) {
		p := piece{edge: e, arcs: g.EdgeArcs(e)}
		p.from, p.to = g.Ends(e)
		if twin := g.Twin(e); twin < e {
			continue
		} else if twin != roadindex.NoEdge {
			p.arcs = slices.Concat(p.arcs, g.EdgeArcs(twin))
		}
		pieces = append(pieces, p)
	}
	return pieces
}

// partitioner cuts sets of pieces where they share the fewest junctions.
type partitioner struct {
	g        *roadindex.Graph
	leafArcs int
	local    numbering[roadindex.Junction]
}

// divide returns up to fanout parts, a power of two. It returns one if the pieces make a leaf.
func (p *partitioner) divide(pieces []piece, fanout int) [][]piece {
	arcs := 0
	for _, piece := range pieces {
		arcs += len(piece.arcs)
	}
	if fanout < 2 || len(pieces) < 2 || arcs <= p.leafArcs {
		return [][]piece{pieces}
	}
	half := p.halve(pieces)
	return append(p.divide(pieces[:half], fanout/2), p.divide(pieces[half:], fanout/2)...)
}

// halve moves one side of a cut to the front, and returns its length.
func (p *partitioner) halve(pieces []piece) int {
	p.local.reset(p.g.Junctions())
	tail, head := make([]uint32, len(pieces)), make([]uint32, len(pieces))
	for i, piece := range pieces {
		tail[i], head[i] = p.local.add(piece.from), p.local.add(piece.to)
	}
	x, y := p.project(p.local.keys)
	component, count := dissect.Separate(x, y, tail, head)
	side := balance(component, count)

	// A piece that lies wholly on the separator goes where most of its neighbours do.
	pull := make([]int, len(component))
	for i := range pieces {
		pull[tail[i]] += side[head[i]]
		pull[head[i]] += side[tail[i]]
	}
	half := 0
	for i := range pieces {
		if cmp.Or(side[tail[i]], side[head[i]], pull[tail[i]]+pull[head[i]]) < 0 {
			pieces[half], pieces[i] = pieces[i], pieces[half]
			half++
		}
	}
	if half == 0 || half == len(pieces) { // nothing separates them, as with parallel streets
		return len(pieces) / 2
	}
	return half
}

// project returns where junctions lie, in metres from the first.
func (p *partitioner) project(junctions []roadindex.Junction) (x, y []float32) {
	const metersPerDegree = 111_195
	origin := p.g.JunctionPoint(junctions[0])
	shrink := math.Cos(origin.Lat * math.Pi / 180)
	x, y = make([]float32, len(junctions)), make([]float32, len(junctions))
	for i, j := range junctions {
		at := p.g.JunctionPoint(j)
		x[i], y[i] = float32((at.Lon-origin.Lon)*shrink*metersPerDegree), float32((at.Lat-origin.Lat)*metersPerDegree)
	}
	return x, y
}

// balance deals out components, the largest first, to the lighter of the sides -1
// and 1. It returns the side of each junction, which is 0 on the separator.
func balance(component []int32, count int) []int {
	size, order := make([]int, count), make([]int, count)
	for _, c := range component {
		if c >= 0 {
			size[c]++
		}
	}
	for c := range order {
		order[c] = c
	}
	slices.SortStableFunc(order, func(a, b int) int { return size[b] - size[a] })
	sideOf, tilt := make([]int, count), 0
	for _, c := range order {
		sideOf[c] = 1
		if tilt > 0 {
			sideOf[c] = -1
		}
		tilt += sideOf[c] * size[c]
	}
	side := make([]int, len(component))
	for j, c := range component {
		if c >= 0 {
			side[j] = sideOf[c]
		}
	}
	return side
}

// numbering numbers some of many keys from 0, and counts how often each was added.
type numbering[K ~uint32] struct {
	keys   []K
	counts []uint32
	number []uint32 // by key; true only where keys agrees
}

func (n *numbering[K]) reset(keys int) {
	if len(n.number) < keys {
		n.number = make([]uint32, keys)
	}
	n.keys, n.counts = n.keys[:0], n.counts[:0]
}

func (n *numbering[K]) add(key K) uint32 {
	i := n.number[key]
	if int(i) >= len(n.keys) || n.keys[i] != key {
		i = uint32(len(n.keys))
		n.number[key], n.keys, n.counts = i, append(n.keys, key), append(n.counts, 0)
	}
	n.counts[i]++
	return i
}
