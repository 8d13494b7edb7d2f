package mapfile

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile/internal/profile"
)

// walkBothWays returns the foot graph of a map that knows no footways.
func walkBothWays(g *roadindex.Graph) (*roadindex.Graph, error) {
	var b roadindex.Builder
	for j := range roadindex.Junction(g.Junctions()) {
		b.AddVertex(g.JunctionID(j), g.JunctionPoint(j))
	}
	var vertices []roadindex.Vertex
	for e := range roadindex.Edge(g.Edges()) {
		twin := g.Twin(e)
		if twin < e {
			continue
		}
		from, to := g.Ends(e)
		shape, ids := g.Shape(e), g.NodeIDs(e)
		vertices = append(vertices[:0], roadindex.Vertex(from))
		for i := 1; i < len(shape)-1; i++ {
			id := ""
			if len(ids) == len(shape) {
				id = ids[i]
			}
			vertices = append(vertices, b.AddVertex(id, shape[i]))
		}
		vertices = append(vertices, roadindex.Vertex(to))

		meters := g.Meters(e)
		if twin != roadindex.NoEdge {
			meters = min(meters, g.Meters(twin))
		}
		road := roadindex.Road{
			Vertices: vertices, Meters: meters, Name: g.Name(e), NoStopping: !g.Stoppable(e),
			Time: min(roadindex.AtSpeed(meters, profile.WalkingKMH), roadindex.Unreachable-1),
		}
		b.AddRoad(road)
		slices.Reverse(vertices)
		b.AddRoad(road)
	}
	return b.Build()
}
