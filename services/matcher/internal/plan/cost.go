package plan

import (
	"math"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Cost is what a plan is judged by, in milliseconds of a vehicle's time.
type Cost int64

// Unbounded is more than anything costs.
const Unbounded Cost = math.MaxInt64 / 4

// brokenPromise is what a late stop costs besides its delay.
const brokenPromise Cost = 1_200_000

// Policy says what plans cost. The zero Policy counts the vehicle's time and each party's
// delay, a second for a second.
type Policy struct {
	// Patience is the share of a delay that does not count.
	Patience float64
	// Crowding adds so much of the square of a delay, per millisecond. A rider who is nearly
	// out of slack leaves no room to pool with the next.
	Crowding float64
	// Tightness adds so much of the driving on which no further rider could be taken.
	Tightness float64
	// Outlook, if there is one, adds the drive from where a plan ends to where riders will be.
	Outlook *Outlook
	// Ahead weighs that drive.
	Ahead float64
}

// Cost returns what a plan costs from its start on.
func (po *Policy) Cost(p *Plan) Cost {
	free, _ := p.departure(len(p.visits))
	cost := Cost(free-p.start.Ready) + po.tightness(p)
	for i := range p.visits {
		v := &p.visits[i]
		cost += po.delay(v.Waypoint, v.at)
		if v.at > p.deadline(v.Stop).After(p.start.Doubt) {
			cost += brokenPromise
		}
	}
	if p.start.Destination == nil {
		cost += po.ending(p.origin(p.stops))
	}
	return cost
}

// delay returns the cost of serving a stop at an instant: the delay of a party that gets out.
func (po *Policy) delay(s *Waypoint, at Instant) Cost {
	switch s.Kind {
	case Dropoff:
		return po.lateBy(at - s.due)
	case Pickup, Task, Destination:
	}
	return 0
}

// knockOn returns what it costs to reach stop i at the given instant instead, or with no such stop to be free
// only then, and how much later the vehicle is free.
func (po *Policy) knockOn(p *Plan, i int, clock Instant) (cost Cost, longer roadindex.Millis) {
	for k := i; k < len(p.visits); k++ {
		v := &p.visits[k]
		if k > i {
			clock = clock.After(v.leg)
		}
		at := max(clock, v.Earliest)
		clock, cost = at.After(v.Dwell), cost+po.delay(v.Waypoint, at)-po.delay(v.Waypoint, v.at)
	}
	free, _ := p.departure(len(p.visits))
	return cost + Cost(clock-free), roadindex.Millis(min(max(clock-free, 0), Instant(roadindex.Unreachable)))
}

func (po *Policy) lateBy(delay Instant) Cost {
	d := float64(max(delay, 0))
	return Cost(delay) + Cost((po.Crowding*d-po.Patience)*d)
}

// roomy is the slack that leaves room for nearly any detour to another rider.
const roomy Instant = 300_000

// seatsRoom is the room that free seats leave, in percent.
var seatsRoom = [...]Instant{0, 50, 85, 100}

// tightness returns the cost of the room that a plan lacks. Each drive counts by how few seats it has free,
// and how little slack: one rider who cannot wait makes a vehicle as useless to the next as several do.
// No insertion lowers it.
func (po *Policy) tightness(p *Plan) Cost {
	var tight Instant
	load := p.start.Aboard
	for i := range p.visits {
		v := &p.visits[i]
		room := seatsRoom[min(max(load.Free(p.start.Seats), 0), len(seatsRoom)-1)] * min(max(v.slack, 0), roomy)
		tight, load = tight+Instant(min(v.leg, farthest))*(100*roomy-room), v.load
	}
	return Cost(po.Tightness * float64(tight/(100*roomy)))
}

// ending returns the cost of a plan that ends at a place.
func (po *Policy) ending(at *roadindex.Origin) Cost {
	if po.Outlook == nil {
		return 0
	}
	return Cost(po.Ahead * float64(po.Outlook.from(at)))
}
