package main

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
)

// build repeats section 7.3 of the ROAM paper.
func (r *roamLab) build(ctx context.Context) error {
	start := time.Now()
	size, err := r.finder.PrepareSketch(ctx, r.roads.Weights())
	if err != nil {
		return err
	}
	r.table("The sketch", "Built in", "Nodes of the map", "Sketch nodes", "Sketch edges", "Bridge edges", "Memory")
	r.row(time.Since(start), r.roads.Graph().Nodes(), size.Nodes, size.Edges, size.Bridges, megabytes(size.Bytes))
	r.end()
	return nil
}

// sweepGrids repeats the paper's study of the grid's resolution.
func (r *roamLab) sweepGrids(ctx context.Context) error {
	r.table("Areas anywhere, at rho = 0.5", "Cells a side", "Built in", "Sketch nodes", "Sketch edges", "Memory", "Basic", "Sketch")
	defer r.end()
	setting := roamSetting{r.anywhere(roamQueries), roamRho, roamRadius}
	for _, cells := range []int{80, 128, 200, 320} {
		r.finder.Close()
		r.finder = roam.NewFinder(r.roads.Graph(), roam.Options{Cells: cells})
		start := time.Now()
		size, err := r.finder.PrepareSketch(ctx, r.roads.Weights())
		if err != nil {
			return err
		}
		built := time.Since(start)
		means, _, err := r.timeMethods(ctx, setting, roam.Basic, roam.Sketch)
		if err != nil {
			return err
		}
		r.row(cells, built, size.Nodes, size.Edges, megabytes(size.Bytes), means[0], besideBasic(means[0], means[1]))
	}
	return nil
}

// repair changes one random edge after another, and times the sketch's repair alone.
func (r *roamLab) repair(ctx context.Context) error {
	const edges = 15
	g, rng := r.roads.Graph(), rand.New(rand.NewPCG(2, 0))
	r.table("Repairing the sketch after one edge changes", "The edge", "Mean", "Median", "Longest")
	defer r.end()
	report := g.NewReport()
	for _, change := range []struct {
		name string
		time func(roadindex.Millis) roadindex.Millis
	}{
		{"takes three times as long", func(t roadindex.Millis) roadindex.Millis { return 3 * t }},
		{"takes half as long", func(t roadindex.Millis) roadindex.Millis { return t / 2 }},
		{"is closed", func(roadindex.Millis) roadindex.Millis { return roadindex.Unreachable }},
	} {
		var times []time.Duration
		for range edges {
			e := roadindex.Edge(rng.IntN(g.Edges()))
			from, to := g.Ends(e)
			if err := report.SetTime(g.JunctionID(from), g.JunctionID(to), change.time(r.roads.Weights().Arc(g.EdgeArcs(e)[0]))); err != nil {
				return err
			}
			w := r.roads.SetTraffic(report)
			start := time.Now()
			if _, err := r.finder.PrepareSketch(ctx, w); err != nil {
				return err
			}
			times = append(times, time.Since(start))
		}
		slices.Sort(times)
		r.row(change.name, meanDuration(times), times[edges/2], times[edges-1])
	}
	return nil
}
