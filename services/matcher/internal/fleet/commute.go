package fleet

import (
	"cmp"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
	"github.com/hailway/hailway/services/matcher/internal/limits"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	defaultRho = 0.25
	// lastStretch is the longest drive that is left to a commuter who is near their destination and has arrived.
	lastStretch roadindex.Millis = 15_000
	// atTheDoorMeters is so near that the drive does not matter.
	atTheDoorMeters = 15
)

// setDestination makes the next state of a vehicle a commuter, or no longer one, as some
// changes say. A journey goes on for as long as its destination stays and the vehicle is online.
func (f *Fleet) setDestination(next *events.Vehicle, c events.VehicleChanges) error {
	if err := limits.Rho(limits.OrElse(c.Rho, 0)); err != nil {
		return err
	}
	if c.Destination != nil && *c.Destination == (events.Place{}) {
		next.Destination, next.Rho, next.Journey = nil, nil, nil
	} else if c.Destination != nil {
		if err := f.headFor(next, *c.Destination); err != nil {
			return err
		}
	}
	switch {
	case next.Destination != nil:
		next.Rho = cmp.Or(c.Rho, next.Rho, new(defaultRho))
	case c.Rho != nil:
		return events.Invalid("rho limits a commuter's journey, and so needs a destination")
	}
	if !next.Online {
		next.Journey = nil
	}
	return nil
}

func (f *Fleet) headFor(next *events.Vehicle, destination events.Place) error {
	home, err := locate.Stop(f.weights.Graph(), "destination", destination)
	if err != nil {
		return err
	}
	if next.Destination == nil || locate.Point(*next.Destination) != home.Point() {
		next.Journey = nil
	}
	next.Destination = new(f.describe(home))
	if v := f.byID[next.ID]; v != nil && next.Online && f.located(v) && f.weights.Time(v.Whereabouts(), home) == roadindex.Unreachable {
		return events.CodeNoRoute.Errorf("there is no way by road from vehicle %q to the destination", v.ID)
	}
	return nil
}

// FollowCommuter has a commuter set out once it is known from where, and go offline on arrival. It reports whether either has happened.
func (f *Fleet) FollowCommuter(v *Vehicle) (changed bool) {
	if v.Destination == nil || !v.Online || !f.located(v) || v.Journey != nil && len(v.Plan) > 0 {
		return false
	}
	here, meters := v.Whereabouts(), v.Whereabouts().Point().MetersTo(locate.Point(*v.Destination))
	if v.Journey != nil && meters > thereMeters {
		return false
	}
	next := v.Edit()
	switch left := f.weights.Time(here, f.restore(*v.Destination)); {
	case len(v.Plan) == 0 && (meters <= atTheDoorMeters || meters <= thereMeters && left <= lastStretch):
		next = v.Offline()
	case v.Journey == nil && left < roadindex.Unreachable:
		next.Journey = &events.Journey{Origin: f.describe(here), Passed: f.describe(here), DirectSeconds: left.Seconds()}
	default:
		return false
	}
	f.journal.Emit(events.Event{Type: events.VehicleUpdated, Vehicle: next})
	return true
}

// Pass gives the next state of a vehicle its journey, moved on to a place, at which it stays for a while.
// Between such places a commuter is taken to have driven the fastest way, so that GPS noise does not add up.
func (f *Fleet) Pass(next *events.Vehicle, v *Vehicle, place roadindex.Place, stay time.Duration) {
	next.Journey = v.Journey
	if next.Journey == nil || place.IsZero() {
		return
	}
	journey := *next.Journey
	spent := roadindex.Seconds(journey.SpentSeconds + stay.Seconds())
	journey.SpentSeconds = spent.Plus(f.driven(f.restore(journey.Passed), place)).Seconds()
	journey.Passed, next.Journey = f.describe(place), &journey
}

// driven returns the time that a vehicle must have taken between two places. If it seems to
// have gone a few metres backwards, or over a road that has closed since, that is no time at all.
func (f *Fleet) driven(from, to roadindex.Place) roadindex.Millis {
	there := f.weights.Time(from, to)
	if there == roadindex.Unreachable || from.Point().MetersTo(to.Point()) < thereMeters && f.weights.Time(to, from) < there {
		return 0
	}
	return there
}

// Commute is a commuter's journey as the planner needs it. It is zero for any other vehicle.
type Commute struct {
	Destination *plan.Stop
	passed      roadindex.Place
	budget      plan.Instant // what is left of the limit, from there
}

// CommuteOf returns a vehicle's journey, which holds until its stored state changes.
func (f *Fleet) CommuteOf(v *Vehicle) Commute {
	j := v.Journey
	if j == nil {
		return Commute{}
	}
	limit := roam.Limit(roadindex.Seconds(j.DirectSeconds), *v.Rho)
	return Commute{
		Destination: &plan.Stop{Kind: plan.Destination, Place: f.restore(*v.Destination)},
		passed:      f.restore(j.Passed), budget: plan.Instant(limit) - plan.Instant(roadindex.Seconds(j.SpentSeconds)),
	}
}

// ArriveBy returns by when a commuter who can set out at an instant must be at their destination.
func (f *Fleet) ArriveBy(v *Vehicle, c Commute, ready plan.Instant) plan.Instant {
	return ready + c.budget - plan.Instant(f.driven(c.passed, v.Whereabouts()))
}

// OffMap reports whether this map has no road at a commuter's destination.
func (f *Fleet) OffMap(v *Vehicle) bool {
	return v.Destination != nil && f.restore(*v.Destination).IsZero()
}
