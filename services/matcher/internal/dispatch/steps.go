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
	at := d.now()
	if !q.Time.IsZero() && q.Time.Before(at) { // but no earlier than the step before
		at = max(plan.At(q.Time), plan.At(r.RequestedAt), plan.At(r.ArrivedAt), plan.At(r.PickedUpAt)).Time()
	}
	return d.vehicle(r.Vehicle), at, nil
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
	next.ArrivedAt = at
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
	if free := v.Seats - int(d.aboard(v.Plan).Seats); r.Seats > free {
		return events.CodeSeats.Errorf("the ride needs %d seats and %d are free; drop riders off first", r.Seats, free)
	}
	e := events.Event{Type: events.Onboard.Event(), Ride: r.Edit(events.Onboard), Vehicle: d.without(v, r.ID, events.StopPickup)}
	booking.Board(e.Ride, at)
	setPromises(e.Vehicle, e.Ride)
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

// GiveUpRide is a driver's cancellation before the pickup. On the way there it hands the ride back; once there, the rider did not show.
func (d *Dispatch) GiveUpRide(r *booking.Ride, reason string) error {
	switch {
	case r.LacksVehicle():
		return events.CodeOutOfTurn.Errorf("the ride is only offered; decline the offer")
	case r.State == events.Arrived:
		d.EndRide(r, events.Cancelled, cmp.Or(reason, "the rider did not show"))
	default:
		d.handBack(d.ride(r), d.vehicle(r.Vehicle))
	}
	return nil
}

// EndRide closes a ride that has not been picked up.
func (d *Dispatch) EndRide(booked *booking.Ride, state events.RideState, reason string) {
	r, v, why := d.ride(booked), d.vehicle(booked.Vehicle), "the ride is "+string(state)
	e := events.Event{Type: state.Event(), Ride: r.Edit(state)}
	e.Ride.EndedAt, e.Ride.Reason, e.Ride.PickupETA, e.Ride.DropoffETA = d.now(), reason, nil, nil
	if r.State == events.Offered {
		e.Offer, e.Ride.Vehicle = r.open[0].end(events.OfferWithdrawn, why), ""
	} else if r.AwaitsPickup() && !r.Reserved {
		d.withdrawOffers(r, why)
		e.Vehicle = d.without(v, r.ID)
	}
	d.emit(e)
	if v != nil {
		d.markChanged(v)
	}
}
