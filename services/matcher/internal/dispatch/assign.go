package dispatch

import (
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/booking"
	"github.com/hailway/hailway/services/matcher/internal/schedule"
)

const assignedByHand = "a dispatcher has assigned the ride"

// Assign gives a ride to the vehicle that a dispatcher has chosen, without an offer. The ride keeps it.
func (d *Dispatch) Assign(booked *booking.Ride, q events.AssignmentDetails) error {
	r, v := d.ride(booked), d.vehicle(q.Vehicle)
	switch {
	case r.State == events.Arrived && (!q.Force || r.Vehicle == v.ID):
		return events.CodeOutOfTurn.Errorf("assign is out of turn: the driver has arrived; with force, another vehicle gets the ride")
	case !r.LacksVehicle() && !r.AwaitsPickup():
		return events.CodeOutOfTurn.Errorf("assign is out of turn: the ride is %s", r.State)
	case d.Schedule.IsFurther(booked, schedule.LastHour):
		return d.reserve(r, v, q)
	case !d.Fleet.OnDuty(v.Vehicle):
		return events.CodeVehicleUnavailable.Errorf("vehicle %q is offline, or its position is not known", v.ID)
	case r.State == events.Assigned && r.Vehicle == v.ID && !r.Reserved:
		d.withdrawOffers(r, assignedByHand)
		pinned := r.Edit(r.State)
		pinned.Pinned = true
		d.emit(events.Event{Type: events.RideRevised, Ride: pinned})
		return nil
	}
	choice, err := d.Rides.Fit(booked, &d.planner, d.timetables.firm(v), d.Fleet.Weights(), q)
	if err != nil {
		return err
	}
	d.withdrawOffers(r, assignedByHand)
	e := d.give(r, v, choice.Insertion)
	e.Ride.Pinned = true
	if choice.Forced {
		pickup, dropoff := choice.Times()
		booking.Postpone(e.Ride, pickup.Time(), dropoff.Time())
		restate(e.Vehicle, e.Ride)
	}
	d.emitPlan(e)
	return nil
}

// restate writes a ride's places and promises into the next state of its vehicle.
func restate(v *events.Vehicle, r *events.Ride) {
	for i := range v.Plan {
		stop := &v.Plan[i]
		if stop.Ride != r.ID {
			continue
		}
		switch stop.Kind {
		case events.StopPickup:
			stop.Place, stop.By = r.Pickup, r.PickupBy
		case events.StopDropoff:
			stop.Place, stop.By = r.Dropoff, booking.DropoffPromise(r)
		case events.StopTask:
		}
	}
}
