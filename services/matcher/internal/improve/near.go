package improve

import (
	"math"
	"slices"

	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// About lookAt of the vehicles around a ride are considered for it, of which the keepNear that are nearest by road stay.
const lookAt, keepNear = 56, 32

// perCell is how many vehicles a cell of a grid holds on average.
const perCell = 2

// grid lists the vehicles by where they are. It holds only what a search does not change, so all districts share it.
type grid struct {
	west, south, side float64
	columns, rows     int
	cells             [][]*Vehicle
}

func newGrid(vehicles []*Vehicle) *grid {
	g := &grid{west: math.Inf(1), south: math.Inf(1)}
	east, north := math.Inf(-1), math.Inf(-1)
	for _, v := range vehicles {
		g.west, g.south, east, north = min(g.west, v.x), min(g.south, v.y), max(east, v.x), max(north, v.y)
	}
	cells := float64(len(vehicles)/perCell + 1)
	width, height := east-g.west+1, north-g.south+1
	g.side = max(math.Sqrt(width*height/cells)/2, max(width, height)/cells) // halved, as a fleet fills little of its box
	g.columns, g.rows = int(width/g.side)+1, int(height/g.side)+1
	g.cells = make([][]*Vehicle, g.columns*g.rows)
	for _, v := range vehicles {
		x, y := g.cell(v.x, v.y)
		g.cells[y*g.columns+x] = append(g.cells[y*g.columns+x], v)
	}
	return g
}

func (g *grid) cell(x, y float64) (column, row int) {
	return min(max(int((x-g.west)/g.side), 0), g.columns-1), min(max(int((y-g.south)/g.side), 0), g.rows-1)
}

// ring calls visit for the vehicles in the cells at a distance from one, and reports whether there are such cells.
func (g *grid) ring(column, row, distance int, visit func(*Vehicle)) (found bool) {
	for y := max(row-distance, 0); y <= min(row+distance, g.rows-1); y++ {
		step := 2 * distance
		if y == row-distance || y == row+distance {
			step = 1
		}
		for x := column - distance; x <= column+distance; x += step {
			if x >= 0 && x < g.columns {
				found = true
				for _, v := range g.cells[y*g.columns+x] {
					visit(v)
				}
			}
		}
	}
	return found
}

// near returns the vehicles of the district that could reach a ride in time, and have or could make room, the nearest first.
func (d *district) near(r *Ride) []*Vehicle {
	if r.nearIn == d {
		return r.near
	}
	if r.around == nil {
		r.around = d.around(r)
	}
	r.near, r.nearIn = r.near[:0], d
	for _, v := range r.around {
		if v.district == d {
			r.near = append(r.near, v)
		}
	}
	return r.near
}

// around is near for all districts.
func (d *district) around(r *Ride) []*Vehicle {
	const indexBits = 24
	latest, looked, keys := r.Request.Pickups[0].Promise, 0, d.keys[:0]
	visit := func(v *Vehicle) {
		if v.room > latest || !r.suits(v) {
			return
		}
		looked++
		if reach := v.bare.Reach(r.Request); d.planner.CanBeat(r.Request, v.start.Ready.After(reach), plan.Unbounded) {
			keys = append(keys, uint64(reach)<<indexBits|uint64(v.index))
		}
	}
	g := d.problem.grid
	column, row := g.cell(r.x, r.y)
	for distance, more := 0, true; more && looked < lookAt; distance++ {
		before, inTime := looked, len(keys)
		more = g.ring(column, row, distance, visit)
		if looked-before >= lookAt/4 && len(keys) == inTime {
			break // so many are too far, and the next are further
		}
	}
	slices.Sort(keys)
	d.keys = keys
	around := make([]*Vehicle, min(len(keys), keepNear))
	for i := range around {
		around[i] = &d.problem.Vehicles[keys[i]%(1<<indexBits)]
	}
	return around
}
