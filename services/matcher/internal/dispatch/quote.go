package dispatch

import (
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
)

// Quote searches as Book does, for a ride that is never made.
func (d *Dispatch) Quote(terms *events.Ride) events.Quote {
	r := newRide(d.Rides.Draft(terms), new(history))
	quote := events.Quote{Pickup: r.Pickup, Dropoff: r.Dropoff, DirectSeconds: r.DirectSeconds, Time: d.now()}
	v, at := d.bestFor(r, d.within(r))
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
