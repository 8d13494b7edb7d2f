package cknn

import (
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

const (
	// A horizon stops growing at this many cells, or nodes for each object. Beyond
	// that it is cheaper to look at every object by the labels, though never by A*.
	horizonCells          = 1024
	horizonNodesPerObject = 8
	// keptPerCell bounds the memory of all horizons together, in sightings.
	keptPerCell = 256
)

// horizon lists the cells around one cell, by the least drive from them to it. It
// depends on the weights and not on the objects, and so serves all queries in that
// cell, wherever they move in it, until traffic changes. It grows as they need.
type horizon struct {
	cells   []cellBound
	beyond  roadindex.Millis // no object in any other cell is nearer
	pace    pace             // holds for all drives shorter than beyond
	settled int              // nodes
}

// cellBound is a cell, and a time that no object in it is below.
type cellBound struct {
	cell cellID
	time roadindex.Millis
}

// horizons holds the horizon of each cell, and the search that last grew one.
type horizons struct {
	byCell []*horizon
	kept   int

	growing  *horizon
	frontier search.Frontier
	sighted  search.Times[cellID]
}

func (hs *horizons) forget(cells int) {
	hs.byCell, hs.kept, hs.growing = make([]*horizon, cells), 0, nil
}

func (hs *horizons) of(c cellID) *horizon {
	if hs.kept > keptPerCell*len(hs.byCell) {
		hs.forget(len(hs.byCell))
	}
	if hs.byCell[c] == nil {
		hs.byCell[c] = &horizon{pace: noRoad}
	}
	return hs.byCell[c]
}

// grow pushes out the horizon of a cell, unless it is as large as it may be.
func (m *Monitor) grow(h *horizon, center cellID) bool {
	hs := &m.horizons
	budget := horizonNodesPerObject * m.grid.sizedFor
	full := len(h.cells) >= horizonCells || max(h.settled, int(m.grid.cells[center].junctions)) >= budget
	if full && m.guided == nil {
		return false
	}
	hs.kept -= len(h.cells)
	const step = 16
	goal := h.settled + step
	if hs.growing != h {
		goal += h.settled / 2 // so as to begin again seldom
		m.beginHorizon(h, center)
	}
	for h.settled < goal {
		n, time, ok := hs.frontier.Next()
		if !ok {
			break
		}
		m.sightFrom(h, n, time)
	}
	h.beyond = hs.frontier.Least()
	hs.kept += len(h.cells)
	return true
}

// beginHorizon starts a backward search from each node by which a query in the cell can be entered.
func (m *Monitor) beginHorizon(h *horizon, center cellID) {
	g, hs := m.graph, &m.horizons
	hs.growing = h
	h.cells, h.settled = h.cells[:0], 0
	hs.frontier.Reset(g.Nodes())
	hs.sighted.Reset(len(m.grid.cells))
	j := m.grid.cells[center].junction
	for range m.grid.cells[center].junctions {
		for n, end := g.JunctionNodes(j); n < end; n++ {
			hs.frontier.Reach(n, 0)
			for _, a := range m.inbound.into(n) {
				hs.frontier.Reach(a.tail, 0)
			}
		}
		j = m.grid.next[j]
	}
	m.sight(h, center, 0)
}

// sightFrom settles a node, and sights the cells of all objects that can leave by it.
func (m *Monitor) sightFrom(h *horizon, n roadindex.Node, time roadindex.Millis) {
	in := &m.inbound
	h.settled++
	h.pace = min(h.pace, in.nodes[n].pace)
	m.sight(h, in.nodes[n].cell, time)
	for _, a := range in.into(n) {
		m.horizons.frontier.Reach(a.tail, time+a.time)
		if a.filedAtTail {
			m.sight(h, in.nodes[a.tail].cell, time)
		}
	}
}

func (m *Monitor) sight(h *horizon, c cellID, time roadindex.Millis) {
	if m.horizons.sighted.Lower(c, time) {
		h.cells = append(h.cells, cellBound{c, time})
	}
}
