package roadindex

import (
	"slices"
	"sync/atomic"

	"github.com/hailway/hailway/pkg/roadindex/internal/cch"
)

// DefaultLabelBytes is enough for all the labels of a map of 300,000 nodes.
const DefaultLabelBytes = 384 << 20

// Options tune an Index.
type Options struct {
	// LabelBytes bounds the memory for labels. What does not fit is computed on
	// demand, which is slower and as exact. Zero means DefaultLabelBytes, and a
	// negative number means none. The rest of the index does not count towards it.
	LabelBytes int64
}

// Index is a graph prepared for queries, with the weights now in force. It is safe for concurrent use.
type Index struct {
	graph     *Graph
	hierarchy *cch.Hierarchy
	weights   atomic.Pointer[Weights]
}

// Prepare indexes a graph, with the map's own times in force. Queries are exact at
// once, and at full speed after Weights.FillLabels.
func Prepare(g *Graph, opts Options) (*Index, error) {
	return newIndex(g, g.order(), opts)
}

func newIndex(g *Graph, order []uint32, opts Options) (*Index, error) {
	if opts.LabelBytes == 0 {
		opts.LabelBytes = DefaultLabelBytes
	}
	hierarchy, err := cch.New(order, g.tail, g.head, opts.LabelBytes)
	if err != nil {
		return nil, err
	}
	x := &Index{graph: g, hierarchy: hierarchy}
	x.weights.Store(x.weigh(g.times))
	return x, nil
}

// Graph returns the road network.
func (x *Index) Graph() *Graph { return x.graph }

// Weights returns the times now in force. A query that takes several steps keeps to one such snapshot.
func (x *Index) Weights() *Weights { return x.weights.Load() }

// LabelBytes returns the memory that the labels take once they are filled.
func (x *Index) LabelBytes() int64 { return x.hierarchy.LabelBytes() }

// weigh returns the weights for a time for each segment.
func (x *Index) weigh(times []Millis) *Weights {
	g := x.graph
	w := &Weights{g: g, segments: times, arcs: make([]uint32, g.Arcs())}
	for a, e := range g.arcEdge {
		if e == NoEdge {
			w.arcs[a] = uint32(g.turnTime[a])
		} else {
			w.arcs[a] = uint32(w.edgeTime(e))
		}
	}
	w.metric = cch.Customize(x.hierarchy, w.arcs)
	return w
}

// reweigh is weigh for times that differ from those of old on the given edges alone.
func (x *Index) reweigh(old *Weights, times []Millis, edges []Edge) *Weights {
	g := x.graph
	w := &Weights{g: g, segments: times, arcs: slices.Clone(old.arcs)}
	var changed [][2]uint32
	for _, e := range edges {
		for _, a := range g.EdgeArcs(e) {
			w.arcs[a] = uint32(w.edgeTime(e))
			changed = append(changed, [2]uint32{uint32(g.tail[a]), uint32(g.head[a])})
		}
	}
	w.metric = old.metric.Update(w.arcs, changed)
	return w
}

func (w *Weights) edgeTime(e Edge) Millis {
	return sum(w.segments[w.g.firstSegment[e]:w.g.firstSegment[e+1]])
}
