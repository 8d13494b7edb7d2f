package board

import (
	"cmp"
	"math"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

const (
	// samples is the number of points in a history.
	samples = 31
	// trailing is how many steps of a history each of its counts and means looks back.
	trailing = 5
	// shortestHistory is for a fleet that has only just begun.
	shortestHistory = 2 * time.Minute
)

// Figures say how the service is doing.
type Figures struct {
	Waiting         int      `json:"waiting" doc:"Rides that are due and not yet picked up."`
	Unassigned      int      `json:"unassigned" doc:"Those of them that have no vehicle."`
	Aboard          int      `json:"aboard" doc:"Riders in vehicles."`
	Occupancy       *float64 `json:"occupancy" doc:"Riders for each vehicle that has any."`
	Served          int      `json:"served" doc:"Rides completed in the last hour."`
	Unserved        int      `json:"unserved" doc:"In the last hour."`
	MeanWaitSeconds *float64 `json:"mean_wait_seconds" doc:"Of the pickups of the last hour."`
	Late            int      `json:"late" doc:"Those of the rides served that missed their first promise, at the pickup or the drop-off."`
	OnTimeShare     *float64 `json:"on_time_share" doc:"The share of the rides served that kept it, from 0 to 1."`

	History FigureHistory `json:"history"`
}

// FigureHistory has a value for each step, the last of which is now. It reaches back to the first ride, up to an hour.
type FigureHistory struct {
	StepSeconds     float64    `json:"step_seconds"`
	Waiting         []int      `json:"waiting"`
	Served          []int      `json:"served" doc:"Over the five steps up to each."`
	MeanWaitSeconds []*float64 `json:"mean_wait_seconds" doc:"Over the five steps up to each."`
	Occupancy       []*float64 `json:"occupancy"`
	OnTimeShare     []*float64 `json:"on_time_share" doc:"Over the five steps up to each."`
}

type mean struct{ sum, count float64 }

func (m *mean) add(x float64) { m.sum, m.count = m.sum+x, m.count+1 }

func (m mean) value() *float64 {
	if m.count == 0 {
		return nil
	}
	return new(math.Round(m.sum/m.count*100) / 100)
}

// onTimeShare is rounded down, so that it is 1 only if no ride was late.
func onTimeShare(served, late int) *float64 {
	if served == 0 {
		return nil
	}
	return new(float64(1000*(served-late)/served) / 1000)
}

// tally adds up rides into samples.
type tally struct {
	Figures
	now       time.Time
	step      time.Duration
	wait      mean
	waits     [samples]mean
	occupancy [samples]mean
	late      [samples]int
	occupied  map[string]uint32 // for each vehicle, a bit for each sample in which it has riders
}

// Figures works out the figures at a time.
func (b *Board) Figures(now time.Time) Figures {
	b.mu.Lock()
	defer b.mu.Unlock()
	span := shortestHistory
	for _, r := range b.rides {
		span = max(span, now.Sub(r.Since))
	}
	t := tally{now: now, step: min(span, Memory) / (samples - 1), occupied: map[string]uint32{}}
	t.History = FigureHistory{StepSeconds: t.step.Seconds(), Waiting: make([]int, samples), Served: make([]int, samples)}
	for _, r := range b.rides {
		t.addWait(r)
		t.addJourney(r)
	}
	for i := range samples {
		t.History.MeanWaitSeconds = append(t.History.MeanWaitSeconds, t.waits[i].value())
		t.History.Occupancy = append(t.History.Occupancy, t.occupancy[i].value())
		t.History.OnTimeShare = append(t.History.OnTimeShare, onTimeShare(t.History.Served[i], t.late[i]))
	}
	t.OnTimeShare = onTimeShare(t.Served, t.Late)
	last := t.occupancy[samples-1]
	t.Waiting, t.Aboard, t.Occupancy, t.MeanWaitSeconds = t.History.Waiting[samples-1], int(last.sum), last.value(), t.wait.value()
	return t.Figures
}

// sample returns the first sample at or after a time, which may lie before the history. What is
// yet to come, or has no time, lies past its end.
func (t *tally) sample(at time.Time) int {
	if at.IsZero() || at.After(t.now) {
		return samples
	}
	return samples - 1 - int(t.now.Sub(at)/t.step)
}

// each calls f for the samples from first up to end that the history has.
func each(first, end int, f func(int)) {
	for i := max(first, 0); i < min(end, samples); i++ {
		f(i)
	}
}

func (t *tally) addWait(r *ride) {
	each(t.sample(r.Since), t.sample(cmp.Or(r.pickedUp, r.EndedAt)), func(i int) { t.History.Waiting[i]++ })
	switch {
	case (r.State == events.Searching || r.State == events.Offered) && !r.Since.After(t.now):
		t.Unassigned++
	case r.State == events.Unserved && t.now.Sub(r.EndedAt) <= Memory:
		t.Unserved++
	case !r.pickedUp.IsZero() && t.now.Sub(r.pickedUp) <= Memory:
		seconds, at := max(0, r.pickedUp.Sub(r.Since).Seconds()), t.sample(r.pickedUp)
		t.wait.add(seconds)
		each(at, at+trailing, func(i int) { t.waits[i].add(seconds) })
	}
}

func (t *tally) addJourney(r *ride) {
	if r.pickedUp.IsZero() {
		return
	}
	occupied, end := t.occupied[r.Vehicle], t.sample(r.EndedAt)
	each(t.sample(r.pickedUp), end, func(i int) {
		t.occupancy[i].sum += float64(r.seats)
		if occupied&(1<<i) == 0 {
			t.occupancy[i].count++
			occupied |= 1 << i
		}
	})
	t.occupied[r.Vehicle] = occupied
	if r.State == events.Complete && t.now.Sub(r.EndedAt) <= Memory {
		t.Served++
		each(end, end+trailing, func(i int) { t.History.Served[i]++ })
		if r.Late || r.renewed {
			t.Late++
			each(end, end+trailing, func(i int) { t.late[i]++ })
		}
	}
}
