package cch

import (
	"context"
	"slices"
	"sort"
	"sync"

	"github.com/hailway/hailway/pkg/roadindex/internal/minplus"
)

// bytesPerEntry is the size of one depth of a node's two labels.
const bytesPerEntry = 8

// placeRows chooses the nodes whose labels are stored: those with the largest
// subtrees, which are asked for most and include all of their own ancestors.
func (h *Hierarchy) placeRows(labelBytes int64) {
	size := subtreeSizes(h.parent)
	entries := make([]int64, len(size)+2) // of the nodes with at least this subtree size
	for v, s := range size {
		entries[s] += int64(h.depth[v]) + 1
	}
	for s := len(size); s >= 0; s-- {
		entries[s] += entries[s+1]
	}
	room := min(max(labelBytes, 0)/bytesPerEntry, none-1)
	least := sort.Search(len(entries), func(s int) bool { return entries[s] <= room })
	h.row = slices.Repeat([]uint32{none}, len(size))
	for v, s := range slices.Backward(size) {
		if int(s) >= least {
			h.row[v] = uint32(h.labelLength)
			h.labelLength += int(h.depth[v]) + 1
		}
	}
}

// LabelBytes returns the memory that the labels of one metric take.
func (h *Hierarchy) LabelBytes() int64 { return int64(h.labelLength) * bytesPerEntry }

// FillLabels computes the stored labels. Until it has, queries compute what they need.
func (m *Metric) FillLabels(ctx context.Context) error {
	if m.labels.Load() != nil {
		return nil
	}
	var labels [2][]uint32
	var filling sync.WaitGroup
	for _, dir := range []Direction{Out, In} {
		filling.Go(func() { labels[dir] = m.fill(ctx, dir) })
	}
	filling.Wait()
	if err := ctx.Err(); err != nil {
		return err
	}
	m.labels.Store(&labels)
	return nil
}

// DropLabels lets go of the stored labels.
func (m *Metric) DropLabels() { m.labels.Store(nil) }

func (m *Metric) fill(ctx context.Context, dir Direction) []uint32 {
	h := m.h
	rows := make([]uint32, h.labelLength)
	for v, start := range slices.Backward(h.row) {
		if v%4096 == 0 && ctx.Err() != nil {
			return nil
		}
		if start == none {
			continue
		}
		row := rows[start:][:h.depth[v]+1]
		begin(row)
		for a := h.firstUp[v]; a < h.firstUp[v+1]; a++ {
			// An arc no faster than the way through a lower neighbour adds nothing.
			if w := m.weights[a][dir]; w < row[h.upDepth[a]] {
				minplus.Relax(row, h.rowOf(rows, a), w)
			}
		}
	}
	return rows
}

// begin sets a row to know of its own node alone.
func begin(row []uint32) {
	for i := range row {
		row[i] = Infinity
	}
	row[len(row)-1] = 0
}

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
	m.complete(l.row, info.rank, dir, stored)
}

// complete searches up the tree from v to the first stored label, and takes the
// rest from the labels of the stored nodes that the search has touched.
func (m *Metric) complete(row []uint32, v uint32, dir Direction, stored []uint32) {
	h := m.h
	begin(row)
	for ; h.parent[v] != none; v = h.parent[v] {
		if time := row[h.depth[v]]; time < Infinity {
			depths, weights := m.upward(h.firstUp[v], v)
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
			minplus.Relax(row, h.rowOf(stored, a), time)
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

func (m *Metric) borrow(s, t uint32) *[2]Label {
	pair := labelPairs.Get().(*[2]Label)
	m.Label(&pair[Out], s, Out)
	m.Label(&pair[In], t, In)
	return pair
}

func giveBack(pair *[2]Label) {
	pair[Out].Release()
	pair[In].Release()
	labelPairs.Put(pair)
}

// Time returns the shortest time from s to t, or Infinity.
func (m *Metric) Time(s, t uint32) uint32 {
	from, to := &m.h.nodes[s], &m.h.nodes[t]
	if labels := m.labels.Load(); labels != nil && from.row != none && to.row != none {
		n := m.h.shared(from.treePosition, to.treePosition)
		return min(minplus.Dot(labels[Out][from.row:][:n], labels[In][to.row:]), Infinity)
	}
	pair := m.borrow(s, t)
	defer giveBack(pair)
	return m.Between(&pair[Out], &pair[In])
}
