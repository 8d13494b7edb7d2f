package improve

import (
	"math"
	"slices"

	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// About lookAt of the vehicles around a ride are considered for it, of which the keepNear that are nearest by road stay.
const lookAt, keepNear = 56, 32

// perCell is how many vehicles a cell of an atlas holds on average.
const perCell = 2

// atlas lists the vehicles by where they are. It holds only what a search does not change, so all districts share it.
type atlas struct {
	west, south, side float64
	columns, rows     int
	cells             [][]*Vehicle
}

func newAtlas(vehicles []*Vehicle) *atlas {
	a := &atlas{west: math.Inf(1), south: math.Inf(1)}
	east, north := math.Inf(-1), math.Inf(-1)
	for _, v := range vehicles {
		a.west, a.south, east, north = min(a.west, v.x), min(a.south, v.y), max(east, v.x), max(north, v.y)
	}
	cells := float64(len(vehicles)/perCell + 1)
	width, height := east-a.west+1, north-a.south+1
	a.side = max(math.Sqrt(width*height/cells)/2, max(width, height)/cells) // halved, as a fleet fills little of its box
	a.columns, a.rows = int(width/a.side)+1, int(height/a.side)+1
	a.cells = make([][]*Vehicle, a.columns*a.rows)
	for _, v := range vehicles {
		x, y := a.cell(v.x, v.y)
		a.cells[y*a.columns+x] = append(a.cells[y*a.columns+x], v)
	}
	return a
}

func (a *atlas) cell(x, y float64) (column, row int) {
	return min(max(int((x-a.west)/a.side), 0), a.columns-1), min(max(int((y-a.south)/a.side), 0), a.rows-1)
}

// ring calls visit for the vehicles in the cells at a distance from one, and reports whether there are such cells.
func (a *atlas) ring(column, row, distance int, visit func(*Vehicle)) (found bool) {
	for y := max(row-distance, 0); y <= min(row+distance, a.rows-1); y++ {
		step := 2 * distance
		if y == row-distance || y == row+distance {
			step = 1
		}
		for x := column - distance; x <= column+distance; x += step {
			if x >= 0 && x < a.columns {
				found = true
				for _, v := range a.cells[y*a.columns+x] {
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
	latest, looked, keys := r.Request.Pickups[0].Latest, 0, d.keys[:0]
	visit := func(v *Vehicle) {
		if v.room > latest || !r.suits(v) {
			return
		}
		looked++
		if reach := r.Request.Reach(v.start.From); d.planner.CanBeat(r.Request, v.start.Ready.After(reach), plan.Unbounded) {
			keys = append(keys, uint64(reach)<<indexBits|uint64(v.index))
		}
	}
	a := d.problem.atlas
	column, row := a.cell(r.x, r.y)
	for distance, more := 0, true; more && looked < lookAt; distance++ {
		before, inTime := looked, len(keys)
		more = a.ring(column, row, distance, visit)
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
