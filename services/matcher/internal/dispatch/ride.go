package dispatch

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/booking"
	"github.com/hailway/hailway/services/matcher/internal/forecast"
	"github.com/hailway/hailway/services/matcher/internal/plan"
	"github.com/hailway/hailway/services/matcher/internal/schedule"
)

// ride is a booked ride as a job.
type ride struct {
	*booking.Ride
	work
	timed   timed
	sentFor bool // an idle vehicle has been sent toward it
	// The ETAs on which its stops were last planned, to be held against what happens. They are not stored.
	plannedPickup, plannedDropoff *forecast.ETA
	approach                      approach
	openUnder                     int     // the weights, by Dispatch.weighings, under which its stops were last found open
	rescue                        *rescue // the terms on which it is being offered to another vehicle, if they are not its own
}

func newRide(r *booking.Ride, h *history) *ride {
	return &ride{Ride: r, work: work{history: h, number: r.Number, needs: plan.Job{Tags: r.Tags, Party: plan.Party{Seats: r.Seats}}}}
}

// ride returns the job of a ride. That of one which dispatch does not hold is only good for one command.
func (d *Dispatch) ride(r *booking.Ride) *ride {
	if held, ok := d.jobs[r.ID].(*ride); ok {
		return held
	}
	return newRide(r, d.Offers.peek(r.ID))
}

// syncRide takes over a ride, or lets go of it, as its state and its time say.
func (d *Dispatch) syncRide(id string) {
	r := d.Rides.Get(id)
	if r == nil || r.State.Ended() || d.Schedule.Holds(r) {
		d.drop(id)
		return
	}
	if d.jobs[id] == nil {
		d.jobs[id] = newRide(r, d.Offers.historyOf(id))
		if !r.From.IsZero() && !d.Schedule.IsForLater(r) {
			d.demand.Add(id, r.From, schedule.SearchFrom(r.Ride))
		}
	}
	held := d.jobs[id].(*ride)
	if len(held.open) == 0 {
		held.rescue = nil
	}
	d.setWaiting(held, r.LacksVehicle())
}

// movable reports whether the ride has a vehicle, and may be given another.
func (r *ride) movable() bool { return r.State == events.Assigned && !r.Pinned && len(r.open) == 0 }

func (r *ride) vacancies() int {
	if r.State == events.Searching {
		return 1
	}
	return 0
}

func (r *ride) wants(v *vehicle) bool { return r.State != events.Assigned || r.Vehicle != v.ID }

func (r *ride) begun() bool { return r.State == events.Arrived || r.State == events.Onboard }

func (r *ride) deadline() time.Time { return r.PickupBy }

func (r *ride) request(in *Rooms) *plan.Request {
	if r.rescue != nil {
		return r.rescue.timed.under(in)
	}
	return r.asBooked(in)
}

// asBooked is request on the ride's own terms, as its vehicle's plan has it.
func (r *ride) asBooked(in *Rooms) *plan.Request {
	if len(r.open) == 0 { // an offer holds the points that it names
		in.Rides.SetOutNow(r.Ride)
	}
	r.timed.job = in.Rides.Job(r.Ride)
	return r.timed.under(in)
}

func (r *ride) forgetTimes() {
	r.timed.request = nil
	if r.rescue != nil {
		r.rescue.timed.request = nil
	}
}

func (r *ride) offered(d *Dispatch, o *events.Offer, at plan.Insertion) events.Event {
	o.Ride, o.Transfer = r.ID, r.State == events.Assigned
	if o.Transfer {
		return events.Event{Type: events.TransferOffered}
	}
	next := r.Edit(events.Offered)
	next.Vehicle = o.Vehicle
	d.Rides.SetPoints(r.Ride, next, at)
	return events.Event{Type: events.Offered.Event(), Ride: next}
}

func (r *ride) unoffered() events.Event {
	if r.State != events.Offered {
		return events.Event{Type: events.TransferEnded}
	}
	return events.Event{Type: events.Searching.Event(), Ride: r.Edit(events.Searching)}
}

func (r *ride) taken(d *Dispatch, v *vehicle, at plan.Insertion) events.Event {
	rescue, from, w := r.rescue, d.vehicle(r.Vehicle), whyReassigned
	if rescue != nil {
		w = rescue.why
	}
	e := events.Event{Type: d.changeVehicle(r, v, w), Ride: r.Edit(events.Assigned)}
	e.Ride.Vehicle, e.Ride.Reserved, e.Ride.Trouble = v.ID, false, nil
	if rescue != nil {
		e.Ride.PickupBy, e.Ride.DropoffBy, e.Ride.Renewed = rescue.terms.PickupBy, rescue.terms.DropoffBy, rescue.terms.Renewed
		d.tell(e.Ride, from, w)
	}
	d.Rides.SetPoints(r.Ride, e.Ride, at)
	if booking.ChoosesPoints(e.Ride) {
		e.Ride.Walk.ThereAt = at.First.Earliest.Time()
	}
	return e
}

// changeVehicle takes a ride out of any plan that has it, and returns the type of the event that gives it to a vehicle.
func (d *Dispatch) changeVehicle(r *ride, to *vehicle, w why) events.EventType {
	if !r.AwaitsPickup() {
		return events.Assigned.Event()
	}
	if !r.Reserved {
		d.strike(d.vehicle(r.Vehicle), r.ID, w)
	}
	if r.Vehicle == to.ID {
		return events.RideRevised
	}
	return events.RideMoved
}

// release leaves a dispatcher's choice standing while there is time for the vehicle to come back.
func (r *ride) release(d *Dispatch, v *vehicle, w why) {
	if r.Pinned && r.State == events.Assigned && d.Schedule.IsForLater(r.Ride) {
		d.putOff(r, v)
	} else {
		d.handBack(r, v, w)
	}
}

func (r *ride) expire(d *Dispatch) {
	if !d.keepSearching(r) {
		d.EndRide(r.Ride, events.Unserved, "no vehicle could come in time", time.Time{})
	}
}
