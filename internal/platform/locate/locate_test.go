package locate_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

func TestAPlaceThatIsDescribedIsRestoredWithItsDirection(t *testing.T) {
	g := roadtest.Grid(t, 5, 5)
	w := roadtest.Prepare(t, g).Weights()
	roadtest.Seeds(t, 1, func(t *testing.T, rng *rand.Rand) {
		for range 500 {
			place := g.EdgePlace(roadindex.Edge(rng.IntN(g.Edges())), 0.02+0.96*rng.Float64(), rng.IntN(2) == 0)
			restored, to := locate.Restore(g, locate.Describe(g, place)), roadtest.RandomPlace(rng, g)
			if got, want := w.Time(restored, to).Seconds(), w.Time(place, to).Seconds(); math.Abs(got-want) > 0.005 {
				t.Fatalf("from %v it takes %v s, and took %v", place.Point(), got, want)
			}
		}
	})
}

func TestAStoredPlaceIsFoundOnANewMapByItsPosition(t *testing.T) {
	g, p := roadtest.Grid(t, 9, 9), roadtest.At(100, 0)
	for _, node := range []events.NodeID{"gone", "8_8"} {
		stored := events.At(p.Lon, p.Lat)
		stored.Node = node
		if locate.Restore(g, stored) != roadtest.Node(t, g, "1_0") {
			t.Errorf("the place of the old node %s is not found", node)
		}
	}
	if !locate.Restore(g, events.At(0, 0)).IsZero() {
		t.Error("a place off the new map is found")
	}
}

func TestEveryFormOfAPolygonIsRead(t *testing.T) {
	const ring = `[[10, 45, 300], [11, 45], [11, 46], [10, 45]]`
	const polygon = `{"type": "Polygon", "coordinates": [` + ring + `]}`
	const feature = `{"type": "Feature", "geometry": ` + polygon + `}`
	for text, parts := range map[string]int{
		ring: 1, "[" + ring + "]": 1, polygon: 1, feature: 1,
		`{"type": "MultiPolygon", "coordinates": [[` + ring + `], [` + ring + `]]}`:    2,
		`{"type": "FeatureCollection", "features": [` + feature + `,` + feature + `]}`: 2,

		`{"type": "FeatureCollection", "features": []}`: 0, `{"type": "Feature", "geometry": null}`: 0, `[[[10]]]`: 0, `7`: 0,
	} {
		got, err := locate.Polygons([]byte(text))
		if len(got) != parts || (err != nil) != (parts == 0) || parts > 0 && got[0][0][2] != [2]float64{11, 46} {
			t.Errorf("%s is read as %v, %v", text, got, err)
		}
	}
}
