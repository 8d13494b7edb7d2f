package cch

// step is an arc of the hierarchy in one direction, or else an arc of the graph.
type step uint32

const graphArc step = 1 << 31

func stepOf(arc uint32, dir Direction) step { return step(2*arc + uint32(dir)) }

// findHalves notes what the upward arcs of v stand for, as appendUnpacked would find it: the
// two halves of a shortcut, or twice an arc of the graph. A half that is no shortcut is
// noted as the graph's arc, which halves the lookups of a path.
func (m *Metric) findHalves(halves [][2]step, v uint32, s *scratch) {
	h := m.h
	depths, weights := m.upward(v)
	first := h.firstUp[v]
	for i, depth := range depths {
		s.weights[depth], s.arcs[depth] = weights[i], first+uint32(i)
	}
	// Going backwards, the last to be written is the first to be preferred.
	for inputs := h.inputsOf(v); len(inputs) > 0; inputs = inputs[:len(inputs)-1] {
		if in := inputs[len(inputs)-1]; m.input[in.arc] == s.weights[in.depth][in.dir&1] {
			arc := graphArc | step(in.arc)
			halves[stepOf(s.arcs[in.depth], in.dir)] = [2]step{arc, arc}
		}
	}
	for downs := h.downOf(v); len(downs) > 0; downs = downs[:len(downs)-1] {
		d := downs[len(downs)-1]
		near, farDepths, far := m.through(d)
		for i := 0; ; i++ {
			i = nextTie(s.weights, farDepths, far, near[Out], near[In], i)
			if i == len(far) {
				break
			}
			w, arc, farArc := s.weights[farDepths[i]], s.arcs[farDepths[i]], d.arc+1+uint32(i)
			if near[Out]+far[i][Out] == w[Out] {
				halves[stepOf(arc, Out)] = [2]step{plain(halves, stepOf(d.arc, In)), plain(halves, stepOf(farArc, Out))}
			}
			if near[In]+far[i][In] == w[In] {
				halves[stepOf(arc, In)] = [2]step{plain(halves, stepOf(farArc, In)), plain(halves, stepOf(d.arc, Out))}
			}
		}
	}
}

// nextTie returns the first of the paths from i on that is, one way or the other, as fast
// as the arc between its ends; or else the number of paths. See relaxAt.
//
//go:noinline
func nextTie(byDepth []pair, depths []uint16, weights []pair, addOut, addIn uint32, i int) int {
	for weights = weights[:len(depths)]; uint(i) < uint(len(depths)); i++ {
		if w := &byDepth[depths[i]]; addOut+weights[i][Out] == w[Out] || addIn+weights[i][In] == w[In] {
			break
		}
	}
	return i
}

// plain returns the arc of the graph that a step stands for, or the step itself if it is a shortcut.
func plain(halves [][2]step, s step) step {
	if both := halves[s]; both[0] == both[1] {
		return both[0]
	}
	return s
}
