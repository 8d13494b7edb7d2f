package main

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"time"

	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

var (
	speedExport = flag.String("export", "", "speed: write its graph, pairs and jams to this `folder` for timing peers, and measure nothing")
	speedPeers  = flag.String("peers", "", "speed: a CSV `file` of peers' timings, with the columns work, peer and seconds")
)

func init() {
	register("speed", "the road index on DIMACS NY, beside plain Dijkstra and its peers", runSpeed)
}

// speedWork names a row of the table, as a file of peers' timings does.
type speedWork string

const (
	workTime        speedWork = "time"
	workTimeIn64MB  speedWork = "time-64mb"
	workRoute       speedWork = "route"
	workMatrix      speedWork = "matrix"
	workPrepare     speedWork = "prepare"
	workAllEdges    speedWork = "all-edges"
	work100Edges    speedWork = "100-edges"
	workTrafficFile speedWork = "traffic-file"
)

// speedTable prints each timing beside Dijkstra's and the peers'.
type speedTable struct {
	*lab
	dijkstra time.Duration
	peers    peerTimings
}

func (t speedTable) add(title string, work speedWork, took time.Duration) {
	t.row(title, took, faster(t.dijkstra, took), t.peers.beside(work, took))
}

func runSpeed(ctx context.Context, l *lab) error {
	peers, err := readPeerTimings(*speedPeers)
	if err != nil {
		return err
	}
	g, _, err := mapfile.Read(l.data(dimacsNY), mapfile.Options{})
	if err != nil {
		return err
	}
	trial, err := newIndexTrial(ctx, g)
	if err != nil {
		return err
	}
	if *speedExport != "" {
		return trial.export(l, *speedExport)
	}
	t := speedTable{lab: l, peers: peers}
	if t.dijkstra, err = trial.dijkstra(200); err != nil {
		return err
	}
	l.table("Random pairs of junctions. A ratio above 1x says how many times faster Hailway is.",
		"Work", "Hailway", "Against Dijkstra", "Against peers")
	defer l.end()
	t.add("Plain Dijkstra, which stops at its target", "", t.dijkstra)
	t.add(fmt.Sprintf("A travel time, with %s of labels and %s in all", megabytes(trial.index.LabelBytes()), megabytes(trial.bytes())),
		workTime, trial.travelTime(trialPairs))
	if err := t.addFewLabels(ctx, trial); err != nil {
		return err
	}
	t.add("A route with its path", workRoute, trial.route(trialRoutes))
	t.add("A 100 x 100 matrix", workMatrix, trial.matrix(trialMatrices))
	t.add("Preparing, labels included", workPrepare, trial.preparing)
	if err := t.addUpdates(ctx, trial); err != nil {
		return err
	}
	return t.addTrafficFile(ctx)
}

func (t speedTable) addFewLabels(ctx context.Context, full *indexTrial) error {
	index, err := roadindex.Restore(full.index.Store(nil), roadindex.Options{LabelBytes: 64e6})
	if err != nil {
		return err
	}
	if err := index.Weights().FillLabels(ctx); err != nil {
		return err
	}
	trial := indexTrial{index: index, places: full.places}
	if _, err := trial.dijkstra(20); err != nil {
		return err
	}
	t.add("The same with "+megabytes(index.LabelBytes())+" of labels", workTimeIn64MB, trial.travelTime(trialPairs/4))
	return nil
}

func (t speedTable) addUpdates(ctx context.Context, trial *indexTrial) error {
	all, err := trial.slowAllEdges(ctx, 7)
	if err != nil {
		return err
	}
	t.add("New weights on all edges: exact answers", workAllEdges, all.exact)
	t.add("New weights on all edges: full speed", "", all.fullSpeed)
	few, err := trial.jam100Edges(ctx, trialJams)
	if err != nil {
		return err
	}
	t.add("New weights on 100 edges: exact answers", work100Edges, few.exact)
	t.add("New weights on 100 edges: full speed", "", few.fullSpeed)
	t.add("A travel time until then", "", few.timeMeanwhile)
	t.add("A route until then", "", few.routeMeanwhile)
	return nil
}

// addTrafficFile times a speed file that names every stretch of Manhattan, from its bytes to new answers.
func (t speedTable) addTrafficFile(ctx context.Context) error {
	index, err := t.index(ctx, "maps/manhattan.osm.pbf")
	if err != nil {
		return err
	}
	g := index.Graph()
	files := [][]byte{speedFileOf(g, 0), speedFileOf(g, 1)}
	trial := newTrialOf(index)
	took, err := trial.update(ctx, 9, func(round int) ([]*roadindex.Report, error) {
		rows, err := traffic.ReadSpeeds(bytes.NewReader(files[round%2]), "speeds.csv")
		report := g.NewReport()
		for i := 0; err == nil && i < len(rows); i++ {
			err = report.SetSpeed(string(rows[i].From), string(rows[i].To), *rows[i].KMH)
		}
		return []*roadindex.Report{report}, err
	})
	if err != nil {
		return err
	}
	title := fmt.Sprintf("A traffic file of %d rows on manhattan.osm.pbf", bytes.Count(files[0], []byte("\n")))
	t.row(title+": exact answers", took.exact, "", t.peers.beside(workTrafficFile, took.exact))
	t.row(title+": full speed", took.fullSpeed, "", "")
	return nil
}

// speedFileOf returns OSRM's speed file with a row for each stretch of a map.
func speedFileOf(g *roadindex.Graph, variant int) (file []byte) {
	for e := range roadindex.Edge(g.Edges()) {
		ids := g.NodeIDs(e)
		for i := 1; i < len(ids); i++ {
			file = fmt.Appendf(file, "%s,%s,%d\n", ids[i-1], ids[i], 10+(7*int(e)+13*variant)%31)
		}
	}
	return file
}
