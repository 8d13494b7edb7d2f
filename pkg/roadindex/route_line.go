package roadindex

import "sort"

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
	g, last, most := r.weights.g, r.from.at, 3
	for _, l := range r.legs {
		most += len(g.segmentsOf(l.edge))
	}
	line := append(make([]Point, 0, most), last.point())
	r.eachRun(func(first Vertex) {
		if at := g.points[first]; at != last {
			line, last = append(line, at.point()), at
		}
	}, func(run []segment) {
		for _, s := range run {
			if at := g.points[s.to]; at != last {
				line, last = append(line, at.point()), at
			}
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
	add := func(v Vertex) { ids = r.weights.g.appendID(ids, v) }
	r.eachRun(add, func(run []segment) {
		for _, s := range run {
			add(s.to)
		}
	})
	return ids
}

// eachRun visits the vertex at which the route begins, if there is one, and then for each leg
// the segments whose ends it reaches.
func (r *Route) eachRun(first func(Vertex), visit func([]segment)) {
	if j, ok := r.from.Junction(); ok && len(r.legs) == 0 {
		first(Vertex(j))
	}
	for i, l := range r.legs {
		segments := r.weights.g.segmentsOf(l.edge)
		from, until := r.span(i)
		if i == 0 && from == 0 {
			first(segments[0].from)
		}
		visit(segments[(max(from, 1) - 1).segment():until.segment()])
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
	at, until := r.span(i)
	for left := elapsed - l.depart; at < until; {
		next := min(until, nextVertex(at))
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

// MetersAt returns how far a vehicle has come that set out on the route some time ago.
func (r *Route) MetersAt(elapsed Millis) (meters float64) {
	if elapsed >= r.Time {
		return r.Meters
	}
	for i, l := range r.legs {
		if l.depart >= elapsed {
			break
		}
		from, until := r.span(i)
		if i == len(r.legs)-1 || r.legs[i+1].depart >= elapsed {
			until = r.At(elapsed).offset()
		}
		meters += r.weights.g.metersAlong(l.edge, from, until)
	}
	return meters
}
