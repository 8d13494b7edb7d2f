package dispatch

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// lead is how long before its time a ride that was booked ahead begins to search.
const lead = 10 * time.Minute

// ride is a stored ride, with what is known of it besides.
type ride struct {
	*events.Ride // never changed, only replaced
	work

	pickup, dropoff roadindex.Place
	request         *plan.Request // made when needed
	walks           *walks        // likewise
	sentFor         bool          // an idle vehicle has been sent toward it
}

// edit returns a copy of the stored ride in a given state, to be changed and emitted.
func (r *ride) edit(state events.RideState) *events.Ride {
	next := *r.Ride
	next.State = state
	if state == events.Searching {
		next.Vehicle, next.PickupETA, next.DropoffETA, next.ArrivedAt = "", nil, nil, time.Time{}
		next.Late, next.Pinned = false, false
	}
	return &next
}

// sameTerms reports whether the planner would see no difference between two states of a ride.
func sameTerms(a, b *events.Ride) bool {
	return a.PickupBy.Equal(b.PickupBy) && a.DropoffBy.Equal(b.DropoffBy) && choosesPoints(a) == choosesPoints(b)
}

func (r *ride) isWaiting() bool { return r.State == events.Searching || r.State == events.Offered }

// awaitsPickup reports whether the ride has a vehicle that has yet to take the rider in.
func (r *ride) awaitsPickup() bool { return r.State == events.Assigned || r.State == events.Arrived }

// movable reports whether the ride has a vehicle, and may be given another.
func (r *ride) movable() bool { return r.State == events.Assigned && !r.Pinned && len(r.offers) == 0 }

func (r *ride) vacancies() int {
	if r.State == events.Searching {
		return 1
	}
	return 0
}

func (r *ride) suits(v *vehicle) bool { return v.Seats >= r.Seats && v.hasTags(r.Tags) }

func (r *ride) searchFrom() time.Time { return r.PickupAt.Add(-lead) }

func (r *ride) deadline() time.Time { return r.PickupBy }

func (r *ride) forget() { r.request = nil }

// noteRelease learns from an event of the ride whether a vehicle has handed it back.
func (r *ride) noteRelease(e *events.Event) {
	if r.State == events.Searching && e.Vehicle != nil {
		r.refusals = append(r.refusals, refusal{e.Vehicle.ID, e.Time.Add(coolOff)})
	}
}

// startOf returns the time from which a ride's wait and delay count.
func startOf(r *events.Ride) time.Time {
	if r.PickupAt.IsZero() {
		return r.RequestedAt
	}
	return r.PickupAt
}

// promise sets the latest pickup and arrival of a ride that starts to wait at the given time.
func promise(r *events.Ride, start time.Time) {
	r.PickupBy = start.Add(duration(r.MaxWaitSeconds))
	r.DropoffBy = latestArrival(r, start)
}

func latestArrival(r *events.Ride, start time.Time) time.Time {
	return start.Add(duration(r.DirectSeconds) + duration(r.MaxDelaySeconds))
}

func duration(seconds float64) time.Duration { return roadindex.Seconds(seconds).Duration() }

func (r *ride) plan(s *State) *plan.Request {
	if choosesPoints(r.Ride) && len(r.offers) == 0 && (r.walks == nil || r.walks.setOut.Before(s.now)) {
		r.forget() // the rider would set out later now
	}
	if r.request == nil {
		r.request = s.rideRequest(r, r.Ride)
	}
	return r.request
}

