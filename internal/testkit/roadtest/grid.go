package roadtest

import (
	"fmt"
	"testing"

	"github.com/hailway/hailway/pkg/roadindex"
)

// At returns the point some metres east and north of the corner of all test maps.
func At(east, north float64) roadindex.Point {
	const metersPerLat, metersPerLon = 111_195.08, 78_626.80 // at 45 degrees north
	return roadindex.Point{Lon: 10 + east/metersPerLon, Lat: 45 + north/metersPerLat}
}

// Grid returns a town of two-way streets, whose blocks are 100 m long and take 10 s.
// The junction with the id "x_y" lies At(100x, 100y).
func Grid(tb testing.TB, columns, rows int) *roadindex.Graph {
	tb.Helper()
	var b roadindex.Builder
	street := func(from, to roadindex.Vertex) {
		b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{from, to}, Time: 10_000})
		b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{to, from}, Time: 10_000})
	}
	for y := range rows {
		for x := range columns {
			v := b.AddVertex(fmt.Sprintf("%d_%d", x, y), At(100*float64(x), 100*float64(y)))
			if x > 0 {
				street(v-1, v)
			}
			if y > 0 {
				street(v-roadindex.Vertex(columns), v)
			}
		}
	}
	return build(tb, &b)
}

// Node returns the place with an id of the map.
func Node(tb testing.TB, g *roadindex.Graph, id string) roadindex.Place {
	tb.Helper()
	p, err := g.NodePlace(id)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

func build(tb testing.TB, b *roadindex.Builder) *roadindex.Graph {
	tb.Helper()
	g, err := b.Build()
	if err != nil {
		tb.Fatal(err)
	}
	return g
}
