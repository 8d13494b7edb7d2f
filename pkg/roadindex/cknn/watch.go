package cknn

import (
	"slices"
	"sort"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Watch is a standing query.
type Watch struct {
	outdated bool // it must search afresh
	affected bool // this round has dropped the changed objects from those it knows
	target
	knownAt roadindex.Place // To, until the watch is moved
	answer  []Neighbor

	monitor *Monitor // nil once stopped
	// The watch is active in these cells, or else in all of them.
	active     []cellID
	everywhere bool
	searchedTo roadindex.Millis // the threshold for which these were chosen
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
func (w *Watch) Move(to roadindex.Place) { w.To = to }

// Stop ends the watch. It may be called again.
func (w *Watch) Stop() {
	if m := w.monitor; m != nil {
		m.deactivate(w, 0)
		m.watches, w.monitor = without(m.watches, w), nil
	}
}

// reserve is how many objects past its answer a watch looks for, so that it need not
// search afresh each time that one drives off.
func (w *Watch) reserve() int { return w.count()/2 + 2 }

// capacity is the most objects that a watch knows, as more drive near.
func (w *Watch) capacity() int { return w.count() + 2*w.reserve() }

// refresh searches afresh, and makes the watch active wherever an object can be within its threshold.
func (m *Monitor) refresh(w *Watch) {
	h := m.search(&w.target, w.count()+w.reserve())
	w.outdated, w.knownAt, w.searchedTo = false, w.To, w.threshold.Time
	if w.threshold.Time >= h.beyond {
		if !w.everywhere {
			m.deactivate(w, 0)
			w.everywhere, m.everywhere = true, append(m.everywhere, w)
		}
		return
	}
	near := h.cells[:sort.Search(len(h.cells), func(i int) bool { return h.cells[i].time > w.threshold.Time })]
	kept := 0
	for kept < min(len(near), len(w.active)) && w.active[kept] == near[kept].cell {
		kept++
	}
	m.deactivate(w, kept)
	for _, s := range near[kept:] {
		c := &m.grid.cells[s.cell]
		c.watches, w.active = append(c.watches, w), append(w.active, s.cell)
	}
}

// deactivate takes a watch out of all its active cells but the first few.
func (m *Monitor) deactivate(w *Watch, kept int) {
	if w.everywhere {
		m.everywhere = without(m.everywhere, w)
	}
	for _, in := range w.active[kept:] {
		m.grid.cells[in].watches = without(m.grid.cells[in].watches, w)
	}
	w.active, w.everywhere = w.active[:kept], false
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
