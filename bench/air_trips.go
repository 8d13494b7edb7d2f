package main

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// airTrip is a taxi trip, with the time that the road index gives it.
type airTrip struct {
	from, to roadindex.Point
	time     roadindex.Millis
}

type airTrips []airTrip

// airTrips opens a map, and returns its weights and the first n trips on it.
func (l *lab) airTrips(name string, n int) (*roadindex.Weights, airTrips, error) {
	m, err := mapfile.Open(l.data(name), mapfile.Options{LabelBytes: -1})
	if err != nil {
		return nil, nil, err
	}
	w := m.Car().Weights()
	journeys, err := l.journeys(morningTrips, w, n)
	var trips airTrips
	for _, j := range journeys {
		// The client is given points, and snaps them again. They lie on roads, so that cannot fail.
		from, _ := w.Graph().Snap(j.from.Point())
		to, _ := w.Graph().Snap(j.to.Point())
		trips = append(trips, airTrip{j.from.Point(), j.to.Point(), w.Time(from, to)})
	}
	return w, trips, err
}

// route fails unless the client agrees with the road index.
func (t airTrip) route(ctx context.Context, client air.Client) (air.Route, error) {
	route, err := client.Route(ctx, t.from, t.to)
	if err == nil && route.Time != t.time {
		err = fmt.Errorf("from %v to %v takes %d ms by the broadcast, and %d by the road index", t.from, t.to, route.Time, t.time)
	}
	return route, err
}

// airCost is what one route costs a device.
type airCost struct {
	received, waited, peak int
	took                   time.Duration
}

type airCosts []airCost

// listen routes each trip on a simulated channel.
func (trips airTrips) listen(ctx context.Context, cycle *air.Cycle, client air.Client, loss float64) (costs airCosts, err error) {
	for i, trip := range trips {
		channel, start := &airRadio{Simulator: air.NewSimulator(cycle, loss, uint64(i))}, time.Now()
		client.Channel = channel
		route, err := trip.route(ctx, client)
		if err != nil {
			return nil, err
		}
		cost := airCost{channel.Received(), channel.Waited(), route.PeakBytes, time.Since(start)}
		if cycle.Regions() == 1 { // the paper's baseline waits for no directory: it takes the packets from wherever it tunes in
			cost.waited -= channel.firstHeard - 1
		}
		costs = append(costs, cost)
	}
	return costs, nil
}

// airRadio notes how long a client waited for its first packet.
type airRadio struct {
	*air.Simulator
	firstHeard int
}

func (r *airRadio) Receive(ctx context.Context) (air.Topic, []byte, error) {
	topic, packet, err := r.Simulator.Receive(ctx)
	if r.firstHeard == 0 && packet != nil {
		r.firstHeard = r.Waited()
	}
	return topic, packet, err
}

func (costs airCosts) mean() airCost {
	var sum airCost
	for _, c := range costs {
		sum = airCost{sum.received + c.received, sum.waited + c.waited, sum.peak + c.peak, sum.took + c.took}
	}
	n := len(costs)
	return airCost{sum.received / n, sum.waited / n, sum.peak / n, sum.took / time.Duration(n)}
}

// airRanking returns the indexes of some items by rising key.
func airRanking[T any](items []T, key func(T) int) []int {
	order := make([]int, len(items))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(key(items[a]), key(items[b])) })
	return order
}
