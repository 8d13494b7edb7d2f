package main

import (
	"math/rand/v2"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
)

// strideMeters is how far a mover gets in a round: 4 s at the paper's 60 km/h.
const strideMeters = 67

// scatter returns random places: evenly over the edges, or in a Gaussian cluster
// whose deviation is a tenth of the map's diagonal, around a point of the network.
func scatter(rng *rand.Rand, g *roadindex.Graph, n int, clustered bool) []roadindex.Place {
	low, high := g.Bounds()
	deviation := low.MetersTo(high) / 10
	center := roadindex.Point{Lon: (low.Lon + high.Lon) / 2, Lat: (low.Lat + high.Lat) / 2}
	var places []roadindex.Place
	for len(places) < n {
		if !clustered {
			places = append(places, mainPlace(rng, g))
			continue
		}
		p, err := g.Snap(shifted(center, deviation*rng.NormFloat64(), deviation*rng.NormFloat64()))
		if err == nil && p.Edge() != roadindex.NoEdge {
			places = append(places, g.EdgePlace(p.Edge(), rng.Float64(), true))
		}
	}
	return places
}

// stride returns a directed place further on, by random turns, and turning back only at a dead end.
func stride(rng *rand.Rand, g *roadindex.Graph, p roadindex.Place) roadindex.Place {
	e, meters := p.Edge(), g.MetersInto(p)+strideMeters
	for meters > g.Meters(e) {
		meters -= max(g.Meters(e), 1)
		first, end := g.Out(g.Head(g.EdgeArcs(e)[0]))
		onward, choices := g.Twin(e), 0
		for a := first; a < end; a++ {
			if next := g.ArcEdge(a); next != g.Twin(e) && next != roadindex.NoEdge {
				choices++
				if rng.IntN(choices) == 0 {
					onward = next
				}
			}
		}
		if onward == roadindex.NoEdge {
			return p
		}
		e = onward
	}
	return g.EdgePlace(e, meters/g.Meters(e), true)
}

// expansion is the baseline: Dijkstra's algorithm backward from a query, until it has
// met the k nearest objects. It reuses its memory, and knows the objects at each node.
type expansion struct {
	w       *roadindex.Weights
	places  []roadindex.Place
	leaving [][]cknn.Neighbor // by node: the objects that reach it first, and when

	times   []roadindex.Millis // by node, and then by object
	reached []uint32
	open    []uint64 // a binary heap of times above numbers
	links   []roadindex.Link
}

func newExpansion(w *roadindex.Weights, objects int) *expansion {
	nodes := w.Graph().Nodes()
	return &expansion{w: w, leaving: make([][]cknn.Neighbor, nodes), times: slices.Repeat([]roadindex.Millis{roadindex.Unreachable}, nodes+objects)}
}

// setObjects takes the objects' places, which are directed.
func (x *expansion) setObjects(places []roadindex.Place) {
	x.places = places
	for n := range x.leaving {
		x.leaving[n] = x.leaving[n][:0]
	}
	for id, p := range places {
		for _, exit := range x.w.Exits(x.links[:0], p) {
			x.leaving[exit.Node] = append(x.leaving[exit.Node], cknn.Neighbor{ID: cknn.ID(id), Time: exit.Time})
		}
	}
}

func (x *expansion) nearest(answer []cknn.Neighbor, to roadindex.Place, k int) []cknn.Neighbor {
	g := x.w.Graph()
	nodes := uint32(g.Nodes())
	for _, i := range x.reached {
		x.times[i] = roadindex.Unreachable
	}
	x.reached, x.open, x.links = x.reached[:0], x.open[:0], x.w.Entries(x.links[:0], to)
	for _, entry := range x.links {
		x.reach(uint32(entry.Node), entry.Time)
	}
	for _, o := range x.leaving[g.Head(g.EdgeArcs(to.Edge())[0])] {
		x.reach(nodes+uint32(o.ID), x.w.Along(x.places[o.ID], to))
	}
	for len(x.open) > 0 && len(answer) < k {
		switch i, time := x.pop(); {
		case time > x.times[i]:
		case i >= nodes:
			answer = append(answer, cknn.Neighbor{ID: cknn.ID(i - nodes), Time: time})
		default:
			for _, o := range x.leaving[i] {
				x.reach(nodes+uint32(o.ID), time+o.Time)
			}
			for _, a := range g.In(roadindex.Node(i)) {
				x.reach(uint32(g.Tail(a)), time+x.w.Arc(a))
			}
		}
	}
	return answer
}

func (x *expansion) reach(i uint32, time roadindex.Millis) {
	if time >= x.times[i] {
		return
	}
	x.times[i], x.reached = time, append(x.reached, i)
	key, at := uint64(time)<<32|uint64(i), len(x.open)
	for x.open = append(x.open, key); at > 0 && key < x.open[(at-1)/2]; at = (at - 1) / 2 {
		x.open[at] = x.open[(at-1)/2]
	}
	x.open[at] = key
}

func (x *expansion) pop() (uint32, roadindex.Millis) {
	last := len(x.open) - 1
	first, key, at := x.open[0], x.open[last], 0
	for child := 1; child < last; child = 2*at + 1 {
		if x.open[child+1] < x.open[child] {
			child++
		}
		if key <= x.open[child] {
			break
		}
		x.open[at], at = x.open[child], child
	}
	x.open[at], x.open = key, x.open[:last]
	return uint32(first), roadindex.Millis(first >> 32)
}
