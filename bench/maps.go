package main

import (
	"context"
	"os"
	"time"

	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func init() {
	register("maps", "the time until each sample map is ready to answer", measureMaps)
}

var sampleMaps = []string{
	"maps/moscow.osm.gz", "maps/midtown.osm.pbf", "maps/monaco.osm.pbf", "maps/manhattan.osm.pbf", "maps/porto.osm.pbf",
	"maps/manhattan.graphml.gz", "maps/manhattan-taxi-times", "maps/nyc-boroughs", dimacsNY,
}

func measureMaps(ctx context.Context, l *lab) error {
	l.table("Answers are exact once a map is open, and at full speed once its labels are filled. "+
		"The first opening includes writing the cache; the foot index includes its labels.",
		"map", "nodes", "edges", "first opening", "from the cache", "speed-up", "filling labels", "foot index")
	defer l.end()
	for _, name := range sampleMaps {
		if err := measureMap(ctx, l, name); err != nil {
			return err
		}
	}
	return nil
}

func measureMap(ctx context.Context, l *lab, name string) error {
	dir, err := os.MkdirTemp("", "hailway-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)

	var m *mapfile.Map
	open := func() (err error) {
		m, err = mapfile.Open(l.data(name), mapfile.Options{CacheDir: dir})
		return err
	}
	steps := [...]func() error{
		open,
		open,
		func() error { return m.Car().Weights().FillLabels(ctx) },
		func() error { _, err := m.Foot(); return err },
	}
	var took [len(steps)]time.Duration
	for i, step := range steps {
		took[i] = each(1, func(int) { err = step() })
		if err != nil {
			return err
		}
	}
	l.row(name, m.Info().Nodes, m.Info().Edges, took[0], took[1], faster(took[0], took[1]), took[2], took[3])
	return nil
}
