package cch

import (
	"context"
	"sync/atomic"

	"github.com/hailway/hailway/pkg/roadindex/internal/minplus"
)

// Direction tells the way up the hierarchy, out of a source, from the way down, into a target.
type Direction uint8

// The two directions.
const (
	Out Direction = iota
	In
)

// pair holds the weights of an arc, by direction.
type pair = [2]uint32

var closed = pair{Infinity, Infinity}

// pageBits sets how many ranks share a page.
const pageBits = 5

// page holds the weights of the upward arcs of some ranks. A metric made by Update
// shares with its forerunner the pages in which they do not differ.
type page struct {
	weights []pair
	first   uint32 // the arc of weights[0]
}

// Metric is a hierarchy with weights. It is safe for concurrent use.
type Metric struct {
	h     *Hierarchy
	input []uint32 // by arc of the graph
	pages []page

	labels  atomic.Pointer[[2][]uint32]
	halves  atomic.Pointer[[][2]step]       // by step
	lengths atomic.Pointer[[]atomic.Uint64] // by step, once Length has been called
}

// Customize gives the hierarchy a weight, of at most Infinity, for each arc of the graph.
// They must not be changed afterwards.
func Customize(h *Hierarchy, input []uint32) *Metric {
	n := len(h.node)
	m := &Metric{h: h, input: input, pages: make([]page, 0, n>>pageBits+1)}
	weights := makeLarge[pair](len(h.upper))
	for v := 0; v < n; v += 1 << pageBits {
		first, end := h.firstUp[v], h.firstUp[min(v+1<<pageBits, n)]
		m.pages = append(m.pages, page{weights[first:end], first})
	}
	_ = h.sweep(context.Background(), bottomUp, func(first, end uint32, s *scratch) { // it fails only with its context
		for v := first; v < end; v++ {
			m.customize(v, s)
		}
	})
	return m
}

// customize sets each upward arc of v to the fastest of the graph's own arcs and of
// the paths through a lower neighbour.
func (m *Metric) customize(v uint32, s *scratch) {
	h, byDepth := m.h, s.weights
	depths, weights := m.upward(v)
	for _, depth := range depths {
		byDepth[depth] = closed
	}
	for _, in := range h.inputsOf(v) {
		w := &byDepth[in.depth][in.dir&1]
		*w = min(*w, m.input[in.arc])
	}
	for downs := h.downOf(v); len(downs) > 0; downs = downs[1:] {
		near, farDepths, far := m.through(downs[0])
		if len(far) >= 8 && h.leadsAlike(downs) {
			// The nodes of a separator mostly have the same neighbours, so their weights line up.
			run := s.run[:len(far)]
			for i, w := range far {
				run[i] = pair{near[Out] + w[Out], near[In] + w[In]}
			}
			for ; h.leadsAlike(downs); downs = downs[1:] {
				near, _, far = m.through(downs[1])
				minplus.RelaxPairs(run, far, near)
			}
			near, far = pair{}, run
		}
		relaxAt(byDepth, farDepths, far, near[Out], near[In])
	}
	for i, depth := range depths {
		weights[i] = byDepth[depth]
	}
}

// relaxAt is a function of its own so that all it needs stays in registers.
//
//go:noinline
func relaxAt(byDepth []pair, depths []uint16, weights []pair, addOut, addIn uint32) {
	weights = weights[:len(depths)]
	for i, depth := range depths {
		w := &byDepth[depth]
		w[Out] = min(w[Out], addOut+weights[i][Out])
		w[In] = min(w[In], addIn+weights[i][In])
	}
}

// leadsAlike reports whether the first two of a node's lower neighbours have the same
// neighbours above it. A parent has all those of its child, so it is enough to count.
func (h *Hierarchy) leadsAlike(downs []downArc) bool {
	if len(downs) < 2 {
		return false
	}
	a, b := downs[0], downs[1]
	return h.parent[a.lower] == b.lower && h.firstUp[a.lower+1]-a.arc == h.firstUp[b.lower+1]-b.arc
}

// through returns the paths from a node down an arc and on to each higher node: near
// is the part that they share, and each far weight the rest, by the path's direction.
func (m *Metric) through(d downArc) (near pair, depths []uint16, far []pair) {
	p, end := &m.pages[d.lower>>pageBits], m.h.firstUp[d.lower+1]
	weights := p.weights[d.arc-p.first : end-p.first]
	return pair{weights[0][In], weights[0][Out]}, m.h.upDepth[d.arc+1 : end], weights[1:]
}

// upward returns the upward arcs of v.
func (m *Metric) upward(v uint32) (depths []uint16, weights []pair) {
	p, first, end := &m.pages[v>>pageBits], m.h.firstUp[v], m.h.firstUp[v+1]
	return m.h.upDepth[first:end], p.weights[first-p.first : end-p.first]
}

func (m *Metric) weight(d downArc) *pair {
	p := &m.pages[d.lower>>pageBits]
	return &p.weights[d.arc-p.first]
}
