package cknn

import (
	"math"
	"sync/atomic"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

const (
	maxRegions = 256
	// leastJunctions is the mean size below which regions are not cut.
	leastJunctions = 8
	// encodedRegions is how far around a region its bitmap is worked out, in mean
	// regions' worth of nodes. Neighbours are near, and further out nothing is pruned.
	encodedRegions = 9
)

// regions is the coarse grid of the edge bitmaps.
type regions struct {
	graph      *roadindex.Graph
	byJunction []uint32
	borders    [][]roadindex.Node // by region: its nodes that an arc enters from outside
}

func newRegions(p *plane) *regions {
	g := p.graph
	r := &regions{graph: g}
	most := min(maxRegions, g.Junctions()/leastJunctions+1)
	for side := math.Sqrt(p.area / float64(most)); r.borders == nil; side *= 1.1 {
		if byJunction, count := p.cut(side); count <= most {
			r.byJunction, r.borders = byJunction, make([][]roadindex.Node, count)
		}
	}
	for n := range roadindex.Node(g.Nodes()) {
		for _, a := range g.In(n) {
			if region := r.of(n); r.of(g.Tail(a)) != region {
				r.borders[region] = append(r.borders[region], n)
				break
			}
		}
	}
	return r
}

func (r *regions) of(n roadindex.Node) uint32 { return r.byJunction[r.graph.NodeJunction(n)] }

// arcSet has a bit for each arc. Nil is the empty set.
type arcSet []uint64

func newArcSet(g *roadindex.Graph) arcSet { return make(arcSet, g.Arcs()/64+1) }

func (s arcSet) add(a roadindex.Arc)      { s[a/64] |= 1 << (a % 64) }
func (s arcSet) has(a roadindex.Arc) bool { return s != nil && s[a/64]>>(a%64)&1 != 0 }

// bitmaps is the paper's edge-bitmap encoding of one set of weights, kept by region
// and with its bits inverted: for each region, the arcs that no search for it needs.
// A goroutine builds it a region at a time, and a region prunes as soon as it is done.
type bitmaps struct {
	useless []atomic.Pointer[arcSet]
	stopped atomic.Bool
	done    chan struct{}
}

func buildBitmaps(r *regions, w *roadindex.Weights) *bitmaps {
	b := &bitmaps{useless: make([]atomic.Pointer[arcSet], len(r.borders)), done: make(chan struct{})}
	go func() {
		defer close(b.done)
		e := encoder{regions: r, weights: w, stopped: &b.stopped, searches: make([]int32, r.graph.Nodes())}
		for region := range r.borders {
			useless, ok := e.encode(uint32(region))
			if !ok {
				return
			}
			b.useless[region].Store(&useless)
		}
	}()
	return b
}

// stop ends the building, which takes one short search at most.
func (b *bitmaps) stop() {
	b.stopped.Store(true)
	<-b.done
}

func (b *bitmaps) uselessTo(region uint32) arcSet {
	if useless := b.useless[region].Load(); useless != nil {
		return *useless
	}
	return nil
}

// encoder works out bitmaps, by a backward search from each border node.
type encoder struct {
	*regions
	weights  *roadindex.Weights
	stopped  *atomic.Bool
	frontier search.Frontier
	searches []int32 // by node: how many of this region's searches have settled it
}

// encode returns the arcs that end outside a region, and are known to begin no
// fastest way to any of its border nodes. It fails if it is stopped.
func (e *encoder) encode(region uint32) (useless arcSet, ok bool) {
	g, border := e.graph, e.borders[region]
	if len(border) == 0 {
		return nil, true
	}
	needed := newArcSet(g)
	clear(e.searches)
	for _, n := range border {
		if e.stopped.Load() {
			return nil, false
		}
		e.markWaysTo(n, needed)
	}
	useless = newArcSet(g)
	for _, n := range e.frontier.Reached() {
		if int(e.searches[n]) < len(border) {
			continue
		}
		for a, end := g.Out(n); a < end; a++ {
			if !needed.has(a) && e.of(g.Head(a)) != region {
				useless.add(a)
			}
		}
	}
	return useless, true
}

func (e *encoder) markWaysTo(border roadindex.Node, needed arcSet) {
	g, f := e.graph, &e.frontier
	f.Reset(g.Nodes())
	f.Reach(border, 0)
	for range encodedRegions * g.Nodes() / len(e.borders) {
		n, time, ok := f.Next()
		if !ok {
			return
		}
		e.searches[n]++
		for a, end := g.Out(n); a < end; a++ {
			if e.weights.Arc(a)+f.Time(g.Head(a)) == time {
				needed.add(a)
			}
		}
		for _, a := range g.In(n) {
			f.Reach(g.Tail(a), time+e.weights.Arc(a))
		}
	}
}
