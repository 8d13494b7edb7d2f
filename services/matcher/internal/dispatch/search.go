package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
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
	if !s.offerToBest(r, s.within(r)) && !r.sentFor {
		s.sendToward(r)
	}
}

// within returns the vehicles that could reach a pickup in time if they had nothing else to
// do, the nearest first. The next call reuses the list.
func (s *State) within(r *ride) []cknn.Neighbor {
	left := plan.At(r.PickupBy) - plan.At(s.now)
	if left < 0 {
		return nil
	}
	s.near = s.locator.Nearest(s.near[:0], cknn.Query{To: r.pickup, Within: roadindex.Millis(min(left+1, plan.Instant(roadindex.Unreachable)))})
	return s.near
}

// among is within for a few vehicles.
func (s *State) among(r *ride, vehicles []*vehicle) []cknn.Neighbor {
	s.near = s.near[:0]
	for _, v := range vehicles {
		if s.available(v) {
			reach := s.request(r).Reach(s.origin(v))
			s.near = append(s.near, cknn.Neighbor{ID: cknn.ID(v.number), Time: reach})
		}
	}
	slices.SortFunc(s.near, func(a, b cknn.Neighbor) int { return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.ID, b.ID)) })
	return s.near
}

// offerToBest offers a ride to the vehicle to which it adds the least cost, if it fits any.
// Of equals that is the nearer, and then the one that joined the fleet first.
func (s *State) offerToBest(r *ride, near []cknn.Neighbor) bool {
	request, now := s.request(r), plan.At(s.now)
	var best *vehicle
	where := plan.Insertion{Cost: plan.Unbounded}
	for _, n := range near {
		if !s.planner.CanBeat(request, now.After(n.Time), where.Cost) {
			break
		}
		if v := s.fleet[n.ID]; s.mayAsk(r, v) {
			if at, ok := s.planner.Best(s.held(v), request, where.Cost); ok {
				best, where = v, at
			}
		}
	}
	if best != nil {
		s.offer(r, best, where)
	}
	return best != nil
}

// sendToward asks the nearest idle vehicle to drive to a ride's pickup. It will come too
// late for this rider, but in time for the next ones there.
func (s *State) sendToward(r *ride) {
	idle := func(v *vehicle) bool {
		return len(v.Plan) == 0 && len(v.offers) == 0 && v.MoveTo == nil && s.mayAsk(r, v)
	}
	if !slices.ContainsFunc(s.fleet, idle) {
		return
	}
	nearest := s.locator.Nearest(nil, cknn.Query{To: r.pickup, K: 1, Filter: func(id cknn.ID) bool { return idle(s.fleet[id]) }})
	if len(nearest) > 0 {
		r.sentFor = true
		s.send(s.fleet[nearest[0].ID], &r.Pickup)
	}
}

// send sets where an idle vehicle is asked to go, or with nil clears that.
func (s *State) send(v *vehicle, to *events.Place) {
	next := v.edit()
	next.MoveTo = to
	s.emit(events.Event{Type: events.VehicleSent, Vehicle: next})
}
