package cknn

import (
	"context"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

// Options tune a Monitor. They change its speed, and never its answers.
type Options struct {
	// AStar refines by the paper's A* with edge bitmaps, in place of the labels, which are faster.
	AStar bool
	// CellScale multiplies the side of a cell. Zero means 1, the paper's optimum.
	CellScale float64
}

// Monitor holds moving objects, and the watches on them. It is for one goroutine at a time.
type Monitor struct {
	graph     *roadindex.Graph
	weights   *roadindex.Weights
	plane     *plane
	cellScale float64
	inbound   inbound

	objects  []object
	count    int
	grid     grid
	horizons horizons

	watches    []*Watch
	everywhere []*Watch // those that are active in all cells
	pending

	candidates search.Heap[ID]
	target     target // of a query that is asked once
	origin     roadindex.Origin
	entries    []roadindex.Link
	guided     *guidedSearch // nil if labels refine
}

// New returns a monitor with no objects. Close it when done.
func New(w *roadindex.Weights, opts Options) *Monitor {
	m := &Monitor{graph: w.Graph(), weights: w, plane: newPlane(w.Graph()), inbound: newInbound(w.Graph()), cellScale: 1}
	if opts.CellScale > 0 {
		m.cellScale = opts.CellScale
	}
	m.inbound.setWeights(m.plane, w)
	if opts.AStar {
		m.guided = newGuidedSearch(m.plane, w)
	}
	m.fitGrid()
	return m
}

// Close stops the work that Options.AStar does in the background.
func (m *Monitor) Close() {
	if m.guided != nil {
		m.guided.bitmaps.stop()
	}
}

// Wait returns once the edge bitmaps of Options.AStar are built for the weights in
// force, or fails when ctx ends. Answers are the same before and after.
func (m *Monitor) Wait(ctx context.Context) error {
	if m.guided == nil {
		return nil
	}
	select {
	case <-m.guided.bitmaps.done:
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}

// Len returns the number of objects.
func (m *Monitor) Len() int { return m.count }

// Put adds an object, or moves it. The zero Place removes it.
func (m *Monitor) Put(id ID, p roadindex.Place) {
	if p.IsZero() {
		m.Remove(id)
		return
	}
	if missing := int(id) + 1 - len(m.objects); missing > 0 {
		m.objects = append(m.objects, make([]object, missing)...)
		m.changed = append(m.changed, make([]bool, missing)...)
	}
	o := &m.objects[id]
	if o.place == p {
		return
	}
	m.Touch(id)
	switch {
	case o.place.IsZero():
		m.count++
		m.addToCell(id, m.relocate(o, p))
		m.markChanged(id)
	case p.Edge() == o.place.Edge() && p.Edge() != roadindex.NoEdge:
		o.place = p
	default:
		if in := m.relocate(o, p); in != o.cell {
			m.removeFromCell(id)
			m.addToCell(id, in)
		}
	}
}

// relocate gives an object a new place, and returns the cell to which it now belongs.
func (m *Monitor) relocate(o *object, p roadindex.Place) cellID {
	at, j := m.plane.locate(p)
	o.place, o.disc = p, at
	return m.grid.at(j)
}

// Remove takes an object away, if it is there.
func (m *Monitor) Remove(id ID) {
	if m.has(id) {
		m.Touch(id)
		m.removeFromCell(id)
		m.objects[id].place = roadindex.Place{}
		m.count--
	}
}

// Touch has the filters of the watches asked about an object again, in the next round.
func (m *Monitor) Touch(id ID) {
	if len(m.watches) > 0 && m.has(id) {
		m.markChanged(id)
		m.markCellChanged(m.objects[id].cell)
	}
}

func (m *Monitor) has(id ID) bool { return int(id) < len(m.objects) && !m.objects[id].place.IsZero() }

// SetWeights puts other weights of the same graph in force. It costs nothing if they already are.
func (m *Monitor) SetWeights(w *roadindex.Weights) {
	if w == m.weights {
		return
	}
	if len(m.watches) > 0 {
		m.outdateNear(w.EdgesChangedSince(m.weights))
	}
	m.weights = w
	m.inbound.setWeights(m.plane, w)
	m.horizons.forget(len(m.grid.cells))
	if m.guided != nil {
		m.guided.setWeights(w)
	}
	// Labels that are at hand would keep all those of the old weights in memory.
	m.origin, m.target.labels = roadindex.Origin{}, roadindex.Destination{}
	for _, watch := range m.watches {
		watch.labels = roadindex.Destination{}
	}
}

// Nearest appends the answer to a query, nearest first. It sees every change made so
// far, with no need of a round.
func (m *Monitor) Nearest(answer []Neighbor, q Query) []Neighbor {
	m.fitGrid()
	t := &m.target
	t.Query = q
	m.search(t, q.count())
	return append(answer, t.known...)
}
