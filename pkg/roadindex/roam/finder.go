package roam

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam/internal/sketch"
)

// Options tune a Finder. The zero value suits most.
type Options struct {
	// Cells is how many cells the sketch's grid has along the longer side of the map,
	// up to 2,048. Zero chooses by the size of the map.
	Cells int
}

// Finder answers queries on one graph. It is safe for concurrent use.
type Finder struct {
	g        *roadindex.Graph
	clusters func() *clusters
	spreads  atomic.Pointer[spreads]
	keeper   *keeper
}

// NewFinder returns at once: each index is made when it is first needed. Close the Finder after use.
func NewFinder(g *roadindex.Graph, opts Options) *Finder {
	if opts.Cells <= 0 {
		opts.Cells = int(math.Sqrt(float64(g.Junctions()))/4) + 1
	}
	return &Finder{
		g:        g,
		clusters: sync.OnceValue(func() *clusters { return newClusters(g) }),
		keeper:   newKeeper(min(opts.Cells, sketch.MaxCells)),
	}
}

// Close stops any work on the sketch, and waits for it. Queries are still answered after that.
func (f *Finder) Close() { f.keeper.close() }

var errOtherGraph = errors.New("the weights and the area must be of the Finder's own graph")

// Find answers a query under the given weights, and never from others. If the method
// is Sketch and the sketch is not at these weights, Auto answers, while the sketch is
// built or repaired in the background.
//
// It returns roadindex.ErrNoWay if there is no route at all between the two places.
func (f *Finder) Find(w *roadindex.Weights, method Method, q Query) (Answer, error) {
	if err := CheckRho(q.Rho); err != nil {
		return Answer{}, err
	}
	if w.Graph() != f.g || q.Area == nil || q.Area.clusters.g != f.g {
		return Answer{}, errOtherGraph
	}
	var index *sketch.Sketch
	if method == Sketch {
		index = f.keeper.at(w)
		if index == nil {
			method = Auto
		}
	}
	j := beginJourney(w, q)
	defer j.end()
	var found bool
	switch method {
	case Auto:
		found = j.byLabels(f.spreadsAt(w))
	case Basic:
		found = j.basic()
	case BIS:
		found = j.bis()
	case Sketch:
		found = j.bySketch(index)
	default:
		return Answer{}, fmt.Errorf("%w, and is %v", ErrMethod, method)
	}
	return j.answer(method, found)
}

// SketchWeights returns the weights at which the sketch now is, or nil before it is built.
func (f *Finder) SketchWeights() *roadindex.Weights {
	if s := f.keeper.current.Load(); s != nil {
		return s.Weights()
	}
	return nil
}

// SketchSize counts the parts of a sketch.
type SketchSize struct {
	Nodes, Edges, Bridges int
	Bytes                 int64
}

// PrepareSketch builds or repairs the sketch now, for those who would rather wait than
// have Auto answer. It fails if ctx ends first.
func (f *Finder) PrepareSketch(ctx context.Context, w *roadindex.Weights) (size SketchSize, err error) {
	if w.Graph() != f.g {
		return size, errOtherGraph
	}
	s, err := f.keeper.bringTo(ctx, w)
	if err == nil {
		size.Nodes, size.Edges, size.Bridges, size.Bytes = s.Size()
	}
	return size, err
}
