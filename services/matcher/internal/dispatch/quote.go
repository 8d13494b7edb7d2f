package dispatch

import (
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// Quote searches as Book does, for a ride that is never made.
func (s *State) Quote(c events.Caller, q events.RideRequest) (events.Quote, error) {
	terms, err := s.newRide(c, q)
	if err != nil {
		return events.Quote{}, err
	}
	g := s.weights.Graph()
	r := &ride{Ride: terms, pickup: locate.Restore(g, terms.Pickup), dropoff: locate.Restore(g, terms.Dropoff)}
	quote := events.Quote{Pickup: r.Pickup, Dropoff: r.Dropoff, DirectSeconds: r.DirectSeconds, Time: s.now}
	v, at := s.bestFor(r, s.within(r))
	if v == nil {
		return quote, nil
	}
	var longer plan.Plan
	longer.CopyFrom(s.held(v))
	longer.Insert(at)
	for i := range longer.Len() {
		switch stop := longer.Stop(i); {
		case stop.Request.ID != r.ID:
		case stop.Kind == plan.Pickup:
			quote.Pickup, quote.PickupETA = s.describePlace(stop.Place), eta(&longer, i)
		default:
			quote.Dropoff, quote.DropoffETA = s.describePlace(stop.Place), eta(&longer, i)
		}
	}
	quote.Available = true
	if c.RunsFleet() {
		quote.Vehicle = v.ID
	}
	return quote, nil
}
