package atlas

import (
	"slices"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// Street is a road from one junction to the next.
type Street struct {
	Name     string               `json:"name"`
	Place    events.Place         `json:"place" doc:"Its point nearest to the one asked about."`
	Edges    []events.TrafficEdge `json:"edges" doc:"All its directions, as a traffic report names them."`
	Geometry events.LineString    `json:"geometry"`
}

// StreetAt returns the street on which a place lies. At a junction that is one of those that meet there.
func StreetAt(g *roadindex.Graph, place roadindex.Place) Street {
	street := Street{Name: NameAt(g, place), Place: locate.Describe(g, place), Edges: []events.TrafficEdge{}}
	e := edgeAt(g, place)
	if e == roadindex.NoEdge {
		return street
	}
	street.Geometry = locate.Line(g.Shape(e))
	for _, direction := range directions(g, e) {
		ids := g.NodeIDs(direction)
		for i := 1; i < len(ids); i++ {
			street.Edges = append(street.Edges, events.TrafficEdge{From: events.NodeID(ids[i-1]), To: events.NodeID(ids[i])})
		}
	}
	return street
}

// NameAt returns the name of the street at a place, if it has one.
func NameAt(g *roadindex.Graph, place roadindex.Place) string {
	if e := edgeAt(g, place); e != roadindex.NoEdge {
		return g.Name(e)
	}
	return ""
}

func edgeAt(g *roadindex.Graph, place roadindex.Place) roadindex.Edge {
	j, ok := place.Junction()
	if !ok {
		return place.Edge()
	}
	edges := append(leaving(g, j), entering(g, j)...)
	if len(edges) == 0 {
		return roadindex.NoEdge
	}
	return edges[max(0, slices.IndexFunc(edges, func(e roadindex.Edge) bool { return g.Name(e) != "" }))]
}

func directions(g *roadindex.Graph, e roadindex.Edge) []roadindex.Edge {
	if twin := g.Twin(e); twin != roadindex.NoEdge {
		return []roadindex.Edge{e, twin}
	}
	return []roadindex.Edge{e}
}

// Stretch returns the name and the line of the road that an edge of a traffic report names.
// The line is empty if this map has no such road.
func Stretch(g *roadindex.Graph, edge events.TrafficEdge) (name string, line []roadindex.Point) {
	from, err := g.NodePlace(string(edge.From))
	if err != nil {
		return "", nil
	}
	to, err := g.NodePlace(string(edge.To))
	if err != nil {
		return "", nil
	}
	var edges []roadindex.Edge
	if j, ok := from.Junction(); ok {
		edges = leaving(g, j)
	} else {
		edges = directions(g, from.Edge())
	}
	for _, e := range edges {
		shape := g.Shape(e)
		if first := slices.Index(shape, from.Point()); first >= 0 {
			if steps := slices.Index(shape[first+1:], to.Point()); steps >= 0 {
				return g.Name(e), shape[first : first+steps+2]
			}
		}
	}
	return "", nil
}
