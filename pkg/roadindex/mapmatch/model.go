package mapmatch

import (
	"math"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

// cost is how unlikely something is: the negative of the logarithm of its probability.
type cost = float32

const (
	impossible cost = math.MaxFloat32 / 4

	// A heading is usually within headingNoise degrees of its road, and now and then simply wrong.
	headingNoise      = 25
	wrongHeading cost = 8

	// A U-turn must cost more than noise can make of a vehicle that stands, unless a heading bears it out.
	uTurnCost       cost = 10
	headedUTurnCost cost = 4

	// bendiness is how much longer than the straight line a way by road usually is.
	bendiness = 0.1
)

// guess is a place on an edge where the vehicle may be, with the cost of the likeliest way there.
type guess struct {
	edge roadindex.Edge
	into float32 // metres
	cost cost
}

// state is a guess for one fix: a hidden state of the model.
type state struct {
	guess
	place   roadindex.Place
	heading float32
	misfit  cost  // the part of the cost that is the fix's own
	travel  cost  // the part that is the last move's
	before  int32 // the number of the guess that the way comes from, or none
}

const none = -1

// model is the scratch space for weighing states.
type model struct {
	*Matcher
	near   []roadindex.Candidate
	states []state

	// The search from one guess.
	lengths search.Times[roadindex.Edge]
	open    search.Heap[roadindex.Edge]
}

// offRoad returns the cost of a fix that lies some standard deviations from its place.
// It is Gaussian up to two, and then linear: in a city, large errors are not so rare.
func offRoad(deviations float64) cost {
	if deviations <= 2 {
		return cost(deviations * deviations / 2)
	}
	return cost(2*deviations - 2)
}

// observe makes the states for a fix: the best fitting few within a radius, best first, and none yet reached.
func (m *model) observe(fix *Fix, radius float64, most int, mainOnly bool) {
	m.near, m.states = m.graph.Candidates(m.near[:0], fix.Point, radius), m.states[:0]
	perMeter, headed := 1/fix.noise(), fix.HasHeading && !fix.standing()
	for i := range m.near {
		c := &m.near[i]
		misfit := offRoad(c.Meters * perMeter)
		if headed {
			if off := cost(degreesBetween(fix.Heading, c.Heading) / headingNoise); off*off/2 < wrongHeading {
				misfit += off * off / 2
			} else {
				misfit += wrongHeading
			}
		}
		if mainOnly && !m.graph.Main(c.Place.Edge()) {
			continue
		}
		at := min(len(m.states), most-1)
		if len(m.states) < most {
			m.states = append(m.states, state{})
		} else if m.states[at].misfit <= misfit {
			continue
		}
		for ; at > 0 && m.states[at-1].misfit > misfit; at-- {
			m.states[at] = m.states[at-1]
		}
		m.states[at] = state{place: c.Place, heading: float32(c.Heading), misfit: misfit, before: none}
	}
	for i := range m.states {
		s := &m.states[i]
		s.guess = guess{s.place.Edge(), float32(m.graph.MetersInto(s.place)), impossible}
	}
}

// enter lets every state be reached out of the blue, at a cost.
func (m *model) enter(c cost) {
	for i := range m.states {
		m.states[i].cost, m.states[i].before = c+m.states[i].misfit, none
	}
}

// likeliest returns the index of the state with the least cost, of which there must be one.
func likeliest(states []state) int {
	best := 0
	for i := range states {
		if states[i].cost < states[best].cost {
			best = i
		}
	}
	return best
}

// move is the transition between two fixes.
type move struct {
	to       flat
	radius   float32 // around it, within which all states lie
	straight float32
	longest  float32
	scale    float32 // the metres by which a way may differ from the straight line for each unit of cost
	uTurn    cost
	beam     cost // a state that costs this much more than the likeliest is of no interest
}

func (m *model) moveTo(fix *Fix, s step, beam cost) move {
	mv := move{
		to: flatAt(fix.Point), straight: float32(s.meters), longest: float32(min(s.reach(), math.MaxFloat32)),
		scale: float32(s.noise + bendiness*s.meters), uTurn: uTurnCost, beam: beam,
	}
	if fix.HasHeading && !fix.standing() {
		mv.uTurn = headedUTurnCost
	}
	for i := range m.states {
		mv.radius = max(mv.radius, float32(mv.to.metersTo(m.states[i].place.Point())))
	}
	return mv
}

// cost returns the cost of a way by road. One of less than no metres is a slip backward, as noise makes.
func (mv *move) cost(meters float32) cost {
	off := meters - mv.straight
	return max(off, -off) / mv.scale
}

// offer lets the state on an edge, if there is one, be reached from a guess by a way of
// some metres to that edge's start.
func (m *model) offer(mv *move, from guess, number int32, e roadindex.Edge, meters float32) {
	for i := range m.states {
		if s := &m.states[i]; s.edge == e {
			travel := mv.cost(meters + s.into)
			if c := from.cost + travel + s.misfit; c < s.cost {
				s.cost, s.travel, s.before = c, travel, number
			}
			return
		}
	}
}

// link lowers the costs of the states that are best reached from a guess with some number.
func (m *model) link(mv *move, from guess, number int32) {
	m.offer(mv, from, number, from.edge, -from.into)
	if r := &m.roads[from.edge]; r.twin != roadindex.NoEdge {
		turned := guess{cost: from.cost + mv.uTurn}
		m.offer(mv, turned, number, r.twin, from.into-r.meters)
	}
	worth := m.states[likeliest(m.states)].cost + mv.beam
	spare := cost(0)
	for i := range m.states {
		s := &m.states[i]
		spare = max(spare, min(s.cost, worth)-s.misfit-from.cost)
	}
	if spare > 0 {
		m.explore(mv, from, min(mv.longest, mv.straight+spare*mv.scale), func(e, _ roadindex.Edge, meters float32) {
			m.offer(mv, from, number, e, meters)
		})
	}
}

// explore calls reach for each shorter way that it finds from a guess to the start of
// an edge, with the edge before it. It keeps to the ways that can get to a state within
// some metres. A U-turn counts as the metres of a detour that costs as much.
func (m *model) explore(mv *move, from guess, limit float32, reach func(e, before roadindex.Edge, meters float32)) {
	m.lengths.Reset(len(m.roads))
	m.open.Clear()
	most, uTurn := toCentimeters(limit), toCentimeters(mv.uTurn*mv.scale)
	leave := func(e roadindex.Edge, length centimeters) {
		r := &m.roads[e]
		if length > most || toMeters(length)+float32(mv.to.metersTo(r.end))-mv.radius > limit {
			return
		}
		for _, next := range m.after(e) {
			total := length
			if next == r.twin {
				total += uTurn
			}
			if total <= most && m.lengths.Lower(next, total) {
				reach(next, e, toMeters(total))
				m.open.Push(next, total)
			}
		}
	}
	leave(from.edge, toCentimeters(m.roads[from.edge].meters-from.into))
	for m.open.Len() > 0 {
		if e, length := m.open.Pop(); length == m.lengths.Time(e) {
			leave(e, length+toCentimeters(m.roads[e].meters))
		}
	}
}

// centimeters are what package search is given in place of times.
type centimeters = roadindex.Millis

func toCentimeters(meters float32) centimeters {
	if meters <= 0 {
		return 0
	}
	if meters*100 >= float32(roadindex.Unreachable) {
		return roadindex.Unreachable
	}
	return centimeters(meters * 100)
}

func toMeters(length centimeters) float32 { return float32(length) / 100 }
