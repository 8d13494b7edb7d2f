package roadindex

import (
	"math"

	"github.com/hailway/hailway/pkg/roadindex/internal/dissect"
)

// order returns the nodes from least to most important.
//
// With turns there are four nodes to a two-way street, so it dissects the smaller
// graph of streets, which are joined where they meet. The departures come first;
// contracting one joins only streets that meet. Each arrival goes with its street.
func (g *Graph) order() []uint32 {
	if !g.hasTurns() {
		x, y := g.flatten(g.points[:g.junctions])
		return dissect.Order(x, y, g.tail, g.head)
	}
	street := make([]uint32, g.Edges())
	var middles []fixedPoint
	var ends []Junction // two for each street
	for e := range Edge(g.Edges()) {
		if twin := g.twin[e]; twin < e {
			street[e] = street[twin]
			continue
		}
		from, to := g.ends(e)
		street[e], middles, ends = uint32(len(middles)), append(middles, g.pointAt(e, g.end(e)/2)), append(ends, from, to)
	}
	var tail, head []uint32
	first, meeting := groupBy[uint32](g.junctions, ends)
	for j := range g.junctions {
		for i := first[j]; i < first[j+1]; i++ {
			for _, other := range meeting[first[j]:i] {
				tail, head = append(tail, meeting[i]/2), append(head, other/2)
			}
		}
	}
	x, y := g.flatten(middles)
	rank := positions(dissect.Order(x, y, tail, head))

	nodeRank := make([]uint32, g.Nodes())
	for a, e := range g.arcEdge {
		if e != NoEdge {
			nodeRank[g.head[a]] = 1 + rank[street[e]]
		}
	}
	_, order := groupBy[uint32](1+len(rank), nodeRank)
	return order
}

// flatten returns the metres east and north of the map's corner at which points lie.
func (g *Graph) flatten(points []fixedPoint) (x, y []float32) {
	x, y = make([]float32, len(points)), make([]float32, len(points))
	low, high := g.Bounds()
	lonMeters := metersPerDegree * math.Cos((low.Lat+high.Lat)/2*radians)
	for i, at := range points {
		p := at.point()
		x[i], y[i] = float32((p.Lon-low.Lon)*lonMeters), float32((p.Lat-low.Lat)*metersPerDegree)
	}
	return x, y
}
