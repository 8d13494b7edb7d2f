package signature

import (
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/findtest"
)

func TestEveryFormDecodesToTheCategoriesOfTheTrueTimes(t *testing.T) {
	seen := map[form]int{}
	for seed := range 12 {
		rng := roadtest.Rand(seed)
		g := roadtest.Random(t, rng, 100)
		w, set := roadtest.Prepare(t, g).Weights(), findtest.Set(rng, g, 1+rng.IntN(80))
		x, err := Build(t.Context(), w, set, Options{})
		if err != nil {
			t.Fatal(err)
		}
		var s signature
		for n := range roadindex.Node(g.Nodes()) {
			seen[form(x.signatures.field(8*uint(x.start[n]), formBits))]++
			x.decode(&s, n)
			for slot, got := range s.categories {
				time := roadindex.Unreachable
				for _, entry := range w.Entries(nil, set.Object(x.ids[slot]).Place) {
					time = min(time, w.NodeTime(n, entry.Node).Plus(entry.Time))
				}
				if r := x.scale[got]; time < r.Low || time > r.High {
					t.Fatalf("seed %d, node %d, slot %d: %d ms is not in %v", seed, n, slot, time, r)
				}
			}
		}
	}
	if len(seen) != 3 {
		t.Errorf("not all forms were used: %v", seen)
	}
}
