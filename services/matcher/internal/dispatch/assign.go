package dispatch

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// forcedSlack is how much later than its ETAs a ride that was forced on a vehicle is promised.
const forcedSlack = time.Minute

// Assign gives a ride to the vehicle that a dispatcher has chosen, without an offer. The ride keeps it.
func (s *State) Assign(c events.Caller, q events.Assignment) (events.Ride, error) {
	r, err := s.visibleRide(c, q.ID)
	if err != nil {
		return events.Ride{}, err
	}
	v, err := s.vehicle(c, q.Vehicle)
	switch {
	case err != nil:
		return events.Ride{}, err
	case !r.isWaiting() && r.State != events.Assigned:
		return events.Ride{}, events.Conflict("assign is out of turn: the ride is %s", r.State)
	case !s.available(v):
		return events.Ride{}, events.Conflict("vehicle %q is offline, or its position is not known", v.ID)
	case !r.suits(v):
		return events.Ride{}, events.Conflict("vehicle %q lacks the seats or the tags that the ride needs", v.ID)
	}
	e := events.Event{Type: events.RideRevised, Ride: r.edit(r.State)}
	if r.State == events.Assigned && r.Vehicle == v.ID {
		s.withdrawOffers(r, "a dispatcher has assigned the ride")
	} else if e, err = s.force(r, v, q.Force); err != nil {
		return events.Ride{}, err
	}
	e.Ride.Pinned = true
	s.emit(e)
	return s.showRide(r), nil
}

// force returns the event that gives a ride to a vehicle: under its promise, or if need be and allowed, under a later one.
func (s *State) force(r *ride, v *vehicle, renew bool) (events.Event, error) {
	at, ok := s.planner.Best(s.firm(v), s.rideRequest(r, r.Ride), plan.Unbounded)
	if ok {
		s.withdrawOffers(r, "a dispatcher has assigned the ride")
		return s.give(r, v, at), nil
	}
	if !renew {
		return events.Event{}, events.Conflict("vehicle %q cannot keep the ride's promise along with those that it has; with force, the ride gets a later one", v.ID)
	}
	patient := r.edit(r.State)
	promise(patient, s.now.Add(maxSeconds*time.Second))
	if at, ok = s.planner.Best(s.firm(v), s.rideRequest(r, patient), plan.Unbounded); !ok {
		return events.Event{}, events.Conflict("vehicle %q has no way to the ride, or would break its own detour limit", v.ID)
	}
	s.withdrawOffers(r, "a dispatcher has assigned the ride")
	e := s.give(r, v, at)
	e.Ride.Renewed = true
	for i := range e.Vehicle.Plan {
		stop := &e.Vehicle.Plan[i]
		if stop.Ride != r.ID {
			continue
		}
		by := stop.ETA.Add(forcedSlack)
		if stop.Kind == events.StopPickup {
			stop.By = later(by, r.PickupBy)
			e.Ride.PickupBy = stop.By
		} else {
			e.Ride.DropoffBy = later(by.Add(lastWalk(e.Ride)), r.DropoffBy)
			stop.By = e.Ride.DropoffBy.Add(-lastWalk(e.Ride))
		}
	}
	return e, nil
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
