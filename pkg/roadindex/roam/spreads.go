package roam

import (
	"sync/atomic"

	"github.com/hailway/hailway/pkg/roadindex"
)

// spreads caches, for one set of weights, the spread of each cluster: a time within
// which any of its junctions, however it is reached, gets to the hub and back.
type spreads struct {
	w        *roadindex.Weights
	clusters *clusters
	known    []atomic.Uint32 // by cluster: the spread plus one, or else 0
}

func (f *Finder) spreadsAt(w *roadindex.Weights) *spreads {
	s := f.spreads.Load()
	if s == nil || s.w != w {
		s = &spreads{w: w, clusters: f.clusters(), known: make([]atomic.Uint32, len(f.clusters().all))}
		f.spreads.Store(s)
	}
	return s
}

func (s *spreads) of(id clusterID) roadindex.Millis {
	known := s.known[id].Load()
	if known == 0 {
		known = uint32(s.measure(id)) + 1
		s.known[id].Store(known)
	}
	return roadindex.Millis(known - 1)
}

func (s *spreads) measure(id clusterID) (spread roadindex.Millis) {
	c := &s.clusters.all[id]
	if c.hub == noNode {
		return roadindex.Unreachable
	}
	roundTrip := func(n roadindex.Node) roadindex.Millis { return s.w.NodeTime(c.hub, n).Plus(s.w.NodeTime(n, c.hub)) }
	if c.isLeaf() {
		var room [8]roadindex.Link
		for _, site := range s.clusters.sitesOf(c) {
			for _, arrival := range s.w.Entries(room[:0], s.w.Graph().JunctionPlace(site.junction)) {
				spread = max(spread, roundTrip(arrival.Node))
			}
		}
		return spread
	}
	for _, half := range id.halves() {
		inner := s.of(half)
		if inner == roadindex.Unreachable {
			return inner
		}
		spread = max(spread, inner.Plus(roundTrip(s.clusters.all[half].hub)))
	}
	return spread
}
