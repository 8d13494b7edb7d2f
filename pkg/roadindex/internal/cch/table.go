package cch

import (
	"slices"
	"sync"

	"github.com/hailway/hailway/pkg/roadindex/internal/minplus"
)

// End ties a row or a column of a table to a node, which lies Time away from it.
type End struct{ Index, Node, Time uint32 }

// tableBlock is the number of targets whose labels stay in the processor's cache for all sources.
const tableBlock = 512

// columns is a block of targets, sorted by rank. The ancestors that a source shares with one
// then follow from those that it shares with the one before, and mostly are as many. So
// the vector loop runs the same length again and again, which the processor predicts.
type columns struct {
	count    int
	keys     [tableBlock]uint64 // the rank, and the index in the block as given
	ends     [tableBlock]End
	labels   [tableBlock]Label
	rows     [tableBlock][]uint32
	withNext [tableBlock]uint32 // the ancestors shared with the next column

	// These are of one source at a time.
	from          Label
	shared, times [tableBlock]uint32
}

var spareColumns = sync.Pool{New: func() any { return new(columns) }}

// Table lowers each cell to the time from any source of its row to any target of its column.
func Table[W ~uint32](m *Metric, cells [][]W, sources, targets []End) {
	c := spareColumns.Get().(*columns)
	defer spareColumns.Put(c)
	for block := range slices.Chunk(targets, tableBlock) {
		c.arrange(m, block)
		for _, source := range sources {
			row := cells[source.Index]
			for i, time := range c.timesFrom(m, source.Node) {
				target := &c.ends[i]
				row[target.Index] = min(row[target.Index], W(source.Time+min(time, Infinity)+target.Time))
			}
		}
		c.release()
	}
}

func (c *columns) arrange(m *Metric, targets []End) {
	c.count = len(targets)
	for i, t := range targets {
		c.keys[i] = uint64(m.h.nodes[t.Node].rank)<<32 | uint64(i)
	}
	slices.Sort(c.keys[:c.count])
	for i, key := range c.keys[:c.count] {
		c.ends[i] = targets[uint32(key)]
		m.Label(&c.labels[i], c.ends[i].Node, In)
		c.rows[i] = c.labels[i].row
		if i > 0 {
			c.withNext[i-1] = uint32(m.h.shared(c.labels[i-1].position, c.labels[i].position))
		}
	}
}

// timesFrom returns the time from a node to each column: Infinity or more if there is no way.
func (c *columns) timesFrom(m *Metric, node uint32) []uint32 {
	m.Label(&c.from, node, Out)
	at := c.from.position
	middle, _ := slices.BinarySearch(c.keys[:c.count], uint64(at.rank)<<32)
	if middle < c.count {
		shared := uint32(m.h.shared(at, c.labels[middle].position))
		for i := middle; i < c.count; i++ {
			c.shared[i], shared = shared, min(shared, c.withNext[i])
		}
	}
	if middle > 0 {
		shared := uint32(m.h.shared(at, c.labels[middle-1].position))
		c.shared[middle-1] = shared
		for i := middle - 2; i >= 0; i-- {
			shared = min(shared, c.withNext[i])
			c.shared[i] = shared
		}
	}
	minplus.Dots(c.times[:], c.from.row, c.rows[:c.count], c.shared[:])
	return c.times[:c.count]
}

func (c *columns) release() {
	c.from.Release()
	for i := range c.count {
		c.labels[i].Release()
		c.rows[i] = nil
	}
}
