package cknn

import (
	"math"

	"github.com/hailway/hailway/pkg/roadindex"
)

// cellID numbers the cells that hold a junction. No object is ever in another.
type cellID uint32

// grid is the paper's grid index. It has about one cell for each object.
type grid struct {
	sizedFor int      // objects
	cellOf   []uint32 // by junction
	cells    []cell

	// The junctions of a cell form a chain: cell.junction, and then next.
	next []roadindex.Junction
}

type cell struct {
	objects   []ID
	watches   []*Watch // those that are active here
	junction  roadindex.Junction
	junctions int32
	changed   bool // an object here has changed since the last round
}

// object is what the monitor knows of an ID. Its place is zero if it is absent.
type object struct {
	place roadindex.Place
	disc
	cell  cellID
	index uint32 // in the cell's objects
}

// newGrid returns an empty grid for some number of objects P. On a unit square the
// best side of a cell is 1/sqrt(P), by the paper's Theorem 1.
func newGrid(p *plane, objects int, scale float64) grid {
	cellOf, cells := p.cut(max(1, scale*math.Sqrt(p.area/float64(objects))))
	gr := grid{sizedFor: objects, cellOf: cellOf, cells: make([]cell, cells), next: make([]roadindex.Junction, len(cellOf))}
	for j, number := range cellOf {
		c := &gr.cells[number]
		gr.next[j], c.junction = c.junction, roadindex.Junction(j)
		c.junctions++
	}
	return gr
}

func (gr *grid) at(j roadindex.Junction) cellID { return cellID(gr.cellOf[j]) }

// fitGrid makes a new grid once the number of objects has doubled or halved.
func (m *Monitor) fitGrid() {
	if objects := max(m.count, 1); objects >= 2*m.grid.sizedFor || 2*objects < m.grid.sizedFor {
		m.deactivateAll()
		m.changedCells = m.changedCells[:0]
		m.grid = newGrid(m.plane, objects, m.cellScale)
		m.inbound.setGrid(m.graph, &m.grid)
		m.horizons.forget(len(m.grid.cells))
		for id := range m.objects {
			if o := &m.objects[id]; !o.place.IsZero() {
				_, j := m.plane.locate(o.place)
				m.addToCell(ID(id), m.grid.at(j))
			}
		}
	}
}

func (m *Monitor) addToCell(id ID, in cellID) {
	o, c := &m.objects[id], &m.grid.cells[in]
	o.cell, o.index = in, uint32(len(c.objects))
	c.objects = append(c.objects, id)
}

func (m *Monitor) removeFromCell(id ID) {
	o := &m.objects[id]
	c := &m.grid.cells[o.cell]
	last := c.objects[len(c.objects)-1]
	c.objects[o.index], m.objects[last].index = last, o.index
	c.objects = c.objects[:len(c.objects)-1]
}
