package sketch

import (
	"iter"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// square is a cell of the grid, by column and row.
type square struct{ x, y int16 }

// How many cells the inner (3 x 3) and the outer (5 x 5) shell reach from their centre.
const (
	innerShell = 1
	outerShell = 2
)

// Block is a rectangle of cells.
type Block struct{ low, high square }

func (c square) block() Block { return Block{c, c} }

func (b Block) grown(by int16) Block {
	return Block{square{b.low.x - by, b.low.y - by}, square{b.high.x + by, b.high.y + by}}
}

func (b Block) holds(c square) bool {
	return b.low.x <= c.x && c.x <= b.high.x && b.low.y <= c.y && c.y <= b.high.y
}

// MaxCells is the most cells that a grid has along a side.
const MaxCells = 2048

// grid gives each node a cell. It follows from the graph alone.
type grid struct {
	southWest          roadindex.Point
	lonCells, latCells float64 // to a degree
	last               square

	cellOf []square           // by node
	slot   []uint32           // by node: where it stands among those of its cell
	nodes  [][]roadindex.Node // by cell
}

// newGrid lays square cells over a graph, the given number along its longer side.
func newGrid(g *roadindex.Graph, cells int) *grid {
	west, east := extent(g, func(p roadindex.Point) float64 { return p.Lon })
	south, north := extent(g, func(p roadindex.Point) float64 { return p.Lat })
	narrowing := math.Cos((south + north) / 2 * math.Pi / 180)
	gr := &grid{southWest: roadindex.Point{Lon: west, Lat: south}, last: square{int16(cells - 1), int16(cells - 1)}}
	gr.latCells = float64(cells) / max(north-south, (east-west)*narrowing, 1e-6)
	gr.lonCells = gr.latCells * narrowing
	gr.last = gr.cellAt(roadindex.Point{Lon: east, Lat: north})

	gr.cellOf, gr.slot = make([]square, g.Nodes()), make([]uint32, g.Nodes())
	gr.nodes = make([][]roadindex.Node, gr.index(gr.last)+1)
	for n := range roadindex.Node(g.Nodes()) {
		c := gr.cellAt(g.JunctionPoint(g.NodeJunction(n)))
		nodes := &gr.nodes[gr.index(c)]
		gr.cellOf[n], gr.slot[n], *nodes = c, uint32(len(*nodes)), append(*nodes, n)
	}
	return gr
}

// extent returns the range of a coordinate without its extremes, so that a few stray
// junctions cannot squeeze a whole city into one cell.
func extent(g *roadindex.Graph, coordinate func(roadindex.Point) float64) (low, high float64) {
	values := make([]float64, g.Junctions())
	for j := range values {
		values[j] = coordinate(g.JunctionPoint(roadindex.Junction(j)))
	}
	slices.Sort(values)
	strays := len(values) / 500
	return values[strays], values[len(values)-1-strays]
}

// cellAt returns the cell of a point, which off the grid is the nearest one.
func (gr *grid) cellAt(p roadindex.Point) square {
	return square{
		int16(min(max((p.Lon-gr.southWest.Lon)*gr.lonCells, 0), float64(gr.last.x))),
		int16(min(max((p.Lat-gr.southWest.Lat)*gr.latCells, 0), float64(gr.last.y))),
	}
}

func (gr *grid) index(c square) int { return int(c.y)*(int(gr.last.x)+1) + int(c.x) }

// cellsIn yields the indexes of the cells of a block that hold nodes.
func (gr *grid) cellsIn(b Block) iter.Seq[int] {
	return func(yield func(int) bool) {
		for y := max(b.low.y, 0); y <= min(b.high.y, gr.last.y); y++ {
			for x := max(b.low.x, 0); x <= min(b.high.x, gr.last.x); x++ {
				if i := gr.index(square{x, y}); len(gr.nodes[i]) > 0 && !yield(i) {
					return
				}
			}
		}
	}
}

// markAround marks the cells whose outer shell holds a node.
func (gr *grid) markAround(marks []bool, n roadindex.Node) {
	for i := range gr.cellsIn(gr.cellOf[n].block().grown(outerShell)) {
		marks[i] = true
	}
}
