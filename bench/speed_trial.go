package main

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	trialPairs    = 1 << 20 // so many that their labels are not in the processor's cache
	trialRoutes   = 20_000
	trialMatrices = 500
	trialJams     = 15
)

// indexTrial times the work of one road index. No question is asked twice in a timing.
type indexTrial struct {
	index     *roadindex.Index
	places    []roadindex.Place // two for each pair
	preparing time.Duration
	before    int64 // the size of the heap with the graph and the places
}

func newTrialOf(index *roadindex.Index) *indexTrial {
	return &indexTrial{index: index, places: randomJunctions(index.Graph(), 2*trialPairs)}
}

func newIndexTrial(ctx context.Context, g *roadindex.Graph) (t *indexTrial, err error) {
	t = &indexTrial{places: randomJunctions(g, 2*trialPairs)}
	t.before = liveBytes()
	t.preparing = each(1, func(int) {
		if t.index, err = roadindex.Prepare(g, roadindex.Options{}); err == nil {
			err = t.index.Weights().FillLabels(ctx)
		}
	})
	return t, err
}

func randomJunctions(g *roadindex.Graph, n int) []roadindex.Place {
	rng, places := roadtest.Rand(1), make([]roadindex.Place, n)
	for i := range places {
		places[i] = g.JunctionPlace(roadindex.Junction(rng.IntN(g.Junctions())))
	}
	return places
}

func (t *indexTrial) pair(i int) (from, to roadindex.Place) { return t.places[2*i], t.places[2*i+1] }

// bytes returns the memory that the index holds besides its graph.
func (t *indexTrial) bytes() int64 {
	defer runtime.KeepAlive(t)
	return liveBytes() - t.before
}

// dijkstra times the plain search on the first n pairs, and checks the index against it.
func (t *indexTrial) dijkstra(n int) (time.Duration, error) {
	w, want := t.index.Weights(), make([]roadindex.Millis, n)
	took := each(n, func(i int) {
		from, to := t.pair(i)
		want[i] = roadtest.Time(w, from, to)
	})
	for i, want := range want {
		routed := roadindex.Unreachable
		if route, err := w.Route(t.pair(i)); err == nil {
			routed = route.Time
		}
		if got := w.Time(t.pair(i)); got != want || routed != want {
			return 0, fmt.Errorf("pair %d takes %d ms and its route %d ms, but Dijkstra finds %d ms", i, got, routed, want)
		}
	}
	return took, nil
}

func (t *indexTrial) travelTime(n int) time.Duration {
	w := t.index.Weights()
	return each(n, func(i int) { w.Time(t.pair(i)) })
}

func (t *indexTrial) route(n int) time.Duration {
	w := t.index.Weights()
	return each(n, func(i int) { _, _ = w.Route(t.pair(i)) }) // no way is an answer too
}

func (t *indexTrial) matrix(n int) time.Duration {
	w := t.index.Weights()
	return each(n, func(i int) { w.Matrix(t.places[200*i:][:100], t.places[200*i+100:][:100]) })
}

// updateTimes are medians over the rounds of an update.
type updateTimes struct {
	exact, fullSpeed              time.Duration // both from the start of the update
	timeMeanwhile, routeMeanwhile time.Duration // of a query between the two
}

// update puts each round's reports in force and fills the labels. It ends with no traffic.
func (t *indexTrial) update(ctx context.Context, rounds int, reports func(round int) ([]*roadindex.Report, error)) (updateTimes, error) {
	var exact, fullSpeed, times, routes []time.Duration
	for round := range rounds {
		start := time.Now()
		inForce, err := reports(round)
		if err != nil {
			return updateTimes{}, err
		}
		w := t.index.SetTraffic(inForce...)
		exact = append(exact, time.Since(start))
		times, routes = append(times, t.travelTime(200)), append(routes, t.route(50))
		fullSpeed = append(fullSpeed, exact[round]+each(1, func(int) { err = w.FillLabels(ctx) }))
		if err != nil {
			return updateTimes{}, err
		}
	}
	_, err := t.dijkstra(3)
	t.index.SetTraffic()
	median := func(d []time.Duration) time.Duration { return slices.Sorted(slices.Values(d))[len(d)/2] }
	return updateTimes{median(exact), median(fullSpeed), median(times), median(routes)}, err
}

// slowAllEdges times updates that give every edge a new time.
func (t *indexTrial) slowAllEdges(ctx context.Context, rounds int) (updateTimes, error) {
	w, rng := t.index.Weights(), roadtest.Rand(2)
	reports := []*roadindex.Report{w.Graph().NewReport(), w.Graph().NewReport()}
	for _, report := range reports {
		for e := range roadindex.Edge(w.Graph().Edges()) {
			if err := slowEdge(report, w, e, 1+rng.Float64()); err != nil {
				return updateTimes{}, err
			}
		}
	}
	return t.update(ctx, rounds, func(round int) ([]*roadindex.Report, error) { return reports[round%2:][:1], nil })
}

// jam100Edges times updates that each add a report to those in force.
func (t *indexTrial) jam100Edges(ctx context.Context, rounds int) (updateTimes, error) {
	reports, err := t.jams(rounds)
	if err != nil {
		return updateTimes{}, err
	}
	return t.update(ctx, rounds, func(round int) ([]*roadindex.Report, error) { return reports[:round+1], nil })
}

// jams returns reports that each make 100 random edges take two to five times as long.
func (t *indexTrial) jams(n int) ([]*roadindex.Report, error) {
	w, rng := t.index.Weights(), roadtest.Rand(3)
	reports := make([]*roadindex.Report, n)
	for i := range reports {
		reports[i] = w.Graph().NewReport()
		for range 100 {
			if err := slowEdge(reports[i], w, roadindex.Edge(rng.IntN(w.Graph().Edges())), 2+3*rng.Float64()); err != nil {
				return nil, err
			}
		}
	}
	return reports, nil
}

func slowEdge(report *roadindex.Report, w *roadindex.Weights, e roadindex.Edge, factor float64) error {
	g := w.Graph()
	from, to := g.Ends(e)
	return report.SetTime(g.JunctionID(from), g.JunctionID(to), roadindex.Seconds(factor*w.Arc(g.EdgeArcs(e)[0]).Seconds()))
}
