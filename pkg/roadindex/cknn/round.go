package cknn

import (
	"cmp"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// pending is what has happened since the last round. Nothing is noted while there is no watch.
type pending struct {
	changes        []ID     // the objects that have changed, each once
	changed        []bool   // by ID: whether it is in changes
	changedCells   []cellID // whose watches the next round must look at
	changedWatches []*Watch // what Round returns, kept so as to reuse its memory
}

func (m *Monitor) markChanged(id ID) {
	if len(m.watches) > 0 && !m.changed[id] {
		m.changed[id], m.changes = true, append(m.changes, id)
	}
}

func (m *Monitor) markCellChanged(in cellID) {
	if c := &m.grid.cells[in]; !c.changed {
		c.changed, m.changedCells = true, append(m.changedCells, in)
	}
}

// Round brings all watches up to date. It returns those whose answer has other
// members, order or times than before, oldest first, in a list that the next round reuses.
func (m *Monitor) Round() []*Watch {
	m.fitGrid()
	m.dropChanged()
	for _, w := range m.watches {
		if !w.outdated && w.To != w.knownAt {
			m.affect(w)
			w.outdated = !m.drift(w)
		}
	}
	// Neighbours in a row meet the same watches, which then stay in the processor's cache.
	slices.SortFunc(m.changes, func(a, b ID) int { return cmp.Compare(m.objects[a].cell, m.objects[b].cell) })
	for _, id := range m.changes {
		m.offer(id)
	}
	for _, id := range m.changes {
		m.changed[id] = false
	}
	m.changes = m.changes[:0]

	clear(m.changedWatches)
	m.changedWatches = m.changedWatches[:0]
	for _, w := range m.watches {
		if !w.affected && !w.outdated {
			continue
		}
		w.affected = false
		if w.outdated || !w.suffices() {
			m.refresh(w)
		}
		if w.publish() {
			m.changedWatches = append(m.changedWatches, w)
		}
	}
	return m.changedWatches
}

// dropChanged takes the changed objects from the watches that may know them: the
// paper's outbound updates. Resident ones come back when they are offered.
func (m *Monitor) dropChanged() {
	for _, in := range m.changedCells {
		c := &m.grid.cells[in]
		c.changed = false
		for _, w := range c.watches {
			m.affect(w)
		}
	}
	if len(m.changedCells) > 0 {
		for _, w := range m.everywhere {
			m.affect(w)
		}
	}
	m.changedCells = m.changedCells[:0]
}

func (m *Monitor) affect(w *Watch) {
	if w.affected {
		return
	}
	kept := w.known[:0]
	for _, n := range w.known {
		if !m.changed[n.ID] {
			kept = append(kept, n)
		}
	}
	w.known, w.affected = kept, true
}

// offer shows a changed object to the watches that are active in its cell, and to no
// others: the paper's localized mapping.
func (m *Monitor) offer(id ID) {
	o := &m.objects[id]
	if o.place.IsZero() {
		return
	}
	for _, w := range m.grid.cells[o.cell].watches {
		m.offerTo(w, id, o)
	}
	for _, w := range m.everywhere {
		m.offerTo(w, id, o)
	}
}

func (m *Monitor) offerTo(w *Watch, id ID, o *object) {
	if !w.outdated && w.mayReach(o) && m.admits(&w.Query, id) {
		m.affect(w)
		m.refine(&w.target, w.capacity(), id)
	}
}

// suffices reports whether a watch can do without a new search: it knows enough objects,
// and is not active much further out than it now needs.
func (w *Watch) suffices() bool {
	enough := len(w.known) >= w.count() || w.threshold == w.limit()
	return enough && w.threshold.Time >= w.searchedTo/2
}

// outdateNear has the watches search afresh whose active cells hold the end of a
// changed edge. No drive within the threshold of another uses one, before or after.
func (m *Monitor) outdateNear(changed []roadindex.Edge) {
	seen := make([]bool, len(m.grid.cells))
	for _, e := range changed {
		_, end := m.graph.Ends(e)
		if in := m.grid.at(end); !seen[in] {
			seen[in] = true
			for _, w := range m.grid.cells[in].watches {
				w.outdated = true
			}
		}
	}
	for _, w := range m.everywhere {
		w.outdated = true
	}
}
