package roadindex

import (
	"errors"
	"sort"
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
}

// leg is a stretch of one edge. Any time until the next leg departs goes to the turn between them.
type leg struct {
	position
	until  offset
	depart Millis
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
	for i, exit := range q.from.links {
		for j, entry := range q.to.links {
			if exit.Time+Millis(w.metric.Between(&q.from.labels[i], &q.to.labels[j]))+entry.Time == time {
				q.path = w.metric.AppendPath(append(q.path[:0], uint32(exit.Node)), uint32(exit.Node), uint32(entry.Node))
				return routeAlong(w, a, q.path, b)
			}
		}
	}
	panic("roadindex: a time without its path")
}

// AppendPath appends the nodes of a fastest path between two nodes, without the
// first. It appends none if there is no way.
func (w *Weights) AppendPath(path []Node, from, to Node) []Node {
	if w.NodeTime(from, to) == Unreachable {
		return path
	}
	q := questions.Get().(*question)
	defer questions.Put(q)
	q.path = w.metric.AppendPath(q.path[:0], uint32(from), uint32(to))
	for _, n := range q.path {
		path = append(path, Node(n))
	}
	return path
}

// RouteAlong returns the route from a to b along a path of nodes, which begins at an
// exit of a and ends at an entry of b. With no nodes it is the route that Along times.
// It returns ErrNoWay if the path is not whole and open.
func (w *Weights) RouteAlong(a Place, path []Node, b Place) (*Route, error) {
	if len(path) > 0 {
		return routeAlong(w, a, path, b)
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

func routeAlong[N ~uint32](w *Weights, a Place, path []N, b Place) (*Route, error) {
	g := w.g
	r := &Route{weights: w, from: a, to: b, legs: make([]leg, 0, len(path)+1)}
	first, last := Node(path[0]), Node(path[len(path)-1])
	whole := r.depart(first)
	for i := 1; whole && i < len(path); i++ {
		arc, ok := w.fastestArc(Node(path[i-1]), Node(path[i]))
		if !ok {
			return nil, ErrNoWay
		}
		if e := g.arcEdge[arc]; e == NoEdge {
			r.Time = r.Time.Plus(w.arcs[arc])
		} else {
			r.add(position{edge: e}, g.end(e), w.arcs[arc])
		}
	}
	if !whole || !r.arrive(last) || r.Time == Unreachable {
		return nil, ErrNoWay
	}
	return r, nil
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
	r.legs = append(r.legs, leg{position: from, until: until, depart: r.Time})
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

// Edges returns the edges that the route drives, the first and the last perhaps in part.
func (r *Route) Edges() []Edge {
	edges := make([]Edge, len(r.legs))
	for i, l := range r.legs {
		edges[i] = l.edge
	}
	return edges
}

// Geometry returns the line of the route, which has two points at least.
func (r *Route) Geometry() []Point {
	last := r.from.at
	line := append(make([]Point, 0, len(r.legs)+2), last.point())
	r.eachVertex(func(v Vertex) {
		if at := r.weights.g.points[v]; at != last {
			line, last = append(line, at.point()), at
		}
	})
	if last != r.to.at || len(line) == 1 {
		line = append(line, r.to.Point())
	}
	return line
}

// NodeIDs returns the map file's ids of the junctions and bends on the route, in order.
func (r *Route) NodeIDs() []string {
	var ids []string
	r.eachVertex(func(v Vertex) { ids = r.weights.g.appendID(ids, v) })
	return ids
}

func (r *Route) eachVertex(visit func(Vertex)) {
	if j, ok := r.from.Junction(); ok && len(r.legs) == 0 {
		visit(Vertex(j))
	}
	for i, l := range r.legs {
		segments := r.weights.g.segmentsOf(l.edge)
		if i == 0 && l.offset == 0 {
			visit(segments[0].from)
		}
		for o := nextVertex(max(l.offset, 1) - 1); o <= l.until; o += wholeSegment {
			visit(segments[o.segment()-1].to)
		}
	}
}

// At returns where a vehicle is that set out on the route some time ago. Between the
// ends that is a directed place; during a turn, the end of the edge before it.
func (r *Route) At(elapsed Millis) Place {
	if elapsed >= r.Time {
		return r.to
	}
	if elapsed == 0 {
		return r.from
	}
	w := r.weights
	i := sort.Search(len(r.legs), func(i int) bool { return r.legs[i].depart >= elapsed }) - 1
	if i < 0 {
		return r.from
	}
	l := r.legs[i]
	left, at := elapsed-l.depart, l.offset
	for at < l.until {
		next := min(l.until, nextVertex(at))
		time := w.drive(l.edge, at, next)
		if time == Unreachable { // driving out of a closure
			time = timeAlong(w.g.times[w.g.firstSegment[l.edge]:], at, next)
		}
		if left < time {
			at += (next - at) * offset(left) / offset(time)
			break
		}
		left, at = left-time, next
	}
	return w.g.edgePlace(l.edge, at, true)
}
