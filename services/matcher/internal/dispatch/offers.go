package dispatch

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// offerLife is how long a driver has to answer.
const offerLife = 15 * time.Second

type offer struct {
	*events.Offer // never changed, only replaced
}

// end returns a copy of the stored offer in a final state, to be emitted.
func (o *offer) end(state events.OfferState, reason string) *events.Offer {
	next := *o.Offer
	next.State, next.Reason, next.Plan = state, reason, nil
	return &next
}

// offer asks a vehicle to take a ride that fits its held plan at the given insertion.
func (s *State) offer(r *ride, v *vehicle, at plan.Insertion) {
	if v.AutoAccept && s.assign(r, v, nil) {
		return
	}
	next := r.edit(events.Offered)
	next.Vehicle = v.ID
	s.emit(events.Event{Type: events.Offered.Event(), Ride: next, Offer: &events.Offer{
		ID: s.config.NewID(), State: events.OfferOpen, Vehicle: v.ID, Ride: r.ID,
		ExpiresAt: s.now.Add(offerLife), AddedSeconds: at.Longer.Seconds(),
	}})
}

// assign gives a ride to a vehicle, if it fits from where the vehicle is now.
func (s *State) assign(r *ride, v *vehicle, accepted *events.Offer) bool {
	request := s.request(r)
	at, ok := s.planner.Best(s.firm(v), request, plan.Unbounded)
	if !ok {
		return false
	}
	var longer plan.Plan
	longer.CopyFrom(s.firm(v))
	longer.Insert(request, at)

	ride, vehicle := r.edit(events.Assigned), v.edit()
	ride.Vehicle = v.ID
	vehicle.Plan, vehicle.MoveTo = s.describe(&longer), nil
	s.emit(events.Event{Type: events.Assigned.Event(), Ride: ride, Vehicle: vehicle, Offer: accepted})
	return true
}

// closeOffer ends an open offer, and passes its ride on to the next best vehicle.
func (s *State) closeOffer(o *offer, state events.OfferState, reason string) {
	r := s.rides[o.Ride]
	s.emit(events.Event{Type: events.Searching.Event(), Ride: r.edit(events.Searching), Offer: o.end(state, reason)})
	s.stir(s.vehicles[o.Vehicle])
	s.search(r)
}

// answerable returns an offer that is open, or that has had the same answer before.
func (s *State) answerable(c events.Caller, id string, answer events.OfferState) (*offer, error) {
	o := s.offers[id]
	if o == nil || !c.Drives(o.Vehicle) {
		return nil, events.NotFound("there is no offer %.80q", id)
	}
	if o.State == events.OfferOpen && !s.now.Before(o.ExpiresAt) {
		s.closeOffer(o, events.OfferExpired, "")
	}
	switch o.State {
	case events.OfferOpen, answer:
		return o, nil
	case events.OfferExpired:
		return nil, events.Conflict("the offer lapsed at %s", o.ExpiresAt.Format(time.RFC3339))
	case events.OfferWithdrawn:
		return nil, events.Conflict("the offer has lapsed: %s", o.Reason)
	}
	return nil, events.Conflict("the offer was already %s", o.State)
}

// Accept gives the ride of an offer to its vehicle, if that can still keep every promise.
func (s *State) Accept(c events.Caller, ref events.Ref) (events.Offer, error) {
	o, err := s.answerable(c, ref.ID, events.OfferAccepted)
	if err != nil {
		return events.Offer{}, err
	}
	if o.State == events.OfferAccepted {
		return *o.Offer, nil
	}
	v := s.vehicles[o.Vehicle]
	if !s.available(v) {
		return events.Offer{}, events.Conflict("the position of vehicle %q is not known; send a fix, and accept again", v.ID)
	}
	if !s.assign(s.rides[o.Ride], v, o.end(events.OfferAccepted, "")) {
		s.closeOffer(o, events.OfferWithdrawn, "from where it is now, the vehicle cannot keep every promise")
		return events.Offer{}, events.Conflict("the offer has lapsed: %s", o.Reason)
	}
	return *o.Offer, nil
}

// Decline passes the ride of an offer on. The vehicle is not asked about it again.
func (s *State) Decline(c events.Caller, ref events.Ref) (events.Offer, error) {
	o, err := s.answerable(c, ref.ID, events.OfferDeclined)
	if err != nil {
		return events.Offer{}, err
	}
	if o.State == events.OfferOpen {
		s.closeOffer(o, events.OfferDeclined, "")
	}
	return *o.Offer, nil
}

// ListOffers returns a vehicle's open offers.
func (s *State) ListOffers(c events.Caller, ref events.Ref) (events.OfferList, error) {
	v, err := s.vehicle(c, ref.ID)
	if err != nil {
		return events.OfferList{}, err
	}
	list := events.OfferList{Offers: []events.Offer{}}
	for _, o := range v.offers {
		if s.now.Before(o.ExpiresAt) {
			list.Offers = append(list.Offers, *o.Offer)
		}
	}
	return list, nil
}
