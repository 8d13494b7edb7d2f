package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
)

func init() {
	register("cknn", "standing nearest-neighbour queries, beside network expansion", func(ctx context.Context, l *lab) error {
		if err := askOnce(ctx, l); err != nil {
			return err
		}
		return sweepRounds(ctx, l)
	})
}

var manhattanMaps = []string{"manhattan-taxi-times", "manhattan.osm.pbf"}

// The defaults of the ER-CkNN paper's Table 1.
const (
	cknnObjects = 15_000
	cknnQueries = 3_000
	cknnK       = 20
)

// cknnWorkload is a run of rounds. In each, a share of the objects and of the queries move.
type cknnWorkload struct {
	name      string
	clustered bool
	k         int
	agility   float64
	rounds    int
	options   cknn.Options
}

func cknnWorkloads() []cknnWorkload {
	var all []cknnWorkload
	vary := func(name string, change func(*cknnWorkload)) {
		w := cknnWorkload{name: name, k: cknnK, agility: 0.1, rounds: 50}
		change(&w)
		all = append(all, w)
	}
	vary("uniform", func(*cknnWorkload) {})
	vary("clustered", func(w *cknnWorkload) { w.clustered = true })
	for _, k := range []int{1, 10, 30, 40, 50} {
		vary(fmt.Sprint("k = ", k), func(w *cknnWorkload) { w.k = k })
	}
	for _, moving := range []float64{0, 5, 15, 20, 25} {
		vary(fmt.Sprint(moving, "% moving"), func(w *cknnWorkload) { w.agility = moving / 100 })
	}
	for _, scale := range []float64{8, 4, 2, 0.5, 0.25, 0.125} {
		vary(fmt.Sprintf("cell side x %v", scale), func(w *cknnWorkload) { w.options.CellScale = scale })
	}
	vary("uniform, by A*", func(w *cknnWorkload) { w.options.AStar, w.rounds = true, 10 })
	vary("clustered, by A*", func(w *cknnWorkload) { w.options.AStar, w.rounds, w.clustered = true, 10, true })
	return all
}

func sweepRounds(ctx context.Context, l *lab) error {
	index, err := l.index(ctx, dimacsNY)
	if err != nil {
		return err
	}
	l.table("DIMACS NY: 15,000 vehicles, 3,000 watches, k = 20, and a tenth of both moving each round, unless said otherwise",
		"workload", "first answers", "a round", "all afresh by expansion", "faster")
	defer l.end()
	for _, workload := range cknnWorkloads() {
		first, round, afresh, err := workload.run(ctx, index.Weights())
		if err != nil {
			return fmt.Errorf("%s: %w", workload.name, err)
		}
		l.row(workload.name, first, round, afresh, faster(afresh, round))
	}
	return nil
}

// run returns the time to start all watches, and the mean times of a round with its
// moves and of the baseline. That is run after every tenth round, and must agree.
func (load cknnWorkload) run(ctx context.Context, w *roadindex.Weights) (first, round, afresh time.Duration, err error) {
	const checkEvery = 10
	rng, g := rand.New(rand.NewPCG(1, 1)), w.Graph()
	objects, queries := scatter(rng, g, cknnObjects, load.clustered), scatter(rng, g, cknnQueries, load.clustered)
	monitor, baseline := filledMonitor(w, objects, load.options), newExpansion(w, len(objects))
	defer monitor.Close()
	if err := monitor.Wait(ctx); err != nil {
		return 0, 0, 0, err
	}
	watches := make([]*cknn.Watch, len(queries))
	first = cknnQueries * each(len(queries), func(i int) { watches[i] = monitor.Watch(cknn.Query{To: queries[i], K: load.k}) })

	advance := func(places []roadindex.Place) []int {
		movers := rng.Perm(len(places))[:int(load.agility*float64(len(places)))]
		for _, i := range movers {
			places[i] = stride(rng, g, places[i])
		}
		return movers
	}
	answers := make([][]cknn.Neighbor, len(queries))
	for r := 1; r <= load.rounds; r++ {
		movedObjects, movedQueries := advance(objects), advance(queries)
		start := time.Now()
		for _, i := range movedObjects {
			monitor.Put(cknn.ID(i), objects[i])
		}
		for _, i := range movedQueries {
			watches[i].Move(queries[i])
		}
		monitor.Round()
		round += time.Since(start)
		if r%checkEvery != 0 {
			continue
		}
		baseline.setObjects(objects)
		afresh += cknnQueries * each(len(queries), func(i int) { answers[i] = baseline.nearest(answers[i][:0], queries[i], load.k) })
		for i, watch := range watches {
			if !slices.Equal(watch.Answer(), answers[i]) {
				return 0, 0, 0, fmt.Errorf("round %d: watch %d has %v, and expansion finds %v", r, i, watch.Answer(), answers[i])
			}
		}
	}
	return first, round / time.Duration(load.rounds), afresh / time.Duration(load.rounds/checkEvery), ctx.Err()
}

func filledMonitor(w *roadindex.Weights, objects []roadindex.Place, opts cknn.Options) *cknn.Monitor {
	monitor := cknn.New(w, opts)
	for id, p := range objects {
		monitor.Put(cknn.ID(id), p)
	}
	monitor.Round()
	return monitor
}

// askOnce measures a monitor with no watches.
func askOnce(ctx context.Context, l *lab) error {
	l.table("No watches: the nearest 20 of 15,000 vehicles, and a move to a random place",
		"map", "first in its cell", "later", "one vehicle in 100 admitted", "by expansion", "a move", "memory", "with 150,000")
	defer l.end()
	for _, name := range manhattanMaps {
		index, err := l.index(ctx, "maps/"+name)
		if err != nil {
			return err
		}
		w, rng := index.Weights(), rand.New(rand.NewPCG(1, 1))
		crowd, queries := scatter(rng, w.Graph(), 10*cknnObjects, false), scatter(rng, w.Graph(), 20_000, false)
		objects := crowd[:cknnObjects]
		var answer []cknn.Neighbor
		ask := func(m *cknn.Monitor, n int, filter func(cknn.ID) bool) time.Duration {
			return each(n, func(i int) { answer = m.Nearest(answer[:0], cknn.Query{To: queries[i], K: cknnK, Filter: filter}) })
		}
		weigh := func(objects []roadindex.Place) string {
			before, m := liveBytes(), filledMonitor(w, objects, cknn.Options{})
			defer m.Close()
			ask(m, len(queries), nil)
			return megabytes(liveBytes() - before)
		}
		monitor, baseline := filledMonitor(w, objects, cknn.Options{}), newExpansion(w, len(objects))
		baseline.setObjects(objects)
		cold := ask(monitor, 200, nil)
		ask(monitor, len(queries), nil)
		l.row(name, cold, ask(monitor, len(queries), nil), ask(monitor, 2000, func(id cknn.ID) bool { return id%100 == 0 }),
			each(len(queries), func(i int) { answer = baseline.nearest(answer[:0], queries[i], cknnK) }),
			each(len(crowd), func(i int) { monitor.Put(cknn.ID(i%cknnObjects), crowd[len(crowd)-1-i]) }),
			weigh(objects), weigh(crowd))
		monitor.Close()
	}
	return nil
}
