package main

import (
	"context"
	"fmt"
	"strconv"

	"github.com/hailway/hailway/pkg/roadindex"
)

func init() {
	register("growth", "the road index on generated networks of up to ten times DIMACS NY", runGrowth)
}

func runGrowth(ctx context.Context, l *lab) error {
	tile, err := l.index(ctx, dimacsNY)
	if err != nil {
		return err
	}
	w := tile.Weights()
	l.table("Copies of DIMACS NY, mirrored so that the roads at their borders meet. Labels have their default budget.",
		"Copies", "Nodes", "Preparing", "Labels", "Index in all", "Dijkstra", "A time", "A route", "100 x 100",
		"100 new weights: exact", "full speed")
	defer l.end()
	for _, size := range [][2]int{{1, 1}, {2, 2}, {5, 2}} {
		g, err := mirrored(w, size[0], size[1])
		if err != nil {
			return err
		}
		if err := growthRow(ctx, l, fmt.Sprintf("%d x %d", size[0], size[1]), g); err != nil {
			return err
		}
	}
	return nil
}

func growthRow(ctx context.Context, l *lab, name string, g *roadindex.Graph) error {
	trial, err := newIndexTrial(ctx, g)
	if err != nil {
		return err
	}
	dijkstra, err := trial.dijkstra(20)
	if err != nil {
		return err
	}
	cells := []any{
		name, g.Nodes(), trial.preparing, megabytes(trial.index.LabelBytes()), megabytes(trial.bytes()),
		dijkstra, trial.travelTime(trialPairs / 4), trial.route(trialRoutes / 4), trial.matrix(trialMatrices / 4),
	}
	jam, err := trial.jam100Edges(ctx, 3)
	if err != nil {
		return err
	}
	l.row(append(cells, jam.exact, jam.fullSpeed)...)
	return nil
}

// seamDegrees is how near to the border of a map a junction must lie to join its mirror image: about 200 m.
const seamDegrees = 0.002

// mirrored lays out copies of a map without bends, each the mirror image of its neighbours. A map
// that was cut from a larger one has its roads cut at the border, and there the copies are joined.
// Unlike a grid, the result has the small separators and the fast roads of a real network.
func mirrored(w *roadindex.Weights, columns, rows int) (*roadindex.Graph, error) {
	g := w.Graph()
	low, high := g.Bounds()
	// reflect returns where x lies in the given copy along one axis, and how far that is from the copy before.
	reflect := func(x, low, high float64, tile int) (at, gap float64) {
		gap = x - low
		if tile%2 == 1 {
			gap = high - x
		}
		return low + float64(tile)*(high-low) + gap, gap
	}
	var b roadindex.Builder
	road := func(from, to int, time roadindex.Millis) {
		b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{roadindex.Vertex(from), roadindex.Vertex(to)}, Time: time})
	}
	join := func(v, image int, gap float64) {
		if image >= 0 && gap < seamDegrees {
			time := 1 + roadindex.AtSpeed(2*gap*111_000, 50)
			road(v, image, time)
			road(image, v, time)
		}
	}
	n := g.Junctions()
	for tile := range columns * rows {
		for j := range n {
			p, v := g.JunctionPoint(roadindex.Junction(j)), tile*n+j
			lon, westGap := reflect(p.Lon, low.Lon, high.Lon, tile%columns)
			lat, southGap := reflect(p.Lat, low.Lat, high.Lat, tile/columns)
			b.AddVertex(strconv.Itoa(v), roadindex.Point{Lon: lon, Lat: lat})
			if tile%columns > 0 {
				join(v, v-n, westGap)
			}
			join(v, v-columns*n, southGap)
		}
		for a := range roadindex.Arc(g.Arcs()) {
			road(tile*n+int(g.Tail(a)), tile*n+int(g.Head(a)), w.Arc(a))
		}
	}
	return b.Build()
}
