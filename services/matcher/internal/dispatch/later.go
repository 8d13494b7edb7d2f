package dispatch

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/booking"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// takeOverEvery is how often the reserved rides are looked at.
const takeOverEvery = 10 * time.Second

// reserve gives a ride for later to a vehicle. It waits in the schedule, and not in the plan.
func (d *Dispatch) reserve(r *ride, v *vehicle, q events.AssignmentDetails) error {
	next, err := d.Schedule.Reserve(r.Ride, v.Vehicle, q.Force)
	if err != nil {
		return err
	}
	d.withdrawOffers(r, assignedByHand)
	d.emit(events.Event{Type: d.changeVehicle(r, v, whyReassigned), Ride: next})
	return nil
}

// putOff takes a ride for later out of its vehicle's plan. It stays that vehicle's.
func (d *Dispatch) putOff(r *ride, v *vehicle) {
	d.emit(events.Event{Type: events.RideRevised, Ride: d.Schedule.Return(r.Ride), Vehicle: d.without(v, r.ID)})
	d.markChanged(v)
}

// takeOverReserved puts into their vehicles' plans the reserved rides that are due. One whose vehicle is
// still away, or cannot make it, when its search must begin looks for another.
func (d *Dispatch) takeOverReserved() {
	for _, r := range d.Schedule.Approaching() {
		v := d.vehicle(r.Vehicle)
		if d.takeOver(r, v) || d.Schedule.IsForLater(r) || d.Fleet.AwaitsPosition(v.Vehicle) {
			continue
		}
		d.handBack(d.ride(r), v, whyUnfit)
	}
}

// takeOver reports whether a reserved ride is due and fits, and has therefore been put into its vehicle's plan.
func (d *Dispatch) takeOver(r *booking.Ride, v *vehicle) bool {
	return d.Fleet.Available(v.Vehicle) &&
		d.Schedule.IsDue(r, d.Fleet.Weights().Time(v.Whereabouts(), r.From).Duration()) && d.assign(d.ride(r), v, nil)
}

// takeOverNow puts a ride that is reserved, or reclaimed, into the plan of a vehicle whose driver says that it is at the pickup, fit or not.
func (d *Dispatch) takeOverNow(booked *booking.Ride, v *vehicle) error {
	r := d.ride(booked)
	switch {
	case !v.Online:
		return events.CodeVehicleUnavailable.Errorf("vehicle %q is offline; go online, and arrive again", v.ID)
	case v.Seats < r.Seats:
		return booking.Refuse(v.ID, plan.Seats, "")
	case !r.suits(v):
		return booking.Refuse(v.ID, plan.Tags, "")
	case r.Reserved && d.takeOver(booked, v):
		return nil
	}
	d.withdrawOffers(r, "the ride's first vehicle has arrived after all")
	request := r.request(&d.Rooms)
	at := plan.Insertion{First: request.Pickups[0], Last: request.Dropoffs[0]}
	next := d.withPlan(v, append(v.Edit().Plan, d.timetables.describeStop(at.First.Stop), d.timetables.describeStop(at.Last.Stop)))
	e := r.taken(d, v, at)
	e.Vehicle = next
	d.emitPlan(e)
	return nil
}
