package roadindex

import "iter"

// Stretch is a straight piece of a route: from one node of the map to the next or, at the
// route's ends, a part of that.
type Stretch struct {
	Edge     Edge
	From, To Point
	// FromID and ToID are the map file's ids of the nodes between which it lies.
	FromID, ToID string
	Meters       float64
	// Depart is when it begins, and Time how long it is driven. What is left until the next goes to a turn.
	Depart, Time Millis
	// Enters tells that it begins at the junction at which its edge does.
	Enters bool
	// Reported tells that traffic has changed its time from the map's.
	Reported bool
}

// Stretches returns the pieces of the route in order. An edge that it only touches gives one of no length.
func (r *Route) Stretches() iter.Seq[Stretch] {
	w, g := r.weights, r.weights.g
	return func(yield func(Stretch) bool) {
		for n, l := range r.legs {
			from, until := r.span(n)
			for at, depart, more := from, l.depart, true; more; more = at < until {
				next := min(until, nextVertex(at))
				i := g.firstSegment[l.edge] + min(at, g.end(l.edge)-1).segment()
				s := Stretch{
					Edge: l.edge, From: g.pointAt(l.edge, at).point(), To: g.pointAt(l.edge, next).point(),
					FromID: g.ids.at(uint32(g.segments[i].from)), ToID: g.ids.at(uint32(g.segments[i].to)),
					Meters: g.metersAlong(l.edge, at, next), Depart: depart, Time: w.drive(l.edge, at, next),
					Enters: at == 0, Reported: w.segments[i] != g.times[i],
				}
				if s.Time == Unreachable { // driving out of a closure
					s.Time = timeAlong(g.times[g.firstSegment[l.edge]:], at, next)
				}
				if !yield(s) {
					return
				}
				at, depart = next, depart+s.Time
			}
		}
	}
}
