package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// step returns a ride that is in the state for a step, with its vehicle and the time of the step.
func (s *State) step(c events.Caller, q events.Step, name string, from events.RideState) (*ride, *vehicle, time.Time, error) {
	r, err := s.visibleRide(c, q.ID)
	if err != nil {
		return nil, nil, time.Time{}, err
	}
	if r.State != from {
		return nil, nil, time.Time{}, events.Conflict("%s is out of turn: the ride is %s, and must be %s", name, r.State, from)
	}
	at := s.now
	if !q.Time.IsZero() && q.Time.Before(at) { // but no earlier than the step before
		at = max(plan.At(q.Time), plan.At(r.RequestedAt), plan.At(r.ArrivedAt), plan.At(r.PickedUpAt)).Time()
	}
	return r, s.vehicles[r.Vehicle], at, nil
}

// Arrive notes that a vehicle is at a pickup, whatever its plan or its GPS says.
func (s *State) Arrive(c events.Caller, q events.Step) (events.Ride, error) {
	r, v, at, err := s.step(c, q, "arrive", events.Assigned)
	if err != nil {
		return events.Ride{}, err
	}
	s.withdrawOffers(r, "the ride's own vehicle has arrived")
	ride := r.edit(events.Arrived)
	ride.ArrivedAt = at
	s.emit(events.Event{Type: events.Arrived.Event(), Ride: ride, Vehicle: s.bringForward(v, r)})
	return *ride, nil
}

// bringForward returns a vehicle with a ride's pickup next, or nil if it is. Stops that were
// planned before it at the same place stay before it, so that riders get out first.
func (s *State) bringForward(v *vehicle, r *ride) *events.Vehicle {
	last := slices.IndexFunc(v.Plan, func(stop events.Stop) bool { return stop.Ride == r.ID })
	var here, elsewhere []events.Stop
	for _, stop := range v.Plan[:last+1] {
		other := s.ride(stop.Ride)
		if stop.Kind == events.StopPickup && other.pickup == r.pickup ||
			stop.Kind == events.StopDropoff && other.dropoff == r.pickup && other.State == events.Onboard {
			here = append(here, stop)
		} else {
			elsewhere = append(elsewhere, stop)
		}
	}
	if len(elsewhere) == 0 {
		return nil
	}
	next := v.edit()
	next.Plan = slices.Concat(here, elsewhere, v.Plan[last+1:])
	return next
}

// PickUp notes that a rider has got in.
func (s *State) PickUp(c events.Caller, q events.Step) (events.Ride, error) {
	r, v, at, err := s.step(c, q, "pickup", events.Arrived)
	if err != nil {
		return events.Ride{}, err
	}
	if taken, _ := s.aboard(v.Plan); taken+r.Seats > v.Seats {
		return events.Ride{}, events.Conflict("the ride needs %d seats and %d are free; drop riders off first", r.Seats, v.Seats-taken)
	}
	ride := r.edit(events.Onboard)
	ride.PickedUpAt, ride.PickupETA = at, &at
	if limit := latestArrival(ride, at); limit.Before(ride.DropoffBy) {
		ride.DropoffBy = limit // time saved by an early pickup is not for spending on detours
	}
	vehicle := s.without(v, r.ID, events.StopPickup)
	for i := range vehicle.Plan {
		if vehicle.Plan[i].Ride == r.ID {
			vehicle.Plan[i].By = ride.DropoffBy.Add(-lastWalk(ride))
		}
	}
	s.stopAt(vehicle, v, r.pickup, at, s.config.Dwell)
	s.emit(events.Event{Type: events.Onboard.Event(), Ride: ride, Vehicle: vehicle})
	return *ride, nil
}

// DropOff completes a ride.
func (s *State) DropOff(c events.Caller, q events.Step) (events.Ride, error) {
	r, v, at, err := s.step(c, q, "dropoff", events.Onboard)
	if err != nil {
		return events.Ride{}, err
	}
	ride := r.edit(events.Complete)
	ride.EndedAt, ride.DropoffETA = at, &at
	ride.Late = isLate(ride)
	vehicle := s.without(v, r.ID)
	s.stopAt(vehicle, v, r.dropoff, at, s.config.Dwell)
	s.emit(events.Event{Type: events.Complete.Event(), Ride: ride, Vehicle: vehicle})
	s.stir(v)
	s.followCommuter(v)
	return *ride, nil
}

// stopAt notes in the next state of a vehicle that it has made a stop at the given time, and stays for a while.
func (s *State) stopAt(next *events.Vehicle, v *vehicle, place roadindex.Place, at time.Time, dwell time.Duration) {
	if dwell > 0 {
		next.ReadyAt = at.Add(dwell)
	}
	v.leave(place, plan.At(at.Add(dwell)))
	next.Journey = v.Journey
	s.pass(next, place, dwell)
}

// Cancel ends a ride before its pickup, unless it is a driver who gives it up on the way there.
func (s *State) Cancel(c events.Caller, q events.Cancellation) (events.Ride, error) {
	r, err := s.visibleRide(c, q.ID)
	if err := cmp.Or(err, checkText("reason", q.Reason)); err != nil {
		return events.Ride{}, err
	}
	switch {
	case q.IfState != "" && r.State != q.IfState:
		return events.Ride{}, events.Conflict("the ride is %s, and not %.20s", r.State, q.IfState)
	case !r.isWaiting() && !r.awaitsPickup():
		return events.Ride{}, events.Conflict("cancel is out of turn: the ride is %s", r.State)
	case c.Role != events.Driver:
		s.endRide(r, events.Cancelled, cmp.Or(q.Reason, "cancelled by the "+string(c.Role)))
	case r.State == events.Offered:
		return events.Ride{}, events.Conflict("the ride is only offered; decline the offer")
	case r.State == events.Arrived:
		s.endRide(r, events.Cancelled, cmp.Or(q.Reason, "the rider did not show"))
	default:
		r.release(s, s.vehicles[r.Vehicle])
	}
	return s.showRide(r), nil
}

// endRide closes a ride that has not been picked up.
func (s *State) endRide(r *ride, state events.RideState, reason string) {
	e := events.Event{Type: state.Event(), Ride: r.edit(state)}
	e.Ride.EndedAt, e.Ride.Reason, e.Ride.PickupETA, e.Ride.DropoffETA = s.now, reason, nil, nil
	v := s.vehicles[r.Vehicle]
	why := "the ride is " + string(state)
	if r.State == events.Offered {
		e.Offer, e.Ride.Vehicle = r.offers[0].end(events.OfferWithdrawn, why), ""
	} else if r.awaitsPickup() {
		s.withdrawOffers(r, why)
		e.Vehicle = s.without(v, r.ID)
	}
	s.emit(e)
	if v != nil {
		s.stir(v)
	}
}
