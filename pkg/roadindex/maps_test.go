package roadindex_test

import (
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func TestTimesAndRoutesEqualDijkstraOnRealMaps(t *testing.T) {
	for name, sources := range map[string]int{"manhattan-taxi-times": 40, "manhattan.osm.pbf": 10, "dimacs/USA-road-t.NY.gr.gz": 4} {
		t.Run(name, func(t *testing.T) {
			m, err := mapfile.Open(testenv.Shared(t, "data/maps/"+name), mapfile.Options{})
			if err != nil {
				t.Fatal(err)
			}
			index, rng := m.Car(), roadtest.Rand(1)
			g := index.Graph()
			inBothLoops(t, func(t *testing.T) {
				w := index.SetTraffic(roadtest.RandomTraffic(t, rng, g, 50)) // new labels, for these loops to fill
				wantDijkstra(t, w, randomPlaces(rng, g, 1), randomPlaces(rng, g, 100))
				if err := w.FillLabels(t.Context()); err != nil {
					t.Fatal(err)
				}
				wantDijkstra(t, w, randomPlaces(rng, g, sources), randomPlaces(rng, g, 300))
			})
		})
	}
}
