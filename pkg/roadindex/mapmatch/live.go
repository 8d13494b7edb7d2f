package mapmatch

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	liveStates       = 10
	liveGuesses      = 5
	liveBeam    cost = 8

	// lostCost is that of having been wrong in every guess, or of a way that the map lacks.
	lostCost cost = 14
	// sureCost is by how much one direction must be likelier than the other, to be believed.
	sureCost cost = 7

	// Roads are looked for within so many standard deviations: first near, and then, if none fits, far.
	nearDeviations = 3
	farDeviations  = 7
	// slipDeviations is how far back along its road noise can make a vehicle seem to go.
	slipDeviations = 6

	onRoadMeters = 0.1
	// restFixes is about how many fixes of a standing vehicle are averaged.
	restFixes = 16
)

// infer moves a follower to its likeliest place, by one step of the forward algorithm.
// It may replace the fix's point by a better one. It fails if no road is near.
func (m *Matcher) infer(f *Follower, fix *Fix, byHand bool) bool {
	md := m.models.Get().(*model)
	defer m.models.Put(md)

	if byHand && md.onRoad(fix.Point) {
		return false
	}
	if f.guessed == 0 {
		md.firstGuesses(f)
	}
	seen, rested := *fix, 0
	if fix.standing() && f.last.standing() && !md.onRoad(fix.Point) {
		seen.Point, rested = f.restingPoint(fix)
	}
	if !md.advance(f, &seen) {
		return false
	}
	best := &md.states[likeliest(md.states)]
	f.directed = f.directed && best.before != none || md.showsDirection(best, fix)
	f.offMain = f.offMain && !m.graph.Main(best.edge)
	f.place = md.choose(f, best, fix, rested == 0 && slices.ContainsFunc(md.near, touches))
	f.remember(md.states)
	fix.Point, f.rested = seen.Point, rested
	return true
}

func (m *model) onRoad(p roadindex.Point) bool {
	m.near = m.graph.Candidates(m.near[:0], p, onRoadMeters)
	return len(m.near) > 0
}

func touches(c roadindex.Candidate) bool { return c.Meters <= onRoadMeters }

// firstGuesses makes the guesses for a place that was snapped.
func (m *model) firstGuesses(f *Follower) {
	p, g := f.place, m.graph
	f.offMain = p.Edge() != roadindex.NoEdge && !g.Main(p.Edge())
	if f.last.exact() && p.Directed() {
		f.guesses[0], f.guessed, f.directed = guess{edge: p.Edge(), into: float32(g.MetersInto(p))}, 1, true
		return
	}
	seen := f.last
	seen.HasSpeed = false // so that its heading counts, as it did in snapping
	m.observe(&seen, nearDeviations*seen.noise(), liveStates, !f.offMain)
	m.enter(0)
	f.remember(m.states)
	f.directed = seen.HasHeading && p.Directed()
}

// restingPoint returns the mean of the fixes since the vehicle stopped, and how many came before this one.
func (f *Follower) restingPoint(fix *Fix) (roadindex.Point, int) {
	mean, p := f.last.Point, fix.Point
	if flatAt(p).metersTo(mean) > slipDeviations*fix.noise() {
		return p, 0
	}
	rested := min(f.rested+1, restFixes)
	share := 1 / float64(rested+1)
	return roadindex.Point{Lon: mean.Lon + share*(p.Lon-mean.Lon), Lat: mean.Lat + share*(p.Lat-mean.Lat)}, rested
}

// advance weighs the states for a fix, and reports whether there are any.
func (m *model) advance(f *Follower, fix *Fix) bool {
	s := stepBetween(&f.last, fix)
	for _, deviations := range [...]float64{nearDeviations, farDeviations} {
		m.observe(fix, deviations*fix.noise(), liveStates*int(deviations)/nearDeviations, !f.offMain)
		if len(m.states) == 0 {
			continue
		}
		m.enter(lostCost)
		mv := m.moveTo(fix, s, liveBeam)
		for i, from := range f.guesses[:f.guessed] {
			m.link(&mv, from, int32(i))
		}
		if m.states[likeliest(m.states)].cost < liveBeam {
			break
		}
	}
	return len(m.states) > 0
}

// showsDirection reports whether a heading, or else the way driven, rules out the opposite of a state.
func (m *model) showsDirection(best *state, fix *Fix) bool {
	if fix.HasHeading && degreesBetween(fix.Heading, float64(best.heading)) <= 2*headingNoise {
		return true
	}
	twin := m.roads[best.edge].twin
	i := slices.IndexFunc(m.states, func(s state) bool { return s.edge == twin })
	return i >= 0 && m.states[i].cost-best.cost >= sureCost
}

// choose returns the place to tell for the likeliest state.
func (m *model) choose(f *Follower, best *state, fix *Fix, onRoad bool) roadindex.Place {
	g := m.graph
	if onRoad {
		if snapped, err := g.SnapWith(fix.Point, fix.hint()); err == nil {
			if sameRoad := g.Undirected(best.place).Edge() == snapped.Edge(); !f.directed || !sameRoad || snapped.Directed() {
				return snapped
			}
			return best.place
		}
	}
	place := best.place
	if !f.directed {
		place = g.Undirected(place)
	}
	if place.Directed() && m.slipsBack(f.place, best, fix.noise()) {
		return f.place
	}
	return place
}

// slipsBack reports whether a state lies a little behind a place on the same street. To
// get there a vehicle would have to go round the block, and so it has not moved at all.
func (m *model) slipsBack(from roadindex.Place, to *state, noise float64) bool {
	if !from.Directed() {
		return false
	}
	e := from.Edge()
	back := float32(m.graph.MetersInto(from)) - to.into
	if e != to.edge {
		back += m.roads[to.edge].meters
		if back > float32(slipDeviations*noise) || !slices.Contains(m.after(to.edge), e) {
			return false
		}
		if heading, _ := m.graph.Heading(from); degreesBetween(heading, float64(to.heading)) > headingNoise {
			return false
		}
	}
	return back > 0 && back <= float32(slipDeviations*noise)
}

// remember keeps the likeliest states as the guesses, with their costs counted from the least.
func (f *Follower) remember(states []state) {
	f.guessed = 0
	if len(states) == 0 {
		return
	}
	least := states[likeliest(states)].cost
	for i := range states {
		next := states[i].guess
		next.cost -= least
		if next.cost > liveBeam {
			continue
		}
		at := min(f.guessed, liveGuesses-1)
		if f.guessed < liveGuesses {
			f.guessed++
		} else if f.guesses[at].cost <= next.cost {
			continue
		}
		for ; at > 0 && f.guesses[at-1].cost > next.cost; at-- {
			f.guesses[at] = f.guesses[at-1]
		}
		f.guesses[at] = next
	}
}
