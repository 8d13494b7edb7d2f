package mapmatch_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

// ladder returns two streets 30 m apart and 1 km long, which meet only at their ends:
//
//	D----------------------C
//	A----------------------B
//
// With oneWay, it is driven ABCDA.
func ladder(tb testing.TB, oneWay bool) *roadindex.Graph {
	tb.Helper()
	var b roadindex.Builder
	for i, p := range []roadindex.Point{roadtest.At(0, 0), roadtest.At(1000, 0), roadtest.At(1000, 30), roadtest.At(0, 30)} {
		b.AddVertex("ABCD"[i:i+1], p)
	}
	for from := range roadindex.Vertex(4) {
		b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{from, (from + 1) % 4}, Time: 100_000})
	}
	for from := range roadindex.Vertex(4) {
		if !oneWay {
			b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{(from + 1) % 4, from}, Time: 100_000})
		}
	}
	g, err := b.Build()
	if err != nil {
		tb.Fatal(err)
	}
	return g
}

// eastAB is the ladder's edge from A to B.
const eastAB roadindex.Edge = 0

// fixAt returns a fix some metres east and north of the map's corner.
func fixAt(second int, east, north float64) mapmatch.Fix {
	return mapmatch.Fix{Point: roadtest.At(east, north), Time: time.Unix(1_700_000_000+int64(second), 0)}
}

// noisy returns an error of 10 m as a rule, and at most 25.
func noisy(rng *rand.Rand) float64 { return min(max(10*rng.NormFloat64(), -25), 25) }
