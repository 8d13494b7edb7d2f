package calibrate

import (
	"math"

	"github.com/hailway/hailway/pkg/roadindex"
)

// A grouping divides the edges into groups that share a factor.
type grouping struct {
	// spread is how far the logarithm of a group's factor is expected to lie from zero.
	spread float64
	// Edges are in one group if they agree in all that is set here.
	meters                float64 // the side of the squares that they lie in
	kind, street, heading bool
}

var groupings = [...]grouping{
	{spread: 3}, // the whole map
	{spread: 0.25, kind: true},
	{spread: 0.1, street: true},
	{spread: 0.1, heading: true},
	{spread: 0.1, meters: 8000},
	{spread: 0.1, meters: 4000, kind: true},
	{spread: 0.1, meters: 2000},
	{spread: 0.1, meters: 2000, heading: true},
	{spread: 0.1, meters: 1000},
	{spread: 0.1, meters: 1000, street: true, heading: true},
	{spread: 0.1, meters: 500},
	{spread: 0.15, meters: 250, kind: true, heading: true},
}

// traits are what a grouping can tell edges apart by.
type traits struct {
	east, north int32
	kind        kind
	street      string
	heading     int8 // in eighths of a circle
}

// kind stands in for the class of a road, which not every map has.
type kind struct {
	speed             int8 // in steps of about a fifth
	oneWay, stoppable bool
}

// model is the time of each edge, as the map's time and the factors of its groups.
type model struct {
	base    []float64 // seconds, by edge
	groups  [][len(groupings)]int32
	logs    []float64 // of the factors, by group; the first is the whole map's
	spreads []float64
	seconds []float64 // by edge, with the factors
}

func newModel(w *roadindex.Weights) *model {
	g := w.Graph()
	m := &model{base: allSeconds(w), groups: make([][len(groupings)]int32, g.Edges()), seconds: make([]float64, g.Edges())}
	corner, _ := g.Bounds()
	all := make([]traits, g.Edges())
	for e := range roadindex.Edge(g.Edges()) {
		all[e] = traitsOf(g, e, m.base[e], corner)
	}
	for i, by := range groupings {
		known := map[traits]int32{}
		for e, t := range all {
			key := by.key(t)
			group, ok := known[key]
			if !ok {
				group = int32(len(m.spreads))
				known[key], m.spreads = group, append(m.spreads, by.spread)
			}
			m.groups[e][i] = group
		}
	}
	m.logs = make([]float64, len(m.spreads))
	m.retime()
	return m
}

func allSeconds(w *roadindex.Weights) []float64 {
	seconds := make([]float64, w.Graph().Edges())
	for e := range seconds {
		seconds[e] = edgeSeconds(w, roadindex.Edge(e))
	}
	return seconds
}

// traitsOf places an edge by its middle, in metres from the map's south-west corner.
func traitsOf(g *roadindex.Graph, e roadindex.Edge, seconds float64, corner roadindex.Point) traits {
	from, to := g.Ends(e)
	a, b := g.JunctionPoint(from), g.JunctionPoint(to)
	west := roadindex.Point{Lon: corner.Lon, Lat: (a.Lat + b.Lat) / 2}
	speed := max(g.Meters(e), 1e-3) / max(seconds, 1e-3)
	return traits{
		east:    int32(west.MetersTo(roadindex.Point{Lon: (a.Lon + b.Lon) / 2, Lat: west.Lat})),
		north:   int32(corner.MetersTo(west)),
		kind:    kind{int8(math.Round(5 * math.Log(speed))), g.Twin(e) == roadindex.NoEdge, g.Stoppable(e)},
		street:  g.Name(e),
		heading: int8(math.Round(a.HeadingTo(b)/45)) % 8,
	}
}

func (by grouping) key(t traits) (key traits) {
	if by.meters > 0 {
		// Each grid is shifted, so that the borders of different sizes of square do not fall together.
		side := int32(by.meters)
		key.east, key.north = (t.east+side/3)/side, (t.north+side/3)/side
	}
	if by.kind {
		key.kind = t.kind
	}
	if by.street {
		key.street = t.street
	}
	if by.heading {
		key.heading = t.heading
	}
	return key
}

// timeOf returns the seconds of an edge under some logarithms of the factors.
func (m *model) timeOf(e roadindex.Edge, logs []float64) float64 {
	const limit = 12 // keeps a wild step of a search finite
	sum := 0.0
	for _, group := range &m.groups[e] {
		sum += logs[group]
	}
	return m.base[e] * math.Exp(min(max(sum, -limit), limit))
}

func (m *model) retime() {
	for e := range roadindex.Edge(len(m.seconds)) {
		m.seconds[e] = m.timeOf(e, m.logs)
	}
}

// level sets the whole map's factor so that as many journeys are timed too long as too short.
func (m *model) level(journeys []journey) {
	const least = 0.1 // of a trip's duration is taken to be driving, however long its turns are
	var needed []float64
	for i := range journeys {
		j := &journeys[i]
		if driving := j.predicted(m.seconds) - j.turns; driving > 0 {
			needed = append(needed, max(j.took-j.turns, least*j.took)/driving)
		}
	}
	if len(needed) > 0 {
		m.logs[0] += math.Log(median(needed))
		m.retime()
	}
}
