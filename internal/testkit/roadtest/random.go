package roadtest

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Seeds runs a property test once for each of the seeds from 1 to n, as subtests:
// -run 'TestName/seed=7$' repeats one.
func Seeds(t *testing.T, n int, test func(t *testing.T, rng *rand.Rand)) {
	t.Helper()
	for seed := 1; seed <= n; seed++ {
		if !t.Run("seed="+strconv.Itoa(seed), func(t *testing.T) { test(t, Rand(seed)) }) {
			return
		}
	}
}

// Rand returns a generator with a fixed seed.
func Rand(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

// Prepare indexes a graph and fills its labels.
func Prepare(tb testing.TB, g *roadindex.Graph) *roadindex.Index {
	tb.Helper()
	index, err := roadindex.Prepare(g, roadindex.Options{})
	if err != nil {
		tb.Fatal(err)
	}
	if err := index.Weights().FillLabels(tb.Context()); err != nil {
		tb.Fatal(err)
	}
	return index
}

// Random returns an awkward directed graph with the given number of junctions, whose
// ids count from "0". It has islands, one-way streets, parallel edges, loops, bends,
// long edges, zero times and many ties. Half of the graphs also have turn costs
// and bans, some of which reach across an edge.
func Random(tb testing.TB, rng *rand.Rand, junctions int) *roadindex.Graph {
	tb.Helper()
	m := randomMap{rng: rng, coarse: rng.IntN(2) == 0}
	side := 1
	for side*side < junctions {
		side++
	}
	for j := range junctions {
		m.vertex(At(100*(float64(j%side)+0.6*rng.Float64()), 100*(float64(j/side)+0.6*rng.Float64())))
	}
	density := 0.55 + 0.45*rng.Float64()
	for j := range junctions {
		if j%side+1 < side && j+1 < junctions && rng.Float64() < density {
			m.street(j, j+1)
		}
		if j+side < junctions && rng.Float64() < density {
			m.street(j, j+side)
		}
		switch rng.IntN(30) {
		case 0:
			m.street(j, j)
		case 1:
			m.street(j, rng.IntN(junctions))
		}
	}
	if rng.IntN(2) == 0 {
		m.addTurns()
	}
	return build(tb, &m.builder)
}

type randomMap struct {
	builder roadindex.Builder
	rng     *rand.Rand
	coarse  bool // few different times, and so many ties
	points  []roadindex.Point
	edges   [][2]roadindex.Vertex
}

func (m *randomMap) vertex(p roadindex.Point) roadindex.Vertex {
	m.points = append(m.points, p)
	return m.builder.AddVertex(strconv.Itoa(len(m.points)-1), p)
}

func (m *randomMap) time() roadindex.Millis {
	if m.coarse || m.rng.IntN(20) == 0 {
		return roadindex.Millis(10_000 * m.rng.IntN(4))
	}
	return roadindex.Millis(5_000 + m.rng.IntN(30_000))
}

func (m *randomMap) street(from, to int) {
	vertices := []roadindex.Vertex{roadindex.Vertex(from)}
	a, b := m.points[from], m.points[to]
	for range max(0, m.rng.IntN(6)-3) {
		vertices = append(vertices, m.vertex(roadindex.Point{
			Lon: (a.Lon+b.Lon)/2 + 0.0004*(m.rng.Float64()-0.5),
			Lat: (a.Lat+b.Lat)/2 + 0.0004*(m.rng.Float64()-0.5),
		}))
	}
	vertices = append(vertices, roadindex.Vertex(to))
	for _, chance := range []float64{0.85, 0.85, 0.05, 0.05} { // there, back, and each once more
		if m.rng.Float64() < chance {
			m.builder.AddRoad(roadindex.Road{Vertices: vertices, Time: m.time()})
			m.edges = append(m.edges, [2]roadindex.Vertex{vertices[0], vertices[len(vertices)-1]})
		}
		slices.Reverse(vertices)
	}
}

func (m *randomMap) addTurns() {
	m.builder.SetTurnTimes(func(from, to roadindex.Edge) roadindex.Millis {
		return roadindex.Millis(5_000 * ((7*from + 3*to) % 3))
	})
	leaving := map[roadindex.Vertex][]roadindex.Edge{}
	for e, ends := range m.edges {
		leaving[ends[0]] = append(leaving[ends[0]], roadindex.Edge(e))
	}
	for range len(m.edges) / 4 {
		ban := []roadindex.Edge{roadindex.Edge(m.rng.IntN(len(m.edges)))}
		for range 1 + m.rng.IntN(3) {
			if onward := leaving[m.edges[ban[len(ban)-1]][1]]; len(onward) > 0 {
				ban = append(ban, onward[m.rng.IntN(len(onward))])
			}
		}
		if len(ban) > 1 {
			m.builder.Ban(ban...)
		}
	}
}

// RandomPlace returns a junction, or a place along an edge, directed or not.
func RandomPlace(rng *rand.Rand, g *roadindex.Graph) roadindex.Place {
	if g.Edges() == 0 || rng.IntN(3) == 0 {
		return g.JunctionPlace(roadindex.Junction(rng.IntN(g.Junctions())))
	}
	share := rng.Float64()
	if rng.IntN(3) == 0 {
		share = float64(rng.IntN(3)) / 2
	}
	return g.EdgePlace(roadindex.Edge(rng.IntN(g.Edges())), share, rng.IntN(2) == 0)
}

// RandomTraffic returns a report that slows, speeds up or closes about n stretches,
// some of them only a part of an edge.
func RandomTraffic(tb testing.TB, rng *rand.Rand, g *roadindex.Graph, n int) *roadindex.Report {
	tb.Helper()
	report := g.NewReport()
	for range min(n, g.Edges()) {
		ids := g.NodeIDs(roadindex.Edge(rng.IntN(g.Edges())))
		i := rng.IntN(len(ids) - 1)
		time := roadindex.Millis(10_000 * rng.IntN(8))
		if rng.IntN(4) == 0 {
			time = roadindex.Unreachable
		}
		if err := report.SetTime(ids[i], ids[i+1], time); err != nil {
			tb.Fatal(err)
		}
	}
	return report
}
