package cch

import (
	"math"
	"sync/atomic"
)

// Length returns the sum of the arcs' lengths on the path that Find returns. The metric remembers
// that of each shortcut, so it must always be given the same lengths.
func (p *Path) Length(m *Metric, from, to *Label, ofArc []float64) (sum float64) {
	halves := m.halves.Load()
	if halves == nil {
		for _, a := range p.Find(m, from, to) {
			sum += ofArc[a]
		}
		return sum
	}
	known := m.lengths.Load()
	if known == nil {
		known = new(make([]atomic.Uint64, len(*halves)))
		m.lengths.Store(known)
	}
	r, rising := ruler{*halves, ofArc, *known}, p.outline(m, from, to)
	for _, d := range p.climb[:rising] {
		sum += r.measure(stepOf(d.arc, Out))
	}
	for _, d := range p.climb[rising:] {
		sum += r.measure(stepOf(d.arc, In))
	}
	return sum
}

type ruler struct {
	halves [][2]step
	ofArc  []float64
	known  []atomic.Uint64 // the bits of a length, inverted so that zero is none
}

func (r *ruler) measure(s step) float64 {
	if s >= graphArc {
		return r.ofArc[s&^graphArc]
	}
	if bits := r.known[s].Load(); bits != 0 {
		return math.Float64frombits(^bits)
	}
	both := r.halves[s]
	length := r.measure(both[0])
	if both[1] != both[0] {
		length += r.measure(both[1])
	}
	r.known[s].Store(^math.Float64bits(length))
	return length
}
