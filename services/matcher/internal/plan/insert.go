package plan

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Insertion says which stops of a request go where in a plan, and what that adds.
type Insertion struct {
	First, Last *Waypoint // a task has only the last
	Cost        Cost
	Longer      roadindex.Millis // how much later the vehicle is free

	peak              Load    // the most that is aboard between the two, besides the party
	firstGap, lastGap int     // the stops of the plan before which they go
	first, last       drives  // to each of them, and on to the stop that follows it, if that is one of the plan
	firstAt, lastAt   Instant // when they are served
}

type drives struct{ to, from roadindex.Millis }

// Times returns when the insertion's first and last stops are served.
func (in *Insertion) Times() (first, last Instant) { return in.firstAt, in.lastAt }

// afterFirst and afterLast return when the vehicle reaches the stop of the plan that follows each new one.
func (in *Insertion) afterFirst() Instant {
	return in.firstAt.After(in.First.Dwell).After(in.first.from)
}
func (in *Insertion) afterLast() Instant { return in.lastAt.After(in.Last.Dwell).After(in.last.from) }

// Planner finds insertions. It holds scratch space, and so serves one goroutine.
//
// It walks the gaps of a plan in order, and gives up on a branch as soon as one of the checks fails for good or
// the cost is past the best. That only saves time: what would be the best so far must still pass all the checks.
type Planner struct {
	Policy

	plan    *Plan
	request *Request
	trial   Insertion // the one being worked out
	best    Insertion
	draft   Plan // the plan with the trial in it, for costs that need the whole
	// anyWillDo ends the search at the first insertion that passes.
	anyWillDo bool
	// The drives between each gap of the plan and each drop-off, found when first needed.
	drives []drives
}

// unknown is a drive that has yet to be timed.
const unknown = ^roadindex.Millis(0)

// CanBeat reports whether a vehicle that could be at a request's Anchor no sooner than
// at has a chance of taking it for less than bound. If not, nor has any that is later.
func (pl *Planner) CanBeat(r *Request, at Instant, bound Cost) bool {
	anchor, nearer := r.Anchor()
	at -= Instant(nearer)
	if at > anchor.Promise {
		return false
	}
	return r.area != nil || pl.worthCarrying(r, max(at, anchor.Earliest), bound)
}

// worthCarrying reports whether a party that is picked up at an instant could arrive in time and for less than
// bound. The bound assumes that a detour never lowers the end-of-plan cost by more than the driving that it adds.
func (pl *Planner) worthCarrying(r *Request, pickup Instant, bound Cost) bool {
	arrival, door := pickup.After(r.quickest), r.Dropoffs[0]
	return arrival <= door.Promise.After(door.Walk) && pl.lateBy(arrival-r.Due) < bound
}

// Best returns the insertion that adds the least cost, if that is less than bound. It keeps every
// constraint. Of equals, riders get out before others get in.
func (pl *Planner) Best(p *Plan, r *Request, bound Cost) (Insertion, bool) {
	if p.Blocked() || !r.Suits(p.start.Seats, p.start.Tags) {
		return Insertion{}, false
	}
	pl.plan, pl.request, pl.best = p, r, Insertion{Cost: bound}
	if r.area != nil {
		pl.placeTask()
	} else {
		pl.placePickup()
	}
	return pl.best, pl.best.Last != nil
}

// Fits reports whether Best would find any insertion.
func (pl *Planner) Fits(p *Plan, r *Request) bool {
	pl.anyWillDo = true
	_, ok := pl.Best(p, r, Unbounded)
	pl.anyWillDo = false
	return ok
}

// placePickup tries each pickup of a ride in each gap.
func (pl *Planner) placePickup() {
	p, r, in := pl.plan, pl.request, &pl.trial
	pl.drives = pl.drives[:0]
	for choice, pickup := range r.Pickups {
		in.First = pickup
		for in.firstGap = p.start.Fixed; in.firstGap <= p.stops; in.firstGap++ {
			in.firstAt, in.peak = p.departure(in.firstGap)
			if !p.keepsWait(r.Job, in) {
				break // even with no drive to it, and later gaps are no sooner
			}
			if !p.hasRoom(r.Job, in) {
				continue
			}
			in.first = drives{to: p.drive(in.firstGap, pickup)}
			in.firstAt = max(in.firstAt.After(in.first.to), pickup.Earliest)
			if !p.keepsWait(r.Job, in) || !pl.worthCarrying(r, in.firstAt, pl.best.Cost+1) {
				break
			}
			if p.inTime(in.firstGap, in.afterFirst()) {
				pl.carry(r.direct[choice*len(r.Dropoffs):])
			}
		}
	}
}

