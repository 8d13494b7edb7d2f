package sketch

import (
	"context"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

func build(t *testing.T, w *roadindex.Weights, cells int) *Sketch {
	t.Helper()
	s, err := Build(t.Context(), w, cells)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func repair(t *testing.T, s *Sketch, w *roadindex.Weights) *Sketch {
	t.Helper()
	s, err := s.Repair(t.Context(), w)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// onSketch returns the times between some ends and all sketch nodes, by the sketch alone.
func onSketch(s *Sketch, ends []roadindex.Link, dir Direction) *search.Frontier {
	f := new(search.Frontier)
	f.Reset(len(s.isSketch))
	for _, l := range s.Bridge(nil, ends, dir) {
		f.Reach(l.Node, l.Time)
	}
	for n, time, ok := f.Next(); ok; n, time, ok = f.Next() {
		for _, l := range s.Neighbours(nil, n, dir) {
			f.Reach(l.Node, time+l.Time)
		}
	}
	return f
}

// wantExact checks Lemmas 3, 6 and 7 for a place.
func wantExact(t *testing.T, s *Sketch, p roadindex.Place) {
	t.Helper()
	w := s.Weights()
	g, exits, entries := w.Graph(), w.Exits(nil, p), w.Entries(nil, p)
	tree, from, to, goal := roadtest.From(w, p), onSketch(s, exits, Forward), onSketch(s, entries, Backward), s.Landmarks().Goal(entries)
	for n := range roadindex.Node(g.Nodes()) {
		back := roadindex.Unreachable
		for _, entry := range entries {
			back = min(back, w.NodeTime(n, entry.Node).Plus(entry.Time))
		}
		if s.isSketch[n] && (from.Time(n) != tree.Nodes[n] || to.Time(n) != back) {
			t.Fatalf("sketch node %d: there %d and back %d; want %d and %d", n, from.Time(n), to.Time(n), tree.Nodes[n], back)
		}
		if target := []roadindex.Link{{Node: n}}; s.Spans(exits, target) {
			there := roadindex.Unreachable
			for _, l := range s.Bridge(nil, target, Backward) {
				there = min(there, from.Time(l.Node).Plus(l.Time))
			}
			if there != tree.Nodes[n] {
				t.Fatalf("far node %d: %d, want %d", n, there, tree.Nodes[n])
			}
		}
		if goal.From(n) > back {
			t.Fatalf("node %d: the bound %d is above the time %d", n, goal.From(n), back)
		}
		for a, end := g.Out(n); a < end; a++ {
			if goal.From(n) > w.Arc(a)+goal.From(g.Head(a)) {
				t.Fatalf("arc %d: the bound falls by more than its time", a)
			}
		}
	}
}

func TestARepairedSketchIsExactAndEqualsANewOne(t *testing.T) {
	roadtest.Seeds(t, 25, func(t *testing.T, rng *rand.Rand) {
		g, cells := roadtest.Random(t, rng, 100+rng.IntN(400)), 6+rng.IntN(24)
		index := roadtest.Prepare(t, g)
		s := build(t, index.Weights(), cells)
		for range 4 {
			w := index.SetTraffic(roadtest.RandomTraffic(t, rng, g, 1+rng.IntN(6)))
			old, fresh := s, build(t, w, cells)
			s = repair(t, old, w)
			if !slices.Equal(s.isSketch, fresh.isSketch) || !reflect.DeepEqual(s.edges, fresh.edges) {
				t.Fatal("the repaired sketch differs from a new one")
			}
			wantExact(t, s, roadtest.RandomPlace(rng, g))
			wantExact(t, old, roadtest.RandomPlace(rng, g)) // queries may still be on it
		}
	})
}

func TestARepairLeavesFarCellsAlone(t *testing.T) {
	g := roadtest.Grid(t, 40, 40)
	index, report := roadtest.Prepare(t, g), g.NewReport()
	old := build(t, index.Weights(), 20)
	if err := report.SetTime("2_2", "3_2", 1000); err != nil {
		t.Fatal(err)
	}
	redone := 0
	for cell, edges := range repair(t, old, index.SetTraffic(report)).edges {
		if edges != old.edges[cell] {
			redone++
		}
	}
	if redone == 0 || redone > 50 {
		t.Errorf("%d of %d cells were redone", redone, len(old.edges))
	}
}

func TestACancelledBuildGivesNoSketch(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if s, err := Build(ctx, roadtest.Prepare(t, roadtest.Grid(t, 9, 9)).Weights(), 9); s != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
