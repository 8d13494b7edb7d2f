package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
	"github.com/hailway/hailway/services/matcher/internal/schedule"
)

const (
	// reviewEvery is how often every plan is held against where its vehicle is.
	reviewEvery = 10 * time.Second
	// Riders are told of an ETA that has moved by noticeable, or by noticeableTraffic if a report has moved it.
	noticeable        = 30 * time.Second
	noticeableTraffic = time.Second
	// A paced tick reviews tickReviews vehicles, or more if that would take over reviewTicks for the fleet.
	tickReviews, reviewTicks = 400, 32
)

// review is a pass over the whole fleet.
type review struct {
	dueAt     time.Time
	next, end int    // the numbers of the vehicles that are left
	reports   uint64 // Config.Reports at the last change of the weights
	// The weights before the first report that no pass has seen, and before those that this pass is for. Both are nil for none.
	unreviewed, before *roadindex.Weights
	times              []plan.Instant // scratch space: one plan's, under before
}

// noteTraffic is called before the weights change. Riders hear at once of what a report does, and
// of learned speeds, which change all day, only if their ETAs move noticeably.
func (d *Dispatch) noteTraffic() {
	r := &d.review
	if d.config.Reports != nil {
		reports := d.config.Reports()
		if reports == r.reports {
			return
		}
		r.reports = reports
	}
	r.unreviewed = cmp.Or(r.unreviewed, d.Fleet.Weights())
}

// reviewFleet goes on with the pass, or begins one if its time has come or there is a new report.
func (d *Dispatch) reviewFleet() {
	r := &d.review
	if r.next == r.end && (d.Journal.Due(&r.dueAt, reviewEvery) || r.unreviewed != nil) {
		r.next, r.end, r.before, r.unreviewed = 0, len(d.vehicles), r.unreviewed, nil
	}
	r.end = min(r.end, len(d.vehicles)) // one may have been rolled back
	end := r.end
	if d.config.Paced {
		end = min(end, r.next+max(tickReviews, r.end/reviewTicks))
	}
	for r.next = min(r.next, end); r.next < end; r.next++ {
		d.reviewVehicle(d.vehicles[r.next])
	}
}

func (d *Dispatch) reviewVehicle(v *vehicle) {
	// Only data of an earlier version has a ride in a plan so long before its time.
	d.releaseAll(v, whyUnfit, func(j job) bool {
		r, isRide := j.(*ride)
		return isRide && r.State == events.Assigned && d.Schedule.IsFurther(r.Ride, schedule.LongestApproach)
	})
	if len(v.Plan) == 0 && v.Trouble == nil && v.MoveTo == nil {
		return
	}
	trouble := d.checkProgress(v)
	if v.HasPosition() {
		d.Fleet.EndTrip(v.Vehicle)
	}
	d.revise(v, trouble)
	for _, stop := range v.Plan {
		r, isRide := d.jobs[stop.Job()].(*ride)
		if isRide && begins(stop) && d.config.Rescue && r.Vehicle == v.ID && r.Trouble != nil && r.Trouble.Cause == events.CauseLate {
			d.rescueFromLate(r, v)
		}
	}
}

// revise tells the riders of a vehicle, which has some trouble or none, what is news: that
// an ETA has moved or has crossed its promise, or that their ride is in trouble or no longer.
func (d *Dispatch) revise(v *vehicle, trouble why) {
	d.review.times = d.review.times[:0]
	for i, stop := range v.Plan {
		r, isRide := d.jobs[stop.Job()].(*ride)
		if !isRide || begins(stop) { // each ride is taken at its drop-off
			continue
		}
		shown := d.ShowRide(r.Ride)
		next, troubled := d.withTrouble(r, d.troubleOf(r, &shown, trouble))
		e := events.Event{Type: events.RideRevised}
		switch {
		case shown.Late && !r.Late:
			e.Type = events.RideLate
		case shown.Late != r.Late || trouble != whySilent && d.hasDrifted(v, r, &shown, i):
		case troubled:
			e.Type = events.RideTrouble
		default:
			continue
		}
		e.Ride = new(*next)
		d.emit(e)
	}
}

// hasDrifted reports whether an ETA that a ride has now is far enough from the last that its rider was told.
func (d *Dispatch) hasDrifted(v *vehicle, r *ride, shown *events.Ride, dropoff int) bool {
	drifted := func(told, now *time.Time, stop int) bool {
		if told == nil || now == nil {
			return told != now
		}
		drift := now.Sub(*told).Abs()
		return drift >= noticeable || drift >= noticeableTraffic && d.review.trafficHasMoved(v, stop, *now)
	}
	pickup := slices.IndexFunc(v.Plan, func(stop events.Stop) bool { return stop.Ride == r.ID })
	return drifted(r.PickupETA, shown.PickupETA, pickup) || drifted(r.DropoffETA, shown.DropoffETA, dropoff)
}

// trafficHasMoved reports whether a stop's ETA differs from the one that it would have without the last change of
// the traffic. A vehicle that is merely a little ahead or behind gives its riders no reason to be told.
func (r *review) trafficHasMoved(v *vehicle, stop int, eta time.Time) bool {
	if r.before == nil {
		return false
	}
	if len(r.times) == 0 {
		r.times = v.timetable.firm.TimesUnder(r.times, r.before, v.timetable.from)
	}
	return eta.Sub(r.times[stop].Time()).Abs() >= noticeableTraffic
}
