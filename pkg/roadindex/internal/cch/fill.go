package cch

import (
	"context"
	"runtime"
	"slices"
	"sort"
	"sync"

	"github.com/hailway/hailway/pkg/roadindex/internal/minplus"
)

// bytesPerEntry is the size of one depth of a node's two labels.
const bytesPerEntry = 8

// reuseBytes is the size of labels from which those of older metrics are collected first. So
// large an allocation would set off a collection anyway, but too late to reuse their memory:
// the process would hold several sets, and pay a page fault for each page of the new one.
const reuseBytes = 128 << 20

// placeRows chooses the nodes whose labels are stored: those with the largest
// subtrees, which are asked for most and include all of their own ancestors.
func (h *Hierarchy) placeRows(labelBytes int64) {
	size := h.size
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

// FillLabels computes the stored labels, and what each shortcut stands for. Until
// it has, queries compute what they need.
func (m *Metric) FillLabels(ctx context.Context) error {
	if m.labels.Load() == nil {
		if m.h.filledBefore.Swap(true) && m.h.LabelBytes() >= reuseBytes {
			runtime.GC()
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		var labels [2][]uint32
		var clearing sync.WaitGroup
		for dir := range labels {
			clearing.Go(func() { labels[dir] = makeLarge[uint32](m.h.labelLength) })
		}
		clearing.Wait()
		if err := m.h.sweep(ctx, topDown, func(first, end uint32, _ *scratch) { m.fill(&labels, first, end) }); err != nil {
			return err
		}
		m.labels.Store(&labels)
	}
	if m.halves.Load() == nil {
		halves := makeLarge[[2]step](2 * len(m.h.upper))
		if err := m.h.sweep(ctx, bottomUp, func(first, end uint32, s *scratch) {
			for v := first; v < end; v++ {
				m.findHalves(halves, v, s)
			}
		}); err != nil {
			return err
		}
		m.halves.Store(&halves)
	}
	return nil
}

// DropLabels lets go of what FillLabels has computed.
func (m *Metric) DropLabels() {
	m.labels.Store(nil)
	m.halves.Store(nil)
	m.lengths.Store(nil)
}

// fill computes the labels of a range of ranks from those of their ancestors.
func (m *Metric) fill(labels *[2][]uint32, first, end uint32) {
	h := m.h
	for v := end; v > first; {
		v--
		if h.row[v] == none {
			continue
		}
		depths, weights := m.upward(v)
		up := h.firstUp[v]
		for dir, rows := range labels {
			row := rows[h.row[v]:][:h.depth[v]+1]
			row[len(row)-1] = 0
			if len(depths) == 0 {
				continue
			}
			minplus.Shift(row, h.rowOf(rows, up), weights[0][dir], Infinity) // the parent's label covers all the rest
			for i := 1; i < len(depths); i++ {
				// An arc no faster than the way through a lower neighbour adds nothing.
				if w := weights[i][dir]; w < row[depths[i]] {
					minplus.Relax(row, h.rowOf(rows, up+uint32(i)), w)
				}
			}
		}
	}
}
