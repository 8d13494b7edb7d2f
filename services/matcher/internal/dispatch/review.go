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
	d.releaseAll(v, func(j job) bool {
		r, isRide := j.(*ride)
		return isRide && r.State == events.Assigned && d.Schedule.IsFurther(r.Ride, schedule.LongestApproach)
	})
	if d.Fleet.Silent(v.Vehicle) {
		d.releaseAll(v, func(j job) bool {
			r, isRide := j.(*ride)
			return !isRide || r.State == events.Assigned // one who has arrived may stand, and wait
		})
		return
	}
	if !v.HasPosition() || v.idle() {
		return
	}
	d.Fleet.EndTrip(v.Vehicle)
	for _, r := range d.drifted(v) {
		kind := events.RideRevised
		if !r.Late && d.ShowRide(r.Ride).Late {
			kind = events.RideLate
		}
		d.emit(events.Event{Type: kind, Ride: r.Edit(r.State)})
	}
}

// drifted returns the rides of a vehicle whose riders must be told: an ETA has moved, or has crossed its promise.
func (d *Dispatch) drifted(v *vehicle) (rides []*ride) {
	p := d.timetables.firm(v)
	d.review.times = d.review.times[:0]
	for i := range p.Len() {
		r, isRide := d.jobs[v.Plan[i].Job()].(*ride)
		if !isRide || slices.Contains(rides, r) {
			continue
		}
		told, now := *etaField(r.Ride.Ride, p.Stop(i).Stop), eta(p, i)
		moved := (told == nil) != now.IsZero()
		if told != nil && !now.IsZero() {
			drift := now.Sub(*told).Abs()
			moved = drift >= noticeable || drift >= noticeableTraffic && d.review.trafficHasMoved(v, i, now)
		}
		doubtful := r.Late || now.After(v.Plan[i].By)
		if moved || doubtful && d.ShowRide(r.Ride).Late != r.Late {
			rides = append(rides, r)
		}
	}
	return rides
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
