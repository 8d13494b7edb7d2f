package signature_test

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/findtest"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/signature"
)

func build(t *testing.T, w *roadindex.Weights, set *nearby.Set, opts signature.Options) *signature.Index {
	t.Helper()
	x, err := signature.Build(t.Context(), w, set, opts)
	if err != nil {
		t.Fatal(err)
	}
	return x
}

func TestSearchesEqualBruteForceThroughChanges(t *testing.T) {
	roadtest.Seeds(t, 60, func(t *testing.T, rng *rand.Rand) {
		var x *signature.Index
		findtest.ThroughChanges(t, rng, func(w *roadindex.Weights, set *nearby.Set) nearby.Finder {
			if x == nil {
				x = build(t, w, set, signature.Options{Growth: []float64{0, 1.05, 2.7}[rng.IntN(3)]})
			}
			var err error
			if x, err = x.Update(t.Context(), w, set); err != nil || x.Weights() != w || x.Set() != set {
				t.Fatalf("the index is not up to date: %v", err)
			}
			if most := signature.Bytes(w.Graph(), set.Len()); x.Bytes() > most {
				t.Fatalf("the index takes %d bytes, and promised %d", x.Bytes(), most)
			}
			return x
		})
	})
}

// The maps are large enough for ways to be longer than one batch of links.
func TestRetrievalComparisonAndSortingEqualDijkstra(t *testing.T) {
	roadtest.Seeds(t, 20, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 1+rng.IntN(1500))
		w, set := roadtest.Prepare(t, g).Weights(), findtest.Set(rng, g, 20)
		x := build(t, w, set, signature.Options{})
		for range 5 {
			from, q := findtest.Source(rng, set), findtest.Query(rng)
			wantRetrieval(t, rng, x, from)
			var ranked []nearby.ID
			for _, hit := range findtest.Hits(w, set, from, q) {
				ranked = append(ranked, hit.ID)
			}
			if got := x.Ranked(from, q); !slices.Equal(got, ranked) {
				t.Fatalf("ranked %v, want %v", got, ranked)
			}
		}
	})
}

func wantRetrieval(t *testing.T, rng *rand.Rand, x *signature.Index, from roadindex.Place) {
	t.Helper()
	tree := roadtest.From(x.Weights(), from)
	timeTo := func(id nearby.ID) roadindex.Millis { return tree.To(x.Set().Object(id).Place) }
	var ids []nearby.ID
	for id := range nearby.ID(x.Set().Len() + 1) { // the last is not in the set
		ids = append(ids, id)
		want, other := timeTo(id), nearby.ID(rng.IntN(x.Set().Len()+1))
		if got := x.Time(from, id); got != want {
			t.Fatalf("object %d: time %d, want %d", id, got, want)
		}
		if got := x.Compare(from, id, other); got != cmp.Compare(want, timeTo(other)) {
			t.Fatalf("%d ms against %d: got %d", want, timeTo(other), got)
		}
		against := signature.Range{Low: timeTo(other) / 2, High: timeTo(other)}
		r := x.Estimate(from, id, against)
		inside, outside := r.Low >= against.Low && r.High <= against.High, r.High < against.Low || r.Low > against.High
		if want < r.Low || want > r.High || !inside && !outside {
			t.Fatalf("%d ms against %v: got %v", want, against, r)
		}
	}
	want := slices.Clone(ids)
	slices.SortStableFunc(want, func(a, b nearby.ID) int { return cmp.Compare(timeTo(a), timeTo(b)) })
	slices.Reverse(ids)
	x.Sort(from, ids)
	if !slices.Equal(ids, want) {
		t.Fatalf("sorted %v, want %v", ids, want)
	}
}

func TestObserversMostlyVoteRight(t *testing.T) {
	rng := roadtest.Rand(1)
	g := roadtest.Grid(t, 40, 40)
	w, set := roadtest.Prepare(t, g).Weights(), findtest.Set(rng, g, 60)
	x := build(t, w, set, signature.Options{})
	anything := signature.Range{High: roadindex.Unreachable}
	right, wrong := 0, 0
	for range 5000 {
		from := g.JunctionPlace(roadindex.Junction(rng.IntN(g.Junctions())))
		a, b := nearby.ID(rng.IntN(set.Len())), nearby.ID(rng.IntN(set.Len()))
		guess := x.Guess(from, a, b)
		switch {
		case guess == 0 || x.Estimate(from, a, anything) != x.Estimate(from, b, anything):
		case guess == x.Compare(from, a, b):
			right++
		default:
			wrong++
		}
	}
	if right < 100 || right < 3*wrong {
		t.Errorf("within one category, %d guesses were right and %d wrong", right, wrong)
	}
}

func TestASetThatMayNotFitIsRefused(t *testing.T) {
	rng := roadtest.Rand(1)
	g := roadtest.Grid(t, 10, 10)
	w, set := roadtest.Prepare(t, g).Weights(), findtest.Set(rng, g, 10)
	opts := signature.Options{MaxBytes: signature.Bytes(g, 10)}
	larger := set.With(10, findtest.Object(rng, g))
	if _, err := build(t, w, set, opts).Update(t.Context(), w, larger); !errors.Is(err, signature.ErrTooLarge) {
		t.Errorf("update: got %v", err)
	}
	if _, err := signature.Build(t.Context(), w, larger, opts); !errors.Is(err, signature.ErrTooLarge) {
		t.Errorf("build: got %v", err)
	}
}

func TestBuildStopsWithItsContext(t *testing.T) {
	g := roadtest.Grid(t, 3, 3)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := signature.Build(ctx, roadtest.Prepare(t, g).Weights(), nearby.Junctions(g), signature.Options{})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
