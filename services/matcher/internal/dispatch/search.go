package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/services/matcher/internal/fleet"
	"github.com/hailway/hailway/services/matcher/internal/forecast"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// retryEvery is how often a job that wants a vehicle is tried on the whole fleet.
const retryEvery = 10 * time.Second

// askedInABacklog is how many of the nearest vehicles a new ride is then tried on, first and second.
var askedInABacklog = [...]int{24, 192}

// SetBacklogged says whether bookings come faster than each could be tried on every vehicle in reach,
// of which a dense fleet has thousands.
func (d *Dispatch) SetBacklogged(backlogged bool) { d.backlogged = backlogged }

// Book stores a new ride, and unless it is for later offers it at once if some vehicle can take it.
// In a backlog it is tried on the nearest vehicles only, and the others are left to a tick.
func (d *Dispatch) Book(terms *events.Ride, receipt *events.Receipt) {
	d.emit(events.Event{Type: events.Searching.Event(), Ride: terms, Receipt: receipt})
	j := d.jobs[terms.ID]
	if j == nil || !d.backlogged {
		d.search(j)
		return
	}
	anchor, _ := j.request(&d.Rooms).Anchor()
	asked := 0
	for _, k := range askedInABacklog {
		d.near = d.Fleet.Nearest(d.near[:0], cknn.Query{To: anchor.Place, K: k})
		if d.offerToBest(j, d.near[asked:]) {
			return
		}
		asked = len(d.near)
	}
}

// search offers a job to as many vehicles as it lacks. Toward a ride that fits nowhere, an idle one is sent.
// The job is nil if it waits in the schedule.
func (d *Dispatch) search(j job) {
	if j == nil {
		return
	}
	j.progress().retryAt = d.now().Add(retryEvery)
	for j.vacancies() > 0 {
		if d.offerToBest(j, d.within(j)) {
			continue
		}
		if r, ok := j.(*ride); ok {
			d.findNone(r)
		}
		return
	}
}

// findNone is for a ride that fits nowhere. A stop of it may be closed off; else an idle vehicle is sent toward it.
func (d *Dispatch) findNone(r *ride) {
	if r.openUnder != d.weighings {
		r.openUnder = d.weighings
		if d.moveOffClosures(r) {
			d.search(r)
			return
		}
	}
	if !r.sentFor {
		idle := func(v *fleet.Vehicle) bool { return d.vehicles[v.Number].idle() && d.mayAsk(r, d.vehicles[v.Number]) }
		r.sentFor = forecast.SendToward(d.Fleet, r.From, r.Pickup, idle)
	}
	if next, changed := d.withTrouble(r, whyStranded); changed && r.HasLostVehicle() {
		d.emit(events.Event{Type: events.RideTrouble, Ride: next})
	}
}

// within returns the vehicles that could reach a job in time if they had nothing else to
// do, the nearest first. The next call reuses the list.
func (d *Dispatch) within(j job) []cknn.Neighbor {
	anchor, nearer := j.request(&d.Rooms).Anchor()
	left := min(anchor.Promise.After(nearer)-plan.At(d.now()), plan.Instant(roadindex.Unreachable-2))
	if left < 0 {
		return nil
	}
	d.near = d.Fleet.Nearest(d.near[:0], cknn.Query{To: anchor.Place, Within: roadindex.Millis(left + 1)})
	for _, v := range slices.Backward(d.Fleet.StandingAt(anchor.Place)) {
		d.near = slices.Insert(d.near, 0, cknn.Neighbor{ID: cknn.ID(v.Number)})
	}
	return d.near
}

// among is within for a few vehicles.
func (d *Dispatch) among(j job, vehicles ...*vehicle) []cknn.Neighbor {
	request := j.request(&d.Rooms)
	d.near = d.near[:0]
	for _, v := range vehicles {
		if d.Fleet.Available(v.Vehicle) {
			d.near = append(d.near, cknn.Neighbor{ID: cknn.ID(v.Number), Time: d.timetables.firm(v).Reach(request)})
		}
	}
	slices.SortFunc(d.near, func(a, b cknn.Neighbor) int { return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.ID, b.ID)) })
	return d.near
}

// offerToBest offers a job to the vehicle to which it adds the least cost, if it fits any.
func (d *Dispatch) offerToBest(j job, near []cknn.Neighbor) bool {
	best, where := d.bestFor(j, near)
	if best != nil {
		d.offer(j, best, where)
	}
	return best != nil
}

// bestFor returns the vehicle to which a job adds the least cost, or nil if it fits none.
// Of equals that is the nearer, and then the one that joined the fleet first.
func (d *Dispatch) bestFor(j job, near []cknn.Neighbor) (*vehicle, plan.Insertion) {
	request, now := j.request(&d.Rooms), plan.At(d.now())
	var best *vehicle
	where := plan.Insertion{Cost: plan.Unbounded}
	for _, n := range near {
		if !d.planner.CanBeat(request, now.After(n.Time), where.Cost) {
			break
		}
		if v := d.vehicles[n.ID]; d.mayAsk(j, v) {
			if at, ok := d.planner.Best(d.timetables.held(v), request, where.Cost); ok {
				best, where = v, at
			}
		}
	}
	return best, where
}
