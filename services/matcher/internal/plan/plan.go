package plan

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Start is how a vehicle stands at the beginning of its plan.
type Start struct {
	From   *roadindex.Origin
	Ready  Instant // when it can leave
	Seats  int
	Aboard int // the seats taken
	Fixed  int // the stops that it has already reached, before which nothing may come
}

// Plan is a vehicle's stops, with their times.
type Plan struct {
	start  Start
	visits []visit
}

type visit struct {
	*Stop
	leg  roadindex.Millis // the drive to it
	at   Instant          // when it is served
	load int              // the seats taken after it
}

// limit returns how late a visit may become. One that is late already may get no later.
func (v *visit) limit() Instant { return max(v.Latest, v.at) }

// Set replaces the plan.
func (p *Plan) Set(start Start, stops []*Stop) {
	p.start, p.visits = start, p.visits[:0]
	for i, s := range stops {
		p.visits = append(p.visits, visit{Stop: s, leg: p.origin(i).TimeTo(&s.to)})
	}
	p.schedule()
}

// Restart keeps the stops, for a vehicle that has moved or a clock that has.
func (p *Plan) Restart(from *roadindex.Origin, ready Instant) {
	p.start.From, p.start.Ready = from, ready
	p.measure(0)
	p.schedule()
}

// CopyFrom makes p equal to q, in its own memory.
func (p *Plan) CopyFrom(q *Plan) { p.start, p.visits = q.start, append(p.visits[:0], q.visits...) }

// Len returns the number of stops.
func (p *Plan) Len() int { return len(p.visits) }

// Stop returns a stop and when it is served, unless the roads to it are closed.
func (p *Plan) Stop(i int) (stop *Stop, at Instant, reachable bool) {
	v := &p.visits[i]
	return v.Stop, v.at, v.at < p.start.Ready.After(roadindex.Unreachable)
}

// Insert adds a request where Planner.Best found room for it.
func (p *Plan) Insert(r *Request, at Insertion) {
	p.visits = slices.Insert(p.visits, at.Dropoff, visit{Stop: r.Dropoff})
	p.visits = slices.Insert(p.visits, at.Pickup, visit{Stop: r.Pickup})
	for _, i := range [...]int{at.Pickup, at.Pickup + 1, at.Dropoff + 1, at.Dropoff + 2} {
		p.measure(i)
	}
	p.schedule()
}

// blocked reports whether some stop cannot be reached.
func (p *Plan) blocked() bool {
	return len(p.visits) > 0 && p.visits[len(p.visits)-1].at >= p.start.Ready.After(roadindex.Unreachable)
}

// measure finds the drive to stop i, if there is one.
func (p *Plan) measure(i int) {
	if i < len(p.visits) {
		p.visits[i].leg = p.origin(i).TimeTo(&p.visits[i].to)
	}
}

func (p *Plan) schedule() {
	clock, load := p.start.Ready, p.start.Aboard
	for i := range p.visits {
		v := &p.visits[i]
		if v.IsPickup() {
			load += v.Request.load(p.start.Seats)
		} else {
			load -= v.Request.load(p.start.Seats)
		}
		v.at, v.load = max(clock.After(v.leg), v.Earliest), load
		clock = v.at.After(v.Dwell)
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
	v := &p.visits[i-1]
	return v.at.After(v.Dwell), v.load
}
