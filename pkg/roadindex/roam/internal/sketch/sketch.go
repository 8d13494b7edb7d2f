// Package sketch is the index of ROAM (Luo et al., sections 5 and 6): a small graph
// of sketch nodes that keeps their exact travel times, bridge edges that tie all
// other nodes to it, and landmarks that bound a time from below.
//
// All of it rests on one property. On every shortest path that leaves the outer shell
// of its first node, the arc that first leaves the inner shell begins at a sketch
// node; and if that lies in the central cell, it ends at one too.
package sketch

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Sketch is the index for one set of weights. It never changes, and shares what it
// can with the sketch from which it was repaired.
type Sketch struct {
	roads     Roads
	grid      *grid
	transit   [][]roadindex.Node // by cell: the sketch nodes that it selects
	isSketch  []bool             // by node
	edges     []*cellEdges       // by cell
	landmarks *Landmarks
}

// Build makes a sketch on a grid of so many cells along the map's longer side. It
// fails only if ctx ends first.
func Build(ctx context.Context, w *roadindex.Weights, cells int) (*Sketch, error) {
	gr := newGrid(w.Graph(), cells)
	s := &Sketch{
		roads: Roads{w}, grid: gr,
		transit: make([][]roadindex.Node, len(gr.nodes)), edges: make([]*cellEdges, len(gr.nodes)),
	}
	all := slices.Repeat([]bool{true}, len(gr.nodes))
	s.selectNodes(ctx, all)
	s.createEdges(ctx, all)
	s.landmarks = placeLandmarks(ctx, s.roads)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s, nil
}

// Repair returns the sketch for other weights of the same graph. It redoes only the
// cells near a changed arc or a changed sketch node. It fails only if ctx ends first.
func (s *Sketch) Repair(ctx context.Context, w *roadindex.Weights) (*Sketch, error) {
	g, changed := w.Graph(), w.ChangedSince(s.roads.Weights)
	next := &Sketch{roads: Roads{w}, grid: s.grid, transit: slices.Clone(s.transit), edges: slices.Clone(s.edges)}
	stale := make([]bool, len(s.edges))
	for _, a := range changed {
		s.grid.markAround(stale, g.Tail(a))
	}
	next.selectNodes(ctx, stale)

	// The search for edges also runs backward, and sees one arc past its shell.
	for _, a := range changed {
		s.grid.markAround(stale, g.Head(a))
	}
	var room []roadindex.Link
	for n := range roadindex.Node(g.Nodes()) {
		if s.isSketch[n] == next.isSketch[n] {
			continue
		}
		s.grid.markAround(stale, n)
		for _, dir := range [...]Direction{Forward, Backward} {
			for _, l := range next.roads.Neighbours(&room, n, dir) {
				s.grid.markAround(stale, l.Node)
			}
		}
	}
	next.createEdges(ctx, stale)
	next.landmarks = s.landmarks.repair(ctx, next.roads, changed)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return next, nil
}

func (s *Sketch) selectNodes(ctx context.Context, cells []bool) {
	s.inRegions(ctx, cells, func(r *region, cell int) { s.transit[cell] = r.sketchNodes() })
	s.isSketch = make([]bool, len(s.grid.cellOf))
	for _, nodes := range s.transit {
		for _, n := range nodes {
			s.isSketch[n] = true
		}
	}
}

func (s *Sketch) createEdges(ctx context.Context, cells []bool) {
	s.inRegions(ctx, cells, func(r *region, cell int) { s.edges[cell] = r.edges(s.isSketch) })
}

// inRegions calls work for the marked cells that hold nodes, on all processors, until ctx ends.
func (s *Sketch) inRegions(ctx context.Context, cells []bool, work func(r *region, cell int)) {
	var taken atomic.Int64
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			r := regions.Get().(*region)
			defer regions.Put(r)
			for cell := int(taken.Add(1)) - 1; cell < len(cells); cell = int(taken.Add(1)) - 1 {
				if cells[cell] && len(s.grid.nodes[cell]) > 0 && ctx.Err() == nil {
					r.extract(s.roads, s.grid, cell)
					work(r, cell)
				}
			}
		})
	}
	workers.Wait()
}

// Weights returns the times at which the sketch is.
func (s *Sketch) Weights() *roadindex.Weights { return s.roads.Weights }

// Landmarks returns lower bounds that hold under the sketch's weights.
func (s *Sketch) Landmarks() *Landmarks { return s.landmarks }

// Neighbours returns the sketch edges that leave a sketch node, or backward those
// that enter it. The caller must not change them.
func (s *Sketch) Neighbours(_ *[]roadindex.Link, n roadindex.Node, dir Direction) []roadindex.Link {
	return s.edges[s.grid.index(s.grid.cellOf[n])].sketch[dir].of(s.grid.slot[n])
}

// Bridge appends the sketch nodes that are reached first from the exits of a place,
// or backward those that are passed last before its entries.
func (s *Sketch) Bridge(links, ends []roadindex.Link, dir Direction) []roadindex.Link {
	for _, end := range ends {
		if s.isSketch[end.Node] {
			links = append(links, end)
			continue
		}
		for cell := range s.grid.cellsIn(s.grid.cellOf[end.Node].block().grown(outerShell)) {
			links = s.edges[cell].appendBridges(links, end, dir)
		}
	}
	return links
}

// Spans reports whether every shortest path from the exits to the entries passes a
// sketch node, so that the sketch knows its time (Lemma 7).
func (s *Sketch) Spans(exits, entries []roadindex.Link) bool {
	return !slices.ContainsFunc(exits, func(exit roadindex.Link) bool {
		return !s.clearOf(s.grid.cellOf[exit.Node].block(), entries)
	})
}

// Project widens the box of an area by one cell (Theorem 1). If ok, the entries lie
// so far off that a shortest path to them from within the box has a sketch node in that block.
func (s *Sketch) Project(southWest, northEast roadindex.Point, entries []roadindex.Link) (wider Block, ok bool) {
	b := Block{s.grid.cellAt(southWest), s.grid.cellAt(northEast)}
	return b.grown(innerShell), s.clearOf(b, entries)
}

// clearOf reports whether some nodes lie outside the outer shells of all cells of a block.
func (s *Sketch) clearOf(b Block, links []roadindex.Link) bool {
	return !slices.ContainsFunc(links, func(l roadindex.Link) bool { return s.In(b.grown(outerShell), l.Node) })
}

// In reports whether a node lies in a block.
func (s *Sketch) In(b Block, n roadindex.Node) bool { return b.holds(s.grid.cellOf[n]) }

// Size counts the parts of the sketch. Edges and bridges are those that run forward.
func (s *Sketch) Size() (nodes, edges, bridges int, bytes int64) {
	for _, is := range s.isSketch {
		if is {
			nodes++
		}
	}
	const perNode = int(unsafe.Sizeof(potentials{})+unsafe.Sizeof(square{})) + 4*4 + 1 // and its slots in four lists, and its flag
	total := len(s.isSketch) * perNode
	for _, e := range s.edges {
		if e != nil {
			edges, bridges = edges+len(e.sketch[Forward].links), bridges+len(e.bridges[Forward])
			total += (len(e.sketch[Forward].links)+len(e.sketch[Backward].links))*int(unsafe.Sizeof(roadindex.Link{})) +
				(len(e.bridges[Forward])+len(e.bridges[Backward]))*int(unsafe.Sizeof(bridge{}))
		}
	}
	return nodes, edges, bridges, int64(total)
}
