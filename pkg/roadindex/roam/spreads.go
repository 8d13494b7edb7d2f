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

// measure takes the spread of a leaf from its junctions, and any other from the leaves below.
func (s *spreads) measure(id clusterID) (spread roadindex.Millis) {
	c := &s.clusters.all[id]
	switch {
	case c.hub == noNode:
		return roadindex.Unreachable
	case !c.isLeaf():
		return s.around(c.hub, id)
	}
	var room [8]roadindex.Link
	for _, site := range s.clusters.sitesOf(c) {
		for _, arrival := range s.w.Entries(room[:0], s.w.Graph().JunctionPlace(site.junction)) {
			spread = max(spread, s.roundTrip(c.hub, arrival.Node))
		}
	}
	return spread
}

// around bounds the round trips between a hub and the junctions of any cluster.
func (s *spreads) around(hub roadindex.Node, id clusterID) roadindex.Millis {
	c := &s.clusters.all[id]
	if c.isLeaf() {
		if s.of(id) == roadindex.Unreachable {
			return roadindex.Unreachable
		}
		return s.of(id).Plus(s.roundTrip(hub, c.hub))
	}
	first := s.around(hub, id.halves()[0])
	if first == roadindex.Unreachable {
		return first
	}
	return max(first, s.around(hub, id.halves()[1]))
}

func (s *spreads) roundTrip(a, b roadindex.Node) roadindex.Millis {
	return s.w.NodeTime(a, b).Plus(s.w.NodeTime(b, a))
}
