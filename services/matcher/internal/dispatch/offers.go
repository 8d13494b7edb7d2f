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

	number int // in the order of making
}

// end returns a copy of the stored offer in a final state, to be emitted.
func (o *offer) end(state events.OfferState, reason string) *events.Offer {
	next := *o.Offer
	next.State, next.Reason, next.Plan = state, reason, nil
	return &next
}

// offer asks a vehicle to take a job that fits its held plan at the given insertion.
func (s *State) offer(j job, v *vehicle, at plan.Insertion) {
	if v.AutoAccept && s.assign(j, v, nil) {
		return
	}
	o := &events.Offer{
		ID: s.config.NewID(), State: events.OfferOpen, Vehicle: v.ID,
		ExpiresAt: s.now.Add(offerLife), AddedSeconds: at.Longer.Seconds(),
	}
	e := j.offered(s, o, at)
	e.Offer = o
	s.emit(e)
}

// assign gives a job to a vehicle, if it fits from where the vehicle is now.
func (s *State) assign(j job, v *vehicle, accepted *events.Offer) bool {
	if r, ok := j.(*ride); ok && choosesPoints(r.Ride) {
		r.forget() // a rider who is to walk sets out only now
	}
	at, ok := s.planner.Best(s.firm(v), j.plan(s), plan.Unbounded)
	if ok {
		e := s.give(j, v, at)
		e.Offer = accepted
		s.emit(e)
	}
	return ok
}

// give returns the event that puts a job into a vehicle's firm plan.
func (s *State) give(j job, v *vehicle, at plan.Insertion) events.Event {
	var longer plan.Plan
	longer.CopyFrom(s.firm(v))
	longer.Insert(at)
	vehicle := s.withPlan(v, s.describe(&longer))
	e := j.taken(s, v, at)
	e.Vehicle = vehicle
	return e
}

// closeOffer ends an open offer that has come to nothing.
func (s *State) closeOffer(o *offer, state events.OfferState, reason string) {
	e := s.jobs[o.Job()].unoffered()
	e.Offer = o.end(state, reason)
	s.emit(e)
	s.stir(s.vehicles[o.Vehicle])
}

// passOn ends an open offer, and offers its job to the next best vehicle.
func (s *State) passOn(o *offer, state events.OfferState, reason string) {
	s.closeOffer(o, state, reason)
	s.search(s.jobs[o.Job()])
}

func (s *State) withdrawOffers(j job, reason string) {
	for w := j.progress(); len(w.offers) > 0; {
		s.closeOffer(w.offers[0], events.OfferWithdrawn, reason)
	}
}

// answerable returns an offer that is open, or that has had the same answer before.
func (s *State) answerable(c events.Caller, id string, answer events.OfferState) (*offer, error) {
	o := s.offers[id]
	if o == nil || !c.Drives(o.Vehicle) {
		return nil, events.NotFound("there is no offer %.80q", id)
	}
	if o.State == events.OfferOpen && !s.now.Before(o.ExpiresAt) {
		s.passOn(o, events.OfferExpired, "")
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

// Accept gives the job of an offer to its vehicle, if that can still keep every promise.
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
	if !s.assign(s.jobs[o.Job()], v, o.end(events.OfferAccepted, "")) {
		s.passOn(o, events.OfferWithdrawn, "from where it is now, the vehicle cannot keep every promise")
		return events.Offer{}, events.Conflict("the offer has lapsed: %s", o.Reason)
	}
	return *o.Offer, nil
}

// Decline passes the job of an offer on. The vehicle is not asked about it again.
func (s *State) Decline(c events.Caller, ref events.Ref) (events.Offer, error) {
	o, err := s.answerable(c, ref.ID, events.OfferDeclined)
	if err != nil {
		return events.Offer{}, err
	}
	if o.State == events.OfferOpen {
		s.passOn(o, events.OfferDeclined, "")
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
