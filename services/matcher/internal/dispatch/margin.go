package dispatch

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/booking"
	"github.com/hailway/hailway/services/matcher/internal/forecast"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// emitPlan emits an event that decides a vehicle's plan, and notes the ETAs on which the decision rests: those
// from the first stop that has changed. A later detour replaces them, so that it does not pass for an error.
func (d *Dispatch) emitPlan(e events.Event) {
	before := d.vehicle(e.Vehicle.ID).Plan
	d.emit(e)
	margin, width := d.margins.Margin()
	same := true
	for i, stop := range e.Vehicle.Plan {
		same = same && i < len(before) && sameStop(before[i], stop)
		r, isRide := d.jobs[stop.Job()].(*ride)
		if same || !isRide || stop.ETA.IsZero() {
			continue
		}
		eta := &forecast.ETA{Pickup: begins(stop), Made: plan.At(d.now()), Expected: plan.At(stop.ETA), Promise: plan.At(stop.By), Width: width}
		if eta.Expected > margin.Deadline(eta.Promise, eta.Made) && *r.planned(stop) != nil {
			continue // it has run late since it was planned, which is the error to be measured
		}
		*r.planned(stop) = eta
	}
}

// scoreArrival holds the time at which a vehicle came to a pickup against the plan. One that is early waits.
func (d *Dispatch) scoreArrival(booked *booking.Ride, at time.Time) {
	r := d.ride(booked)
	if eta := r.plannedPickup; eta != nil {
		at = max(plan.At(at), r.asBooked(&d.Rooms).Pickups[0].Earliest).Time()
		d.score(eta, at)
	}
	r.plannedPickup = nil
}

// scoreDropoff holds the time at which a rider got out against the plan.
func (d *Dispatch) scoreDropoff(booked *booking.Ride, at time.Time) {
	if eta := d.ride(booked).plannedDropoff; eta != nil {
		d.score(eta, at)
	}
}

func (d *Dispatch) score(eta *forecast.ETA, at time.Time) {
	d.margins.Score(*eta, at)
	if d.config.ObserveETA != nil {
		d.config.ObserveETA(eta.Ahead(), at.Sub(eta.Expected.Time()))
	}
}

// updateMargin sizes the margin for the stops that are planned.
func (d *Dispatch) updateMargin() {
	if d.config.OnTime == 0 {
		return
	}
	var planned []forecast.ETA
	for _, v := range d.vehicles {
		for _, stop := range v.Plan {
			if r, isRide := d.jobs[stop.Job()].(*ride); isRide && *r.planned(stop) != nil {
				planned = append(planned, **r.planned(stop))
			}
		}
	}
	d.margins.Update(d.now(), planned)
}

// planned returns the field with the ETA on which one of the ride's stops was planned.
func (r *ride) planned(stop events.Stop) **forecast.ETA {
	if begins(stop) {
		return &r.plannedPickup
	}
	return &r.plannedDropoff
}

// Margin returns how long before its promise a stop that is five minutes ahead is planned.
func (d *Dispatch) Margin() time.Duration {
	_, width := d.margins.Margin()
	return time.Duration(width * float64(time.Second))
}
