package cknn

import "github.com/hailway/hailway/pkg/roadindex"

// target is a query, with what is known of the objects around it.
type target struct {
	disc
	// pace holds for all drives up to the threshold.
	pace pace
	// threshold is the paper's NDT: known holds just the admitted objects that rank no later.
	threshold Neighbor
	known     []Neighbor
	labels    roadindex.Destination
	Query
}

// search finds the nearest objects afresh, and returns the horizon by which it went.
//
// It is the paper's Algorithm 1, with its two steps interleaved: the next cell is
// opened or the next candidate refined, whichever has the lower bound, until both
// lie past the threshold.
func (m *Monitor) search(t *target, want int) *horizon {
	t.known, t.threshold = t.known[:0], t.limit()
	if t.To.IsZero() {
		return &horizon{beyond: roadindex.Unreachable}
	}
	at, j := m.plane.locate(t.To)
	center := m.grid.at(j)
	h := m.horizons.of(center)
	t.disc, t.pace = at, h.pace
	m.candidates.Clear()

	slowest := pace(0) // at which a candidate has been given its bound
	for opened := 0; ; {
		next := h.beyond
		if opened < len(h.cells) {
			next = h.cells[opened].time
		}
		m.refineUpTo(t, want, next)
		if next > t.threshold.Time {
			break
		}
		if opened < len(h.cells) {
			slowest = max(slowest, t.pace)
			m.filter(t, h.cells[opened])
			opened++
			continue
		}
		if !m.grow(h, center) {
			t.pace = m.inbound.topPace
			m.filterBeyond(t, h)
			break
		}
		t.pace = h.pace
	}
	m.refineUpTo(t, want, roadindex.Unreachable)
	if slowest > t.pace { // the horizon has since met a faster road
		for m.candidates.Len() > 0 {
			if id, _ := m.candidates.Pop(); t.mayReach(&m.objects[id]) {
				m.refine(t, want, id)
			}
		}
	}
	return h
}

// mayReach is the Euclidean restriction: whether the straight line lets an object be within the threshold.
func (t *target) mayReach(o *object) bool { return t.pace.least(o.disc, t.disc) <= t.threshold.Time }

// filter makes candidates of the objects in a cell.
func (m *Monitor) filter(t *target, s cellBound) {
	for _, id := range m.grid.cells[s.cell].objects {
		if m.admits(&t.Query, id) {
			m.candidates.Push(id, max(s.time, t.pace.least(m.objects[id].disc, t.disc)))
		}
	}
}

// filterBeyond makes candidates of the objects in all cells that a horizon lacks.
func (m *Monitor) filterBeyond(t *target, h *horizon) {
	hs := &m.horizons
	hs.growing = nil
	hs.sighted.Reset(len(m.grid.cells))
	for _, s := range h.cells {
		hs.sighted.Lower(s.cell, s.time)
	}
	for id := range ID(len(m.objects)) {
		o := &m.objects[id]
		if !o.place.IsZero() && hs.sighted.Time(o.cell) == roadindex.Unreachable && m.admits(&t.Query, id) && t.mayReach(o) {
			m.candidates.Push(id, t.pace.least(o.disc, t.disc))
		}
	}
}

// refineUpTo refines the candidates whose bounds lie within both a time and the threshold.
func (m *Monitor) refineUpTo(t *target, want int, time roadindex.Millis) {
	for m.candidates.Least() <= min(time, t.threshold.Time) {
		id, _ := m.candidates.Pop()
		m.refine(t, want, id)
	}
}

// refine times an object's drive, and keeps the object if it is among the nearest.
func (m *Monitor) refine(t *target, want int, id ID) {
	t.keep(want, Neighbor{id, m.drive(m.objects[id].place, t)})
}

// keep makes a neighbour known if it is within the threshold, which falls so that no more than want are.
func (t *target) keep(want int, n Neighbor) {
	if n.rank() > t.threshold.rank() {
		return
	}
	t.known = insert(t.known, n)
	if len(t.known) >= want {
		t.known, t.threshold = t.known[:want], t.known[want-1]
	}
}

// drive returns the time from a place to the target, or else some time past its threshold.
func (m *Monitor) drive(from roadindex.Place, t *target) roadindex.Millis {
	if m.guided != nil {
		return m.guided.drive(from, t, m.inbound.topPace)
	}
	m.origin.Set(m.weights, from)
	t.labels.Set(m.weights, t.To)
	return m.origin.TimeTo(&t.labels)
}
