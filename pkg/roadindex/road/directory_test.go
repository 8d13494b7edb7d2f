package road

import (
	"math/rand/v2"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex/internal/findtest"
)

// An abstract that stayed too wide would change no answer, but slow all searches in time.
func TestUpdatedAbstractsAreAsTightAsNewOnes(t *testing.T) {
	roadtest.Seeds(t, 10, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Grid(t, 10, 10)
		o, err := Build(t.Context(), roadtest.Prepare(t, g).Weights(), Options{})
		if err != nil {
			t.Fatal(err)
		}
		updated := o.Associate(findtest.Set(rng, g, 30))
		for range 50 {
			updated = updated.Update(findtest.Change(rng, updated.Set()))
		}
		fresh := o.Associate(updated.Set())
		for r := range uint32(len(o.rnets)) {
			if got, want := updated.abstracts.Get(r), fresh.abstracts.Get(r); !got.Equal(want) {
				t.Fatalf("Rnet %d: got %v, want %v", r, got, want)
			}
		}
	})
}
