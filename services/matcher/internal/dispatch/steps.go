package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/booking"
	"github.com/hailway/hailway/services/matcher/internal/plan"
	"github.com/hailway/hailway/services/matcher/internal/schedule"
)

// step checks that a ride is in the state for a step, and returns its vehicle and the time of the step.
func (d *Dispatch) step(r *booking.Ride, q events.StepDetails, name string, from events.RideState) (*vehicle, time.Time, error) {
	if r.State != from {
		return nil, time.Time{}, events.CodeOutOfTurn.Errorf("%s is out of turn: the ride is %s, and must be %s", name, r.State, from)
	}
	return d.vehicle(r.Vehicle), d.timeOf(q.Time, r.RequestedAt, r.ArrivedAt, r.PickedUpAt), nil
}

// timeOf returns when a step was taken: at the time that it gives, but not in the future, nor before any earlier step.
func (d *Dispatch) timeOf(given time.Time, earlier ...time.Time) time.Time {
	if given.IsZero() || given.After(d.now()) {
		return d.now()
	}
	at := plan.At(given)
	for _, step := range earlier {
		at = max(at, plan.At(step))
	}
	return at.Time()
}

// Reclaim gives a ride back to the vehicle that lost it, whose driver says that it is at the pickup after all.
func (d *Dispatch) Reclaim(r *booking.Ride, vehicle string) error {
	return d.takeOverNow(r, d.vehicle(vehicle))
}

// Arrive notes that a vehicle is at a pickup, whatever its plan or its GPS says, from an hour before the ride's time.
func (d *Dispatch) Arrive(r *booking.Ride, q events.StepDetails) error {
	v, at, err := d.step(r, q, "arrive", events.Assigned)
	switch {
	case err != nil:
	case d.Schedule.IsFurther(r, schedule.LastHour):
		err = events.CodeTooEarly.Errorf("arrive is too early: the ride is for %s, and its driver can arrive from an hour before", r.PickupAt.Format(time.RFC3339))
	case r.Reserved:
		err = d.takeOverNow(r, v)
	}
	if err != nil {
		return err
	}
	d.withdrawOffers(d.ride(r), "the ride's own vehicle has arrived")
	d.scoreArrival(r, at)
	next := r.Edit(events.Arrived)
	booking.Arrive(next, at, d.config.NoShowWait)
	d.emit(events.Event{Type: events.Arrived.Event(), Ride: next, Vehicle: d.bringForward(v, r)})
	return nil
}

// bringForward returns a vehicle with a ride's pickup next, or nil if it is. Stops that were
// planned before it at the same place stay before it, so that riders get out first.
func (d *Dispatch) bringForward(v *vehicle, r *booking.Ride) *events.Vehicle {
	last := slices.IndexFunc(v.Plan, func(stop events.Stop) bool { return stop.Ride == r.ID })
	var here, elsewhere []events.Stop
	for _, stop := range v.Plan[:last+1] {
		if d.canBeMadeAt(stop, r) {
			here = append(here, stop)
		} else {
			elsewhere = append(elsewhere, stop)
		}
	}
	if len(elsewhere) == 0 {
		return nil
	}
	next := v.Edit()
	next.Plan = slices.Concat(here, elsewhere, v.Plan[last+1:])
	return next
}

// canBeMadeAt reports whether a vehicle that is at a ride's pickup can make a stop right there.
func (d *Dispatch) canBeMadeAt(stop events.Stop, r *booking.Ride) bool {
	other := d.Rides.Get(stop.Ride)
	switch stop.Kind {
	case events.StopPickup:
		return other.From == r.From
	case events.StopDropoff:
		return other.To == r.From && other.State == events.Onboard
	case events.StopTask:
	}
	return false
}

// PickUp notes that a rider has got in.
func (d *Dispatch) PickUp(r *booking.Ride, q events.StepDetails) error {
	v, at, err := d.step(r, q, "pickup", events.Arrived)
	if err != nil {
		return err
	}
	switch aboard := d.aboard(v.Plan); {
	case aboard.Private > 0 || !r.Shared && aboard.Seats > 0:
		return events.CodePrivateRide.Errorf("a private ride would be shared; drop riders off first")
	case r.Seats > aboard.Free(v.Seats):
		return events.CodeSeats.Errorf("the ride needs %d seats and %d are free; drop riders off first", r.Seats, aboard.Free(v.Seats))
	}
	e := events.Event{Type: events.Onboard.Event(), Ride: r.Edit(events.Onboard), Vehicle: d.without(v, r.ID, events.StopPickup)}
	booking.Board(e.Ride, at)
	restate(e.Vehicle, e.Ride)
	d.Fleet.StopAt(e.Vehicle, v.Vehicle, r.From, at, d.Rides.Dwell())
	d.emit(e)
	return nil
}

// DropOff completes a ride.
func (d *Dispatch) DropOff(r *booking.Ride, q events.StepDetails) error {
	v, at, err := d.step(r, q, "dropoff", events.Onboard)
	if err != nil {
		return err
	}
	d.scoreDropoff(r, at)
	e := events.Event{Type: events.Complete.Event(), Ride: r.Edit(events.Complete), Vehicle: d.without(v, r.ID)}
	e.Ride.EndedAt, e.Ride.DropoffETA = at, &at
	e.Ride.Late = booking.IsLate(e.Ride)
	d.Fleet.StopAt(e.Vehicle, v.Vehicle, r.To, at, d.Rides.Dwell())
	d.emit(e)
	d.markChanged(v)
	d.followCommuter(v)
	return nil
}

// GiveUpRide is a driver's cancellation before the pickup. Once the driver has arrived and the rider's time is up, it is a
// no-show. Before that it hands the ride back.
func (d *Dispatch) GiveUpRide(r *booking.Ride, q events.CancellationDetails) error {
	switch {
	case r.LacksVehicle():
		return events.CodeOutOfTurn.Errorf("the ride is only offered; decline the offer")
	case r.State == events.Arrived && !d.timeOf(q.Time, r.ArrivedAt).Before(r.NoShowFrom):
		d.EndRide(r, events.Cancelled, cmp.Or(q.Reason, "the rider did not show"), q.Time)
	default:
		d.handBack(d.ride(r), d.vehicle(r.Vehicle), whyGivenUp)
	}
	return nil
}

// EndRide closes an open ride that has not been completed: at the given time, or if that is zero now.
func (d *Dispatch) EndRide(booked *booking.Ride, state events.RideState, reason string, at time.Time) {
	r, v, ended := d.ride(booked), d.vehicle(booked.Vehicle), "the ride is "+string(state)
	e := events.Event{Type: state.Event(), Ride: r.Edit(state)}
	e.Ride.EndedAt, e.Ride.Reason = d.timeOf(at, r.RequestedAt, r.ArrivedAt, r.PickedUpAt), reason
	e.Ride.PickupETA, e.Ride.DropoffETA = nil, nil
	if r.State == events.Offered {
		e.Offer, e.Ride.Vehicle = r.open[0].end(events.OfferWithdrawn, ended), ""
	} else if v != nil {
		d.withdrawOffers(r, ended)
		e.Vehicle = d.losing(v, r.ID, whyCancelled(reason))
	}
	d.emit(e)
	if v != nil {
		d.markChanged(v)
	}
}
