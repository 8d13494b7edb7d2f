package cknn

import "github.com/hailway/hailway/pkg/roadindex"

// inbound is the graph as horizons search it: backward, under one set of weights, and
// with all that is needed of a node or an arc side by side in memory.
type inbound struct {
	nodes   []inboundNode // and one more, to end the last one's arcs
	arcs    []inboundArc
	topPace pace // of the whole map
}

type inboundNode struct {
	firstArc uint32
	cell     cellID
	pace     pace // the least of its arcs
}

type inboundArc struct {
	tail roadindex.Node
	time roadindex.Millis
	// An undirected place is filed at the end of the lower of two twins, and left by both.
	filedAtTail bool
}

func newInbound(g *roadindex.Graph) inbound {
	in := inbound{nodes: make([]inboundNode, g.Nodes()+1), arcs: make([]inboundArc, 0, g.Arcs())}
	for n := range roadindex.Node(g.Nodes()) {
		for _, a := range g.In(n) {
			e := g.ArcEdge(a)
			in.arcs = append(in.arcs, inboundArc{tail: g.Tail(a), filedAtTail: e != roadindex.NoEdge && g.Twin(e) < e})
		}
		in.nodes[n+1].firstArc = uint32(len(in.arcs))
	}
	return in
}

func (in *inbound) into(n roadindex.Node) []inboundArc {
	return in.arcs[in.nodes[n].firstArc:in.nodes[n+1].firstArc]
}

func (in *inbound) setWeights(p *plane, w *roadindex.Weights) {
	g := p.graph
	in.topPace = noRoad
	for n := range roadindex.Node(g.Nodes()) {
		least, head, arcs := noRoad, p.spots[g.NodeJunction(n)], in.into(n)
		for i, a := range g.In(n) {
			arcs[i].time = w.Arc(a)
			if meters := p.spots[g.NodeJunction(arcs[i].tail)].metersTo(head); meters > 0 {
				least = min(least, pace(float32(arcs[i].time)/meters))
			}
		}
		in.nodes[n].pace, in.topPace = least, min(in.topPace, least)
	}
}

func (in *inbound) setGrid(g *roadindex.Graph, gr *grid) {
	for n := range roadindex.Node(g.Nodes()) {
		in.nodes[n].cell = gr.at(g.NodeJunction(n))
	}
}
