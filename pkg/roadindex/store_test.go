package roadindex_test

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
)

func TestARestoredIndexHasTheSameGraphAndTimes(t *testing.T) {
	roadtest.Seeds(t, 20, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 40)
		x := roadtest.Prepare(t, g)
		restored, err := roadindex.Restore(x.Store(nil), roadindex.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(restored.Graph(), g) {
			t.Fatal("the graph differs")
		}
		for range 50 {
			a, b := roadtest.RandomPlace(rng, g), roadtest.RandomPlace(rng, g)
			if got, want := restored.Weights().Time(a, b), roadtest.Time(x.Weights(), a, b); got != want {
				t.Fatalf("a time is %d, want %d", got, want)
			}
		}
	})
}

func TestAnyDamageToAStoredIndexIsNoticed(t *testing.T) {
	stored := roadtest.Prepare(t, roadtest.Grid(t, 2, 2)).Store(nil)
	for at := range stored {
		stored[at]++
		for _, damaged := range [][]byte{stored, stored[:at]} {
			if _, err := roadindex.Restore(damaged, roadindex.Options{}); !errors.Is(err, roadindex.ErrStale) {
				t.Fatalf("damage at byte %d gives %v", at, err)
			}
		}
		stored[at]--
	}
}
