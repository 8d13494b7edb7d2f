package dispatch

import (
	"cmp"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/booking"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	// muchSooner is how much sooner another vehicle must get a late rider there, for the ride to move.
	muchSooner = 2 * time.Minute
	// lateFor is how long a ride must have been late, if its vehicle's fixes are noisy. One on the wrong road makes it seem so.
	lateFor = 40 * time.Second
	// So that rides do not bounce, lateness moves one at most mostRescues times, and not within settleFor of its last rescue.
	mostRescues, settleFor = 2, 5 * time.Minute
	// A ride that has lost its vehicle is given later promises for strandedFor, if some vehicle can keep one.
	// After a breakdown it goes on searching for that long in any case, since its rider may be anywhere.
	strandedFor = time.Hour
)

// furtherWaits is how much longer than a new rider one who has lost their vehicle may be asked to wait, the least first.
var furtherWaits = [...]time.Duration{0, 5 * time.Minute, 15 * time.Minute}

// rescue is a vehicle that could take a ride from another, or from none.
type rescue struct {
	to    *vehicle
	at    plan.Insertion
	terms *events.Ride // with the promises under which it could
	timed timed
	why   why
}

// findRescue returns the best other vehicle for a ride: under its promise if that can be, and else under the earliest later one.
func (d *Dispatch) findRescue(r *ride) *rescue {
	try := func(terms *events.Ride) *rescue {
		r.rescue = &rescue{terms: terms, timed: timed{job: d.Rides.JobOn(r.Ride, terms)}}
		defer func() { r.rescue = nil }()
		r.rescue.to, r.rescue.at = d.bestFor(r, d.within(r))
		return r.rescue
	}
	found := try(r.Ride.Ride)
	for _, wait := range furtherWaits {
		if start := d.now().Add(wait); found.to == nil && start.After(booking.StartOf(r.Ride.Ride)) {
			terms := *r.Ride.Ride
			booking.Renew(&terms, start)
			found = try(&terms)
		}
	}
	if found.to == nil {
		return nil
	}
	return found
}

// rescueFromStuck takes a waiting ride from a vehicle that has stood for a while, if another would come sooner.
// One that has stood for so long is expected to stand for twice as long again.
func (d *Dispatch) rescueFromStuck(r *ride, v *vehicle, stood time.Duration) {
	found, eta := d.findRescue(r), d.ShowRide(r.Ride).PickupETA
	if found == nil {
		return
	}
	if pickup, _ := found.at.Times(); eta == nil || pickup.Time().Before(eta.Add(2*stood)) {
		d.handBack(r, v, whyStuck)
	}
}

// rescueFromLate offers a late ride to a vehicle that would be much sooner. It keeps its own until that one accepts.
func (d *Dispatch) rescueFromLate(r *ride, v *vehicle) {
	if d.Fleet.OutOfTouch(v.Vehicle) || v.IsNoisy() && d.now().Sub(r.Trouble.Since) < lateFor {
		return
	}
	if !r.movable() || r.Rescues >= mostRescues || r.Rescues > 0 && r.Notice != nil && d.now().Sub(r.Notice.Time) < settleFor {
		return
	}
	shown, found := d.ShowRide(r.Ride), d.findRescue(r)
	if found == nil || shown.PickupETA == nil || shown.DropoffETA == nil {
		return
	}
	pickup, dropoff := found.at.Times()
	if pickup.Time().After(*shown.PickupETA) || shown.DropoffETA.Sub(dropoff.Time()) < muchSooner {
		return
	}
	found.why, r.rescue = whySooner, found
	if !found.to.AutoMove || !d.assign(r, found.to, nil) {
		d.offer(r, found.to, found.at)
	}
}

// handBack takes a ride that is not picked up from its vehicle, and has it search again.
func (d *Dispatch) handBack(r *ride, v *vehicle, w why) {
	d.withdrawOffers(r, "the ride is being dispatched anew")
	d.searchAgain(r.Edit(events.Searching), v, w)
}

