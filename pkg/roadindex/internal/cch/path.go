package cch

import (
	"slices"
	"sync/atomic"
)

// AppendPath appends the nodes of a shortest path from s to t, without s. There must be one.
func (m *Metric) AppendPath(path []uint32, s, t uint32) []uint32 {
	m.halvesOnce.Do(func() { m.halves = make([]atomic.Uint64, 2*len(m.weights)) })
	pair := m.borrow(s, t)
	defer giveBack(pair)
	from, to := &pair[Out], &pair[In]
	time := m.Between(from, to)
	hub := m.h.shared(from.position, to.position) - 1
	for from.row[hub]+to.row[hub] != time {
		hub--
	}
	var room [32]downArc
	for _, d := range slices.Backward(m.descend(room[:0], from, hub, Out)) {
		path = m.unpack(path, d, Out)
	}
	for _, d := range m.descend(room[:0], to, hub, In) {
		path = m.unpack(path, d, In)
	}
	return path
}

// descend appends the arcs by which a label came to its time for the ancestor at
// the given depth, from that ancestor down.
func (m *Metric) descend(arcs []downArc, l *Label, depth int, dir Direction) []downArc {
	h := m.h
	start := l.position.rank
	top := start
	for int(h.depth[top]) > depth {
		top = h.parent[top]
	}
	for top != start {
		time := l.row[h.depth[top]]
		for v := start; ; v = h.parent[v] {
			soFar := l.row[h.depth[v]]
			if soFar > time {
				continue
			}
			if a := h.arc(v, top); a != none && soFar+m.weights[a][dir] == time {
				arcs, top = append(arcs, downArc{lower: v, arc: a}), v
				break
			}
		}
	}
	return arcs
}

// Values of Metric.halves besides the two arcs that a shortcut stands for.
const (
	notYetKnown = 0
	noShortcut  = 1<<64 - 1
)

// unpack appends the nodes along an arc, after the first. What each arc stands for
// is found on first use, which keeps that work out of customization.
func (m *Metric) unpack(path []uint32, d downArc, dir Direction) []uint32 {
	h := m.h
	slot := &m.halves[2*d.arc+uint32(dir)]
	halves := slot.Load()
	if halves == notYetKnown {
		halves = m.findHalves(d, dir)
		slot.Store(halves)
	}
	switch {
	case halves != noShortcut:
		path = m.unpack(path, h.down[halves>>32], In)
		return m.unpack(path, h.down[uint32(halves)], Out)
	case dir == Out:
		return append(path, h.node[h.upper[d.arc]])
	default:
		return append(path, h.node[d.lower])
	}
}

// findHalves looks for a lower triangle as fast as the arc. It returns the indexes
// in down of the way down to its lowest node, and of the way up from there.
func (m *Metric) findHalves(d downArc, dir Direction) uint64 {
	h := m.h
	from, to := d.lower, h.upper[d.arc]
	if dir == In {
		from, to = to, from
	}
	for i, j := h.firstDown[from], h.firstDown[to]; i < h.firstDown[from+1] && j < h.firstDown[to+1]; {
		switch first, second := h.down[i], h.down[j]; {
		case first.lower < second.lower:
			i++
		case first.lower > second.lower:
			j++
		case m.weights[first.arc][In]+m.weights[second.arc][Out] == m.weights[d.arc][dir]:
			return uint64(i)<<32 | uint64(j)
		default:
			i, j = i+1, j+1
		}
	}
	return noShortcut
}
