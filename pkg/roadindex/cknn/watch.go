package cknn

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Watch is a standing query.
type Watch struct {
	outdated bool // it must search afresh
	affected bool // this round has dropped the changed objects from those it knows
	target
	answer []Neighbor

	monitor *Monitor // nil once stopped
	// The watch is active in these cells, or else in all of them.
	active     []sighting
	everywhere bool
	searchedTo roadindex.Millis // the threshold for which these were chosen
}

// activeWatch is a watch in one of its active cells.
type activeWatch struct {
	*Watch
	least roadindex.Millis // from the cell
}

// Watch starts a standing query, which has its answer at once.
func (m *Monitor) Watch(q Query) *Watch {
	m.fitGrid()
	w := &Watch{monitor: m, target: target{Query: q}}
	m.watches = append(m.watches, w)
	m.refresh(w)
	w.publish()
	return w
}

// Answer returns the nearest objects as of the last round, nearest first. The caller
// must not change them, and the next round may.
func (w *Watch) Answer() []Neighbor { return w.answer }

// Move gives the watch another place, from the next round on. At the zero Place its answer is empty.
func (w *Watch) Move(to roadindex.Place) {
	if to != w.To {
		w.To, w.outdated = to, true
	}
}

// Stop ends the watch. It may be called again.
func (w *Watch) Stop() {
	if m := w.monitor; m != nil {
		m.deactivate(w)
		m.watches, w.monitor = without(m.watches, w), nil
	}
}

// reserve is how many objects past its answer a watch looks for, so that it need not
// search afresh each time that one drives off.
func (w *Watch) reserve() int { return w.count()/4 + 2 }

// refresh searches afresh, and makes the watch active wherever an object can be within its threshold.
func (m *Monitor) refresh(w *Watch) {
	h := m.search(&w.target, w.count()+w.reserve())
	w.outdated, w.searchedTo = false, w.threshold.Time
	if w.threshold.Time >= h.beyond {
		if !w.everywhere {
			m.deactivate(w)
			w.everywhere, m.everywhere = true, append(m.everywhere, w)
		}
		return
	}
	near := 0
	for near < len(h.cells) && h.cells[near].time <= w.threshold.Time {
		near++
	}
	// A watch that has moved within its cell has the same horizon, and keeps its place in those cells.
	kept := min(near, len(w.active))
	if kept == 0 || !slices.Equal(w.active[:kept], h.cells[:kept]) {
		m.deactivate(w)
		kept = 0
	}
	for _, s := range h.cells[kept:near] {
		c := &m.grid.cells[s.cell]
		c.watches, w.active = append(c.watches, activeWatch{w, s.time}), append(w.active, s)
	}
}

func (m *Monitor) deactivate(w *Watch) {
	if w.everywhere {
		m.everywhere = without(m.everywhere, w)
	}
	for _, s := range w.active {
		c := &m.grid.cells[s.cell]
		i, last := slices.Index(c.watches, activeWatch{w, s.time}), len(c.watches)-1
		c.watches[i], c.watches[last] = c.watches[last], activeWatch{}
		c.watches = c.watches[:last]
	}
	w.active, w.everywhere = w.active[:0], false
}

// deactivateAll readies the watches for a new grid.
func (m *Monitor) deactivateAll() {
	m.everywhere = nil
	for _, w := range m.watches {
		w.active, w.everywhere, w.outdated = w.active[:0], false, true
	}
}

// publish makes the answer of what the watch knows, and reports whether it differs.
func (w *Watch) publish() bool {
	nearest := w.known[:min(w.count(), len(w.known))]
	if slices.Equal(w.answer, nearest) {
		return false
	}
	w.answer = append(w.answer[:0], nearest...)
	return true
}

func without(watches []*Watch, w *Watch) []*Watch {
	i := slices.Index(watches, w)
	return slices.Delete(watches, i, i+1)
}
