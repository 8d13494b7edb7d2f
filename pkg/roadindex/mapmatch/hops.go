package mapmatch

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// exactMeters is how far from its road an exact fix is looked for first.
const exactMeters = 1

// Hop is the way by road from one fix to a later one.
type Hop struct {
	// First and Last are the indexes of the fixes. Those between them were left out.
	First, Last int
	// From and To are directed places, on the first of the Edges and on the last.
	From, To roadindex.Place
	// Edges are those driven, the first and the last in part. There are none if the vehicle
	// turned in the middle of a road.
	Edges []roadindex.Edge
}

// Hops is Match for those who time roads: it returns the way between each fix and the next, and
// draws no line. The fixes should lie further apart than their noise. One with an accuracy under a
// metre keeps to the road that it lies on. Where the track breaks, no hop joins its parts.
func (m *Matcher) Hops(fixes []Fix) []Hop {
	md := m.models.Get().(*model)
	defer m.models.Put(md)
	t := trellis{model: md, fixes: fixes, layers: make([]layer, 0, len(fixes)), nodes: make([]node, 0, 2*len(fixes))}
	for i := range fixes {
		fix := &fixes[i]
		t.states = t.states[:0]
		if fix.exact() {
			t.observe(fix, exactMeters, trackStates, false)
		}
		if len(t.states) == 0 {
			t.observe(fix, trackDeviations*fix.noise(), liveStates, false)
		}
		t.addLayer(i)
	}
	hops := make([]Hop, 0, len(t.layers))
	for _, chain := range t.chains() {
		for i, to := range chain[1:] {
			hops = append(hops, t.hop(chain[i], to))
		}
	}
	return hops
}

func (t *trellis) hop(from, to node) Hop {
	h := Hop{First: t.layers[from.layer].fix, Last: t.layers[to.layer].fix, From: from.place, To: to.place}
	switch {
	case to.edge == from.edge && to.into >= from.into:
		h.Edges = []roadindex.Edge{from.edge}
	case to.edge != t.roads[from.edge].twin && slices.Contains(t.after(from.edge), to.edge):
		h.Edges = []roadindex.Edge{from.edge, to.edge}
	default:
		if onward, turned := t.way(from.guess, to.state, h.First, h.Last); !turned {
			h.Edges = slices.Insert(onward, 0, from.edge)
		}
	}
	return h
}
