package main

import (
	"encoding/csv"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

var speedWorks = []speedWork{workTime, workTimeIn64MB, workRoute, workMatrix, workPrepare, workAllEdges, work100Edges, workTrafficFile}

// peerTimings holds how long other programs take for each work.
type peerTimings map[speedWork][]peerTiming

type peerTiming struct {
	peer string
	took time.Duration
}

// readPeerTimings reads rows such as "route,RoutingKit CH,30e-6". With no path there are no peers.
func readPeerTimings(path string) (peerTimings, error) {
	timings := peerTimings{}
	if path == "" {
		return timings, nil
	}
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(rows) == 0 || !slices.Equal(rows[0], []string{"work", "peer", "seconds"}) {
		return nil, fmt.Errorf("%s: the first row must be work,peer,seconds", path)
	}
	for i, row := range rows[1:] {
		work := speedWork(row[0])
		if !slices.Contains(speedWorks, work) {
			return nil, fmt.Errorf("%s, row %d: the work %q is none of %v", path, i+2, work, speedWorks)
		}
		seconds, err := strconv.ParseFloat(row[2], 64)
		if err != nil || !(seconds > 0 && seconds < 1e9) {
			return nil, fmt.Errorf("%s, row %d: %q is not a time in seconds", path, i+2, row[2])
		}
		timings[work] = append(timings[work], peerTiming{row[1], time.Duration(seconds * float64(time.Second))})
	}
	return timings, nil
}

// beside lists the peers' timings of a work, each with its ratio to ours.
func (p peerTimings) beside(work speedWork, ours time.Duration) string {
	var cells []string
	for _, t := range p[work] {
		cells = append(cells, fmt.Sprintf("%s (%s, %v)", faster(t.took, ours), t.peer, roundDuration(t.took)))
	}
	return strings.Join(cells, "; ")
}

// export writes the trial's questions as CSV files. Nodes, arcs and rounds count from 0. The pairs
// come with their times, so that a peer's answers can be checked.
func (t *indexTrial) export(l *lab, dir string) error {
	w, g := t.index.Weights(), t.index.Graph()
	nodes, arcs := []byte("lon,lat\n"), []byte("from,to,millis\n")
	pairs, jams := []byte("from,to,millis\n"), []byte("round,arc,millis\n")
	for n := range roadindex.Node(g.Nodes()) {
		nodes = fmt.Appendln(nodes, g.JunctionPoint(g.NodeJunction(n)))
	}
	for a := range roadindex.Arc(g.Arcs()) {
		arcs = fmt.Appendf(arcs, "%d,%d,%d\n", g.Tail(a), g.Head(a), w.Arc(a))
	}
	for i := range trialPairs {
		from, to := t.pair(i)
		pairs = fmt.Appendf(pairs, "%d,%d,%d\n", w.Exits(nil, from)[0].Node, w.Entries(nil, to)[0].Node, w.Time(from, to))
	}
	reports, err := t.jams(trialJams)
	if err != nil {
		return err
	}
	for round := range reports {
		jammed := t.index.SetTraffic(reports[:round+1]...)
		for _, a := range jammed.ChangedSince(w) {
			jams = fmt.Appendf(jams, "%d,%d,%d\n", round, a, jammed.Arc(a))
		}
		w = jammed
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	files := map[string][]byte{"nodes.csv": nodes, "arcs.csv": arcs, "pairs.csv": pairs, "jams.csv": jams}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if err := os.WriteFile(filepath.Join(dir, name), files[name], 0o644); err != nil {
			return err
		}
		fmt.Fprintln(l.out, "Wrote", filepath.Join(dir, name))
	}
	fmt.Fprintf(l.out, "\nTimes are taken on all pairs, and routes on the first %d. Each of %d matrices takes the next 200 nodes\n"+
		"of the pairs: 100 sources and then 100 targets. Each round of jams adds to those before it.\n", trialRoutes, trialMatrices)
	return nil
}
