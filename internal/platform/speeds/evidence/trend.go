package evidence

import (
	"math"
	"slices"
	"time"
)

const (
	// trendWindow is how long the pairs of passes are kept that may show a trend.
	trendWindow = 5 * time.Minute
	// A trend needs fewestStreets, and a median beyond leastTrend and trendDeviations of its own.
	fewestStreets, leastTrend, trendDeviations = 10, 0.03, 3.3
)

// trendWatch finds a change of all roads together, as when rain sets in. Edge by edge, a small fleet
// would take an hour to learn of it.
type trendWatch struct{ pairs []pair }

// pair is two passes of one edge, by different vehicles.
type pair struct {
	street int32
	at     time.Time // of the second
	// difference is that of their times, over their mean. Noise gives it no bias.
	difference float64
}

// findTrend returns what the times of all roads have been multiplied by of late, or 0 if there is no
// such trend. It brings what the panel remembers, and what the passes expected, into line with it.
func (n *Panel) findTrend(passes []Pass) float64 {
	if len(passes) == 0 {
		return 0
	}
	w, start := &n.trend, passes[len(passes)-1].At.Add(-trendWindow)
	for i := range passes {
		p := &passes[i]
		if e := n.edges[p.Edge]; e != nil && e.last.Vehicle != p.Vehicle && p.comparableTo(&e.last) {
			w.pairs = append(w.pairs, pair{n.roads.Street(p.Edge), p.At, p.differenceFrom(&e.last)})
		}
	}
	w.pairs = slices.DeleteFunc(w.pairs, func(p pair) bool { return p.at.Before(start) })
	// The last round alone shows a sudden change, and the whole window a slight one.
	difference := medianOfStreets(slices.DeleteFunc(slices.Clone(w.pairs), func(p pair) bool { return p.at.Before(passes[0].At) }))
	if difference == 0 {
		difference = medianOfStreets(w.pairs)
	}
	if difference == 0 {
		return 0
	}
	trend := (2 + difference) / (2 - difference)
	w.pairs = nil
	for _, e := range n.edges {
		e.last.Ratio, e.watch = e.last.Ratio*trend, watch{}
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
