package cknn

import (
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// drift carries what a watch knows from its last place to its new one, and reports
// whether it could: the paper's query that moves on its active edges.
//
// If it takes some time to drive from the new place back to the old, then no object has
// come nearer by more than that. So the threshold falls by as much, the active cells
// still hold all that is within it, and only the known objects are timed again.
func (m *Monitor) drift(w *Watch) bool {
	if w.Toward || w.Sector.Spread > 0 || w.To.IsZero() || len(w.known) < w.count() {
		return false
	}
	ends := m.cellsAtEnds(w.To)
	for _, end := range ends {
		if !w.everywhere && !slices.Contains(w.active, end) {
			return false
		}
	}
	gain, ok := m.mostGained(w.knownAt, w.To)
	left := min(int64(w.threshold.Time)-gain-1, int64(w.limit().Time))
	if !ok || left < int64(w.known[w.count()-1].Time) {
		return false
	}
	w.disc, _ = m.plane.locate(w.To)
	w.threshold = Neighbor{math.MaxUint32, roadindex.Millis(left)}

	// Along one edge, all times change alike, but for those of the objects on that very road.
	alike := w.To.Directed() && w.knownAt.Directed() && w.To.Edge() == w.knownAt.Edge()
	onRoad := m.sharesRoad(w.To)
	known := w.known
	w.known = w.known[:0]
	for _, n := range known {
		switch {
		case onRoad(n.ID):
		case alike:
			w.keep(w.capacity(), Neighbor{n.ID, roadindex.Millis(int64(n.Time) - gain)})
		default:
			m.refine(&w.target, w.capacity(), n.ID)
		}
	}
	for _, end := range slices.Compact(ends[:]) {
		for _, id := range m.grid.cells[end].objects {
			if onRoad(id) && !m.changed[id] && m.admits(&w.Query, id) {
				m.refine(&w.target, w.capacity(), id)
			}
		}
	}
	w.knownAt = w.To
	return true
}

// mostGained returns the most milliseconds by which any node is nearer to one place
// than it was to another. It is negative if all are further.
func (m *Monitor) mostGained(from, to roadindex.Place) (gain int64, ok bool) {
	w := m.weights
	m.entries = w.Entries(m.entries[:0], from)
	old := len(m.entries)
	m.entries = w.Entries(m.entries, to)
	gain = math.MinInt64
	for _, entry := range m.entries[old:] {
		back := roadindex.Unreachable
		for _, was := range m.entries[:old] {
			time := was.Time
			if entry.Node != was.Node {
				time += w.NodeTime(entry.Node, was.Node)
			}
			back = min(back, time)
		}
		if back == roadindex.Unreachable {
			return 0, false
		}
		gain = max(gain, int64(back)-int64(entry.Time))
	}
	return gain, len(m.entries) > old
}

// cellsAtEnds returns the cells of all objects that share a road with a place.
func (m *Monitor) cellsAtEnds(p roadindex.Place) [2]cellID {
	from, ok := p.Junction()
	to := from
	if !ok {
		from, to = m.graph.Ends(p.Edge())
	}
	return [2]cellID{m.grid.at(from), m.grid.at(to)}
}

// sharesRoad returns a test for the objects that may get to a place without passing a node.
func (m *Monitor) sharesRoad(p roadindex.Place) func(ID) bool {
	e, twin := p.Edge(), roadindex.NoEdge
	if e != roadindex.NoEdge {
		twin = m.graph.Twin(e)
	}
	return func(id ID) bool {
		at := m.objects[id].place
		on := at.Edge()
		return at == p || on != roadindex.NoEdge && (on == e || on == twin)
	}
}
