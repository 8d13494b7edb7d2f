package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// routeCost is what two servers' routes are compared by.
type routeCost struct{ Distance, Duration float64 }

// routePair is what both answer for one trip.
type routePair struct {
	trip         []roadindex.Point
	ours, theirs routeCost
}

func (p routePair) lengths() float64 { return p.ours.Distance / p.theirs.Distance }

// lengthRatio is the longer length divided by the shorter.
func (p routePair) lengthRatio() float64 { return math.Max(p.lengths(), 1/p.lengths()) }

// compareRoutes asks both servers for the same trips, if there is an OSRM.
func (h *httpLab) compareRoutes(ctx context.Context) error {
	if h.osrm == nil {
		return nil
	}
	const trips, shown = 1000, 5
	pairs, err := h.routePairs(ctx, trips)
	if err != nil || len(pairs) < shown {
		return cmp.Or(err, fmt.Errorf("only %d trips have a route on both; has OSRM the map %s?", len(pairs), *httpMap))
	}
	h.table(fmt.Sprintf("Hailway's routes divided by OSRM's, for the %d of %d random trips that both answer.", len(pairs), trips),
		"", "5th percentile", "Median", "95th percentile", "Within 1%", "Within 10%", "Within 25%")
	h.ratioRow("Length", pairs, routePair.lengths)
	h.ratioRow("Time", pairs, func(p routePair) float64 { return p.ours.Duration / p.theirs.Duration })
	h.end()

	slices.SortFunc(pairs, func(a, b routePair) int { return cmp.Compare(b.lengthRatio(), a.lengthRatio()) })
	h.table("The trips whose lengths differ most.", "Trip", "Hailway, m", "OSRM, m", "Hailway, s", "OSRM, s")
	for _, p := range pairs[:shown] {
		h.row(fmt.Sprintf("%v;%v", p.trip[0], p.trip[1]), p.ours.Distance, p.theirs.Distance, p.ours.Duration, p.theirs.Duration)
	}
	h.end()
	return nil
}

func (h *httpLab) routePairs(ctx context.Context, trips int) (pairs []routePair, err error) {
	ours, theirs := &webConn{server: h.ours}, &webConn{server: h.osrm}
	defer ours.close()
	defer theirs.close()
	for trip := range slices.Chunk(h.points(2*trips), 2) {
		var a, b struct{ Routes []routeCost }
		call := osrmCall("route", "?overview=false", trip)
		if err := cmp.Or(ctx.Err(), ours.read(call, &a), theirs.read(call, &b)); err != nil {
			return nil, err
		}
		if len(a.Routes) > 0 && len(b.Routes) > 0 && a.Routes[0].Duration > 0 && b.Routes[0].Duration > 0 {
			pairs = append(pairs, routePair{trip, a.Routes[0], b.Routes[0]})
		}
	}
	return pairs, nil
}

func (h *httpLab) ratioRow(name string, pairs []routePair, ratio func(routePair) float64) {
	var ratios []float64
	for _, p := range pairs {
		ratios = append(ratios, ratio(p))
	}
	slices.Sort(ratios)
	cells := []any{name, ratios[len(ratios)/20], ratios[len(ratios)/2], ratios[len(ratios)*19/20]}
	for _, within := range []float64{0.01, 0.1, 0.25} {
		first, _ := slices.BinarySearch(ratios, 1-within)
		end, _ := slices.BinarySearch(ratios, 1+within)
		cells = append(cells, fmt.Sprintf("%.1f%%", 100*float64(end-first)/float64(len(ratios))))
	}
	h.row(cells...)
}
