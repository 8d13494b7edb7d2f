package cknn

import (
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

// guidedSearch is the paper's EBE-based A*: it heads for the target by the straight
// line, and leaves out the arcs that the edge bitmaps rule out.
type guidedSearch struct {
	plane   *plane
	regions *regions
	weights *roadindex.Weights
	bitmaps *bitmaps // always those of weights

	times          search.Times[roadindex.Node]
	open           search.Heap[roadindex.Node]
	exits, entries []roadindex.Link
	useless        []arcSet // for each entry
}

func newGuidedSearch(p *plane, w *roadindex.Weights) *guidedSearch {
	r := newRegions(p)
	return &guidedSearch{plane: p, regions: r, weights: w, bitmaps: buildBitmaps(r, w)}
}

func (s *guidedSearch) setWeights(w *roadindex.Weights) {
	s.bitmaps.stop()
	s.weights, s.bitmaps = w, buildBitmaps(s.regions, w)
}

// drive returns the time from a place to the target, or else some time past its threshold.
func (s *guidedSearch) drive(from roadindex.Place, t *target, top pace) roadindex.Millis {
	w, g := s.weights, s.plane.graph
	s.exits, s.entries = w.Exits(s.exits[:0], from), w.Entries(s.entries[:0], t.To)
	s.useless = s.useless[:0]
	for _, entry := range s.entries {
		s.useless = append(s.useless, s.bitmaps.uselessTo(s.regions.of(entry.Node)))
	}
	ahead := func(n roadindex.Node) roadindex.Millis {
		return top.least(disc{spot: s.plane.spots[g.NodeJunction(n)]}, t.disc)
	}
	reach := func(n roadindex.Node, time roadindex.Millis) {
		if s.times.Lower(n, time) {
			s.open.Push(n, time.Plus(ahead(n)))
		}
	}
	s.times.Reset(g.Nodes())
	s.open.Clear()
	for _, exit := range s.exits {
		reach(exit.Node, exit.Time)
	}
	best := min(w.Along(from, t.To), t.threshold.Time+1)
	for s.open.Least() < best {
		n, least := s.open.Pop()
		time := s.times.Time(n)
		if time.Plus(ahead(n)) < least {
			continue // a faster way to it has been followed
		}
		for _, entry := range s.entries {
			if entry.Node == n {
				best = min(best, time+entry.Time)
			}
		}
		for a, end := g.Out(n); a < end; a++ {
			if s.useful(a) {
				reach(g.Head(a), time+w.Arc(a))
			}
		}
	}
	return best
}

func (s *guidedSearch) useful(a roadindex.Arc) bool {
	for _, useless := range s.useless {
		if !useless.has(a) {
			return true
		}
	}
	return false
}
