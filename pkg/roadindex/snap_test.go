package roadindex_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
)

// metersToRoads returns the distance from a point to the main network, by looking at all of it.
func metersToRoads(g *roadindex.Graph, p roadindex.Point) float64 {
	const steps = 400
	least := math.Inf(1)
	for e := range roadindex.Edge(g.Edges()) {
		shape := g.Shape(e)
		for i := 1; g.Main(e) && i < len(shape); i++ {
			a, b := shape[i-1], shape[i]
			for step := 0.0; step <= steps && p.MetersTo(a) < least+a.MetersTo(b); step++ {
				least = min(least, p.MetersTo(roadindex.Point{Lon: a.Lon + (b.Lon-a.Lon)*step/steps, Lat: a.Lat + (b.Lat-a.Lat)*step/steps}))
			}
		}
	}
	return least
}

func TestAPointSnapsToTheNearestRoadOfTheMainNetwork(t *testing.T) {
	roadtest.Seeds(t, 10, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 36)
		for range 10 {
			p := roadtest.At(1000*rng.Float64()-200, 1000*rng.Float64()-200)
			want := metersToRoads(g, p)
			if want > roadindex.SnapMeters-1 {
				continue
			}
			if place, err := g.Snap(p); err != nil || math.Abs(p.MetersTo(place.Point())-want) > 1.5 {
				t.Fatalf("%v: got %v, %v; the roads are %.1f m away", p, place.Point(), err, want)
			}
		}
	})
}

func TestAPlaceAlongARoadIsNotRoundedToAJunction(t *testing.T) {
	w := roadtest.Prepare(t, roadtest.Grid(t, 2, 1)).Weights()
	for east, want := range map[float64]roadindex.Millis{30: 3000, 1.5: 150, 0.9: 0, 99.2: 10_000} {
		place, err := w.Graph().Snap(roadtest.At(east, 20))
		if got := w.Time(roadtest.Node(t, w.Graph(), "0_0"), place); err != nil || got+1 < want || got > want+1 {
			t.Errorf("%v m along: %d ms, %v; want %d", east, got, err, want)
		}
	}
}

func TestOfJunctionsTenCentimetresApartTheNearestIsTaken(t *testing.T) {
	var b roadindex.Builder
	ring := []roadindex.Vertex{b.AddVertex("a", roadtest.At(0, 0)), b.AddVertex("b", roadtest.At(0.1, 0)), b.AddVertex("c", roadtest.At(50, 50))}
	for i, v := range ring {
		b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{v, ring[(i+1)%3]}, Time: 5000})
	}
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	for east, id := range map[float64]string{-0.5: "a", 0.03: "a", 0.07: "b", 0.8: "b"} {
		if place, err := g.Snap(roadtest.At(east, 0)); err != nil || place != roadtest.Node(t, g, id) {
			t.Errorf("at %v m: %v, %v; want %s", east, place.Point(), err, id)
		}
	}
}

func TestAPointOffTheMapIsToldWhy(t *testing.T) {
	g := roadtest.Grid(t, 2, 2)
	for want, p := range map[string]roadindex.Point{
		"no road within 250 m":              roadtest.At(360, 0),
		"is 20 km from the map":             roadtest.At(0, 20_100),
		"latitude look swapped":             {Lon: 45, Lat: 10},
		"is not a longitude and a latitude": {Lon: math.NaN()},
	} {
		if _, err := g.Snap(p); !errors.Is(err, roadindex.ErrOffMap) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want %q", p, err, want)
		}
	}
}

func TestAPlaceComesBackFromItsCode(t *testing.T) {
	rng := roadtest.Rand(1)
	g := roadtest.Random(t, rng, 50)
	for _, p := range randomPlaces(rng, g, 200) {
		if got, ok := g.Decode(p.Code()); !ok || got != p {
			t.Fatalf("%v came back as %v", p, got)
		}
	}
	if _, ok := g.Decode(math.MaxUint64); ok {
		t.Error("a code of no place was taken")
	}
}
