package search_test

import (
	"math/rand/v2"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

func TestAReusedFrontierSettlesEachNodeOnceAndInOrder(t *testing.T) {
	var f search.Frontier
	roadtest.Seeds(t, 50, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 1+rng.IntN(200))
		w, from := roadtest.Prepare(t, g).Weights(), roadtest.RandomPlace(rng, g)
		f.Reset(g.Nodes())
		for _, exit := range w.Exits(nil, from) {
			f.Reach(exit.Node, exit.Time)
		}
		settled, last := 0, roadindex.Millis(0)
		for n, time, ok := f.Next(); ok; n, time, ok = f.Next() {
			if time < last {
				t.Fatalf("node %d came at %d, after one at %d", n, time, last)
			}
			settled, last = settled+1, time
			for a, end := g.Out(n); a < end; a++ {
				f.Reach(g.Head(a), time+w.Arc(a))
			}
		}
		if settled != len(f.Reached()) {
			t.Errorf("settled %d nodes of %d", settled, len(f.Reached()))
		}
		for n, want := range roadtest.From(w, from).Nodes {
			if got := f.Time(roadindex.Node(n)); got != want {
				t.Fatalf("node %d: got %d, want %d", n, got, want)
			}
		}
	})
}
