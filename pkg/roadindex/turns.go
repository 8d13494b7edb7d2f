package roadindex

import "slices"

// withoutTurns makes a node of each junction and an arc of each edge.
func withoutTurns(r *roads) searchGraph {
	var s searchGraph
	for e := range Edge(len(r.edgeName)) {
		from, to := r.ends(e)
		s.addArc(Node(from), Node(to), e)
	}
	s.sortArcs(r.junctions)
	return s
}

// withTurns gives each passage its own two nodes, with the edge as an arc between
// them, and joins the passages at each junction by an arc for each allowed turn.
func withTurns(r *roads, turnTime func(from, to Edge) Millis, bans [][]Edge) searchGraph {
	passages := newPassages(len(r.edgeName), bans)

	// Passage p has the ends 2p and 2p+1, which become nodes in the order of their junctions.
	slots := make([]uint32, 0, 2*len(passages.edge))
	starts := make([]Junction, len(r.edgeName))
	for _, e := range passages.edge {
		from, to := r.ends(e)
		starts[e] = from
		slots = append(slots, 2*uint32(from), 2*uint32(to)+1)
	}
	firstOfSlot, order := groupBy[Node](2*r.junctions, slots)
	node := positions(order)
	var s searchGraph
	for slot, first := range firstOfSlot {
		if slot%2 == 0 {
			s.firstNode = append(s.firstNode, first)
		} else {
			s.firstArrival = append(s.firstArrival, first)
		}
	}

	firstLeaving, leaving := groupBy[Edge](r.junctions, starts)
	for p, e := range passages.edge {
		s.addArc(node[2*p], node[2*p+1], e)
		s.turnTime = append(s.turnTime, 0)
		_, at := r.ends(e)
		for _, onward := range leaving[firstLeaving[at]:firstLeaving[at+1]] {
			next, allowed := passages.after(p, onward)
			time := Millis(0)
			if allowed && turnTime != nil {
				time = turnTime(e, onward)
			}
			if allowed && time < Unreachable {
				s.addArc(node[2*p+1], node[2*next], NoEdge)
				s.turnTime = append(s.turnTime, time)
			}
		}
	}
	s.sortArcs(len(node))
	return s
}

func (s *searchGraph) addArc(tail, head Node, e Edge) {
	s.tail, s.head, s.arcEdge = append(s.tail, tail), append(s.head, head), append(s.arcEdge, e)
}

func (s *searchGraph) sortArcs(nodes int) {
	var order []Arc
	s.firstOut, order = groupBy[Arc](nodes, s.tail)
	s.tail, s.head, s.arcEdge = pick(s.tail, order), pick(s.head, order), pick(s.arcEdge, order)
	if s.hasTurns() {
		s.turnTime = pick(s.turnTime, order)
	}
}

// passages are the states of an automaton that spots banned sequences of edges. A
// passage is an edge, together with as many of the edges before it as begin a ban.
// Passage e is edge e with none; further ones come from bans of three edges or more.
type passages struct {
	edge    []Edge
	history map[int][]Edge // of the further passages, ending in their edge
	longer  map[extension]int
	banned  map[extension]bool
}

type extension struct {
	passage int
	by      Edge
}

func newPassages(edges int, bans [][]Edge) *passages {
	p := &passages{history: map[int][]Edge{}, longer: map[extension]int{}, banned: map[extension]bool{}}
	for e := range Edge(edges) {
		p.edge = append(p.edge, e)
	}
	for _, ban := range bans {
		if int(slices.Max(ban)) >= edges {
			continue
		}
		at, last := int(ban[0]), len(ban)-1
		for i := 1; i < last; i++ {
			step := extension{at, ban[i]}
			if _, ok := p.longer[step]; !ok {
				p.longer[step] = len(p.edge)
				p.history[len(p.edge)] = ban[:i+1]
				p.edge = append(p.edge, ban[i])
			}
			at = p.longer[step]
		}
		p.banned[extension{at, ban[last]}] = true
	}
	return p
}

// after returns the passage that follows on driving onward, unless that completes a ban.
func (p *passages) after(passage int, onward Edge) (next int, allowed bool) {
	history, ok := p.history[passage]
	if !ok {
		history = p.edge[passage : passage+1]
	}
	next = int(onward)
	for start := len(history) - 1; start >= 0; start-- { // the longest match comes last
		suffix, ok := p.find(history[start:])
		if !ok {
			continue
		}
		if p.banned[extension{suffix, onward}] {
			return 0, false
		}
		if longer, ok := p.longer[extension{suffix, onward}]; ok {
			next = longer
		}
	}
	return next, true
}

func (p *passages) find(history []Edge) (passage int, ok bool) {
	passage = int(history[0])
	for _, e := range history[1:] {
		if passage, ok = p.longer[extension{passage, e}]; !ok {
			return 0, false
		}
	}
	return passage, true
}
