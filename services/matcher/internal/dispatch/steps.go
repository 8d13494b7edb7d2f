package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// step returns a ride that is in the state for a step, with its vehicle and the time of the step.
func (s *State) step(c events.Caller, q events.Step, name string, from events.RideState) (*ride, *vehicle, time.Time, error) {
	r, err := s.ride(c, q.ID)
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
		other := s.rides[stop.Ride]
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
	if limit := latestDropoff(ride, at); limit.Before(ride.DropoffBy) {
		ride.DropoffBy = limit // time saved by an early pickup is not for spending on detours
	}
	vehicle := s.without(v, r, events.StopPickup)
	for i := range vehicle.Plan {
		if vehicle.Plan[i].Ride == r.ID {
			vehicle.Plan[i].By = ride.DropoffBy
		}
	}
	s.dwell(vehicle, at)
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
	vehicle := s.without(v, r, events.StopDropoff)
	s.dwell(vehicle, at)
	s.emit(events.Event{Type: events.Complete.Event(), Ride: ride, Vehicle: vehicle})
	s.stir(v)
	return *ride, nil
}

func (s *State) dwell(v *events.Vehicle, from time.Time) {
	if s.config.Dwell > 0 {
		v.ReadyAt = from.Add(s.config.Dwell)
	}
}

// without returns a copy of a vehicle that lacks a ride's stops of the given kinds.
func (s *State) without(v *vehicle, r *ride, kinds ...events.StopKind) *events.Vehicle {
	next := v.edit()
	next.Plan = slices.DeleteFunc(next.Plan, func(stop events.Stop) bool {
		return stop.Ride == r.ID && slices.Contains(kinds, stop.Kind)
	})
	s.countFreeSeats(next)
	return next
}

// Cancel ends a ride before its pickup, unless it is a driver who gives it up on the way there.
func (s *State) Cancel(c events.Caller, q events.Cancellation) (events.Ride, error) {
	r, err := s.ride(c, q.ID)
	if err := cmp.Or(err, checkText("reason", q.Reason)); err != nil {
		return events.Ride{}, err
	}
	switch {
	case q.IfState != "" && r.State != q.IfState:
		return events.Ride{}, events.Conflict("the ride is %s, and not %.20s", r.State, q.IfState)
	case !r.isWaiting() && !r.awaitsPickup():
		return events.Ride{}, events.Conflict("cancel is out of turn: the ride is %s", r.State)
	case c.Role != events.Driver:
		s.end(r, events.Cancelled, cmp.Or(q.Reason, "cancelled by the "+string(c.Role)))
	case r.State == events.Offered:
		return events.Ride{}, events.Conflict("the ride is only offered; decline the offer")
	case r.State == events.Arrived:
		s.end(r, events.Cancelled, cmp.Or(q.Reason, "the rider did not show"))
	default:
		s.handBack(r)
	}
	return s.showRide(r), nil
}

// end closes a ride that has not been picked up.
func (s *State) end(r *ride, state events.RideState, reason string) {
	e := events.Event{Type: state.Event(), Ride: r.edit(state)}
	e.Ride.EndedAt, e.Ride.Reason, e.Ride.PickupETA, e.Ride.DropoffETA = s.now, reason, nil, nil
	v := s.vehicles[r.Vehicle]
	if r.awaitsPickup() {
		e.Vehicle = s.without(v, r, events.StopPickup, events.StopDropoff)
	} else if r.offer != nil {
		e.Offer, e.Ride.Vehicle = r.offer.end(events.OfferWithdrawn, "the ride is "+string(state)), ""
	}
	s.emit(e)
	if v != nil {
		s.stir(v)
	}
}

// handBackAll takes from a vehicle those of its rides that are not picked up, and chosen.
func (s *State) handBackAll(v *vehicle, chosen func(*ride) bool) {
	for _, stop := range v.Plan {
		if r := s.rides[stop.Ride]; stop.Kind == events.StopPickup && chosen(r) {
			s.handBack(r)
		}
	}
}

// handBack takes a ride from its vehicle and looks for another. If none can keep the
// promise, the wait begins anew, since a rider who was given a vehicle is not dropped.
func (s *State) handBack(r *ride) {
	v := s.vehicles[r.Vehicle]
	s.emit(events.Event{
		Type: events.Searching.Event(), Ride: r.edit(events.Searching),
		Vehicle: s.without(v, r, events.StopPickup, events.StopDropoff),
	})
	s.stir(v)
	if s.offerToBest(r, s.within(r)) {
		return
	}
	if s.now.After(startOf(r.Ride)) {
		renewed := r.edit(events.Searching)
		renewed.Renewed = true
		promise(renewed, s.now)
		s.emit(events.Event{Type: events.RideRevised, Ride: renewed})
	}
	s.search(r)
}
