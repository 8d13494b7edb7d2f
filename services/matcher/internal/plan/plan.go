package plan

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Start is how a vehicle stands at the beginning of its plan.
type Start struct {
	From   *roadindex.Origin
	Ready  Instant          // when it can leave
	Doubt  roadindex.Millis // by how much noise in its position can make it seem late
	Seats  int
	Aboard int // the seats taken
	Fixed  int // the stops that it has already reached, before which nothing may come

	// A commuter's plan ends at Home, which is an errand's stop, by HomeBy.
	Home   *Stop
	HomeBy Instant
}

// Plan is a vehicle's stops, with their times.
type Plan struct {
	start  Start
	visits []visit // with Home, if there is one
	stops  int     // without it
}

type visit struct {
	*Stop
	at    Instant // when it is served
	leave Instant
	slack Instant // by how much the drive to it may grow, for its sake and that of all later ones; negative if one is late
	leg   roadindex.Millis
	load  int32 // the seats taken after it
}

// Set replaces the plan.
func (p *Plan) Set(start Start, stops []*Stop) {
	p.start, p.visits, p.stops = start, p.visits[:0], len(stops)
	for _, s := range stops {
		p.visits = append(p.visits, visit{Stop: s})
	}
	if start.Home != nil {
		p.visits = append(p.visits, visit{Stop: start.Home})
	}
	for i := range p.visits {
		p.measure(i)
	}
	p.schedule()
}

// Start returns how the plan begins.
func (p *Plan) Start() Start { return p.start }

// Restart keeps the stops, for a vehicle that has moved or a clock that has.
func (p *Plan) Restart(start Start) {
	p.start = start
	p.measure(0)
	p.schedule()
}

// CopyFrom makes p equal to q, in its own memory.
func (p *Plan) CopyFrom(q *Plan) {
	p.start, p.visits, p.stops = q.start, append(p.visits[:0], q.visits...), q.stops
}

// Detach gives the plan its own origin, at the same place, so that it can outlast the vehicle's next move.
func (p *Plan) Detach(from *roadindex.Origin) { p.start.From = from }

// Len returns the number of stops.
func (p *Plan) Len() int { return p.stops }

// Stop returns a stop.
func (p *Plan) Stop(i int) *Stop { return p.visits[i].Stop }

// Stops returns the stops.
func (p *Plan) Stops() []*Stop {
	stops := make([]*Stop, p.stops)
	for i := range stops {
		stops[i] = p.visits[i].Stop
	}
	return stops
}

// Time returns when a stop is served, unless the roads to it are closed.
func (p *Plan) Time(i int) (at Instant, reachable bool) {
	at = p.visits[i].at
	return at, at < p.start.Ready.After(roadindex.Unreachable)
}

// Blocked reports whether some stop cannot be reached.
func (p *Plan) Blocked() bool {
	return len(p.visits) > 0 && p.visits[len(p.visits)-1].at >= p.start.Ready.After(roadindex.Unreachable)
}

// FirstRoom returns when the vehicle can first set out with a seat free.
func (p *Plan) FirstRoom() Instant {
	for i := p.start.Fixed; ; i++ {
		if leave, load := p.departure(i); load < p.start.Seats || i == p.stops {
			return leave
		}
	}
}

// seemsLate is by how much a stop can seem late only because the vehicle is waiting to turn: its
// position does not say for how long it has. It would wait anew if it were sent another way.
const seemsLate Instant = 60_000

// NoWorseThan reports whether the plan keeps to the seats and to every promise, or is at
// least no later for one that another plan of the same vehicle breaks already.
func (p *Plan) NoWorseThan(q *Plan) bool {
	sameWay := len(p.visits) > 0 && len(q.visits) > 0 && p.visits[0].Place == q.visits[0].Place
	for i := range p.visits {
		v := &p.visits[i]
		same := func(old visit) bool {
			return old.Stop == v.Stop && old.at >= v.at && (sameWay || old.at > p.latest(v)+seemsLate)
		}
		if v.at > p.latest(v) && !slices.ContainsFunc(q.visits, same) {
			return false
		}
		if i >= p.start.Fixed && v.Kind == Pickup && int(v.load) > p.start.Seats {
			return false
		}
	}
	return true
}

// Insert adds a request where Planner.Best found room for it, in the plan as it then was.
func (p *Plan) Insert(in Insertion) {
	p.add(in.lastGap, in.Last, in.last)
	if in.First != nil {
		if in.firstGap == in.lastGap {
			in.first.from = in.last.to
		}
		p.add(in.firstGap, in.First, in.first)
	}
	p.schedule()
}

func (p *Plan) add(gap int, s *Stop, d drives) {
	if gap < len(p.visits) {
		p.visits[gap].leg = d.from
	}
	p.visits = slices.Insert(p.visits, gap, visit{Stop: s, leg: d.to})
	p.stops++
}

// Remove takes out the stops of the chosen requests, none of which may be under way.
func (p *Plan) Remove(chosen func(*Request) bool) {
	all, kept, gap := p.visits, 0, false
	for i, v := range all {
		if i < p.stops && chosen(v.Request) {
			gap = true
			continue
		}
		all[kept] = v
		if gap {
			p.measure(kept)
		}
		kept, gap = kept+1, false
	}
	p.visits, p.stops = all[:kept], p.stops-(len(all)-kept)
	p.schedule()
}

// measure finds the drive to stop i, if there is one.
func (p *Plan) measure(i int) {
	if i < len(p.visits) {
		p.visits[i].leg = p.origin(i).TimeTo(&p.visits[i].to)
	}
}

func (p *Plan) latest(v *visit) Instant {
	if v.Stop == p.start.Home {
		return p.start.HomeBy
	}
	return v.Latest
}

func (p *Plan) schedule() {
	clock, load := p.start.Ready, p.start.Aboard
	for i := range p.visits {
		v := &p.visits[i]
		if v.Kind == Pickup {
			load += v.Request.load(p.start.Seats)
		} else {
			load -= v.Request.load(p.start.Seats)
		}
		arrival := clock.After(v.leg)
		v.at, v.load = max(arrival, v.Earliest), int32(load)
		v.leave, v.slack = v.at.After(v.Dwell), v.at-arrival
		clock = v.leave
	}
	slack := Instant(Unbounded)
	for i := len(p.visits) - 1; i >= 0; i-- {
		v := &p.visits[i]
		v.slack += min(slack, p.latest(v)-v.at)
		slack = v.slack
	}
}

// origin returns from where the vehicle drives to stop i.
func (p *Plan) origin(i int) *roadindex.Origin {
	if i == 0 {
		return p.start.From
	}
	return &p.visits[i-1].from
}

// departure returns when the vehicle sets out for stop i, and the seats then taken.
func (p *Plan) departure(i int) (Instant, int) {
	if i == 0 {
		return p.start.Ready, p.start.Aboard
	}
	return p.visits[i-1].leave, int(p.visits[i-1].load)
}

// inTime reports whether the vehicle may reach stop i, if there is one, at the given instant.
func (p *Plan) inTime(i int, arrival Instant) bool {
	if i == len(p.visits) {
		return true
	}
	leave, _ := p.departure(i)
	return arrival <= leave.After(p.visits[i].leg)+p.visits[i].slack
}
