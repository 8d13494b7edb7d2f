package main

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex/air"
)

func init() {
	register("air", "air indexes beside listening to the whole cycle, on the five boroughs", runAir)
	register("air-loss", "air indexes by packet loss", runAirLoss)
	register("air-regions", "air indexes by the number of regions", runAirRegions)
}

const airMap = "maps/nyc-boroughs"

// airMethods begin with the baseline.
var airMethods = []air.Method{air.Bare, air.EllipticBoundary, air.NextRegion}

func runAir(ctx context.Context, l *lab) error {
	w, trips, err := l.airTrips(airMap, 400)
	if err != nil {
		return err
	}
	cycles := map[air.Method]*air.Cycle{}
	l.table("Cycles of 128-byte packets", "Method", "Regions", "Packets", "Longer than bare", "Precomputation")
	for _, method := range airMethods {
		start := time.Now()
		c, err := air.Build(ctx, w, air.Options{Method: method})
		if err != nil {
			return err
		}
		cycles[method] = c
		l.row(method, c.Regions(), c.Len(), airShare(c.Len()-cycles[air.Bare].Len(), cycles[air.Bare].Len()), time.Since(start))
	}
	l.end()

	costs := map[air.Method]airCosts{}
	for _, method := range airMethods {
		if costs[method], err = trips.listen(ctx, cycles[method], air.Client{}, 0); err != nil {
			return err
		}
	}
	l.airByLength(trips, costs)
	return l.airMemoryBound(ctx, trips[:50], cycles, costs)
}

// airByLength prints the means of all trips, and of each quarter of them by travel time.
func (l *lab) airByLength(trips airTrips, costs map[air.Method]airCosts) {
	order := airRanking(trips, func(t airTrip) int { return int(t.time) })
	l.table(fmt.Sprintf("Means of %d taxi trips, and of each quarter of them", len(trips)),
		"Trips", "Method", "Packets received", "Of the baseline's", "Packets waited", "Peak memory", "Computing")
	defer l.end()
	for _, group := range append([][]int{order}, slices.Collect(slices.Chunk(order, len(order)/4))...) {
		name := fmt.Sprintf("%.0f to %.0f s", trips[group[0]].time.Seconds(), trips[group[len(group)-1]].time.Seconds())
		var baseline airCost
		for _, method := range airMethods {
			var some airCosts
			for _, i := range group {
				some = append(some, costs[method][i])
			}
			mean := some.mean()
			if method == air.Bare {
				baseline = mean
			}
			l.row(name, method, mean.received, airShare(mean.received, baseline.received), mean.waited, megabytes(int64(mean.peak)), mean.took)
		}
	}
}

func (l *lab) airMemoryBound(ctx context.Context, trips airTrips, cycles map[air.Method]*air.Cycle, plain map[air.Method]airCosts) error {
	l.table(fmt.Sprintf("The memory-bound client, on the first %d trips", len(trips)),
		"Method", "Mean peak without", "With", "Cut", "Greatest cut", "Trips raised", "Computing without", "With")
	defer l.end()
	for _, method := range airMethods[1:] {
		bound, err := trips.listen(ctx, cycles[method], air.Client{MemoryBound: true}, 0)
		if err != nil {
			return err
		}
		greatest, raised := 0.0, 0
		for i, cost := range bound {
			cut := 1 - float64(cost.peak)/float64(plain[method][i].peak)
			greatest = max(greatest, cut)
			if cut < 0 {
				raised++
			}
		}
		without, with := plain[method][:len(trips)].mean(), bound.mean()
		l.row(method, megabytes(int64(without.peak)), megabytes(int64(with.peak)), airShare(without.peak-with.peak, without.peak),
			threeDigits(100*greatest)+"%", raised, without.took, with.took)
	}
	return nil
}

func runAirLoss(ctx context.Context, l *lab) error {
	return l.airSweep(ctx, airMethods, []int{0}, []float64{0, 0.001, 0.01, 0.05, 0.1})
}

func runAirRegions(ctx context.Context, l *lab) error {
	return l.airSweep(ctx, airMethods[1:], []int{16, 32, 64, 128}, []float64{0})
}

// airSweep prints a row for each method, number of regions and loss.
func (l *lab) airSweep(ctx context.Context, methods []air.Method, regions []int, losses []float64) error {
	w, trips, err := l.airTrips(airMap, 100)
	if err != nil {
		return err
	}
	l.table(fmt.Sprintf("Means of %d taxi trips", len(trips)),
		"Method", "Regions", "Loss", "Cycle", "Packets received", "Packets waited", "Peak memory")
	defer l.end()
	for _, method := range methods {
		for _, n := range regions {
			c, err := air.Build(ctx, w, air.Options{Method: method, Regions: n})
			if err != nil {
				return err
			}
			for _, loss := range losses {
				costs, err := trips.listen(ctx, c, air.Client{}, loss)
				if err != nil {
					return err
				}
				mean := costs.mean()
				l.row(method, c.Regions(), threeDigits(100*loss)+"%", c.Len(), mean.received, mean.waited, megabytes(int64(mean.peak)))
			}
		}
	}
	return nil
}

func airShare(part, whole int) string { return threeDigits(100*float64(part)/float64(whole)) + "%" }
