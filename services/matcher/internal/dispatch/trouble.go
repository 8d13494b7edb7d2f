package dispatch

import (
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/booking"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	// A vehicle that should be driving is stuck after stuckAfter, or with a promise already missed after stuckWhenOverdue.
	stuckAfter, stuckWhenOverdue = 3 * time.Minute, time.Minute
	// Within atStopMeters of its next stop it may stand for atStopFor longer than the stop takes, and so it may once it has arrived.
	atStopMeters, atStopFor = 50, 5 * time.Minute

	// A vehicle has been at a drop-off if it came within reachedDrive of it, or reachedMeters. It has
	// passed it once it is passedMeters away, and its drive has grown by passedDrive.
	reachedDrive, passedDrive   roadindex.Millis = 30_000, 15_000
	reachedMeters, passedMeters                  = 20, 150
	// answerWithin is how long the driver is asked before the dispatcher is.
	answerWithin = 2 * time.Minute
)

// checkProgress finds what keeps a vehicle from getting on, if anything does, and takes from it the rides that others can save.
func (d *Dispatch) checkProgress(v *vehicle) (trouble why) {
	if d.Fleet.Silent(v.Vehicle) {
		if len(v.Plan) > 0 || v.Trouble != nil {
			d.Fleet.SetTrouble(v.Vehicle, whySilent.cause, whySilent.text)
		}
		d.releaseAll(v, whySilent, func(j job) bool { return !j.begun() })
		return whySilent
	}
	if v.HasPosition() && len(v.Plan) > 0 && d.timetables.firm(v).Blocked() {
		d.unblock(v)
	}
	stood := d.stoodFor(v)
	switch {
	case v.HasPosition() && len(v.Plan) > 0 && eta(d.timetables.firm(v), 0).IsZero():
		trouble = whyNoWay
	case v.IsStuck() || stood >= stuckAfter || stood >= stuckWhenOverdue && d.isOverdue(v):
		trouble = whyStuck
	}
	d.Fleet.SetTrouble(v.Vehicle, trouble.cause, trouble.text)
	if trouble == whyStuck && d.config.Rescue {
		d.passOnOffers(v, func(job) bool { return true })
		for _, stop := range v.Plan {
			if r, isRide := d.jobs[stop.Job()].(*ride); isRide && begins(stop) && !r.begun() {
				d.rescueFromStuck(r, v, max(stood, stuckAfter))
			}
		}
	}
	return trouble
}

// stoodFor returns for how long a vehicle has stood when it should have been driving.
func (d *Dispatch) stoodFor(v *vehicle) time.Duration {
	if len(v.Plan) == 0 || !v.HasPosition() || d.Fleet.Standing(v.Vehicle, 0) < stuckWhenOverdue || d.timetables.firm(v).Start().Fixed > 0 {
		return 0
	}
	next := &v.Plan[0]
	place := locate.Restore(d.Fleet.Weights().Graph(), next.Place)
	setOut := plan.At(next.NotBefore) - plan.Instant(d.Fleet.Weights().Time(v.Whereabouts(), place))
	stood := d.Fleet.Standing(v.Vehicle, setOut)
	if v.Whereabouts().Point().MetersTo(place.Point()) <= atStopMeters {
		stood -= atStopFor + roadindex.Seconds(next.DwellSeconds).Duration()
	}
	return stood
}

// isOverdue reports whether the time that was promised for one of a vehicle's stops has passed.
func (d *Dispatch) isOverdue(v *vehicle) bool {
	return slices.ContainsFunc(v.Plan, func(stop events.Stop) bool { return d.now().After(stop.By) })
}

// troubleOf returns the gravest thing that keeps a ride in a plan from getting on, given what does its vehicle.
// shown has its ETAs as they are now.
func (d *Dispatch) troubleOf(r *ride, shown *events.Ride, ofVehicle why) why {
	switch {
	case ofVehicle == whySilent:
		return whySilent
	case shown.DropoffETA == nil && shown.Late:
		return whyNoWay
	case !r.approach.askedAt.IsZero() && d.now().Sub(r.approach.askedAt) >= answerWithin:
		return whyPassed
	case ofVehicle == whyStuck:
		return whyStuck
	case r.State == events.Arrived && d.now().Sub(max(plan.At(r.ArrivedAt), plan.At(r.NoShowFrom)).Time()) >= atStopFor:
		return whyNotPickedUp
	case booking.WillBeLate(shown):
		return whyLate
	}
	return why{}
}

// withTrouble returns the next state of a ride with a trouble, or with none for the zero why, and whether that is news.
func (d *Dispatch) withTrouble(r *ride, w why) (next *events.Ride, changed bool) {
	if r.Trouble == nil && w.cause == "" || r.Trouble != nil && r.Trouble.Cause == w.cause {
		return r.Ride.Ride, false
	}
	next = r.Edit(r.State)
	next.Trouble = nil
	if w.cause != "" {
		next.Trouble = &events.Trouble{Cause: w.cause, Since: d.now(), Text: w.text}
	}
	return next, true
}

// approach is how near a vehicle has come to the drop-off that is its next stop.
type approach struct {
	reached bool
	drive   roadindex.Millis // the least that was left, once it is reached
	askedAt time.Time        // when the driver was asked whether the rider got out
}

// followApproach notes where a vehicle that has just moved is against its next stop, if that is a
// drop-off, and returns that ride if the vehicle has now passed it.
func (d *Dispatch) followApproach(v *vehicle) (passed *ride) {
	if len(v.Plan) == 0 || begins(v.Plan[0]) {
		return nil
	}
	r := d.jobs[v.Plan[0].Ride].(*ride)
	a, here := &r.approach, v.Whereabouts()
	meters := here.Point().MetersTo(r.To.Point())
	if !a.reached && meters > 2*passedMeters {
		return nil
	}
	switch drive := d.Fleet.Weights().Time(here, r.To); {
	case meters <= reachedMeters:
		*a = approach{reached: true}
	case drive <= reachedDrive && (!a.reached || drive < a.drive):
		*a = approach{reached: true, drive: drive}
	case a.reached && a.askedAt.IsZero() && meters >= passedMeters && drive > a.drive+passedDrive:
		return r
	}
	return nil
}

// askAboutDropoff asks a driver who has passed a drop-off whether the rider got out.
func (d *Dispatch) askAboutDropoff(r *ride, v *vehicle) {
	r.approach.askedAt = d.now()
	next := v.Edit()
	next.Notices = []events.Notice{d.notice(whyPassed, r.ID, v)}
	d.emit(events.Event{Type: events.VehicleAsked, Vehicle: next})
}