// searchAgain emits a ride that has lost its vehicle, and finds it another.
func (d *Dispatch) searchAgain(next *events.Ride, v *vehicle, w why) {
	d.tell(next, v, w)
	d.emit(events.Event{Type: events.Searching.Event(), Ride: next, Vehicle: d.losing(v, next.ID, w)})
	d.markChanged(v)
	r, held := d.jobs[next.ID].(*ride)
	if !held || d.offerToBest(r, d.within(r)) || d.renewFor(r) {
		return
	}
	if d.now().After(booking.StartOf(r.Ride.Ride)) { // a rider who was given a vehicle is not dropped
		d.renew(r, d.now())
	}
	d.search(r)
}

// renewFor gives a searching ride the earliest later promise that some vehicle can keep, and reports whether there is one.
func (d *Dispatch) renewFor(r *ride) bool {
	if !d.config.Rescue {
		return false
	}
	found := d.findRescue(r)
	if found == nil {
		return false
	}
	d.emit(events.Event{Type: events.RideRevised, Ride: found.terms})
	d.search(r)
	return true
}

func (d *Dispatch) renew(r *ride, start time.Time) {
	renewed := r.Edit(r.State)
	booking.Renew(renewed, start)
	d.emit(events.Event{Type: events.RideRevised, Ride: renewed})
}

// keepSearching is asked at the deadline of a ride, and reports whether it has a later one, having lost its vehicle.
func (d *Dispatch) keepSearching(r *ride) bool {
	if r.State != events.Searching || !r.HasLostVehicle() || d.now().Sub(r.Notice.Time) > strandedFor {
		return false
	}
	if d.renewFor(r) {
		return true
	}
	if r.Notice.Cause != events.CauseBreakdown {
		return false
	}
	d.renew(r, d.now().Add(time.Minute))
	return true
}

// BreakDown takes a vehicle offline. All its jobs search again, and the riders aboard from where it stands.
func (d *Dispatch) BreakDown(id string) {
	v := d.vehicle(id)
	d.emit(events.Event{Type: events.VehicleUpdated, Vehicle: v.Offline()})
	d.passOnOffers(v, func(job) bool { return true })
	stands := v.Whereabouts()
	for _, stop := range v.Plan {
		switch j := d.jobs[stop.Job()].(type) {
		case *task:
			j.release(d, v, whyBreakdown)
		case *ride:
			if j.State == events.Onboard {
				d.strand(j, v, stands)
			} else if begins(stop) {
				d.handBack(j, v, whyBreakdown)
			}
		}
	}
	d.releaseReserved(v, whyBreakdown)
}

// strand has a rider who is aboard wait at a place: where they got in, if it is not known where the vehicle is.
func (d *Dispatch) strand(r *ride, v *vehicle, at roadindex.Place) {
	next := r.Edit(events.Searching)
	booking.Strand(next, cmp.Or(at, r.From), d.Fleet.Weights(), d.now())
	d.searchAgain(next, v, whyBreakdown)
}

// RemoveVehicle deletes a vehicle that has nobody aboard. Its other jobs search again.
func (d *Dispatch) RemoveVehicle(id string) error {
	v := d.vehicle(id)
	if d.aboard(v.Plan).Seats > 0 {
		return events.Conflict("vehicle %q has riders aboard; drop them off, abort their rides, or report a breakdown", id)
	}
	d.emit(events.Event{Type: events.VehicleUpdated, Vehicle: v.Offline()})
	d.releaseUnfit(v)
	d.releaseReserved(v, whyUnfit)
	d.Fleet.Remove(v.Vehicle)
	return nil
}

func (d *Dispatch) releaseReserved(v *vehicle, w why) {
	for _, r := range d.Schedule.ReservedFor(v.ID) {
		d.handBack(d.ride(r), v, w)
	}
}
