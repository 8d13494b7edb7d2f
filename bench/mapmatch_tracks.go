package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

// labelledTrack is a GPS track of Kubicka et al., with its map and the route that they labelled.
type labelledTrack struct {
	name  string
	graph *roadindex.Graph
	fixes []mapmatch.Fix
	route []roadindex.Edge
}

func readLabelledTracks(dir string) ([]labelledTrack, error) {
	files, _ := filepath.Glob(filepath.Join(dir, "*", "*.track"))
	if len(files) == 0 {
		return nil, fmt.Errorf("%s has no folders with a .track file", dir)
	}
	tracks := make([]labelledTrack, len(files))
	for i, file := range files {
		if err := tracks[i].read(strings.TrimSuffix(file, ".track")); err != nil {
			return nil, err
		}
	}
	return tracks, nil
}

func (t *labelledTrack) read(stem string) (err error) {
	t.name = filepath.Base(filepath.Dir(stem))
	var b roadindex.Builder
	nodes := 0
	for _, file := range []struct {
		ending  string
		columns int
		take    func(row []float64)
	}{
		{".nodes", 2, func(row []float64) {
			b.AddVertex(strconv.Itoa(nodes), roadindex.Point{Lon: row[0], Lat: row[1]})
			nodes++
		}},
		{".arcs", 2, func(row []float64) {
			b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{roadindex.Vertex(row[0]), roadindex.Vertex(row[1])}})
		}},
		{".route", 1, func(row []float64) { t.route = append(t.route, roadindex.Edge(row[0])) }},
		{".track", 3, func(row []float64) {
			t.fixes = append(t.fixes, mapmatch.Fix{Point: roadindex.Point{Lon: row[0], Lat: row[1]}, Time: time.UnixMilli(int64(row[2] * 1000))})
		}},
	} {
		if err := readNumbers(stem+file.ending, file.columns, file.take); err != nil {
			return err
		}
	}
	t.graph, err = b.Build()
	return err
}

func readNumbers(path string, columns int, take func(row []float64)) error {
	text, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var row []float64
	for field := range strings.FieldsSeq(string(text)) {
		number, err := strconv.ParseFloat(field, 64)
		if err != nil {
			return fmt.Errorf("%s: %w", path, err)
		}
		row = append(row, number)
		if len(row) == columns {
			take(row)
			row = row[:0]
		}
	}
	return nil
}

// mismatch matches one fix in every so many, and returns the length wrongly added
// plus the length missed, as a share of the labelled route. Edges count whole, in
// their direction, and as often as they are driven.
func (t *labelledTrack) mismatch(ctx context.Context, every int) (share float64, perFix time.Duration, err error) {
	var fixes []mapmatch.Fix
	for i := 0; i < len(t.fixes); i += every {
		fixes = append(fixes, t.fixes[i])
	}
	matcher, start := mapmatch.New(t.graph), time.Now()
	match, err := matcher.Match(ctx, fixes)
	if err != nil {
		return 0, 0, err
	}
	perFix = time.Since(start) / time.Duration(len(fixes))

	surplus, length := map[roadindex.Edge]float64{}, 0.0
	for _, e := range t.route {
		surplus[e]--
		length += t.graph.Meters(e)
	}
	for _, part := range match.Parts {
		for _, e := range part.Edges {
			surplus[e]++
		}
	}
	for e, times := range surplus {
		share += math.Abs(times) * t.graph.Meters(e) / length
	}
	return share, perFix, nil
}
