package plan

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Insertion says which stops of a request go where in a plan, and what that adds.
type Insertion struct {
	First, Last *Stop // an errand has only the last
	Cost        Cost
	Longer      roadindex.Millis // how much later the vehicle is free

	firstGap, lastGap int    // the stops of the plan before which they go
	first, last       drives // to each of them, and on to the stop that follows it, if that is one of the plan
}

// Planner finds insertions. It holds scratch space, and so serves one goroutine.
type Planner struct {
	Policy

	plan    *Plan
	request *Request
	best    Insertion
	draft   Plan
	// anyWillDo ends the search at the first insertion that keeps every promise.
	anyWillDo bool
	// The drives between each gap of the plan and each drop-off, found when first needed.
	drives []drives
}

type drives struct{ to, from roadindex.Millis }

const unknown = ^roadindex.Millis(0)

// CanBeat reports whether a vehicle that could be at a request's Anchor no sooner than
// at has a chance of taking it for less than bound. If not, nor has any that is later.
func (pl *Planner) CanBeat(r *Request, at Instant, bound Cost) bool {
	anchor, nearer := r.Anchor()
	at -= Instant(nearer)
	if at > anchor.Latest {
		return false
	}
	return r.area != nil || pl.worthCarrying(r, max(at, anchor.Earliest), bound)
}

// worthCarrying reports whether a party that is picked up at an instant could arrive in time and
// for less than bound. It takes it that driving somewhere never gains more outlook than it costs.
func (pl *Planner) worthCarrying(r *Request, pickup Instant, bound Cost) bool {
	arrival, door := pickup.After(r.quickest), r.Dropoffs[0]
	return arrival <= door.Latest.After(door.Walk) && pl.lateBy(arrival-r.Due) < bound
}

// Best returns the insertion that adds the least cost, if that is less than bound. Each promise
// and the seats must still hold. Of equals, riders get out before others get in.
func (pl *Planner) Best(p *Plan, r *Request, bound Cost) (Insertion, bool) {
	if p.Blocked() {
		return Insertion{}, false
	}
	pl.plan, pl.request, pl.best = p, r, Insertion{Cost: bound}
	if r.area != nil {
		pl.placeErrand()
	} else {
		pl.placeRide()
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

func (pl *Planner) placeRide() {
	p, r := pl.plan, pl.request
	room := p.start.Seats - r.load(p.start.Seats)
	pl.drives = pl.drives[:0]
	for choice, pickup := range r.Pickups {
		for i := p.start.Fixed; i <= p.stops; i++ {
			leave, load := p.departure(i)
			if leave > pickup.Latest {
				break
			}
			if load > room {
				continue
			}
			there := p.origin(i).TimeTo(&pickup.to)
			at := max(leave.After(there), pickup.Earliest)
			if at > pickup.Latest || !pl.worthCarrying(r, at, pl.best.Cost+1) {
				break // later gaps are no sooner
			}
			if p.inTime(i, at.After(pickup.Dwell)) {
				pl.carry(&Insertion{First: pickup, firstGap: i, first: drives{to: there}}, choice, at.After(pickup.Dwell), room)
			}
		}
	}
}

// carry tries each way to drop off a party that has got in at the insertion's first stop, and leaves at the given instant.
func (pl *Planner) carry(in *Insertion, choice int, clock Instant, room int) {
	p, r := pl.plan, pl.request
	choices := len(r.Dropoffs)
	if len(pl.drives) == 0 {
		pl.drives = slices.Grow(pl.drives, (p.stops+1)*choices)[:(p.stops+1)*choices]
		for k := range pl.drives {
			pl.drives[k] = drives{unknown, unknown}
		}
	}
	for in.lastGap = in.firstGap; pl.dropOff(*in, clock, r.direct[choice*choices:]) && in.lastGap < p.stops; in.lastGap++ {
		v := &p.visits[in.lastGap] // now served with the party aboard
		if int(v.load) > room {
			return
		}
		leg := v.leg
		if in.lastGap == in.firstGap {
			leg = in.First.from.TimeTo(&v.to)
			in.first.from = leg
		}
		if !p.inTime(in.lastGap, clock.After(leg)) {
			return
		}
		at := max(clock.After(leg), v.Earliest)
		clock, in.Cost = at.After(v.Dwell), in.Cost+pl.delay(v.Stop, at)-pl.delay(v.Stop, v.at)
	}
}

// dropOff tries each drop-off in the insertion's last gap, for a vehicle that sets out there at the given
// instant. It reports whether any is soon and cheap enough for a later gap to be worth trying.
func (pl *Planner) dropOff(in Insertion, clock Instant, direct []roadindex.Millis) (hope bool) {
	p, dropoffs, j, delays := pl.plan, pl.request.Dropoffs, in.lastGap, in.Cost
	for choice, dropoff := range dropoffs {
		known, leg := &pl.drives[j*len(dropoffs)+choice], direct[choice]
		if j > in.firstGap {
			leg = remember(&known.to, p.origin(j), dropoff)
		}
		at := clock.After(leg)
		in.Last, in.Cost = dropoff, delays+pl.delay(dropoff, at)
		if at > dropoff.Latest || in.Cost > pl.best.Cost {
			continue
		}
		hope, in.last.to = true, leg
		leave := at.After(dropoff.Dwell)
		if j == len(p.visits) {
			in.Cost += pl.ending(&dropoff.from) - pl.ending(p.origin(j))
			pl.finish(in, leave)
		} else if p.inTime(j, leave) {
			in.last.from = remember(&known.from, &dropoff.from, p.visits[j].Stop)
			pl.finish(in, leave.After(in.last.from))
		}
	}
	return hope
}

// finish serves the stops after an insertion, reaching the first at the given instant,
// and keeps the insertion if it is the best so far.
func (pl *Planner) finish(in Insertion, clock Instant) {
	p := pl.plan
	if !p.inTime(in.lastGap, clock) {
		return
	}
	if pl.anyWillDo && in.Last != nil {
		pl.best, pl.best.Cost = in, -Unbounded // which nothing further can beat
		return
	}
	for k := in.lastGap; k < len(p.visits); k++ {
		v := &p.visits[k]
		if k > in.lastGap {
			clock = clock.After(v.leg)
		}
		at := max(clock, v.Earliest)
		clock, in.Cost = at.After(v.Dwell), in.Cost+pl.delay(v.Stop, at)-pl.delay(v.Stop, v.at)
	}
	free, _ := p.departure(len(p.visits))
	in.Longer, in.Cost = roadindex.Millis(max(clock-free, 0)), in.Cost+Cost(clock-free)
	if pl.Tightness > 0 && in.Last != nil && in.Cost <= pl.best.Cost {
		pl.draft.CopyFrom(p)
		pl.draft.Insert(in)
		in.Cost += pl.tightness(&pl.draft) - pl.tightness(p)
	}
	if best := &pl.best; in.Cost < best.Cost || in.Cost == best.Cost && in.First == best.First && in.firstGap > best.firstGap {
		*best = in
	}
}

func remember(memo *roadindex.Millis, from *roadindex.Origin, to *Stop) roadindex.Millis {
	if *memo == unknown {
		*memo = from.TimeTo(&to.to)
	}
	return *memo
}
