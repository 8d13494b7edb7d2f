package report

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"time"

	"gonum.org/v1/plot"

	"github.com/hailway/hailway/simulator/internal/outcome"
)

const nobodyServed = "Nobody was served."

// rides yields the rides of a run that are in one of the states, without those of the warm-up.
func rides(run *outcome.Run, states ...outcome.State) iter.Seq[*outcome.Ride] {
	return func(yield func(*outcome.Ride) bool) {
		for i := range run.Rides {
			if slices.Contains(states, run.Rides[i].State) && run.Counts(&run.Rides[i]) && !yield(&run.Rides[i]) {
				return
			}
		}
	}
}

func requests(run *outcome.Run) iter.Seq[*outcome.Ride] {
	return rides(run, outcome.Complete, outcome.Unserved)
}

// byService counts the served and the unserved requests in each of some bars.
func byService(run *outcome.Run, bars int, barOf func(*outcome.Ride) int) (served, unserved series) {
	served, unserved = series{"Served", blue, make([]float64, bars)}, series{"Unserved", orange, make([]float64, bars)}
	for ride := range requests(run) {
		bar := min(barOf(ride), bars-1)
		if ride.State == outcome.Complete {
			served.values[bar]++
		} else {
			unserved.values[bar]++
		}
	}
	return served, unserved
}

func demand(run *outcome.Run, t timeline) figure {
	served, unserved := byService(run, t.periods, func(r *outcome.Ride) int { return t.periodOf(r.Requested) })
	f := figure{Title: "Requests over time", Note: fmt.Sprintf("Each bar counts the requests made in %s.", span(t.period))}
	return f.bars(t.axis(), counts, served, unserved)
}

func waitOverTime(run *outcome.Run, t timeline) figure {
	waits := make(samples, t.periods)
	for ride := range rides(run, outcome.Complete) {
		i := t.periodOf(ride.Requested)
		waits[i] = append(waits[i], ride.Wait())
	}
	f := figure{Title: "Waits over time", Note: "Served rides, by when they were asked for."}
	return f.lines(t.axis(), minutes, t.middles(),
		waits.quantiles("Median", navy, 0.5, time.Minute), waits.quantiles("90th percentile", sky, 0.9, time.Minute))
}

// spread is the histogram of a time that riders were promised a limit for.
func spread(title string, run *outcome.Run, of func(*outcome.Ride) time.Duration, promised time.Duration) figure {
	var times []time.Duration
	for ride := range rides(run, outcome.Complete) {
		times = append(times, max(0, of(ride)))
	}
	if len(times) == 0 {
		return figure{Title: title, Note: nobodyServed}
	}
	slices.Sort(times)
	longest := times[len(times)-1]
	b := newBins(max(longest, min(promised, 4*longest), time.Minute))
	served := series{Paint: blue, values: make([]float64, b.count)}
	for _, t := range times {
		served.values[b.of(t)]++
	}
	f := figure{Title: title, Note: fmt.Sprintf("Served rides. Half were within %s, nine in ten within %s, and all within %s. The promise was %s.",
		span(quantile(times, 0.5)), span(quantile(times, 0.9)), span(longest), span(promised))}
	return f.bars(b.axis(""), counts, served)
}

func serviceByLength(run *outcome.Run) figure {
	f := figure{Title: "Requests by length of trip", Note: "There were no requests."}
	var lengths []time.Duration
	for ride := range requests(run) {
		lengths = append(lengths, ride.Direct)
	}
	if len(lengths) == 0 {
		return f
	}
	slices.Sort(lengths)
	b := newBins(max(quantile(lengths, 0.99), time.Minute))
	served, unserved := byService(run, b.count, func(r *outcome.Ride) int { return b.of(r.Direct) })
	f.Note = "Shows whether long or short trips were turned away."
	if lengths[len(lengths)-1] > b.end() {
		f.Note += " The last bar includes all longer trips."
	}
	return f.bars(b.axis(" of direct time"), counts, served, unserved)
}

// bins divide durations from zero on into equal ranges.
type bins struct {
	width time.Duration
	count int
}

func newBins(longest time.Duration) bins {
	const most = 24
	width := roundSpan(longest / most)
	return bins{width, int((longest + width - 1) / width)}
}

func (b bins) of(d time.Duration) int { return min(int(d/b.width), b.count-1) }

func (b bins) end() time.Duration { return time.Duration(b.count) * b.width }

func (b bins) axis(ofWhat string) axis {
	step := roundSpan(b.end() / 6)
	unit, name := time.Minute, "minutes"
	switch {
	case step < time.Minute:
		unit, name = time.Second, "seconds"
	case step >= time.Hour:
		unit, name = time.Hour, "hours"
	}
	x := axis{max: share(b.end(), unit), label: name + ofWhat}
	for at := time.Duration(0); at <= b.end(); at += step {
		x.ticks = append(x.ticks, plot.Tick{Value: share(at, unit), Label: count(int(at / unit))})
	}
	return x
}

// quantile returns the least of some sorted values that a share of them do not exceed.
func quantile[T cmp.Ordered](sorted []T, share float64) T {
	return sorted[max(0, int(math.Ceil(share*float64(len(sorted))))-1)]
}

// reason is why some rows were unserved, or skipped.
type reason struct {
	Reason   string
	Rows     int
	Share    float64 // of the rows in that state
	Examples []*outcome.Ride
}

// reasons counts the rows in a state by their reason, the commonest first.
func reasons(run *outcome.Run, state outcome.State) []reason {
	const examples = 3
	var list []reason
	all := 0
	for ride := range rides(run, state) {
		i := slices.IndexFunc(list, func(r reason) bool { return r.Reason == ride.Reason })
		if i < 0 {
			i, list = len(list), append(list, reason{Reason: ride.Reason})
		}
		all++
		list[i].Rows++
		if list[i].Rows <= examples {
			list[i].Examples = append(list[i].Examples, ride)
		}
	}
	for i := range list {
		list[i].Share = share(list[i].Rows, all)
	}
	slices.SortStableFunc(list, func(a, b reason) int { return cmp.Compare(b.Rows, a.Rows) })
	return list
}