// rideRequest returns a ride as the planner sees it, with the promises of terms.
func (s *State) rideRequest(r *ride, terms *events.Ride) *plan.Request {
	dwell := roadindex.Seconds(s.config.Dwell.Seconds())
	pickup := plan.Stop{Place: r.pickup, Earliest: plan.At(terms.PickupAt), Latest: plan.At(terms.PickupBy), Dwell: dwell}
	dropoff := plan.Stop{Place: r.dropoff, Latest: plan.At(terms.DropoffBy), Dwell: dwell}
	party := plan.Party{Seats: r.Seats, Private: !r.Shared, Due: plan.At(terms.DropoffBy.Add(-duration(terms.MaxDelaySeconds)))}
	pickups, dropoffs := []*plan.Stop{&pickup}, []*plan.Stop{&dropoff}
	if choosesPoints(terms) {
		pickups, dropoffs = s.walkingStops(r, &pickup, &dropoff)
	} else if walk := terms.Walk; walk != nil {
		pickup.Earliest, dropoff.Walk = plan.At(walk.ThereAt), roadindex.Seconds(walk.FromDropoff.Seconds)
		dropoff.Latest -= plan.Instant(dropoff.Walk)
	}
	return plan.NewRide(s.weights, r.ID, party, pickups, dropoffs)
}

func (r *ride) planned(s *State, _ *vehicle, stop *events.Stop) *plan.Stop {
	if stop.Kind == events.StopPickup {
		return r.plan(s).Pickups[0]
	}
	return r.plan(s).Dropoffs[0]
}

func (r *ride) describe(s *State, stop *plan.Stop) events.Stop {
	shown := events.Stop{
		Kind: events.StopDropoff, Ride: r.ID, Place: r.Dropoff, Seats: r.Seats,
		By: stop.Latest.Time(), DwellSeconds: stop.Dwell.Seconds(),
	}
	if stop.Kind == plan.Pickup {
		shown.Kind, shown.Place, shown.NotBefore = events.StopPickup, r.Pickup, stop.Earliest.Time()
	}
	if choosesPoints(r.Ride) {
		shown.Place = s.describePlace(stop.Place)
	}
	return shown
}

func (r *ride) offered(s *State, o *events.Offer, at plan.Insertion) events.Event {
	o.Ride, o.Transfer = r.ID, r.State == events.Assigned
	if o.Transfer {
		return events.Event{Type: events.TransferOffered}
	}
	next := r.edit(events.Offered)
	next.Vehicle = o.Vehicle
	s.setPoints(r, next, at)
	return events.Event{Type: events.Offered.Event(), Ride: next}
}

func (r *ride) unoffered() events.Event {
	if r.State != events.Offered {
		return events.Event{Type: events.TransferEnded}
	}
	return events.Event{Type: events.Searching.Event(), Ride: r.edit(events.Searching)}
}

func (r *ride) taken(s *State, v *vehicle, at plan.Insertion) events.Event {
	e := events.Event{Type: events.Assigned.Event(), Ride: r.edit(events.Assigned)}
	old := s.vehicles[r.Vehicle]
	if r.awaitsPickup() {
		s.emit(events.Event{Type: events.VehicleReplanned, Vehicle: s.without(old, r.ID)})
		s.stir(old)
		e.Type = events.RideMoved
	}
	e.Ride.Vehicle = v.ID
	s.setPoints(r, e.Ride, at)
	if choosesPoints(e.Ride) {
		e.Ride.Walk.ThereAt = at.First.Earliest.Time()
	}
	return e
}

// release hands a ride back. If no other vehicle can keep the promise, the wait begins anew,
// since a rider who was given a vehicle is not dropped.
func (r *ride) release(s *State, v *vehicle) {
	s.withdrawOffers(r, "the ride is being dispatched anew")
	s.emit(events.Event{Type: events.Searching.Event(), Ride: r.edit(events.Searching), Vehicle: s.without(v, r.ID)})
	s.stir(v)
	if s.offerToBest(r, s.within(r)) {
		return
	}
	if s.now.After(startOf(r.Ride)) {
		renewed := r.edit(events.Searching)
		renewed.Renewed = true
		promise(renewed, s.now)
		s.emit(events.Event{Type: events.RideRevised, Ride: renewed})
	}
	s.search(r)
}

func (r *ride) expire(s *State) {
	s.endRide(r, events.Unserved, "no vehicle could come in time")
}
