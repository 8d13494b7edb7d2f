package improve

import (
	"math"
	"slices"

	"github.com/hailway/hailway/services/matcher/internal/plan"
)

var (
	// Looked is about how many of the vehicles around a ride are considered for it, and Kept
	// how many of those stay, as those whose way it lies on best.
	Looked, Kept = 120, 32
	ReachWeight  = 0.3
)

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

// near returns the vehicles of the district that could reach a ride in time, and have or could make room, the likeliest first.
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
			keys = append(keys, uint64(v.detour(r)+ReachWeight*float64(reach)/250)<<indexBits|uint64(v.index))
		}
	}
	a := d.problem.atlas
	column, row := a.cell(r.x, r.y)
	for distance, more := 0, true; more && looked < Looked; distance++ {
		before, inTime := looked, len(keys)
		more = a.ring(column, row, distance, visit)
		if looked-before >= Looked/4 && len(keys) == inTime {
			break // so many are too far, and the next are further
		}
	}
	slices.Sort(keys)
	d.keys = keys
	around := make([]*Vehicle, min(len(keys), Kept))
	for i := range around {
		around[i] = &d.problem.Vehicles[keys[i]%(1<<indexBits)]
	}
	return around
}

// waypoint is a stop of a vehicle's first plan, or where it starts.
type waypoint struct {
	spot
	at   plan.Instant
	next float64 // the distance to the following one
}

// spot is a position in metres.
type spot struct{ x, y float64 }

func (a spot) to(b spot) float64 { return math.Sqrt((a.x-b.x)*(a.x-b.x) + (a.y-b.y)*(a.y-b.y)) }

// detour returns how much longer a ride would make a vehicle's way if roads were straight, and seats and promises did not count.
func (v *Vehicle) detour(r *Ride) float64 {
	latest, length := r.Request.Pickups[0].Latest, r.spot.to(r.end)
	least, pickup := math.Inf(1), math.Inf(1) // the latter in the gaps so far
	toPickup, toDropoff := v.way[0].to(r.spot), v.way[0].to(r.end)
	for i, from := range v.way {
		var fromPickup, fromDropoff float64
		if i+1 < len(v.way) {
			fromPickup, fromDropoff = v.way[i+1].to(r.spot), v.way[i+1].to(r.end)
		}
		least = min(least, pickup+toDropoff+fromDropoff-from.next)
		if from.at <= latest {
			least = min(least, toPickup+length+fromDropoff-from.next)
			pickup = min(pickup, toPickup+fromPickup-from.next)
		}
		toPickup, toDropoff = fromPickup, fromDropoff
	}
	return max(least, 0)
}
