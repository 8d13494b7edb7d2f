package main

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
)

func init() {
	register("roam", "detours through an area, on DIMACS NY with real taxi trips",
		inRoamLab((*roamLab).build, (*roamLab).sweepQueries, (*roamLab).serviceRates, (*roamLab).repair))
	register("roam-grid", "ROAM's sketch on coarser and finer grids", inRoamLab((*roamLab).sweepGrids))
}

func inRoamLab(parts ...func(*roamLab, context.Context) error) func(context.Context, *lab) error {
	return func(ctx context.Context, l *lab) error {
		r, err := newRoamLab(ctx, l)
		if err != nil {
			return err
		}
		defer func() { r.finder.Close() }()
		for _, part := range parts {
			if err := part(r, ctx); err != nil {
				return err
			}
		}
		return nil
	}
}

// The paper's settings. Radii count in L, the mean length of an edge.
const (
	roamQueries = 400
	roamRho     = 0.5
	roamRadius  = 10
)

type roamLab struct {
	*lab
	roads      *roadindex.Index
	finder     *roam.Finder
	trips      []taxiJourney
	edgeMeters float64
}

func newRoamLab(ctx context.Context, l *lab) (*roamLab, error) {
	roads, err := l.index(ctx, dimacsNY)
	if err != nil {
		return nil, err
	}
	g := roads.Graph()
	r := &roamLab{lab: l, roads: roads, finder: roam.NewFinder(g, roam.Options{})}
	for e := range roadindex.Edge(g.Edges()) {
		r.edgeMeters += g.Meters(e) / float64(g.Edges())
	}
	r.trips, err = l.journeys(morningTrips, roads.Weights(), 6000)
	return r, err
}

// anywhere returns junctions of the whole map, as the paper places its areas.
func (r *roamLab) anywhere(n int) []roadindex.Point {
	g, rng := r.roads.Graph(), rand.New(rand.NewPCG(1, 0))
	points := make([]roadindex.Point, n)
	for i := range points {
		points[i] = g.JunctionPoint(roadindex.Junction(rng.IntN(g.Junctions())))
	}
	return points
}

// atPickups returns a junction beside the pickup of each of the last trips, which no part uses as journeys.
func (r *roamLab) atPickups(n int) []roadindex.Point {
	g := r.roads.Graph()
	var points []roadindex.Point
	for _, trip := range r.trips[len(r.trips)-n:] {
		j, ok := trip.from.Junction()
		if !ok {
			j, _ = g.Ends(trip.from.Edge())
		}
		points = append(points, g.JunctionPoint(j))
	}
	return points
}

// roamSetting is one row of the sweep.
type roamSetting struct {
	centres     []roadindex.Point
	rho, radius float64
}

func (r *roamLab) sweepQueries(ctx context.Context) error {
	sweep := func(title string, centres []roadindex.Point, rhos, radii []float64) error {
		r.table(fmt.Sprintf("%s: the mean of %d queries, each with the making of its area (L = %.0f m)", title, roamQueries, r.edgeMeters),
			"rho", "Radius", "Feasible", "Basic", "BIS", "Sketch", "Auto", "Auto, first pass")
		defer r.end()
		var settings []roamSetting
		for _, rho := range rhos {
			settings = append(settings, roamSetting{centres, rho, roamRadius})
		}
		for _, radius := range radii {
			settings = append(settings, roamSetting{centres, roamRho, radius})
		}
		for _, s := range settings {
			if err := r.compareMethods(ctx, s); err != nil {
				return err
			}
		}
		return nil
	}
	if err := sweep("Areas anywhere on the map, as in the paper", r.anywhere(roamQueries), []float64{0.1, 0.3, 0.5, 0.7, 0.9}, []float64{0, 5, 25, 50}); err != nil {
		return err
	}
	return sweep("Areas at other riders' pickups", r.atPickups(roamQueries), []float64{0.1, 0.5}, []float64{0, 2})
}

// compareMethods prints a row of the sweep. Auto caches bounds for each set of weights,
// so its first pass, on a new Finder, stands apart.
func (r *roamLab) compareMethods(ctx context.Context, s roamSetting) error {
	means, feasible, err := r.timeMethods(ctx, s, roam.Basic, roam.BIS, roam.Sketch, roam.Auto)
	if err != nil {
		return err
	}
	fresh := roam.NewFinder(r.roads.Graph(), roam.Options{})
	defer fresh.Close()
	if _, err := fresh.Circle(s.centres[0], 0); err != nil { // makes the spatial index
		return err
	}
	first, _, err := r.askAll(fresh, roam.Auto, s)
	cells := []any{s.rho, fmt.Sprintf("%vL", s.radius), fmt.Sprintf("%.1f%%", 100*feasible), means[0]}
	for _, mean := range append(means[1:], meanDuration(first)) {
		cells = append(cells, besideBasic(means[0], mean))
	}
	r.row(cells...)
	return err
}

func besideBasic(basic, other time.Duration) string {
	return fmt.Sprintf("%v (%s)", roundDuration(other), faster(basic, other))
}

// timeMethods returns each method's mean time, and the share of queries that are feasible.
// It takes each query's best of three passes, by turns, which sheds most pauses of a busy machine.
func (r *roamLab) timeMethods(ctx context.Context, s roamSetting, methods ...roam.Method) (means []time.Duration, share float64, err error) {
	best := make([][]time.Duration, len(methods))
	var feasible []bool
	for pass := range 3 * len(methods) {
		m := pass % len(methods)
		times, answers, err := r.askAll(r.finder, methods[m], s)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, 0, err
		}
		if pass > 0 && !slices.Equal(answers, feasible) {
			return nil, 0, fmt.Errorf("%v disagrees with %v at rho %v and radius %vL", methods[m], methods[0], s.rho, s.radius)
		}
		for i, before := range best[m] {
			times[i] = min(times[i], before)
		}
		best[m], feasible = times, answers
	}
	for _, times := range best {
		means = append(means, meanDuration(times))
	}
	return means, float64(len(slices.DeleteFunc(feasible, func(is bool) bool { return !is }))) / roamQueries, nil
}

func (r *roamLab) askAll(f *roam.Finder, method roam.Method, s roamSetting) (times []time.Duration, feasible []bool, err error) {
	for i, trip := range r.trips[:roamQueries] {
		start := time.Now()
		area, err := f.Circle(s.centres[i], s.radius*r.edgeMeters)
		if err != nil {
			return nil, nil, err
		}
		answer, err := f.Find(r.roads.Weights(), method, roam.Query{From: trip.from, To: trip.to, Area: area, Rho: s.rho})
		if err != nil {
			return nil, nil, err
		}
		times, feasible = append(times, time.Since(start)), append(feasible, answer.Feasible)
	}
	return times, feasible, nil
}

func meanDuration(times []time.Duration) (mean time.Duration) {
	for _, t := range times {
		mean += t
	}
	return mean / time.Duration(max(len(times), 1))
}
