package dispatch

import (
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/services/matcher/internal/plan"
	"github.com/hailway/hailway/services/matcher/internal/schedule"
)

// Quote searches as Book does, for a ride that is never made.
func (d *Dispatch) Quote(terms *events.Ride) events.Quote {
	r := newRide(d.Rides.Draft(terms), new(history))
	quote := events.Quote{Pickup: r.Pickup, Dropoff: r.Dropoff, DirectSeconds: r.DirectSeconds, Time: d.now()}
	v, at := d.wouldTake(r)
	if v == nil {
		return quote
	}
	g := d.Fleet.Weights().Graph()
	pickup, dropoff := at.Times()
	quote.Available, quote.Vehicle = true, v.ID
	quote.Pickup, quote.PickupETA = locate.Describe(g, at.First.Place), pickup.Time()
	quote.Dropoff, quote.DropoffETA = locate.Describe(g, at.Last.Place), dropoff.Time()
	return quote
}

// askedForLater is how many of the nearest vehicles that suit it a quote for later is tried on.
const askedForLater = 16

// wouldTake returns the vehicle that would get a ride, or nil. Today's plans say nothing of a ride beyond the next hour.
func (d *Dispatch) wouldTake(r *ride) (*vehicle, plan.Insertion) {
	if !d.Schedule.IsFurther(r.Ride, schedule.LastHour) {
		return d.bestFor(r, d.within(r))
	}
	d.near = d.Fleet.Nearest(d.near[:0], cknn.Query{To: r.From, K: askedForLater, Filter: func(id cknn.ID) bool { return d.mayAsk(r, d.vehicles[id]) }})
	for _, n := range d.near {
		if choice, err := d.Schedule.Fit(r.Ride, d.vehicles[n.ID].Vehicle, false); err == nil {
			return d.vehicles[n.ID], choice.Insertion
		}
	}
	return nil, plan.Insertion{}
}
