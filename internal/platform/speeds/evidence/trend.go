package evidence

import (
	"math"
	"slices"
	"time"
)

// A trend needs fewestStreets, and a median beyond leastTrend and trendDeviations of its own.
const fewestStreets, leastTrend, trendDeviations = 10, 0.03, 3.3

// trendWindows are how far back a trend may have begun. A short one shows a sudden change at its
// full size, and a long one has passes enough to show a slight one.
var trendWindows = [...]time.Duration{45 * time.Second, 90 * time.Second, 3 * time.Minute, 6 * time.Minute}

// trendWatch finds a change of all roads together, as when rain sets in. Edge by edge, a small fleet
// would take an hour to learn of it.
type trendWatch struct{ pairs []pair }

// pair is two passes of one edge, by different vehicles.
type pair struct {
	street        int32
	first, second time.Time
	// difference is that of their times, over their mean. Noise gives it no bias.
	difference float64
}

// findTrend returns what the times of all roads have been multiplied by of late, or 0 if there is no
// such trend. It brings what the panel remembers, and what the passes expected, into line with it.
func (n *Panel) findTrend(passes []Pass) float64 {
	if len(passes) == 0 {
		return 0
	}
	w, newest := &n.trend, passes[len(passes)-1].At
	for i := range passes {
		p := &passes[i]
		if e := n.edges[p.Edge]; e != nil && e.last.Vehicle != p.Vehicle && p.comparableTo(&e.last) {
			w.pairs = append(w.pairs, pair{n.roads.Street(p.Edge), e.last.At, p.At, p.differenceFrom(&e.last)})
		}
	}
	w.pairs = slices.DeleteFunc(w.pairs, func(p pair) bool { return newest.Sub(p.second) > trendWindows[len(trendWindows)-1] })
	var difference float64
	var began time.Time
	for _, window := range trendWindows {
		since := newest.Add(-window)
		across := slices.DeleteFunc(slices.Clone(w.pairs), func(p pair) bool { return p.second.Before(since) || p.first.After(since) })
		if found := medianOfStreets(across); math.Abs(found) > math.Abs(difference) {
			difference, began = found, since
		}
	}
	if difference == 0 {
		return 0
	}
	trend := (2 + difference) / (2 - difference)
	w.pairs = nil
	for _, e := range n.edges {
		e.watch = watch{}
		if !e.last.At.After(began) {
			e.last.Ratio *= trend
		}
	}
	for i := range passes {
		passes[i].Expected *= trend
	}
	return trend
}

// medianOfStreets returns the median of the streets' mean differences, from -1 to 1. It is drawn
// toward 0 by how uncertain it is, and is 0 if chance could explain it.
func medianOfStreets(pairs []pair) float64 {
	byStreet := map[int32]runningMean{}
	for _, p := range pairs {
		mean := byStreet[p.street]
		mean.add(min(max(p.difference, -1), 1), math.Inf(1))
		byStreet[p.street] = mean
	}
	if len(byStreet) < fewestStreets {
		return 0
	}
	values := make([]float64, 0, len(byStreet))
	for _, mean := range byStreet {
		values = append(values, mean.mean)
	}
	slices.Sort(values)
	// By the sign test, the true median lies between these ranks.
	count := float64(len(values))
	rank := int(max(0, (count-trendDeviations*math.Sqrt(count))/2))
	low, median, high := values[rank], values[len(values)/2], values[len(values)-1-rank]
	switch {
	case low > leastTrend:
		return (low + median) / 2
	case high < -leastTrend:
		return (high + median) / 2
	}
	return 0
}
