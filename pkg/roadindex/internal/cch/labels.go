package cch

import (
	"slices"
	"sync"

	"github.com/hailway/hailway/pkg/roadindex/internal/minplus"
)

// rowOf returns the stored label of the upper end of an arc.
func (h *Hierarchy) rowOf(rows []uint32, arc uint32) []uint32 {
	return rows[h.row[h.upper[arc]]:][:h.upDepth[arc]+1]
}

// Label is the times from a node to its ancestors, or from them to it. The zero
// value is ready for Metric.Label, which reuses its memory.
type Label struct {
	position treePosition
	row      []uint32
	own      []uint32 // holds row if it is not stored
}

// Release keeps a label that is not in use from holding on to a metric's memory.
func (l *Label) Release() { l.row = nil }

// Label sets l to the label of a node.
func (m *Metric) Label(l *Label, node uint32, dir Direction) {
	info := &m.h.nodes[node]
	m.label(l, info, dir, int(info.depth)+1)
}

// label is Label for a caller that will read the first needed entries alone.
func (m *Metric) label(l *Label, info *nodeInfo, dir Direction, needed int) {
	length := int(info.depth) + 1
	l.position = info.treePosition
	var stored []uint32
	if labels := m.labels.Load(); labels != nil {
		stored = labels[dir]
		if info.row != none {
			l.row = stored[info.row:][:length]
			return
		}
	}
	l.own = slices.Grow(l.own[:0], length)
	l.row = l.own[:length]
	m.complete(l.row, info.rank, dir, stored, needed)
}

// complete searches up the tree from v to the first stored label, and takes the
// rest from the labels of the stored nodes that the search has touched.
func (m *Metric) complete(row []uint32, v uint32, dir Direction, stored []uint32, needed int) {
	h := m.h
	copy(row, h.unreached)
	row[len(row)-1] = 0
	for at := len(row) - 1; at > 0; at, v = at-1, h.parent[v] {
		if time := row[at]; time < Infinity {
			depths, weights := m.upward(v)
			for i, depth := range depths {
				row[depth] = min(row[depth], time+weights[i][dir&1])
			}
		}
		if stored != nil && h.row[h.parent[v]] != none {
			break
		}
	}
	for a := h.firstUp[v]; a < h.firstUp[v+1]; a++ {
		if time := row[h.upDepth[a]]; time < Infinity {
			above := h.rowOf(stored, a)
			minplus.Relax(row, above[:min(needed, len(above))], time)
		}
	}
}

// Between returns the time from the node of an Out label to the node of an In label.
func (m *Metric) Between(from, to *Label) uint32 {
	n := m.h.shared(from.position, to.position)
	return min(minplus.Dot(from.row[:n], to.row), Infinity)
}

// labelPairs lends labels to queries.
var labelPairs = sync.Pool{New: func() any { return new([2]Label) }}

// Time returns the shortest time from s to t, or Infinity.
func (m *Metric) Time(s, t uint32) uint32 {
	from, to := &m.h.nodes[s], &m.h.nodes[t]
	n := m.h.shared(from.treePosition, to.treePosition)
	if labels := m.labels.Load(); labels != nil && from.row != none && to.row != none {
		return min(minplus.Dot(labels[Out][from.row:][:n], labels[In][to.row:]), Infinity)
	}
	pair := labelPairs.Get().(*[2]Label)
	m.label(&pair[Out], from, Out, n)
	m.label(&pair[In], to, In, n)
	time := min(minplus.Dot(pair[Out].row[:n], pair[In].row), Infinity)
	pair[Out].Release()
	pair[In].Release()
	labelPairs.Put(pair)
	return time
}
