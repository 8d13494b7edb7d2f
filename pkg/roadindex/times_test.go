package roadindex_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/minplus"
)

// inBothLoops runs a test on the portable vector loops, and on AVX2 where there is that.
func inBothLoops(t *testing.T, test func(t *testing.T)) {
	t.Helper()
	vector := minplus.Vector
	defer func() { minplus.Vector = vector }()
	if vector {
		t.Run("avx2", test)
	}
	minplus.Vector = false
	t.Run("portable", test)
}

func randomPlaces(rng *rand.Rand, g *roadindex.Graph, n int) []roadindex.Place {
	places := make([]roadindex.Place, n)
	for i := range places {
		places[i] = roadtest.RandomPlace(rng, g)
	}
	return places
}

// wantDijkstra checks times, matrices and routes between all the given places.
func wantDijkstra(t *testing.T, w *roadindex.Weights, sources, targets []roadindex.Place) {
	t.Helper()
	matrix := w.Matrix(sources, targets)
	for i, from := range sources {
		tree := roadtest.From(w, from)
		for j, to := range targets {
			want := tree.To(to)
			if got := w.Time(from, to); got != want || matrix[i][j] != want {
				t.Fatalf("%v to %v: time %d, matrix %d, Dijkstra %d", from.Point(), to.Point(), got, matrix[i][j], want)
			}
			wantRoute(t, w, from, to, want)
		}
	}
}

// wantRoute checks that a route takes the given time. A route adds up its own arcs, and
// fails where they do not join.
func wantRoute(t *testing.T, w *roadindex.Weights, from, to roadindex.Place, want roadindex.Millis) {
	t.Helper()
	var origin roadindex.Origin
	var destination roadindex.Destination
	origin.Set(w, from)
	destination.Set(w, to)
	meters := origin.MetersTo(&destination)
	route, err := w.Route(from, to)
	if want == roadindex.Unreachable {
		if !errors.Is(err, roadindex.ErrNoWay) || !math.IsInf(meters, 1) {
			t.Fatalf("%v to %v: got %v and %v m, want no way", from.Point(), to.Point(), err, meters)
		}
		return
	}
	if err != nil || route.Time != want {
		t.Fatalf("%v to %v: route %+v, %v; Dijkstra %d", from.Point(), to.Point(), route, err, want)
	}
	if math.Abs(meters-route.Meters) > 1e-6 {
		t.Fatalf("%v to %v: %v m, but the route has %v m", from.Point(), to.Point(), meters, route.Meters)
	}
	if line := route.Geometry(); line[0] != from.Point() || line[len(line)-1] != to.Point() {
		t.Fatalf("%v to %v: the line is %v", from.Point(), to.Point(), line)
	}
}

func TestTimesAndRoutesEqualDijkstraOnRandomGraphs(t *testing.T) {
	inBothLoops(t, func(t *testing.T) {
		roadtest.Seeds(t, 120, func(t *testing.T, rng *rand.Rand) {
			g := roadtest.Random(t, rng, 1+rng.IntN(200))
			places := randomPlaces(rng, g, 12)
			for _, budget := range []int64{-1, int64(1 + rng.IntN(40*g.Nodes()+1)), 0} {
				index, err := roadindex.Prepare(g, roadindex.Options{LabelBytes: budget})
				if err != nil {
					t.Fatal(err)
				}
				if budget > 0 && index.LabelBytes() > budget {
					t.Fatalf("labels take %d bytes of %d", index.LabelBytes(), budget)
				}
				if err := index.Weights().FillLabels(t.Context()); err != nil {
					t.Fatal(err)
				}
				wantDijkstra(t, index.Weights(), places, places)
			}
		})
	})
}

func TestTiesBreakAlikeWithAllLabelsSomeAndNone(t *testing.T) {
	roadtest.Seeds(t, 40, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 150)
		unfilled, err := roadindex.Prepare(g, roadindex.Options{})
		if err != nil {
			t.Fatal(err)
		}
		some, err := roadindex.Prepare(g, roadindex.Options{LabelBytes: unfilled.LabelBytes() / 3})
		if err != nil {
			t.Fatal(err)
		}
		if err := some.Weights().FillLabels(t.Context()); err != nil {
			t.Fatal(err)
		}
		all := roadtest.Prepare(t, g)
		for range 100 {
			from, to := roadindex.Node(rng.IntN(g.Nodes())), roadindex.Node(rng.IntN(g.Nodes()))
			want := all.Weights().AppendPath(nil, from, to)
			if arrives := len(want) > 0 && want[len(want)-1] == to; arrives != (from != to && all.Weights().NodeTime(from, to) < roadindex.Unreachable) {
				t.Fatalf("the path from %d to %d is %v", from, to, want)
			}
			for _, other := range []*roadindex.Index{some, unfilled} {
				if got := other.Weights().AppendPath(nil, from, to); !slices.Equal(got, want) {
					t.Fatalf("from %d to %d: got %v, want %v", from, to, got, want)
				}
			}
		}
	})
}

func TestAVehicleOnItsRouteHasTheRestOfItToGo(t *testing.T) {
	w := roadtest.Prepare(t, roadtest.Grid(t, 8, 8)).Weights()
	rng := roadtest.Rand(1)
	for range 500 {
		from, to := roadtest.RandomPlace(rng, w.Graph()), roadtest.RandomPlace(rng, w.Graph())
		route, err := w.Route(from, to)
		if err != nil {
			t.Fatal(err)
		}
		elapsed := roadindex.Millis(rng.IntN(int(route.Time) + 1))
		at := route.At(elapsed)
		if gone, left := w.Time(from, at), w.Time(at, to); gone != elapsed || left != route.Time-elapsed {
			t.Fatalf("after %d of %d ms it has gone %d and has %d left", elapsed, route.Time, gone, left)
		}
		if meters := route.MetersAt(elapsed); meters < elapsed.Seconds()*10-0.5 || meters > elapsed.Seconds()*10+0.5 {
			t.Fatalf("after %d ms at 10 m/s it has gone %.1f m", elapsed, meters)
		}
	}
}

func TestNowhereCannotBeReached(t *testing.T) {
	w := roadtest.Prepare(t, roadtest.Grid(t, 2, 2)).Weights()
	var nowhere roadindex.Place
	somewhere := roadtest.Node(t, w.Graph(), "0_0")
	for _, pair := range [][2]roadindex.Place{{nowhere, somewhere}, {somewhere, nowhere}, {nowhere, nowhere}} {
		if got := w.Time(pair[0], pair[1]); got != roadindex.Unreachable {
			t.Errorf("got %d", got)
		}
	}
}

func TestAMatrixWiderThanOneBlockIsWhole(t *testing.T) {
	rng := roadtest.Rand(1)
	g := roadtest.Random(t, rng, 100)
	wantDijkstra(t, roadtest.Prepare(t, g).Weights(), randomPlaces(rng, g, 3), randomPlaces(rng, g, 600))
}

func TestATimeBetweenJunctionsAllocatesNothing(t *testing.T) {
	w := roadtest.Prepare(t, roadtest.Grid(t, 20, 20)).Weights()
	from, to := roadtest.Node(t, w.Graph(), "0_0"), roadtest.Node(t, w.Graph(), "19_7")
	if n := testing.AllocsPerRun(100, func() { w.Time(from, to) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}
