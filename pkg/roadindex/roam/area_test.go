package roam_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
)

// ring returns the ring through pairs of metres east and north on a test map.
func ring(meters ...float64) (r orb.Ring) {
	for pair := range slices.Chunk(meters, 2) {
		p := roadtest.At(pair[0], pair[1])
		r = append(r, orb.Point{p.Lon, p.Lat})
	}
	return r
}

func ids(g *roadindex.Graph, junctions []roadindex.Junction) string {
	var names []string
	for _, j := range junctions {
		names = append(names, g.JunctionID(j))
	}
	return strings.Join(names, " ")
}

func TestACircleHoldsTheJunctionsOfAScanUpToItsRim(t *testing.T) {
	roadtest.Seeds(t, 40, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 1+rng.IntN(500))
		f := newFinder(t, g, 0)
		for range 10 {
			center := roadtest.At(2000*rng.Float64(), 2000*rng.Float64())
			rim := center.MetersTo(g.JunctionPoint(roadindex.Junction(rng.IntN(g.Junctions()))))
			for _, meters := range []float64{rim, math.Nextafter(rim, 0), 3e7} {
				var got, want []roadindex.Junction
				for j := range roadindex.Junction(g.Junctions()) {
					if center.MetersTo(g.JunctionPoint(j)) <= meters {
						want = append(want, j)
					}
				}
				area, err := f.Circle(center, meters)
				if err == nil {
					got = area.Junctions()
				}
				if !slices.Equal(got, want) || errors.Is(err, roam.ErrEmptyArea) != (want == nil) {
					t.Fatalf("%v m around %v: %v, %v; want %v", meters, center, got, err, want)
				}
			}
		}
	})
}

func TestACircleReachesOverThe180thMeridian(t *testing.T) {
	var b roadindex.Builder
	b.AddVertex("east", roadindex.Point{Lon: 179.999, Lat: -16.8})
	b.AddVertex("west", roadindex.Point{Lon: -179.999, Lat: -16.8})
	g := must(b.Build())
	if got := ids(g, must(newFinder(t, g, 0).Circle(g.JunctionPoint(0), 300)).Junctions()); got != "east west" {
		t.Errorf("got %q", got)
	}
}

func TestAPolygonLeavesOutItsHoles(t *testing.T) {
	g := roadtest.Grid(t, 6, 6)
	area := must(newFinder(t, g, 0).Polygon(
		orb.Polygon{ring(50, 50, 350, 50, 350, 250, 50, 250), ring(150, 80, 250, 80, 250, 220, 150, 220)},
		orb.Polygon{ring(450, 450, 550, 450, 500, 550)}))
	if got := ids(g, area.Junctions()); got != "1_1 3_1 1_2 3_2 5_5" {
		t.Errorf("got %q", got)
	}
}

func TestStopsAreOnStreetsOfTheMainNetwork(t *testing.T) {
	m := roadtest.Draw(t, `
		A----B----C----D
		|    |
		E----F    G----H`, roadtest.Way("CD", "highway=motorway", "oneway=no"))
	area := must(newFinder(t, m.Graph(), 0).Circle(m.Point("C"), 55))
	junction := func(letter string) roadindex.Junction {
		j, _ := m.Place(letter).Junction()
		return j
	}
	for letter, want := range map[string]bool{"B": true, "C": true, "D": false, "G": false} {
		if !area.Contains(junction(letter)) || slices.Contains(area.Stops(), junction(letter)) != want {
			t.Errorf("%s: want it in the area, and a stop: %v", letter, want)
		}
	}
}

func TestBadAreasAreRefusedWithTheirCause(t *testing.T) {
	f, corner := newFinder(t, roadtest.Grid(t, 3, 3), 0), roadtest.At(0, 0)
	want := func(is error, says string) func(*roam.Area, error) {
		return func(_ *roam.Area, err error) {
			if !errors.Is(err, is) || !strings.Contains(err.Error(), says) {
				t.Errorf("got %v; want %v, and %q", err, is, says)
			}
		}
	}
	want(roam.ErrEmptyArea, "make it larger")(f.Circle(roadtest.At(50, 50), 60))
	want(roam.ErrEmptyArea, "look swapped")(f.Circle(roadindex.Point{Lon: 45.001, Lat: 10.001}, 500))
	want(roam.ErrEmptyArea, "not a longitude")(f.Circle(roadindex.Point{Lon: math.NaN()}, 500))
	want(roam.ErrRadius, "-1")(f.Circle(corner, -1))
	want(roam.ErrRadius, "NaN")(f.Circle(corner, math.NaN()))
	want(roam.ErrEmptyArea, "make it larger")(f.Polygon(orb.Polygon{ring(10, 20, 190, 20, 190, 80)}))
	want(roam.ErrSelfCrossing, "ring 1")(f.Polygon(orb.Polygon{ring(0, 0, 200, 200, 200, 0, 0, 200)}))
	want(roam.ErrDegenerate, "one line")(f.Polygon(orb.Polygon{ring(0, 0, 100, 0, 200, 0)}))
	want(roam.ErrDegenerate, "no rings")(f.Polygon())
}
