package dispatch

import (
	"slices"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/booking"
)

// moveOffClosures moves the stops of a ride that closed roads cut off, tells both sides, and reports whether there were any.
func (d *Dispatch) moveOffClosures(r *ride) bool {
	next := r.Edit(r.State)
	if booking.ChoosesPoints(next) || !booking.MoveOffClosures(next, d.Fleet.Weights(), d.now()) {
		return false
	}
	e := events.Event{Type: events.RideRevised, Ride: next}
	if v := d.vehicle(r.Vehicle); v != nil {
		d.withdrawOffers(r, "a stop has moved")
		e.Vehicle = v.Edit()
		e.Vehicle.Notices = []events.Notice{*next.Notice}
		restate(e.Vehicle, next)
	}
	d.emit(e)
	return true
}

// unblock sees to it that a stop which a vehicle cannot reach spoils no other. It moves to an open kerb if there is
// one near. Else its job searches again or, if the rider has got in, it goes to the end of the plan.
func (d *Dispatch) unblock(v *vehicle) {
	for _, stop := range v.Plan {
		if r, isRide := d.jobs[stop.Job()].(*ride); isRide && !begins(stop) {
			d.moveOffClosures(r)
		}
	}
	if !d.config.Rescue {
		return
	}
	_, cutOff := d.byReach(v)
	d.releaseAll(v, whyNoWay, func(j job) bool {
		if r, isRide := j.(*ride); isRide && r.OffMap() {
			return false // no other vehicle has a way either, and it works again on a map that has its road
		}
		return !j.begun() && slices.ContainsFunc(cutOff, func(stop events.Stop) bool { return d.jobs[stop.Job()] == j })
	})
	reached, cutOff := d.byReach(v)
	if len(cutOff) == 0 || slices.EqualFunc(cutOff, v.Plan[len(reached):], sameStop) {
		return
	}
	next := d.withPlan(v, slices.Concat(reached, cutOff))
	if d.seatsNeeded(next) > v.Seats || d.aboard(next.Plan).Private > 0 || d.picksUpPrivately(reached) { // with those who now stay aboard
		d.releaseAll(v, whyNoWay, func(j job) bool { return !j.begun() })
		reached, cutOff = d.byReach(v)
		next = d.withPlan(v, slices.Concat(reached, cutOff))
	}
	d.emit(events.Event{Type: events.VehicleReplanned, Vehicle: next})
}

// byReach parts a vehicle's stops into those that it can make, if it leaves out the others, and those.
func (d *Dispatch) byReach(v *vehicle) (reached, cutOff []events.Stop) {
	w, from := d.Fleet.Weights(), v.Whereabouts()
	for _, stop := range v.Plan {
		place := locate.Restore(w.Graph(), stop.Place)
		notPickedUp := slices.ContainsFunc(cutOff, func(earlier events.Stop) bool { return earlier.Job() == stop.Job() })
		if notPickedUp || !d.hasArrived(&stop) && w.Time(from, place) == roadindex.Unreachable {
			cutOff = append(cutOff, stop)
		} else {
			reached, from = append(reached, stop), place
		}
	}
	return reached, cutOff
}

func (d *Dispatch) picksUpPrivately(stops []events.Stop) bool {
	return slices.ContainsFunc(stops, func(stop events.Stop) bool { return stop.Ride != "" && begins(stop) && !d.Rides.Get(stop.Ride).Shared })
}

func sameStop(a, b events.Stop) bool { return a.Kind == b.Kind && a.Job() == b.Job() }
