package cch

import (
	"slices"
	"sync"
	"sync/atomic"
)

// Direction tells the way up the hierarchy, out of a source, from the way down, into a target.
type Direction uint8

// The two directions.
const (
	Out Direction = iota
	In
)

// Metric is a hierarchy with weights. It is safe for concurrent use.
type Metric struct {
	h       *Hierarchy
	weights [][2]uint32 // by arc and direction
	labels  atomic.Pointer[[2][]uint32]

	halvesOnce sync.Once
	halves     []atomic.Uint64 // see unpack
}

// Customize gives the hierarchy a weight, of at most Infinity, for each arc of the graph.
func Customize[W ~uint32](h *Hierarchy, weights []W) *Metric {
	m := &Metric{h: h, weights: slices.Repeat([][2]uint32{{Infinity, Infinity}}, len(h.upper))}
	for i, slot := range h.input {
		if slot != none {
			w := &m.weights[slot/2][slot%2]
			*w = min(*w, uint32(weights[i]))
		}
	}
	byDepth := make([][2]uint32, h.height)
	for v := range uint32(len(h.node)) {
		m.relaxTriangles(v, byDepth)
	}
	return m
}

// relaxTriangles shortens the upward arcs of v by the paths through each lower neighbour.
// They all lead to ancestors of v, so depth finds the arc that closes a triangle.
func (m *Metric) relaxTriangles(v uint32, byDepth [][2]uint32) {
	h := m.h
	downs := h.down[h.firstDown[v]:h.firstDown[v+1]]
	if len(downs) == 0 {
		return
	}
	depths, weights := m.upward(h.firstUp[v], v)
	for i, depth := range depths {
		byDepth[depth] = weights[i]
	}
	for _, d := range downs {
		below := m.weights[d.arc]
		farDepths, farWeights := m.upward(d.arc+1, d.lower)
		for i, depth := range farDepths {
			w := &byDepth[depth]
			w[Out] = min(w[Out], below[In]+farWeights[i][Out])
			w[In] = min(w[In], farWeights[i][In]+below[Out])
		}
	}
	for i, depth := range depths {
		weights[i] = byDepth[depth]
	}
}

// upward returns the upward arcs of v from the arc first on.
func (m *Metric) upward(first, v uint32) (depths []uint16, weights [][2]uint32) {
	end := m.h.firstUp[v+1]
	return m.h.upDepth[first:end], m.weights[first:end]
}
