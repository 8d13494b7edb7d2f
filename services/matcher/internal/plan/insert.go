package plan

import (
	"math"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Cost is what a plan is judged by, in milliseconds of a vehicle's time.
type Cost int64

// Unbounded is more than anything costs.
const Unbounded Cost = math.MaxInt64 / 4

// Insertion says before which stops of a plan a request's two stops go, and what that adds.
type Insertion struct {
	Pickup, Dropoff int
	Cost            Cost
	Longer          roadindex.Millis // how much later the vehicle is free
}

// Planner finds insertions. It holds scratch space, and so serves one goroutine.
type Planner struct {
	plan    *Plan
	request *Request
	best    Insertion
	// The drives between each gap of the plan and the drop-off, found when first needed.
	toDropoff, fromDropoff []roadindex.Millis
}

const unknown = ^roadindex.Millis(0)

// delay returns the cost of serving a stop at an instant: the delay of a party that gets out.
func (*Planner) delay(s *Stop, at Instant) Cost {
	if s.IsPickup() {
		return 0
	}
	return Cost(at - s.Request.Due)
}

// CanBeat reports whether a vehicle that could be at the pickup no sooner than at has
// a chance of taking the request for less than bound.
func (pl *Planner) CanBeat(r *Request, at Instant, bound Cost) bool {
	end := max(at, r.Pickup.Earliest).After(r.Pickup.Dwell + r.direct)
	return at <= r.Pickup.Latest && end <= r.Dropoff.Latest && pl.delay(r.Dropoff, end) < bound
}

// Best returns the insertion that adds the least cost, if that is less than bound. The cost is
// the vehicle's time plus the delay of every party. Each promise and the seats must still
// hold. Of equals, riders get out before others get in.
func (pl *Planner) Best(p *Plan, r *Request, bound Cost) (Insertion, bool) {
	if p.blocked() {
		return Insertion{}, false
	}
	pl.plan, pl.request, pl.best = p, r, Insertion{Pickup: -1, Cost: bound}
	pl.toDropoff, pl.fromDropoff = pl.toDropoff[:0], pl.fromDropoff[:0]
	for range len(p.visits) + 1 {
		pl.toDropoff, pl.fromDropoff = append(pl.toDropoff, unknown), append(pl.fromDropoff, unknown)
	}
	for i := p.start.Fixed; i <= len(p.visits); i++ {
		leave, load := p.departure(i)
		if leave > r.Pickup.Latest {
			break
		}
		if load+r.load(p.start.Seats) > p.start.Seats {
			continue
		}
		at := leave.After(r.Reach(p.origin(i)))
		if !pl.CanBeat(r, at, pl.best.Cost+1) {
			break // later gaps are no sooner
		}
		pl.carry(i, max(at, r.Pickup.Earliest))
	}
	return pl.best, pl.best.Pickup >= 0
}

// carry tries each drop-off for a pickup that is served in gap i at the given instant.
func (pl *Planner) carry(i int, pickup Instant) {
	p, r := pl.plan, pl.request
	clock, delays := pickup.After(r.Pickup.Dwell), Cost(0)
	for j, leg := i, r.direct; ; j++ {
		if j > i {
			leg = known(&pl.toDropoff[j], p.origin(j), r.Dropoff)
		}
		dropoff := clock.After(leg)
		cost := delays + pl.delay(r.Dropoff, dropoff)
		if dropoff > r.Dropoff.Latest || cost > pl.best.Cost {
			return
		}
		pl.finish(Insertion{Pickup: i, Dropoff: j, Cost: cost}, dropoff.After(r.Dropoff.Dwell))
		if j == len(p.visits) {
			return
		}

		v := &p.visits[j] // now served with the party aboard
		if leg = v.leg; j == i {
			leg = r.Pickup.from.TimeTo(&v.to)
		}
		at := max(clock.After(leg), v.Earliest)
		if at > v.limit() || v.load+r.load(p.start.Seats) > p.start.Seats {
			return
		}
		clock, delays = at.After(v.Dwell), delays+pl.delay(v.Stop, at)-pl.delay(v.Stop, v.at)
	}
}

// finish serves the rest of the stops, after leaving the drop-off at the given instant,
// and keeps the insertion if it is the best so far.
func (pl *Planner) finish(in Insertion, clock Instant) {
	p := pl.plan
	for k := in.Dropoff; k < len(p.visits); k++ {
		v := &p.visits[k]
		leg := v.leg
		if k == in.Dropoff {
			leg = known(&pl.fromDropoff[k], &pl.request.Dropoff.from, v.Stop)
		}
		at := max(clock.After(leg), v.Earliest)
		if at > v.limit() {
			return
		}
		clock = at.After(v.Dwell)
		in.Cost += pl.delay(v.Stop, at) - pl.delay(v.Stop, v.at)
	}
	free, _ := p.departure(len(p.visits))
	in.Longer = roadindex.Millis(max(clock-free, 0))
	in.Cost += Cost(in.Longer)
	if best := pl.best; in.Cost < best.Cost || in.Cost == best.Cost && 0 <= best.Pickup && best.Pickup < in.Pickup {
		pl.best = in
	}
}

func known(memo *roadindex.Millis, from *roadindex.Origin, to *Stop) roadindex.Millis {
	if *memo == unknown {
		*memo = from.TimeTo(&to.to)
	}
	return *memo
}
