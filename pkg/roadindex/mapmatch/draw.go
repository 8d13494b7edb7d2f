package mapmatch

import (
	"context"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// pen draws a part, as runs of edges that are parted by U-turns in the middle of a road.
type pen struct {
	graph *roadindex.Graph
	part  Part

	start roadindex.Place // of the run
	edges []roadindex.Edge
	end   roadindex.Place
	// passed is the metres from the start to where the last of the edges begins.
	passed float64
}

// draw returns the way along a chain of states, and sets the places of its fixes.
func (t *trellis) draw(ctx context.Context, chain []node, match *Match) (Part, error) {
	p, places := pen{graph: t.graph}, match.Places
	p.begin(chain[0].place)
	p.part.First, p.part.Last = t.layers[chain[0].layer].fix, t.layers[chain[len(chain)-1].layer].fix
	places[p.part.First] = chain[0].place
	for i, to := range chain[1:] {
		if err := ctx.Err(); err != nil {
			return Part{}, err
		}
		from := chain[i]
		first, last := t.layers[from.layer].fix, t.layers[to.layer].fix
		onward, turned := t.way(from.guess, to.state, first, last)
		if turned {
			if err := p.turn(to.place); err != nil {
				return Part{}, err
			}
		}
		p.driveTo(onward, to.place)
		for between := first + 1; between < last; between++ {
			places[between] = t.nearestOn(append(onward, from.edge, to.edge), &t.fixes[between])
			match.Meters[between] = max(match.Meters[between-1], p.metersTo(places[between], len(onward)))
		}
		places[last], match.Meters[last] = to.place, max(match.Meters[last-1], p.metersTo(p.end, 0))
	}
	if err := p.finish(); err != nil {
		return Part{}, err
	}
	if len(p.part.Geometry) == 1 {
		p.part.Geometry = append(p.part.Geometry, p.part.Geometry[0])
	}
	return p.part, nil
}

// way finds again how link got from a guess to a state. It returns the edges after the
// guess's own, or else whether the vehicle turned on the spot.
func (t *trellis) way(from guess, to state, first, last int) (onward []roadindex.Edge, turned bool) {
	t.states = append(t.states[:0], to)
	mv := t.moveTo(&t.fixes[last], stepBetween(&t.fixes[first], &t.fixes[last]), trackBeam)
	mv.radius = math.MaxFloat32 // an edge may be shorter than its line, and the way must not be missed
	direct := impossible
	r := &t.roads[from.edge]
	switch to.edge {
	case from.edge:
		direct = mv.cost(to.into - from.into)
	case r.twin:
		direct = mv.uTurn + mv.cost(to.into+from.into-r.meters)
	}
	limit := mv.straight + mv.scale*(to.travel+1)
	cameBy, least := map[roadindex.Edge]roadindex.Edge{}, impossible
	t.explore(&mv, from, limit, func(e, before roadindex.Edge, meters float32) {
		cameBy[e] = before
		if e == to.edge {
			least = mv.cost(meters + to.into)
		}
	})
	if direct <= least {
		return nil, to.edge != from.edge
	}
	for e := to.edge; len(onward) == 0 || e != from.edge; e = cameBy[e] {
		onward = append(onward, e)
	}
	slices.Reverse(onward)
	return onward, false
}

// nearestOn returns the place on some edges that is nearest to a fix, if any is near.
func (m *model) nearestOn(edges []roadindex.Edge, fix *Fix) roadindex.Place {
	m.near = m.graph.Candidates(m.near[:0], fix.Point, farDeviations*fix.noise())
	var best roadindex.Candidate
	for _, c := range m.near {
		if (best.Place.IsZero() || c.Meters < best.Meters) && slices.Contains(edges, c.Place.Edge()) {
			best = c
		}
	}
	return best.Place
}

func (p *pen) begin(at roadindex.Place) {
	p.start, p.end, p.edges = at, at, append(p.edges[:0], at.Edge())
	p.passed = -p.graph.MetersInto(at)
}

// metersTo returns how far along the part a place lies that is on the last edge, or on one of
// some before it. For any other it returns 0.
func (p *pen) metersTo(at roadindex.Place, before int) float64 {
	g, last := p.graph, len(p.edges)-1
	for i, passed := last, p.passed; i >= max(0, last-before); i-- {
		if i < last {
			passed -= g.Meters(p.edges[i])
		}
		if p.edges[i] == at.Edge() {
			return p.part.Meters + min(passed+g.MetersInto(at), p.passed+g.MetersInto(p.end))
		}
	}
	return 0
}

// driveTo goes on over some edges to a place, and never backward.
func (p *pen) driveTo(onward []roadindex.Edge, to roadindex.Place) {
	if len(onward) > 0 || p.graph.MetersInto(to) > p.graph.MetersInto(p.end) {
		for _, e := range onward {
			p.passed, p.edges = p.passed+p.graph.Meters(p.edges[len(p.edges)-1]), append(p.edges, e)
		}
		p.end = to
	}
}

// turn ends the run with a U-turn, far enough on to come back past a place on the twin.
func (p *pen) turn(to roadindex.Place) error {
	p.driveTo(nil, p.opposite(to))
	back := p.opposite(p.end)
	err := p.finish()
	p.begin(back)
	return err
}

func (p *pen) opposite(at roadindex.Place) roadindex.Place {
	g := p.graph
	return g.EdgePlace(g.Twin(at.Edge()), 1-g.MetersInto(at)/max(g.Meters(at.Edge()), 1e-9), true)
}

// finish adds the run to the part.
func (p *pen) finish() error {
	p.trim()
	route, err := p.graph.RouteOver(p.start, p.edges, p.end)
	if err != nil {
		return err
	}
	part := &p.part
	part.Geometry = appendChanges(part.Geometry, route.Geometry())
	part.NodeIDs = appendChanges(part.NodeIDs, route.NodeIDs())
	part.Edges = append(part.Edges, p.edges...)
	part.Meters += route.Meters
	part.Routes = append(part.Routes, route)
	return nil
}

// trim takes an end of the run that is within a metre of a junction to be that junction.
func (p *pen) trim() {
	const junctionMeters, pastTheEnd = 1, 2
	g := p.graph
	left := func(at roadindex.Place) float64 { return g.Meters(at.Edge()) - g.MetersInto(at) }
	if last := len(p.edges) - 1; last > 0 && g.MetersInto(p.end) < junctionMeters {
		p.edges, p.end = p.edges[:last], g.EdgePlace(p.edges[last-1], pastTheEnd, true)
	} else if left(p.end) < junctionMeters {
		p.end = g.EdgePlace(p.edges[last], pastTheEnd, true)
	}
	if len(p.edges) > 1 && left(p.start) < junctionMeters {
		p.edges, p.start = p.edges[1:], g.EdgePlace(p.edges[1], 0, true)
	} else if into := g.MetersInto(p.start); into > 0 && into < junctionMeters {
		p.start = g.EdgePlace(p.edges[0], 0, true)
	}
}

// appendChanges appends each item that differs from the one before it.
func appendChanges[T comparable](list, more []T) []T {
	for _, item := range more {
		if len(list) == 0 || list[len(list)-1] != item {
			list = append(list, item)
		}
	}
	return list
}
