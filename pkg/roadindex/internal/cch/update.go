package cch

import (
	"math/bits"
	"slices"
)

// fewStale is how many arcs of a node are searched for one by one. For more, one pass over all
// of its triangles is faster.
const fewStale = 6

// Update returns what Customize would for new weights, which differ from those of m
// only on arcs between the given pairs of nodes. It leaves m as it is.
//
// This is the paper's partial customization: a change climbs the hierarchy for as long
// as it alters a weight. For many changes Customize is faster.
func (m *Metric) Update(input []uint32, changed [][2]uint32) *Metric {
	h := m.h
	u := update{
		Metric: &Metric{h: h, input: input, pages: slices.Clone(m.pages)}, old: m, scratch: h.newScratch(),
		own: newBitSet(len(m.pages)), touched: newBitSet(len(h.node)), stale: newBitSet(len(h.upper)),
	}
	for i := range uint32(h.height) {
		u.counting = append(u.counting, i)
	}
	for _, ends := range changed {
		if s, t := h.nodes[ends[0]].rank, h.nodes[ends[1]].rank; s != t {
			u.touched.add(min(s, t))
			u.stale.add(h.arc(min(s, t), max(s, t)))
		}
	}
	for i := range u.touched { // settling a node touches only higher ones
		for word := &u.touched[i]; *word != 0; {
			bit := bits.TrailingZeros64(*word)
			*word &^= 1 << bit
			v := uint32(64*i + bit)
			u.settle(v)
			u.passOn(v)
		}
	}
	return u.Metric
}

type update struct {
	*Metric
	old      *Metric
	scratch  *scratch
	own      bitSet   // the pages that have been copied
	touched  bitSet   // the ranks with an upward arc that has fallen, or is stale
	stale    bitSet   // the arcs whose fastest path may have become slower
	some     []uint32 // room for a list of one node's arcs
	counting []uint32 // 0, 1, 2 and so on
}

// ownPage makes the upward arcs of v safe to change.
func (u *update) ownPage(v uint32) {
	if i := v >> pageBits; !u.own.has(i) {
		u.own.add(i)
		u.pages[i].weights = slices.Clone(u.pages[i].weights)
	}
}

// settle computes the stale arcs of v anew.
func (u *update) settle(v uint32) {
	h, stale := u.h, u.some[:0]
	for a := h.firstUp[v]; a < h.firstUp[v+1]; a++ {
		if u.stale.has(a) {
			stale = append(stale, a)
		}
	}
	u.some = stale
	if len(stale) == 0 {
		return
	}
	u.ownPage(v)
	if len(stale) > fewStale {
		u.customize(v, u.scratch)
		return
	}
	for _, a := range stale {
		w := closed
		for _, in := range h.inputsOf(v) {
			if in.depth == h.upDepth[a] {
				w[in.dir] = min(w[in.dir], u.input[in.arc])
			}
		}
		for toLower, toUpper := range h.triangles(v, h.upper[a]) {
			near, far := u.weight(toLower), u.weight(toUpper)
			w[Out], w[In] = min(w[Out], near[In]+far[Out]), min(w[In], near[Out]+far[In])
		}
		*u.weight(downArc{v, a}) = w
	}
}

// passOn offers each path through v whose time has changed to the arc between its ends.
func (u *update) passOn(v uint32) {
	h := u.h
	depths, now := u.upward(v)
	_, before := u.old.upward(v)
	changed := u.some[:0]
	for i := range now {
		if now[i] != before[i] {
			changed = append(changed, uint32(i))
		}
	}
	u.some = changed
	for i := uint32(0); len(changed) > 0; i++ {
		others := changed
		if changed[0] == i {
			changed, others = changed[1:], u.counting[i+1:len(now)]
		}
		// The arcs of lower lead to all the higher neighbours of v, in order, and to some others.
		lower := h.upper[h.firstUp[v]+i]
		lowerDepths, weights := u.upward(lower)
		nearBefore, nearNow, skipped := before[i], now[i], -(i + 1)
		for _, j := range others {
			for lowerDepths[j+skipped] != depths[j] {
				skipped++
			}
			w := weights[j+skipped]
			was := pair{nearBefore[In] + before[j][Out], nearBefore[Out] + before[j][In]}
			is := pair{nearNow[In] + now[j][Out], nearNow[Out] + now[j][In]}
			if min(was[Out], is[Out]) <= w[Out] || min(was[In], is[In]) <= w[In] {
				u.offer(downArc{lower, h.firstUp[lower] + j + skipped}, was, is)
			}
		}
	}
}

// offer tells an arc that one of the paths it could stand for has a new time.
func (u *update) offer(d downArc, before, now pair) {
	for dir, w := range *u.weight(d) {
		switch {
		case now[dir] < w:
			u.ownPage(d.lower)
			u.weight(d)[dir] = now[dir]
			u.touched.add(d.lower)
		case now[dir] > w && before[dir] == w && w < Infinity:
			u.stale.add(d.arc)
			u.touched.add(d.lower)
		}
	}
}

type bitSet []uint64

func newBitSet(n int) bitSet { return make(bitSet, (n+63)/64) }

func (b bitSet) add(i uint32)      { b[i/64] |= 1 << (i % 64) }
func (b bitSet) has(i uint32) bool { return b[i/64]>>(i%64)&1 != 0 }
