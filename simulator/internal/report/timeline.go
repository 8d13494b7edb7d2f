package report

import (
	"time"

	"gonum.org/v1/plot"

	"github.com/hailway/hailway/simulator/internal/outcome"
)

// mostBars is about how many bars a chart over time can show on a phone.
const mostBars = 64

// roundSpans are the lengths into which people divide time.
var roundSpans = []time.Duration{
	time.Second, 2 * time.Second, 5 * time.Second, 10 * time.Second, 15 * time.Second, 30 * time.Second,
	time.Minute, 2 * time.Minute, 5 * time.Minute, 10 * time.Minute, 15 * time.Minute, 30 * time.Minute,
	time.Hour, 2 * time.Hour, 3 * time.Hour, 6 * time.Hour, 12 * time.Hour, day, 2 * day, 7 * day, 14 * day,
}

// roundSpan returns the shortest round length of time that is no less than d.
func roundSpan(d time.Duration) time.Duration {
	for _, round := range roundSpans {
		if round >= d {
			return round
		}
	}
	return (d + 7*day - 1).Truncate(7 * day)
}

// timeline divides a run, after its warm-up, into equal periods that begin on round times.
type timeline struct {
	first   time.Time     // request, in its zone
	begins  time.Time     // by the wall clock
	lead    time.Duration // from there to the first request, which is negative after a warm-up
	period  time.Duration
	periods int
}

func newTimeline(run *outcome.Run, end time.Duration) timeline {
	const fewestBars = 5
	start := wallClock(run.Start.Add(run.WarmUp))
	t := timeline{first: run.Start, period: roundSpan(max((end-run.WarmUp)/mostBars, time.Minute))}
	t.begins = start.Truncate(t.period)
	t.lead = start.Sub(t.begins) - run.WarmUp
	t.periods = max(t.periodOf(end)+1, fewestBars)
	return t
}

// wallClock returns the time in UTC that is written as t is, so that days and hours round as in the trip file.
func wallClock(t time.Time) time.Time {
	_, offset := t.Zone()
	return t.UTC().Add(time.Duration(offset) * time.Second)
}

func lastRequest(run *outcome.Run) (last time.Duration) {
	for i := range run.Rides {
		last = max(last, run.Rides[i].Requested)
	}
	return last
}

func lastDropoff(run *outcome.Run) (last time.Duration) {
	for ride := range rides(run, outcome.Complete) {
		last = max(last, ride.DroppedOff)
	}
	return last
}

// periodOf returns the period of a time since the first request.
func (t timeline) periodOf(d time.Duration) int { return int(max(0, t.lead+d) / t.period) }

// startOf returns when a period begins, since the first request.
func (t timeline) startOf(period int) time.Duration { return time.Duration(period)*t.period - t.lead }

// middles returns where on the axis each period has its middle.
func (t timeline) middles() []float64 {
	at := make([]float64, t.periods)
	for i := range at {
		at[i] = float64(i) + 0.5
	}
	return at
}

// axis counts periods, and marks round times.
func (t timeline) axis() axis {
	const mostTicks, month = 6, 31 * day
	whole := time.Duration(t.periods) * t.period
	step := roundSpan(whole / mostTicks)
	at, next, layout := t.begins.Truncate(step), func(at time.Time) time.Time { return at.Add(step) }, "15:04"
	switch {
	case step > 14*day:
		months := int(step/month) + 1
		at, layout = time.Date(t.begins.Year(), 1, 1, 0, 0, 0, 0, time.UTC), "Jan ’06"
		next = func(at time.Time) time.Time { return at.AddDate(0, months, 0) }
	case step >= day:
		layout = "2 Jan"
	}
	x := axis{max: float64(t.periods)}
	for ; at.Sub(t.begins) <= whole; at = next(at) {
		label := at.Format(layout)
		if step < day { // the clocks may have changed since the timeline began
			label = t.first.Add(at.Sub(t.begins) - t.lead).Format(layout)
		}
		if label == "00:00" && at.Year() > 1970 {
			label = at.Format("2 Jan")
		}
		if !at.Before(t.begins) {
			x.ticks = append(x.ticks, plot.Tick{Value: share(at.Sub(t.begins), t.period), Label: label})
		}
	}
	return x
}
