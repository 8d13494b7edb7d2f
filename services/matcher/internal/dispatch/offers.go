package dispatch

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// offerLife is how long a driver has to answer.
const offerLife = 15 * time.Second

// end returns a copy of the stored offer in a final state, to be emitted.
func (o *offer) end(state events.OfferState, reason string) *events.Offer {
	next := *o.Offer
	next.State, next.Reason, next.Plan = state, reason, nil
	return &next
}

// offer asks a vehicle to take a job that fits its held plan at the given insertion.
func (d *Dispatch) offer(j job, v *vehicle, at plan.Insertion) {
	if v.AutoAccept && d.assign(j, v, nil) {
		return
	}
	o := &events.Offer{
		ID: d.config.NewID(), State: events.OfferOpen, Vehicle: v.ID,
		ExpiresAt: d.now().Add(offerLife), AddedSeconds: at.Longer.Seconds(),
	}
	e := j.offered(d, o, at)
	e.Offer = o
	d.emit(e)
}

// assign gives a job to a vehicle, if it fits from where the vehicle is now.
func (d *Dispatch) assign(j job, v *vehicle, accepted *events.Offer) bool {
	if r, ok := j.(*ride); ok {
		d.Rides.SetOutNow(r.Ride)
	}
	firm, request := d.timetables.firm(v), j.request(&d.Rooms)
	at, ok := d.planner.Best(firm, request, plan.Unbounded)
	if !ok && accepted != nil { // the time that the driver took to answer may come out of the margin
		at, ok = d.planner.Best(firm.WithoutMargin(), request, plan.Unbounded)
	}
	if ok {
		e := d.give(j, v, at)
		e.Offer = accepted
		d.emitPlan(e)
	}
	return ok
}

// give returns the event that puts a job into a vehicle's firm plan.
func (d *Dispatch) give(j job, v *vehicle, at plan.Insertion) events.Event {
	var longer plan.Plan
	longer.CopyFrom(d.timetables.firm(v))
	longer.Insert(at)
	vehicle := d.withPlan(v, d.timetables.describe(&longer))
	e := j.taken(d, v, at)
	e.Vehicle = vehicle
	return e
}

// closeOffer ends an open offer that has come to nothing.
func (d *Dispatch) closeOffer(o *offer, state events.OfferState, reason string) {
	e := d.jobs[o.Job()].unoffered()
	e.Offer = o.end(state, reason)
	d.emit(e)
	d.markChanged(d.vehicle(o.Vehicle))
}

// passOn ends an open offer, and offers its job to the next best vehicle.
func (d *Dispatch) passOn(o *offer, state events.OfferState, reason string) {
	d.closeOffer(o, state, reason)
	d.search(d.jobs[o.Job()])
}

func (d *Dispatch) withdrawOffers(j job, reason string) {
	for w := j.progress(); len(w.open) > 0; {
		d.closeOffer(w.open[0], events.OfferWithdrawn, reason)
	}
}

// answerable returns an offer that is open, or that has had the same answer before.
func (d *Dispatch) answerable(id string, answer events.OfferState) (*offer, error) {
	o := d.Offers.byID[id]
	if o.State == events.OfferOpen && !d.now().Before(o.ExpiresAt) {
		d.passOn(o, events.OfferExpired, "")
	}
	if o.State == events.OfferOpen {
		return o, nil
	}
	return o, Answered(o.Offer, answer)
}

// Answered returns the error for an answer to an offer that has ended, or nil if it has had the same answer before.
func Answered(o *events.Offer, answer events.OfferState) error {
	switch o.State {
	case answer:
		return nil
	case events.OfferExpired:
		return events.CodeOfferLapsed.Errorf("the offer lapsed at %s", o.ExpiresAt.Format(time.RFC3339))
	case events.OfferWithdrawn:
		return events.CodeOfferLapsed.Errorf("the offer has lapsed: %s", o.Reason)
	case events.OfferOpen, events.OfferAccepted, events.OfferDeclined:
	}
	return events.CodeOutOfTurn.Errorf("the offer was already %s", o.State)
}

// Accept gives the job of an offer to its vehicle, if that can still keep every promise.
func (d *Dispatch) Accept(id string) error {
	o, err := d.answerable(id, events.OfferAccepted)
	if err != nil || o.State == events.OfferAccepted {
		return err
	}
	v := d.vehicle(o.Vehicle)
	if !d.Fleet.Available(v.Vehicle) {
		return events.CodeVehicleUnavailable.Errorf("the position of vehicle %q is not known; send a fix, and accept again", v.ID)
	}
	if !d.assign(d.jobs[o.Job()], v, o.end(events.OfferAccepted, "")) {
		d.passOn(o, events.OfferWithdrawn, "from where it is now, the vehicle cannot keep every promise")
	}
	return Answered(o.Offer, events.OfferAccepted)
}

// Decline passes the job of an offer on. The vehicle is not asked about it again.
func (d *Dispatch) Decline(id string) error {
	o, err := d.answerable(id, events.OfferDeclined)
	if err == nil && o.State == events.OfferOpen {
		d.passOn(o, events.OfferDeclined, "")
	}
	return err
}
