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
	Aboard Load
	Seats  int
	Tags   []string
	Fixed  int // the stops that it has already reached, before which nothing may come
	Margin *Margin
	// IsAt, if there is one, reports whether the vehicle stands at a place already, whatever the drive from From.
	IsAt func(roadindex.Place) bool

	// A commuter's plan ends at Destination by ArriveBy, which moves with the vehicle since a break does not count.
	Destination *Waypoint
	ArriveBy    Instant
}

// Plan is a vehicle's stops, with their times under one set of weights.
type Plan struct {
	start  Start
	visits []visit // with the Destination, if there is one
	stops  int     // without it
	open   int     // the visits before the first to which there is no way
}

// visit is a stop in a plan, with all that the checks of an insertion need to know of it.
type visit struct {
	*Waypoint
	at    Instant // when it is served
	leave Instant
	slack Instant // by how much the drive to it may grow, for its sake and that of all later ones; negative if one is late
	leg   roadindex.Millis
	load  Load // after it
}

// Set replaces the plan.
func (p *Plan) Set(start Start, stops []*Waypoint) {
	p.start, p.visits, p.stops = start, p.visits[:0], len(stops)
	for _, s := range stops {
		p.visits = append(p.visits, visit{Waypoint: s})
	}
	if start.Destination != nil {
		p.visits = append(p.visits, visit{Waypoint: start.Destination})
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
	p.start, p.visits, p.stops, p.open = q.start, append(p.visits[:0], q.visits...), q.stops, q.open
}

// WithoutMargin returns the plan with deadlines that are the promises themselves: a copy, unless it has no margin.
func (p *Plan) WithoutMargin() *Plan {
	if p.start.Margin == nil {
		return p
	}
	bare := new(Plan)
	bare.CopyFrom(p)
	bare.start.Margin = nil
	bare.schedule()
	return bare
}

// Detach gives the plan its own origin, at the same place, so that it can outlast the vehicle's next move.
func (p *Plan) Detach(from *roadindex.Origin) { p.start.From = from }

// Len returns the number of stops.
func (p *Plan) Len() int { return p.stops }

// Stop returns a stop.
func (p *Plan) Stop(i int) *Waypoint { return p.visits[i].Waypoint }

// Stops returns the stops, without their times.
func (p *Plan) Stops() []*Stop {
	stops := make([]*Stop, p.stops)
	for i := range stops {
		stops[i] = p.visits[i].Stop
	}
	return stops
}

// Time returns when a stop is served, unless the roads to it are closed.
func (p *Plan) Time(i int) (at Instant, reachable bool) { return p.visits[i].at, i < p.open }

// TimesUnder appends when each stop would be served under other weights, by a vehicle that sets out from a place.
func (p *Plan) TimesUnder(times []Instant, w *roadindex.Weights, from roadindex.Place) []Instant {
	clock := p.start.Ready
	for _, v := range p.visits[:p.stops] {
		at := max(clock.After(w.Time(from, v.Place)), v.Earliest)
		times, clock, from = append(times, at), at.After(v.Dwell), v.Place
	}
	return times
}

// Blocked reports whether some stop cannot be reached.
func (p *Plan) Blocked() bool { return p.open < len(p.visits) }

// FirstRoom returns when the vehicle can first set out with a seat free.
func (p *Plan) FirstRoom() Instant {
	for i := p.start.Fixed; ; i++ {
		if leave, load := p.departure(i); load.Free(p.start.Seats) > 0 || i == p.stops {
			return leave
		}
	}
}

// seemsLate is by how much a stop can seem late only because the vehicle is waiting to turn: its
// position does not say for how long it has. It would wait anew if it were sent another way.
const seemsLate Instant = 60_000

// NoLaterThan reports whether the plan keeps every deadline, or is at least no later for one that
// another plan of the same vehicle misses already. Of all constraints, only deadlines can
// come to fail without any change to the vehicle or its jobs.
func (p *Plan) NoLaterThan(q *Plan) bool {
	sameWay := len(p.visits) > 0 && len(q.visits) > 0 && p.visits[0].Place == q.visits[0].Place
	for i := range p.visits {
		v := &p.visits[i]
		deadline := p.deadline(v.Stop)
		asLate := func(old visit) bool {
			return old.Stop == v.Stop && old.at >= v.at && (sameWay || old.at > deadline+seemsLate)
		}
		if v.at > deadline && !slices.ContainsFunc(q.visits, asLate) {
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

func (p *Plan) add(gap int, s *Waypoint, d drives) {
	if gap < len(p.visits) {
		p.visits[gap].leg = d.from
	}
	p.visits = slices.Insert(p.visits, gap, visit{Waypoint: s, leg: d.to})
	p.stops++
}

// Remove takes out the stops of the chosen jobs, none of which may be under way.
func (p *Plan) Remove(chosen func(*Job) bool) {
	all, kept, gap := p.visits, 0, false
	for _, v := range all {
		if v.Job != nil && chosen(v.Job) {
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
		p.visits[i].leg = p.drive(i, p.visits[i].Waypoint)
	}
}

// deadline returns by when the plan must make a stop.
func (p *Plan) deadline(s *Stop) Instant {
	switch s.Kind {
	case Destination:
		return p.start.ArriveBy
	case Pickup, Dropoff, Task:
	}
	return p.start.Margin.Deadline(s.Promise, p.start.Ready)
}

// schedule works out the times and loads from the first stop on, and then the slack from the last one back.
func (p *Plan) schedule() {
	clock, load := p.start.Ready, p.start.Aboard
	for i := range p.visits {
		v := &p.visits[i]
		arrival := clock.After(v.leg)
		v.at, v.load = max(arrival, v.Earliest), load.after(v.Stop)
		v.leave, v.slack = v.at.After(v.Dwell), v.at-arrival
		clock, load = v.leave, v.load
	}
	slack, open := Instant(Unbounded), len(p.visits)
	for i := len(p.visits) - 1; i >= 0; i-- {
		v := &p.visits[i]
		v.slack += min(slack, p.deadline(v.Stop)-v.at)
		slack = v.slack
		if v.leg >= roadindex.Unreachable {
			open = i
		}
	}
	p.open = open
}

// origin returns from where the vehicle drives to stop i.
func (p *Plan) origin(i int) *roadindex.Origin {
	if i == 0 {
		return p.start.From
	}
	return &p.visits[i-1].from
}

// drive returns the time to a stop that is put before stop i.
func (p *Plan) drive(i int, to *Waypoint) roadindex.Millis {
	if i == 0 && p.start.IsAt != nil && p.start.IsAt(to.Place) {
		return 0
	}
	return p.origin(i).TimeTo(&to.to)
}

// Reach returns the drive from the start to a request's Anchor.
func (p *Plan) Reach(r *Request) roadindex.Millis {
	anchor, _ := r.Anchor()
	return p.drive(0, anchor)
}

// departure returns when the vehicle sets out for stop i, and with whom.
func (p *Plan) departure(i int) (Instant, Load) {
	if i == 0 {
		return p.start.Ready, p.start.Aboard
	}
	return p.visits[i-1].leave, p.visits[i-1].load
}

// inTime reports whether the vehicle may reach stop i, if there is one, at the given instant.
func (p *Plan) inTime(i int, arrival Instant) bool {
	if i == len(p.visits) {
		return true
	}
	leave, _ := p.departure(i)
	return arrival <= leave.After(p.visits[i].leg)+p.visits[i].slack
}
