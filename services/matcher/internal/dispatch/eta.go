package dispatch

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/booking"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// eta returns when a stop is served, or the zero time if it cannot be reached.
func eta(p *plan.Plan, i int) time.Time {
	if at, reachable := p.Time(i); reachable {
		return at.Time()
	}
	return time.Time{}
}

// etaField returns the field of a ride that has the ETA of a stop, or nil if the stop is not one of the ride's.
func etaField(r *events.Ride, stop *plan.Stop) **time.Time {
	if stop.Job == nil || stop.Job.ID != r.ID {
		return nil
	}
	switch stop.Kind {
	case plan.Pickup:
		return &r.PickupETA
	case plan.Dropoff:
		return &r.DropoffETA
	case plan.Task, plan.Destination:
	}
	return nil
}

// timeStops sets the ETAs in a copy of a vehicle's plan.
func (ts *timetables) timeStops(v *vehicle, stops []events.Stop) {
	for i := range stops {
		stops[i].ETA = time.Time{}
		if v.HasPosition() {
			stops[i].ETA = eta(ts.firm(v), i)
		}
	}
}

// timeRide sets the ETAs in a copy of a ride, and whether it is late. The last ones stand while it
// is not in its vehicle's plan, or that vehicle's position is unknown.
func (ts *timetables) timeRide(v *vehicle, r *events.Ride) {
	if v == nil || r.State.Ended() || r.Reserved {
		return
	}
	if !v.HasPosition() {
		r.Late = r.Late || ts.now().After(r.DropoffBy)
		return
	}
	p := ts.firm(v)
	if r.State == events.Offered {
		p = ts.held(v)
	}
	for i := range p.Len() {
		field := etaField(r, p.Stop(i).Stop)
		if field == nil {
			continue
		}
		*field = nil
		if at := eta(p, i); !at.IsZero() {
			*field = &at
		}
	}
	r.Late = booking.IsLate(r)
}
