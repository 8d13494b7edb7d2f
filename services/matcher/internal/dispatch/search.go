package dispatch

import (
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	// retryEvery is how often a searching ride is tried on the whole fleet.
	retryEvery = 5 * time.Second
	// lead is how long before its time a ride that was booked ahead begins to search.
	lead = 10 * time.Minute
	// coolOff is how long a vehicle is passed over for a ride that it let lapse or handed back.
	coolOff = time.Minute
)

// refusal keeps a ride from being offered to a vehicle again, for good or until a time.
type refusal struct {
	vehicle string
	until   time.Time
}

// noteRefusal learns from an event of the ride whom not to ask again.
func (r *ride) noteRefusal(e events.Event) {
	switch {
	case r.State.Ended():
		r.refusals = nil
	case r.State != events.Searching:
	case e.Offer != nil && e.Offer.State == events.OfferDeclined:
		r.refusals = append(r.refusals, refusal{vehicle: e.Offer.Vehicle})
	case e.Offer != nil && e.Offer.State == events.OfferExpired:
		r.refusals = append(r.refusals, refusal{e.Offer.Vehicle, e.Time.Add(coolOff)})
	case e.Vehicle != nil:
		r.refusals = append(r.refusals, refusal{e.Vehicle.ID, e.Time.Add(coolOff)})
	}
}

// mayAsk reports whether a ride may be offered to a vehicle, wherever that is.
func (s *State) mayAsk(r *ride, v *vehicle) bool {
	return s.available(v) && r.suits(v) && !slices.ContainsFunc(r.refusals, func(f refusal) bool {
		return f.vehicle == v.ID && (f.until.IsZero() || s.now.Before(f.until))
	})
}

// search tries a ride on the whole fleet. If it fits nowhere, an idle vehicle is sent toward it.
func (s *State) search(r *ride) {
	if begin := r.PickupAt.Add(-lead); s.now.Before(begin) {
		r.retryAt = begin
		return
	}
	r.retryAt = s.now.Add(retryEvery)
	if !s.offerToBest(r, s.fleet) && !r.sentFor {
		s.sendToward(r)
	}
}

// offerToBest offers a ride to the vehicle to which it adds the least cost, if it fits any.
func (s *State) offerToBest(r *ride, vehicles []*vehicle) bool {
	v, at := s.cheapest(r, vehicles)
	if v != nil {
		s.offer(r, v, at)
	}
	return v != nil
}

func (s *State) cheapest(r *ride, vehicles []*vehicle) (best *vehicle, where plan.Insertion) {
	request := s.request(r)
	where.Cost = plan.Unbounded
	for _, v := range vehicles {
		if !s.mayAsk(r, v) || !s.planner.CanBeat(request, s.soonest(v, request), where.Cost) {
			continue
		}
		if at, ok := s.planner.Best(s.held(v), request, where.Cost); ok {
			best, where = v, at
		}
	}
	return best, where
}

// soonest returns when a vehicle could be at a pickup if it had nothing else to do.
func (s *State) soonest(v *vehicle, request *plan.Request) plan.Instant {
	if !v.schedule.valid {
		s.reschedule(v)
	}
	from, ready := s.start(v)
	v.schedule.origin.Set(s.weights, from)
	return ready.After(request.Reach(&v.schedule.origin))
}

// sendToward asks the nearest idle vehicle to drive to a ride's pickup. It will come too
// late for this rider, but in time for the next ones there.
func (s *State) sendToward(r *ride) {
	var nearest *vehicle
	soonest := plan.At(s.now).After(roadindex.Unreachable)
	for _, v := range s.fleet {
		if len(v.Plan) > 0 || len(v.offers) > 0 || v.MoveTo != nil || !s.mayAsk(r, v) {
			continue
		}
		if at := s.soonest(v, s.request(r)); at < soonest {
			nearest, soonest = v, at
		}
	}
	if nearest != nil {
		r.sentFor = true
		s.send(nearest, &r.Pickup)
	}
}

// send sets where an idle vehicle is asked to go, or with nil clears that.
func (s *State) send(v *vehicle, to *events.Place) {
	next := v.edit()
	next.MoveTo = to
	s.emit(events.Event{Type: events.VehicleSent, Vehicle: next})
}
