package road_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/findtest"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/road"
)

func build(t *testing.T, w *roadindex.Weights, opts road.Options) *road.Overlay {
	t.Helper()
	overlay, err := road.Build(t.Context(), w, opts)
	if err != nil {
		t.Fatal(err)
	}
	return overlay
}

func randomOptions(rng *rand.Rand) road.Options {
	return road.Options{Fanout: 2 << rng.IntN(3), LeafArcs: 1 << rng.IntN(7)}
}

func TestSearchesEqualBruteForceThroughChanges(t *testing.T) {
	roadtest.Seeds(t, 80, func(t *testing.T, rng *rand.Rand) {
		var overlay *road.Overlay
		var directory *road.Directory
		findtest.ThroughChanges(t, rng, func(w *roadindex.Weights, set *nearby.Set) nearby.Finder {
			if overlay == nil {
				overlay = build(t, w, randomOptions(rng))
				directory = overlay.Associate(set)
			}
			overlay, directory = overlay.Repair(w), directory.Update(set)
			if overlay.Weights() != w || directory.Set() != set {
				t.Fatal("the index does not say that it is up to date")
			}
			return overlay.Finder(directory)
		})
	})
}

func TestCrowdsMeetAtTheBestJunctions(t *testing.T) {
	roadtest.Seeds(t, 20, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 1+rng.IntN(300))
		w, junctions := roadtest.Prepare(t, g).Weights(), nearby.Junctions(g)
		overlay := build(t, w, randomOptions(rng))
		finder := overlay.Finder(overlay.Associate(junctions))
		hub := roadtest.RandomPlace(rng, g) // if all can reach it, there is somewhere to meet
		people := []roadindex.Place{hub}
		for _, size := range []int{2, 3, 7, 64} {
			for len(people) < size {
				p := roadtest.RandomPlace(rng, g)
				if w.Time(p, hub) == roadindex.Unreachable {
					p = hub
				}
				people = append(people, p)
			}
			findtest.CheckMeeting(t, finder, w, junctions, people, nearby.Query{K: 1 + rng.IntN(5), Within: roadindex.Unreachable})
		}
	})
}

func TestSearchesGoOnDuringRepairsAndUpdates(t *testing.T) {
	rng := roadtest.Rand(1)
	g := roadtest.Grid(t, 12, 12)
	index := roadtest.Prepare(t, g)
	overlay := build(t, index.Weights(), road.Options{})
	directory := overlay.Associate(findtest.Set(rng, g, 20))
	var readers sync.WaitGroup
	for seed := range 8 {
		o, d := overlay, directory
		readers.Go(func() {
			t.Run("reader", func(t *testing.T) { findtest.Check(t, roadtest.Rand(seed), o.Finder(d), o.Weights(), d.Set()) })
		})
		overlay = overlay.Repair(index.SetTraffic(roadtest.RandomTraffic(t, rng, g, 20)))
		directory = directory.Update(findtest.Change(rng, directory.Set()))
	}
	readers.Wait()
}

func TestBuildRefusesAnOddFanoutAndStopsWithItsContext(t *testing.T) {
	w := roadtest.Prepare(t, roadtest.Grid(t, 3, 3)).Weights()
	if _, err := road.Build(t.Context(), w, road.Options{Fanout: 3}); err == nil {
		t.Error("a fanout of 3 was taken")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := road.Build(ctx, w, road.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
