package cch

import (
	"context"
	"runtime"
	"sync"
)

// grain is the number of nodes below which work is not split further.
const grain = 2048

type sweepOrder bool

const (
	bottomUp sweepOrder = false // a node comes after its descendants
	topDown  sweepOrder = true  // a node comes after its ancestors
)

// scratch is a worker's room for the upward arcs of one node. They all lead to
// its ancestors, so depth tells them apart.
type scratch struct {
	weights []pair   // by depth
	arcs    []uint32 // by depth
	run     []pair
}

func (h *Hierarchy) newScratch() *scratch {
	return &scratch{weights: make([]pair, h.height), arcs: make([]uint32, h.height), run: make([]pair, h.height)}
}

// sweep hands out all ranks in ranges, which visit must go through in the given order.
// Disjoint subtrees are visited at once, on all processors. It stops early if ctx ends.
func (h *Hierarchy) sweep(ctx context.Context, order sweepOrder, visit func(first, end uint32, s *scratch)) error {
	workers := make(chan *scratch, runtime.GOMAXPROCS(0))
	for range cap(workers) {
		workers <- h.newScratch()
	}
	h.sweepForest(0, uint32(len(h.node)), order, func(first, end uint32) {
		s := <-workers
		if ctx.Err() == nil {
			visit(first, end, s)
		}
		workers <- s
	})
	return ctx.Err()
}

// sweepForest sweeps a range of ranks that is made of whole subtrees.
func (h *Hierarchy) sweepForest(first, end uint32, order sweepOrder, visit func(first, end uint32)) {
	if end-first < grain {
		visit(first, end)
		return
	}
	fork := end // the trunk above it is a path
	for fork > first && h.size[fork-1] == fork-first {
		fork--
	}
	if order == topDown {
		visit(fork, end)
	}
	var branches sync.WaitGroup
	for rest := fork; rest > first; {
		// A branch is one large subtree, or some small ones that together are less than a grain.
		start, stop := rest-h.size[rest-1], rest
		for start > first && stop-start+h.size[start-1] < grain {
			start -= h.size[start-1]
		}
		branches.Go(func() { h.sweepForest(start, stop, order, visit) })
		rest = start
	}
	branches.Wait()
	if order == bottomUp {
		visit(fork, end)
	}
}
