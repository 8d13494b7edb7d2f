package polygon_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"
	"github.com/paulmach/orb/planar"

	"github.com/hailway/hailway/internal/formats/polygon"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/internal/testkit/testenv"
)

func square(low, high float64) orb.Ring {
	return orb.Ring{{low, low}, {high, low}, {high, high}, {low, high}, {low, low}}
}

// star returns a ring around 0,0 whose corners lie from inner to 0.01 degrees away.
func star(rng *rand.Rand, corners int, inner float64) orb.Ring {
	var r orb.Ring
	for i := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(corners))
		radius := inner + (0.01-inner)*rng.Float64()
		r = append(r, orb.Point{radius * cos, radius * sin})
	}
	return append(r, r[0])
}

func mustNew(tb testing.TB, parts ...orb.Polygon) *polygon.Shape {
	tb.Helper()
	s, err := polygon.New(parts...)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func TestBadPolygonsAreRefusedWithTheirCause(t *testing.T) {
	for name, c := range map[string]struct {
		rings orb.Polygon
		is    error
		says  string
	}{
		"no rings":          {nil, polygon.ErrDegenerate, "no rings"},
		"empty ring":        {orb.Polygon{{}}, polygon.ErrDegenerate, "three different corners"},
		"two corners":       {orb.Polygon{{{0, 0}, {1, 1}, {1, 1}, {0, 0}}}, polygon.ErrDegenerate, "three different corners"},
		"one line":          {orb.Polygon{{{-73.9, 40.1}, {-73.8, 40.2}, {-73.6, 40.4}}}, polygon.ErrDegenerate, "one line"},
		"NaN":               {orb.Polygon{{{0, 0}, {1, math.NaN()}, {1, 1}}}, polygon.ErrDegenerate, "point 2"},
		"off the Earth":     {orb.Polygon{square(0, 100)}, polygon.ErrDegenerate, "point 3"},
		"hole outside":      {orb.Polygon{square(0, 1), square(2, 3)}, polygon.ErrDegenerate, "MultiPolygon"},
		"bow tie":           {orb.Polygon{{{0, 0}, {2, 2}, {2, 0}, {0, 2}}}, polygon.ErrSelfCrossing, "1.000000,1.000000"},
		"through a corner":  {orb.Polygon{{{0, 0}, {1, 1}, {2, 2}, {2, 0}, {1, 1}, {0, 2}}}, polygon.ErrSelfCrossing, "1.000000,1.000000"},
		"doubling back":     {orb.Polygon{{{0, 0}, {3, 0}, {2, 0}, {2, 2}}}, polygon.ErrSelfCrossing, "2.000000,0.000000"},
		"hole over the rim": {orb.Polygon{square(0, 2), square(1, 3)}, polygon.ErrSelfCrossing, "rings 1 and 2"},
		"holes that cross":  {orb.Polygon{square(0, 9), square(1, 3), square(2, 4)}, polygon.ErrSelfCrossing, "rings 2 and 3"},
	} {
		if _, err := polygon.New(c.rings); !errors.Is(err, c.is) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%s: got %v, want %q", name, err, c.says)
		}
	}
}

func TestTheBoundaryBelongsToTheShapeAndHolesDoNot(t *testing.T) {
	s := mustNew(t, orb.Polygon{square(0, 4), {{0, 1}, {2, 1}, {2, 3}}}, orb.Polygon{{{10.1, 0.1}, {10.7, 0.1}, {10.7, 0.7}}})
	for p, want := range map[orb.Point]bool{
		{3, 1}: true, {0, 0}: true, {4, 2}: true, {2, 2}: true, {1, 2}: true, {10.3, 0.3}: true, {10.6, 0.2}: true,
		{1.5, 1.5}: false, {-1, 0}: false, {5, 4}: false, {10.3, 0.3000001}: false, {math.NaN(), 1}: false,
	} {
		if s.Contains(p) != want {
			t.Errorf("%v: want %v", p, want)
		}
	}
}

func TestContainmentAndDistanceEqualAScanOfAllSides(t *testing.T) {
	roadtest.Seeds(t, 60, func(t *testing.T, rng *rand.Rand) {
		rings := orb.Polygon{star(rng, 5+rng.IntN(400), 0.004), square(-0.001, 0.001)}
		s := mustNew(t, rings)
		for range 200 {
			p := orb.Point{0.024 * (rng.Float64() - 0.5), 0.024 * (rng.Float64() - 0.5)}
			if want := planar.PolygonContains(rings, p); s.Contains(p) != want || want && !s.Bound().Contains(p) {
				t.Fatalf("%v: want %v", p, want)
			}
			if got, want := s.MetersToBoundary(p), planar.DistanceFrom(rings, p)*111_195.08; math.Abs(got-want) > 0.001 {
				t.Fatalf("%v: %v m, want %v", p, got, want)
			}
		}
	})
}

func TestOneCrossingIsFoundAmongManySides(t *testing.T) {
	roadtest.Seeds(t, 100, func(t *testing.T, rng *rand.Rand) {
		r := star(rng, 10+rng.IntN(500), 0.01)
		r = r[:len(r)-1]
		i := rng.IntN(len(r))
		r[i], r[(i+1)%len(r)] = r[(i+1)%len(r)], r[i]
		if _, err := polygon.New(orb.Polygon{r}); !errors.Is(err, polygon.ErrSelfCrossing) {
			t.Fatalf("got %v", err)
		}
	})
}

func TestDegreesOfLongitudeNarrowToTheNorth(t *testing.T) {
	s := mustNew(t, orb.Polygon{square(59, 61)})
	if got := s.MetersToBoundary(orb.Point{61.001, 60}); math.Abs(got-55.6) > 0.01 {
		t.Errorf("got %v m", got)
	}
}

func TestRealTaxiZonesAreValid(t *testing.T) {
	text, err := os.ReadFile(testenv.Shared(t, "data/trips/taxi_zones.geojson"))
	if err != nil {
		t.Fatal(err)
	}
	zones, err := geojson.UnmarshalFeatureCollection(text)
	if err != nil {
		t.Fatal(err)
	}
	for _, zone := range zones.Features {
		parts, ok := zone.Geometry.(orb.MultiPolygon)
		if !ok {
			parts = orb.MultiPolygon{zone.Geometry.(orb.Polygon)}
		}
		if _, err := polygon.New(parts...); err != nil {
			t.Errorf("%v: %v", zone.Properties["zone"], err)
		}
	}
}

func BenchmarkTenThousandPoints(b *testing.B) {
	for name, inner := range map[string]float64{"ragged": 0.0099, "spiky": 0.0001} {
		rings := orb.Polygon{star(roadtest.Rand(1), 10_000, inner)}
		s, p := mustNew(b, rings), orb.Point{0.0069, 0.0071}
		for task, run := range map[string]func(){
			"new":      func() { mustNew(b, rings) },
			"contains": func() { s.Contains(p) },
			"meters":   func() { s.MetersToBoundary(p) },
			"scan":     func() { planar.PolygonContains(rings, p) },
		} {
			b.Run(name+"/"+task, func(b *testing.B) {
				for b.Loop() {
					run()
				}
			})
		}
	}
}
