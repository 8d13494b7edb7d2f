package main

import (
	"context"
	"fmt"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func init() {
	register("times", "travel times, routes and matrices on DIMACS NY, beside plain Dijkstra", benchTimes)
}

func benchTimes(ctx context.Context, l *lab) error {
	g, _, err := mapfile.Read(l.data(dimacsNY), mapfile.Options{})
	if err != nil {
		return err
	}
	const pairs, searches = 1 << 20, 200 // so many pairs that their labels are not in the processor's cache
	rng, places := roadtest.Rand(1), make([]roadindex.Place, 2*pairs)
	for i := range places {
		places[i] = g.JunctionPlace(roadindex.Junction(rng.IntN(g.Junctions())))
	}
	l.table("Random pairs of junctions. Dijkstra stops at its target.", "Labels", "Work", "Time", "Against Dijkstra", "Allocations")
	var dijkstra time.Duration
	for _, budget := range []int64{roadindex.DefaultLabelBytes, 64 << 20} {
		var index *roadindex.Index
		prepare := each(1, func(int) { index, err = roadindex.Prepare(g, roadindex.Options{LabelBytes: budget}) })
		if err != nil {
			return err
		}
		w, labels := index.Weights(), megabytes(index.LabelBytes())
		fill := each(1, func(int) { err = w.FillLabels(ctx) })
		if dijkstra == 0 {
			dijkstra = each(searches, func(i int) {
				if from, to := places[2*i], places[2*i+1]; roadtest.Time(w, from, to) != w.Time(from, to) {
					err = fmt.Errorf("pair %d differs from Dijkstra", i)
				}
			})
			l.row("", "Dijkstra", dijkstra, "1x", "")
			l.row("", "Preparing", prepare, "", "")
		}
		if err != nil {
			return err
		}
		l.row(labels, "Filling them", fill, "", "")
		measure := func(work string, n int, f func(i int)) {
			took := each(n, f)
			l.row(labels, work, took, faster(dijkstra, took), testing.AllocsPerRun(100, func() { f(0) }))
		}
		measure("A travel time", pairs, func(i int) { w.Time(places[2*i], places[2*i+1]) })
		measure("A route", pairs/50, func(i int) { _, _ = w.Route(places[2*i], places[2*i+1]) })
		measure("A 100 x 100 matrix", 200, func(i int) { w.Matrix(places[200*i:][:100], places[200*i+100:][:100]) })
	}
	l.end()
	return nil
}
