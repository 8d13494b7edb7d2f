package fleet

import (
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/limits"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	// A vehicle has moved once it is movedMeters from where it stood, or movedSpan times the accuracy of its fix.
	movedMeters, movedSpan = 25, 3
	// freshFor is for how long after a fix that showed it standing a vehicle is taken to stand.
	freshFor plan.Instant = 30_000

	// A vehicle that reports no more than creeping metres a second is at any stop on its road within kerbSpan
	// times its accuracy, but no more than mostKerb metres; or with no accuracy, within usualKerb.
	creeping, kerbSpan, mostKerb, usualKerb = 1.5, 2, 50, 15
	// cellDegrees is the side of the cells in which such vehicles are filed: over mostKerb, up to 75 degrees of latitude.
	cellDegrees = 0.002
)

// progress is what tells whether a vehicle gets on.
type progress struct {
	stoodAt roadindex.Point // where it last moved to
	// since is when it last moved, made a stop, or was given something to drive to.
	since plan.Instant
	// driven is set once it has moved, or made a stop, since it was found stuck.
	driven   bool
	accuracy float64 // of its last fix; 0 if unknown
	// kerbMeters is how near a stop must be for the vehicle to be at it. It is 0 unless the vehicle reports standing.
	kerbMeters float64
}

// note takes in a position at the vehicle's new place.
func (f *Fleet) note(v *Vehicle, p *events.Fix, before roadindex.Place) {
	accuracy := limits.OrElse(p.Accuracy, 0)
	v.accuracy = accuracy
	if before.IsZero() || v.place.Point().MetersTo(v.stoodAt) > max(movedMeters, movedSpan*accuracy) {
		v.stoodAt, v.since, v.driven = v.place.Point(), max(v.since, v.seen), !before.IsZero()
	}
	if p.Speed == nil && v.place == before { // a sign of life says nothing new
		return
	}
	f.fileAtKerb(v, before, false)
	v.kerbMeters = 0
	switch {
	case p.Speed == nil || *p.Speed > creeping:
	case accuracy == 0:
		v.kerbMeters = usualKerb
	case accuracy >= 0.5: // a finer fix is exact
		v.kerbMeters = min(kerbSpan*accuracy, mostKerb)
	}
	f.fileAtKerb(v, v.place, true)
}

// Excuse starts anew the time for which a vehicle has stood, at an instant.
func (v *Vehicle) Excuse(until plan.Instant) { v.since = max(v.since, until) }

// Standing returns for how long a vehicle has not moved, counted from when it had to set out at the earliest.
func (f *Fleet) Standing(v *Vehicle, setOut plan.Instant) time.Duration {
	until := min(plan.At(f.journal.Now()), v.seen+freshFor)
	return time.Duration(max(until-max(v.since, setOut), 0)) * time.Millisecond
}

// IsNoisy reports whether a vehicle's last fix may have put it on the wrong road.
func (v *Vehicle) IsNoisy() bool { return v.accuracy >= 1 }

// OutOfTouch reports whether a vehicle was on the move when it was last heard from, a while ago. It may be
// anywhere along its plan, and would not hear of a change.
func (f *Fleet) OutOfTouch(v *Vehicle) bool {
	return v.drives() && plan.At(f.journal.Now())-v.seen > freshFor
}

// IsStuck reports whether a vehicle has been found stuck, and has neither moved nor made a stop since.
func (v *Vehicle) IsStuck() bool {
	return v.Trouble != nil && v.Trouble.Cause == events.CauseStuck && !v.driven
}

// SetTrouble stores a vehicle's trouble, or with an empty cause that it has none, unless that is no news.
func (f *Fleet) SetTrouble(v *Vehicle, cause events.Cause, text string) {
	if cause == events.CauseStuck {
		v.driven = false
	}
	if v.Trouble == nil && cause == "" || v.Trouble != nil && v.Trouble.Cause == cause {
		return
	}
	next := v.Edit()
	next.Trouble = nil
	if cause != "" {
		next.Trouble, next.MoveTo = &events.Trouble{Cause: cause, Since: f.journal.Now(), Text: text}, nil
	}
	f.journal.Emit(events.Event{Type: events.VehicleTrouble, Vehicle: next})
}

type cell struct{ east, north int32 }

func cellOf(p roadindex.Point) cell {
	return cell{int32(math.Floor(p.Lon / cellDegrees)), int32(math.Floor(p.Lat / cellDegrees))}
}

func (f *Fleet) fileAtKerb(v *Vehicle, at roadindex.Place, in bool) {
	if v.kerbMeters == 0 {
		return
	}
	c := cellOf(at.Point())
	f.atKerb[c] = slices.DeleteFunc(f.atKerb[c], func(other *Vehicle) bool { return other == v })
	if in {
		f.atKerb[c] = append(f.atKerb[c], v)
	}
}

// IsAt returns the test of whether a vehicle that stands is at a stop already, although its position may
// be a little past it. It is nil for one that drives or is placed exactly, and holds whatever the vehicle does next.
func (f *Fleet) IsAt(v *Vehicle) func(stop roadindex.Place) bool {
	if v.kerbMeters == 0 || !v.waitsAt.IsZero() {
		return nil
	}
	g, here, meters := f.weights.Graph(), v.place, v.kerbMeters
	return func(stop roadindex.Place) bool {
		const metersPerDegree = 111_000
		return math.Abs(stop.Point().Lat-here.Point().Lat)*metersPerDegree <= meters && stop.Point().MetersTo(here.Point()) <= meters && meet(g, here, stop)
	}
}

// meet reports whether two places lie on one road, or on two that meet: not on a bridge and the street under it.
func meet(g *roadindex.Graph, a, b roadindex.Place) bool {
	ends := func(p roadindex.Place) (roadindex.Junction, roadindex.Junction) {
		if j, ok := p.Junction(); ok {
			return j, j
		}
		return g.Ends(p.Edge())
	}
	a1, a2 := ends(a)
	b1, b2 := ends(b)
	return a1 == b1 || a1 == b2 || a2 == b1 || a2 == b2
}

// StandingAt returns the vehicles that are at a stop by IsAt, however long their way to it by road.
func (f *Fleet) StandingAt(stop roadindex.Place) (found []*Vehicle) {
	if len(f.atKerb) == 0 || stop.IsZero() {
		return nil
	}
	center := cellOf(stop.Point())
	for i := range int32(9) {
		for _, v := range f.atKerb[cell{center.east + i%3 - 1, center.north + i/3 - 1}] {
			if isAt := f.IsAt(v); isAt != nil && isAt(stop) {
				found = append(found, v)
			}
		}
	}
	return found
}