func (p *Plan) hasRoom(j *Job, in *Insertion) bool {
	return p.fitsSeats(j, in) && p.keepsPrivacy(j, in)
}

// carry takes the party of the trial past one stop of the plan after another, and tries to drop it off before each.
// direct has the drives from its pickup to the drop-offs.
func (pl *Planner) carry(direct []roadindex.Millis) {
	p, in := pl.plan, &pl.trial
	if len(pl.drives) == 0 {
		pairs := (p.stops + 1) * len(pl.request.Dropoffs)
		pl.drives = slices.Grow(pl.drives, pairs)[:pairs]
		for k := range pl.drives {
			pl.drives[k] = drives{unknown, unknown}
		}
	}
	clock, delays := in.firstAt.After(in.First.Dwell), Cost(0)
	for in.lastGap = in.firstGap; pl.placeDropoff(clock, delays, direct) && in.lastGap < p.stops; {
		v := &p.visits[in.lastGap] // now served with the party aboard
		in.peak = in.peak.peak(v.load)
		if !p.hasRoom(pl.request.Job, in) {
			return
		}
		leg := v.leg
		if in.lastGap == in.firstGap {
			leg = in.First.from.TimeTo(&v.to)
			in.first.from = leg
		}
		in.lastGap++
		if !p.keepsStopsBetween(in) {
			return
		}
		at := max(clock.After(leg), v.Earliest)
		clock, delays = at.After(v.Dwell), delays+pl.delay(v.Waypoint, at)-pl.delay(v.Waypoint, v.at)
	}
}

// placeDropoff tries each drop-off in the trial's last gap, for a vehicle that sets out there at the given instant and
// has caused some delays so far. It reports whether any is soon and cheap enough for a later gap to be worth trying.
func (pl *Planner) placeDropoff(clock Instant, delays Cost, direct []roadindex.Millis) (hope bool) {
	p, r, in := pl.plan, pl.request, &pl.trial
	gap := in.lastGap
	for choice, dropoff := range r.Dropoffs {
		known := &pl.drives[gap*len(r.Dropoffs)+choice]
		in.Last, in.last = dropoff, drives{to: direct[choice]}
		if gap > in.firstGap {
			in.last.to = remember(&known.to, p.origin(gap), dropoff)
		}
		in.lastAt = clock.After(in.last.to)
		in.Cost = delays + pl.delay(dropoff, in.lastAt)
		if !p.keepsDelay(r.Job, in) || in.Cost > pl.best.Cost {
			continue
		}
		hope = true
		if gap == len(p.visits) {
			in.Cost += pl.ending(&dropoff.from) - pl.ending(p.origin(gap))
			pl.consider()
		} else if p.inTime(gap, in.afterLast()) { // or else no drive onward is short enough
			in.last.from = remember(&known.from, &dropoff.from, p.visits[gap].Waypoint)
			pl.consider()
		}
	}
	return hope
}

// consider completes the cost of the trial, and keeps it if it is the best so far and passes every check.
func (pl *Planner) consider() {
	p, in, best := pl.plan, &pl.trial, &pl.best
	if !p.keepsOtherStops(pl.request.Job, in) {
		return
	}
	if pl.anyWillDo {
		in.Cost = -Unbounded // which nothing further can beat
	} else {
		pl.price(in)
	}
	better := in.Cost < best.Cost || in.Cost == best.Cost && in.First == best.First && in.firstGap > best.firstGap
	if better && p.passed(pl.request.Job, in) == len(checks) {
		*best = *in
	}
}

// price adds to an insertion's cost what it does to the rest of the plan.
func (pl *Planner) price(in *Insertion) {
	cost, longer := pl.knockOn(pl.plan, in.lastGap, in.afterLast())
	in.Cost, in.Longer = in.Cost+cost, longer
	if pl.Tightness > 0 && in.Cost <= pl.best.Cost {
		pl.draft.CopyFrom(pl.plan)
		pl.draft.Insert(*in)
		in.Cost += pl.tightness(&pl.draft) - pl.tightness(pl.plan)
	}
}

func remember(memo *roadindex.Millis, from *roadindex.Origin, to *Waypoint) roadindex.Millis {
	if *memo == unknown {
		*memo = from.TimeTo(&to.to)
	}
	return *memo
}
