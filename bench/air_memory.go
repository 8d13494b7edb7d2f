package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/testkit/heapmeter"
	"github.com/hailway/hailway/pkg/roadindex/air"
)

func init() {
	register("air-memory", "the heap of a Next Region client on DIMACS NY", runAirMemory)
}

// runAirMemory has the client count its own memory on many trips, and then measures the heap
// on the trips that cover the range of those counts.
func runAirMemory(ctx context.Context, l *lab) error {
	w, all, err := l.airTrips(dimacsNY, 11_000)
	if err != nil {
		return err
	}
	// The longest trips cross the most regions.
	slices.SortStableFunc(all[300:], func(a, b airTrip) int { return cmp.Compare(b.time, a.time) })
	trips := all[:400]
	start := time.Now()
	cycle, err := air.Build(ctx, w, air.Options{})
	if err != nil {
		return err
	}
	built := time.Since(start)
	costs, err := trips.listen(ctx, cycle, air.Client{}, 0)
	if err != nil {
		return err
	}
	order := airRanking(costs, func(c airCost) int { return c.peak })

	l.table(fmt.Sprintf("The first 300 and the longest 100 of %d taxi trips, ranked by memory. "+
		"The cycle has %d packets in %d regions, and took %v. The heap is the Go runtime's count, and an upper bound.",
		len(all), cycle.Len(), cycle.Regions(), roundDuration(built)),
		"Percentile", "Packets received", "Client's count", "Heap", "Count, memory-bound", "Heap, memory-bound")
	defer l.end()
	for _, percentile := range []int{0, 50, 90, 99, 100} {
		i := order[percentile*(len(order)-1)/100]
		cells := []any{percentile, costs[i].received}
		for _, bound := range []bool{false, true} {
			channel := meteredChannel{air.NewSimulator(cycle, 0, uint64(i)), heapmeter.Start()}
			route, err := trips[i].route(ctx, air.Client{Channel: channel, MemoryBound: bound})
			if err != nil {
				return err
			}
			heap := channel.meter.Look()
			cells = append(cells, megabytes(int64(route.PeakBytes)), megabytes(heap))
		}
		l.row(cells...)
	}
	return nil
}

// meteredChannel looks at the heap whenever the client turns to it.
type meteredChannel struct {
	air.Channel
	meter *heapmeter.Meter
}

func (c meteredChannel) Tune(topics []air.Topic) error {
	c.meter.Look()
	return c.Channel.Tune(topics)
}

func (c meteredChannel) Receive(ctx context.Context) (air.Topic, []byte, error) {
	c.meter.Look()
	return c.Channel.Receive(ctx)
}
