package roadindex

import (
	"errors"

	"github.com/hailway/hailway/pkg/roadindex/internal/cch"
)

// ErrNoWay is the error for two places with no way from the one to the other.
var ErrNoWay = errors.New("there is no way by road")

// Route is a way from one place to another, with the times of the weights that made it.
type Route struct {
	Time   Millis
	Meters float64

	weights  *Weights
	from, to Place
	legs     []leg
	start    offset // on the first leg
	until    offset // on the last
}

// leg is an edge, driven whole unless it is the first or the last. Any time until the
// next leg departs goes to the turn between them.
type leg struct {
	edge   Edge
	depart Millis
}

// span returns the part of its edge that a leg drives.
func (r *Route) span(i int) (from, until offset) {
	if i == 0 {
		from = r.start
	}
	if i == len(r.legs)-1 {
		return from, r.until
	}
	return from, r.weights.g.end(r.legs[i].edge)
}

// Route returns a fastest route from a to b, or ErrNoWay.
func (w *Weights) Route(a, b Place) (*Route, error) {
	q := w.ask(a, b)
	defer q.done()
	time := q.from.TimeTo(&q.to)
	if time == Unreachable {
		return nil, ErrNoWay
	}
	if w.Along(a, b) == time {
		return w.RouteAlong(a, nil, b)
	}
	i, j := q.from.linksTo(&q.to, time)
	return w.routeBy(a, q.from.links[i].Node, q.path.Find(w.metric, &q.from.labels[i], &q.to.labels[j]), q.to.links[j].Node, b)
}

// linksTo returns the exit and the entry of a way that takes the time that TimeTo has found, and not Along.
func (o *Origin) linksTo(d *Destination, time Millis) (exit, entry int) {
	for i, exit := range o.links {
		for j, entry := range d.links {
			if exit.Time+Millis(o.weights.metric.Between(&o.labels[i], &d.labels[j]))+entry.Time == time {
				return i, j
			}
		}
	}
	panic("roadindex: a time without its path")
}

// AppendPath appends the nodes of a fastest path between two nodes, without the
// first. It appends none if there is no way.
func (w *Weights) AppendPath(path []Node, from, to Node) []Node {
	q := questions.Get().(*question)
	defer q.done()
	q.from.set(w, Place{}, append(q.from.reset(), Link{Node: from}), cch.Out)
	q.to.set(w, Place{}, append(q.to.reset(), Link{Node: to}), cch.In)
	if out, in := &q.from.labels[0], &q.to.labels[0]; Millis(w.metric.Between(out, in)) < Unreachable {
		for _, a := range q.path.Find(w.metric, out, in) {
			path = append(path, w.g.head[a])
		}
	}
	return path
}

// RouteAlong returns the route from a to b along a path of nodes, which begins at an
// exit of a and ends at an entry of b. With no nodes it is the route that Along times.
// It returns ErrNoWay if the path is not whole and open.
func (w *Weights) RouteAlong(a Place, path []Node, b Place) (*Route, error) {
	if len(path) > 0 {
		arcs := make([]uint32, len(path)-1)
		for i := range arcs {
			arc, ok := w.fastestArc(path[i], path[i+1])
			if !ok {
				return nil, ErrNoWay
			}
			arcs[i] = uint32(arc)
		}
		return w.routeBy(a, path[0], arcs, path[len(arcs)], b)
	}
	r := &Route{weights: w, from: a, to: b}
	if w.Along(a, b) == Unreachable {
		return nil, ErrNoWay
	}
	if time, from, until := w.along(a, b); time < Unreachable {
		r.add(from, until, time)
	}
	return r, nil
}

// routeBy returns the route from a to its exit, along arcs to an entry of b, and on to b.
func (w *Weights) routeBy(a Place, exit Node, arcs []uint32, entry Node, b Place) (*Route, error) {
	r := &Route{weights: w, from: a, to: b, legs: make([]leg, 0, len(arcs)+2)}
	if !r.depart(exit) {
		return nil, ErrNoWay
	}
	r.follow(arcs)
	if !r.arrive(entry) || r.Time == Unreachable {
		return nil, ErrNoWay
	}
	return r, nil
}

// follow adds whole arcs.
func (r *Route) follow(arcs []uint32) {
	w, g := r.weights, r.weights.g
	legs, time, meters := r.legs, r.Time, r.Meters
	for _, a := range arcs {
		if e := g.arcEdge[a]; e != NoEdge {
			legs = append(legs, leg{e, time})
		}
		time, meters = time.Plus(Millis(w.arcs[a])), meters+g.arcMeters[a]
	}
	if len(legs) > len(r.legs) {
		r.until = g.end(legs[len(legs)-1].edge)
	}
	r.legs, r.Time, r.Meters = legs, time, meters
}

// RouteOver returns the route that was driven from a to b over some edges, whatever
// the traffic: its time is the map's own, without turns. Both places are directed, a
// on the first edge and b on the last. It returns ErrNoWay if these do not join.
func (g *Graph) RouteOver(a Place, edges []Edge, b Place) (*Route, error) {
	last := len(edges) - 1
	if last < 0 || !a.Directed() || !b.Directed() || a.Edge() != edges[0] || b.Edge() != edges[last] {
		return nil, ErrNoWay
	}
	r := &Route{weights: &Weights{g: g, segments: g.times}, from: a, to: b}
	from := a.offset()
	at, _ := g.ends(edges[0])
	for i, e := range edges {
		until := g.end(e)
		if i == last {
			until = b.offset()
		}
		start, end := g.ends(e)
		if start != at || until < from {
			return nil, ErrNoWay
		}
		r.add(position{e, from}, until, r.weights.drive(e, from, until))
		from, at = 0, end
	}
	return r, nil
}

// depart adds the leg from the route's start to a node, and reports whether there is one.
func (r *Route) depart(n Node) bool {
	w, g := r.weights, r.weights.g
	if j, ok := r.from.Junction(); ok {
		return g.nodeJunction[n] == j
	}
	best, from := Unreachable, position{}
	for _, at := range g.positions(r.from, new([2]position)) {
		if time := w.leave(at, g.end(at.edge)); time < best && g.head[g.EdgeArcs(at.edge)[0]] == n {
			best, from = time, at
		}
	}
	if best < Unreachable {
		r.add(from, g.end(from.edge), best)
	}
	return best < Unreachable
}

// arrive adds the leg from a node to the route's end, and reports whether there is one.
func (r *Route) arrive(n Node) bool {
	w, g := r.weights, r.weights.g
	if j, ok := r.to.Junction(); ok {
		return g.nodeJunction[n] == j
	}
	best, to := Unreachable, position{}
	for _, at := range g.positions(r.to, new([2]position)) {
		for _, a := range g.EdgeArcs(at.edge) {
			if time := w.drive(at.edge, 0, at.offset); time < best && g.tail[a] == n {
				best, to = time, at
			}
		}
	}
	if best < Unreachable {
		r.add(position{edge: to.edge}, to.offset, best)
	}
	return best < Unreachable
}

func (r *Route) add(from position, until offset, time Millis) {
	if len(r.legs) == 0 {
		r.start = from.offset
	}
	r.legs, r.until = append(r.legs, leg{from.edge, r.Time}), until
	r.Time = r.Time.Plus(time)
	r.Meters += r.weights.g.metersAlong(from.edge, from.offset, until)
}

func (w *Weights) fastestArc(from, to Node) (best Arc, ok bool) {
	for a, end := w.g.Out(from); a < end; a++ {
		if w.g.head[a] == to && (!ok || w.arcs[a] < w.arcs[best]) {
			best, ok = a, true
		}
	}
	return best, ok
}
