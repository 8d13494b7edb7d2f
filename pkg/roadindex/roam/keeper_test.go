package roam_test

import (
	"sync"
	"testing"
	"testing/synctest"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
)

func TestTheLabelsAnswerUntilTheSketchHasCaughtUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		g := roadtest.Grid(t, 12, 12)
		index, f := roadtest.Prepare(t, g), newFinder(t, g, 8)
		q := roam.Query{From: roadtest.Node(t, g, "0_0"), To: roadtest.Node(t, g, "11_0"), Area: must(f.Circle(roadtest.At(500, 0), 1))}
		want := func(w *roadindex.Weights, method roam.Method, feasible bool) {
			t.Helper()
			if got := must(f.Find(w, roam.Sketch, q)); got.Method != method || got.Feasible != feasible {
				t.Fatalf("got %+v; want %v to say %v", got, method, feasible)
			}
			synctest.Wait()
		}
		open := index.Weights()
		must(f.Find(open, roam.Auto, q))
		if f.SketchWeights() != nil {
			t.Fatal("the sketch was built before it was asked for")
		}
		want(open, roam.Auto, true)
		want(open, roam.Sketch, true)

		report := g.NewReport()
		must(0, report.SetTime("4_0", "5_0", roadindex.Unreachable))
		must(0, report.SetTime("5_0", "6_0", roadindex.Unreachable))
		closed := index.SetTraffic(report)
		want(closed, roam.Auto, false)
		want(closed, roam.Sketch, false)

		f.Close()
		want(open, roam.Auto, true)
		if f.SketchWeights() != closed {
			t.Error("the sketch was repaired after Close")
		}
	})
}

func TestManyGoroutinesAskWhileTrafficChanges(t *testing.T) {
	g := roadtest.Random(t, roadtest.Rand(1), 200)
	index, f := roadtest.Prepare(t, g), newFinder(t, g, 10)
	var asking sync.WaitGroup
	for seed := range 6 {
		asking.Go(func() {
			rng := roadtest.Rand(seed)
			for i := range 150 {
				if seed == 0 && i%10 == 0 {
					must(f.PrepareSketch(t.Context(), index.SetTraffic(roadtest.RandomTraffic(t, rng, g, 5))))
				}
				w := index.Weights()
				q := roam.Query{From: roadtest.RandomPlace(rng, g), To: roadtest.RandomPlace(rng, g), Area: randomArea(rng, f, g, 400), Rho: 1}
				direct, through := byDefinition(w, q)
				got, err := f.Find(w, methods[i%len(methods)], q)
				if direct < roadindex.Unreachable && (err != nil || got.Direct != direct || got.Feasible != (through <= 2*direct)) {
					t.Errorf("got %+v, %v; want direct %d, through %d", got, err, direct, through)
				}
			}
		})
	}
	asking.Wait()
}
