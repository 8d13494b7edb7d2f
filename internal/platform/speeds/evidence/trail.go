// Package evidence turns a fleet's fixes into tallies of how long edges take.
//
// A [Trail] holds the last few fixes of one vehicle. A [Timer] lays them on the roads, leaves out the
// drives that say nothing of traffic, and divides the time of the others among their edges, as
// [Pass]es. A [Panel] weighs the passes of all vehicles against each other, and sums them up.
package evidence

import (
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

const (
	// usualNoise is taken for a fix that gives no accuracy, and one worse than coarseNoise is not used. Both are in metres.
	usualNoise, coarseNoise = 10, 30
	// Fixes are kept so many times their noise apart, and leastSpacing metres at least. Over a
	// shorter way, noise would pass for movement.
	spacingDeviations, leastSpacing = 5, 20
	// exactNoise is that below which a fix is believed as it is.
	exactNoise = 1
	// A fix is a stray if the next is back where the vehicle was, within strayTime.
	strayTime = 10 * time.Second

	// mostFixes bounds what a vehicle's backlog can hold until it is timed.
	mostFixes = 4096
	// mostHalts and mostStops bound what is remembered of a vehicle's work.
	mostHalts, mostStops = 64, 16
)

// Trail is what is remembered of one vehicle. The zero value has seen nothing.
type Trail struct {
	fixes []mapmatch.Fix // kept, and yet to be timed
	// moved is when the last of them came, by the server's clock.
	moved time.Time
	// unconfirmed is set while the last of them is the newest fix, and noise may have made it.
	unconfirmed bool
	halts       []halt
	// planned are the stops that it has yet to make, and made the last that it no longer has.
	planned, made []roadindex.Point

	open pass // of the edge that it was on when it was last timed
}

// halt is a time at which a vehicle stood for its work.
type halt struct{ from, until time.Time }

func noise(f *mapmatch.Fix) float64 {
	if f.Accuracy > 0 {
		return f.Accuracy
	}
	return usualNoise
}

func apart(a, b *mapmatch.Fix) bool {
	return a.Point.MetersTo(b.Point) >= max(leastSpacing, spacingDeviations*max(noise(a), noise(b)))
}

// Add takes the vehicle's next fix, which must have a time, and has come now. It reports false for one that is too coarse.
func (t *Trail) Add(f mapmatch.Fix, now time.Time) bool {
	n := len(t.fixes)
	if noise(&f) > coarseNoise {
		return false
	}
	unconfirmed := t.unconfirmed
	t.unconfirmed = false
	switch {
	case n > 0 && !apart(&t.fixes[n-1], &f), n >= mostFixes:
	case n > 1 && unconfirmed && f.Time.Sub(t.fixes[n-1].Time) < strayTime && !apart(&t.fixes[n-2], &f):
		t.fixes = t.fixes[:n-1] // it was a stray, and the vehicle has not moved
	default:
		t.fixes, t.moved, t.unconfirmed = append(t.fixes, f), now, noise(&f) >= exactNoise
	}
	return true
}

// Halt notes that the vehicle stood for its work, at least from one time until another.
func (t *Trail) Halt(from, until time.Time) {
	t.halts = append(t.halts[max(0, len(t.halts)+1-mostHalts):], halt{from, until})
}

// Plan notes where the vehicle is to stop, in place of what was planned before.
func (t *Trail) Plan(stops []roadindex.Point) {
	for _, stop := range t.planned {
		if !slices.Contains(stops, stop) {
			t.made = append(t.made[max(0, len(t.made)+1-mostStops):], stop)
		}
	}
	t.planned = stops
}

// halted reports whether the vehicle stood for its work at some moment from one time to another.
func (t *Trail) halted(from, until time.Time) bool {
	return slices.ContainsFunc(t.halts, func(h halt) bool { return !h.from.After(until) && !h.until.Before(from) })
}

// nearStop reports whether one of the vehicle's stops lies within some metres of a point.
func (t *Trail) nearStop(p roadindex.Point, meters float64) bool {
	near := func(stop roadindex.Point) bool { return p.MetersTo(stop) <= meters }
	return slices.ContainsFunc(t.planned, near) || slices.ContainsFunc(t.made, near)
}
