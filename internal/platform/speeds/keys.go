package speeds

import (
	"math"

	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	keyUnitsPerDegree = 1e6
	// On a newer map, a key names the nearest edge within so many metres and degrees of it.
	movedMeters, turnedDegrees = 12, 30
)

// key names an edge by where it lies, as ids and numbers differ from one map to the next: its
// middle, in millionths of a degree, and its heading there.
type key struct{ lon, lat, heading int32 }

// keys are those of one map.
type keys struct {
	graph *roadindex.Graph
	of    []key // by edge
	edges map[key]roadindex.Edge
}

// newKeys takes the seconds of each edge. Of several edges along one line, the key names the fastest.
func newKeys(g *roadindex.Graph, seconds []float32) *keys {
	k := &keys{graph: g, of: make([]key, g.Edges()), edges: make(map[key]roadindex.Edge, g.Edges())}
	for e := range roadindex.Edge(g.Edges()) {
		middle := g.EdgePlace(e, 0.5, true)
		heading, _ := g.Heading(middle)
		at := middle.Point()
		k.of[e] = key{int32(math.Round(at.Lon * keyUnitsPerDegree)), int32(math.Round(at.Lat * keyUnitsPerDegree)), int32(heading)}
		if other, ok := k.edges[k.of[e]]; !ok || seconds[e] < seconds[other] {
			k.edges[k.of[e]] = e
		}
	}
	return k
}

// find returns the edge that a key names on this map, or NoEdge.
func (k *keys) find(wanted key) roadindex.Edge {
	if e, ok := k.edges[wanted]; ok {
		return e
	}
	at := roadindex.Point{Lon: float64(wanted.lon) / keyUnitsPerDegree, Lat: float64(wanted.lat) / keyUnitsPerDegree}
	best, least := roadindex.NoEdge, math.Inf(1)
	for _, c := range k.graph.Candidates(nil, at, movedMeters) {
		if c.Meters < least && degreesBetween(c.Heading, float64(wanted.heading)) < turnedDegrees {
			best, least = c.Place.Edge(), c.Meters
		}
	}
	return best
}
