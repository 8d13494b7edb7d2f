package main

import (
	"context"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/plain"
	"github.com/hailway/hailway/pkg/roadindex/road"
	"github.com/hailway/hailway/pkg/roadindex/signature"
)

func init() {
	register("directories", "which search is fastest, by the size of a directory", func(ctx context.Context, l *lab) error {
		for _, name := range []string{"maps/nyc-boroughs", dimacsNY} {
			if err := compareFinders(ctx, l, name); err != nil {
				return err
			}
		}
		return nil
	})
}

func compareFinders(ctx context.Context, l *lab, name string) error {
	const signatureBytes = 100 << 20 // more take minutes to build
	index, err := l.index(ctx, name)
	if err != nil {
		return err
	}
	w, m := index.Weights(), newPlaceMaker(index.Graph())
	overlay, err := road.Build(ctx, w, road.Options{})
	if err != nil {
		return err
	}
	names := []string{"Expansion", "ROAD", "Label scan", "Signatures"}
	l.table("kNN among uniform objects on "+name, slices.Concat([]string{"Objects", "k"}, names, []string{"Fastest"})...)
	defer l.end()
	for _, objects := range []int{10, 30, 100, 300, 1000, 3000, 10_000, 30_000, 100_000, 500_000} {
		set := m.set(objects, 0)
		finders := []nearby.Finder{plain.Expansion(w, set), overlay.Finder(overlay.Associate(set)), plain.Scan(w, set)}
		if signature.Bytes(index.Graph(), objects) <= signatureBytes {
			x, err := signature.Build(ctx, w, set, signature.Options{})
			if err != nil {
				return err
			}
			finders = append(finders, x)
		}
		for _, k := range []int{1, 10} {
			// Expansion is slow among few objects, and a scan among many.
			times, err := m.compareFinders(askNearest(kNearest(k)), min(4*objects, 400, max(10, 2_000_000/objects)), finders...)
			if err != nil {
				return err
			}
			cells := []any{objects, k, "", "", "", "", names[slices.Index(times, slices.Min(times))]}
			for f, time := range times {
				cells[2+f] = time
			}
			l.row(cells...)
		}
	}
	return nil
}
