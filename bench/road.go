package main

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/plain"
	"github.com/hailway/hailway/pkg/roadindex/road"
)

func init() {
	register("road", "ROAD beside network expansion on DIMACS NY", runROAD)
}

type roadLab struct {
	*lab
	placeMaker
	roads   *roadindex.Index
	overlay *road.Overlay
}

func runROAD(ctx context.Context, l *lab) error {
	index, err := l.index(ctx, dimacsNY)
	if err != nil {
		return err
	}
	r := &roadLab{lab: l, placeMaker: newPlaceMaker(index.Graph()), roads: index}
	if err := r.shapes(ctx); err != nil {
		return err
	}
	reach := nearby.Query{Within: r.diameter(index.Weights()) / 10}
	if err := r.searches("From one place", singleSourceCases(reach)); err != nil {
		return err
	}
	if err := r.searches("From several places", multiSourceCases(reach)); err != nil {
		return err
	}
	return r.updates()
}

// shapes builds several overlays, and keeps the first: the default.
func (r *roadLab) shapes(ctx context.Context) error {
	r.table("The overlay, and kNN (k = 10) among 100 uniform objects", "Fanout", "Arcs a leaf", "Build", "Size", "Query")
	defer r.end()
	set := r.set(100, 0)
	for _, opts := range []road.Options{{Fanout: 2, LeafArcs: 32}, {Fanout: 4, LeafArcs: 32}, {Fanout: 16, LeafArcs: 32}, {Fanout: 2, LeafArcs: 256}} {
		start := time.Now()
		overlay, err := road.Build(ctx, r.roads.Weights(), opts)
		if err != nil {
			return err
		}
		built := time.Since(start)
		times, err := r.compareFinders(askNearest(kNearest(10)), 400, overlay.Finder(overlay.Associate(set)))
		if err != nil {
			return err
		}
		r.row(opts.Fanout, opts.LeafArcs, built, megabytes(overlay.Bytes()), times[0])
		r.overlay = cmp.Or(r.overlay, overlay)
	}
	return nil
}

// roadCase is one row. No objects means all junctions, and no clusters means uniform.
type roadCase struct {
	objects, clusters int
	name              string
	question          placeQuestion
}

func singleSourceCases(reach nearby.Query) (cases []roadCase) {
	knn := func(objects, clusters, k int) {
		cases = append(cases, roadCase{objects, clusters, fmt.Sprintf("kNN, k = %d", k), askNearest(kNearest(k))})
	}
	for _, objects := range []int{100, 1000, 10_000} {
		knn(objects, 0, 10)
	}
	knn(100, 10, 10)
	for _, clusters := range []int{10, 100, 1000} {
		knn(10_000, clusters, 10)
	}
	for _, objects := range []int{100, 1000, 100_000} {
		knn(objects, 100, 10)
	}
	for _, k := range []int{1, 100, 1000} {
		knn(10_000, 100, k)
	}
	rare := kNearest(10)
	rare.Where = nearby.Filter{nearby.OneOf("kind", "kind 7")}
	return append(cases,
		roadCase{10_000, 0, "kNN, k = 10, of one kind in 50", askNearest(rare)},
		roadCase{100, 100, "range, a tenth of the diameter", askNearest(reach)},
		roadCase{10_000, 100, "range, a tenth of the diameter", askNearest(reach)})
}

func multiSourceCases(reach nearby.Query) []roadCase {
	return []roadCase{
		{10_000, 100, "2 people, max, k = 10", askMeeting(2, nearby.Max, kNearest(10))},
		{10_000, 100, "3 people, max, k = 10", askMeeting(3, nearby.Max, kNearest(10))},
		{10_000, 100, "6 people, max, k = 10", askMeeting(6, nearby.Max, kNearest(10))},
		{10_000, 100, "3 people, sum, k = 10", askMeeting(3, nearby.Sum, kNearest(10))},
		{10_000, 100, "2 people, range", askMeeting(2, nearby.Max, reach)},
		{100, 0, "3 people, max, k = 10", askMeeting(3, nearby.Max, kNearest(10))},
		{100, 0, "3 people, sum, k = 10", askMeeting(3, nearby.Sum, kNearest(10))},
		{10_000, 0, "3 people, max, k = 10", askMeeting(3, nearby.Max, kNearest(10))},
		{10_000, 0, "3 people, sum, k = 10", askMeeting(3, nearby.Sum, kNearest(10))},
		{0, 0, "3 people, max, k = 1", askMeeting(3, nearby.Max, kNearest(1))},
		{0, 0, "3 people, sum, k = 1", askMeeting(3, nearby.Sum, kNearest(1))},
		{0, 0, "16 people, max, k = 1", askMeeting(16, nearby.Max, kNearest(1))},
		{0, 0, "16 people, sum, k = 1", askMeeting(16, nearby.Sum, kNearest(1))},
	}
}

func (r *roadLab) searches(title string, cases []roadCase) error {
	r.table(title, "Objects", "Clusters", "Query", "Expansion", "ROAD", "Faster")
	defer r.end()
	for _, c := range cases {
		var set *nearby.Set
		var objects, clusters any = c.objects, c.clusters
		if c.objects == 0 {
			set, objects = nearby.Junctions(r.g), "all junctions"
		} else {
			set = r.set(c.objects, c.clusters)
		}
		if c.clusters == 0 {
			clusters = "none"
		}
		queries := max(1, 200/(c.question.people*c.question.people))
		times, err := r.compareFinders(c.question, queries, plain.Expansion(r.overlay.Weights(), set), r.overlay.Finder(r.overlay.Associate(set)))
		if err != nil {
			return err
		}
		r.row(objects, clusters, c.name, times[0], times[1], faster(times[0], times[1]))
	}
	return nil
}

func (r *roadLab) updates() error {
	r.table("Updates, on average", "Update", "Time")
	defer r.end()
	for _, size := range [][2]int{{100, 0}, {10_000, 100}, {500_000, 0}} {
		set := r.set(size[0], size[1])
		start := time.Now()
		directory := r.overlay.Associate(set)
		r.row(fmt.Sprintf("associate %d objects", size[0]), time.Since(start))
		var id nearby.ID
		r.row(fmt.Sprintf("remove one of %d objects, or put it back", size[0]), each(50_000, func(i int) {
			if i%2 == 0 {
				id = nearby.ID(r.rng.IntN(set.Len()))
				directory = directory.Update(directory.Set().Without(id))
			} else {
				directory = directory.Update(directory.Set().With(id, set.Object(id)))
			}
		}))
	}
	mean, err := r.closures(r.roads, 50, func(w *roadindex.Weights) error {
		r.overlay = r.overlay.Repair(w)
		return nil
	})
	if err != nil {
		return err
	}
	r.row("close an edge, or open it again", mean)
	jam := r.g.NewReport()
	for range r.g.Edges() / 10 {
		ids := r.g.NodeIDs(r.edge())
		if err := jam.SetSpeed(ids[0], ids[1], 10); err != nil {
			return err
		}
	}
	w := r.roads.SetTraffic(jam)
	r.row("slow a tenth of all edges at once", each(1, func(int) { r.overlay.Repair(w) }))
	return nil
}
