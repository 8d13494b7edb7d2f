package roam_test

import (
	"errors"
	"math"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
)

func TestTheLimitTakesRhoAsItWasWritten(t *testing.T) {
	for thousandths := range uint64(10_001) {
		for _, direct := range []uint64{0, 1, 10_000, 77_777, 86_400_000} {
			if got, want := roam.Limit(roadindex.Millis(direct), float64(thousandths)/1000), direct*(1000+thousandths)/1000; uint64(got) != want {
				t.Fatalf("rho %d/1000 of %d: got %d, want %d", thousandths, direct, got, want)
			}
		}
	}
	if got := roam.Limit(10_000, math.MaxFloat64); got != roadindex.Unreachable-1 {
		t.Errorf("the largest rho allows %d", got)
	}
}

func TestMethodsAreKnownByTheirNames(t *testing.T) {
	for name, want := range map[string]roam.Method{"": roam.Auto, "auto": roam.Auto, "basic": roam.Basic, "bis": roam.BIS, "sketch": roam.Sketch} {
		if got, err := roam.ParseMethod(name); got != want || err != nil {
			t.Errorf("%q: got %v, %v", name, got, err)
		}
	}
	if _, err := roam.ParseMethod("fast"); !errors.Is(err, roam.ErrMethod) {
		t.Errorf("got %v", err)
	}
}

func TestBadQueriesAreRefused(t *testing.T) {
	g := roadtest.Grid(t, 3, 3)
	w, f := roadtest.Prepare(t, g).Weights(), newFinder(t, g, 0)
	q := roam.Query{From: roadtest.Node(t, g, "0_0"), To: roadtest.Node(t, g, "2_2"), Area: must(f.Circle(roadtest.At(0, 0), 10))}
	if _, err := f.Find(w, roam.Sketch+1, q); !errors.Is(err, roam.ErrMethod) {
		t.Errorf("an unknown method: got %v", err)
	}
	if _, err := f.Find(roadtest.Prepare(t, roadtest.Grid(t, 2, 2)).Weights(), roam.Auto, q); err == nil {
		t.Error("the weights of another graph were taken")
	}
	if _, err := f.Find(w, roam.Auto, roam.Query{From: q.From, Area: q.Area}); !errors.Is(err, roadindex.ErrNoWay) {
		t.Errorf("to nowhere: got %v", err)
	}
	for _, q.Rho = range []float64{-0.001, math.NaN(), math.Inf(1)} {
		if _, err := f.Find(w, roam.Auto, q); !errors.Is(err, roam.ErrRho) {
			t.Errorf("rho %v: got %v", q.Rho, err)
		}
	}
}

func TestADetourTakesNoBannedTurnInTheArea(t *testing.T) {
	m := roadtest.Draw(t, `
		A----B----C
		|    |    |
		D----E----F`,
		roadtest.OneWay("AB"), roadtest.OneWay("BC"), roadtest.OneWay("BE"),
		roadtest.Restrict("AB B BE", "restriction=no_right_turn"))
	w, f := m.Index.Weights(), newFinder(t, m.Graph(), 0)
	must(f.PrepareSketch(t.Context(), w))
	q := roam.Query{From: m.Place("A"), To: m.Place("E"), Area: must(f.Circle(m.Point("B"), 1)), Rho: 10}
	for _, method := range methods {
		if got := must(f.Find(w, method, q)); !got.Feasible || m.Letters(got.Route) != "ABCFE" {
			t.Errorf("%v: got %+v", method, got)
		}
	}
}

func TestAMapWithoutRoadsIsAnswered(t *testing.T) {
	for _, turns := range []bool{false, true} {
		var b roadindex.Builder
		b.AddVertex("alone", roadtest.At(0, 0))
		if turns {
			b.SetTurnTimes(func(_, _ roadindex.Edge) roadindex.Millis { return 0 })
		}
		g := must(b.Build())
		w, f := roadtest.Prepare(t, g).Weights(), newFinder(t, g, 0)
		must(f.PrepareSketch(t.Context(), w))
		wantDefinition(t, f, w, roam.Query{From: g.JunctionPlace(0), To: g.JunctionPlace(0), Area: must(f.Circle(roadtest.At(0, 0), 1))})
	}
}
