package report

import (
	"cmp"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/outcome"
)

// cellSize is the side of the squares whose pickups make one circle, in the units of the map.
const cellSize = 16

// pickupMap shows where riders went unserved or, if none did, where they were picked up.
type pickupMap struct {
	view
	Roads   template.URL
	Spots   []*spot // the largest first
	Worst   []*spot
	Outside int // how many of the riders shown by circles lie beyond the view

	Across     string // the side of a cell
	Scale      string
	ScaleWidth float64
}

// spot is a cell of the map.
type spot struct {
	X, Y, Radius    float64
	Shown, Requests int
	// Rank and Near are set for the worst few.
	Rank int
	Near string

	first roadindex.Point
}

func newPickupMap(run *outcome.Run, g *roadindex.Graph) pickupMap {
	var pickups []roadindex.Point
	shown := outcome.Complete
	for ride := range requests(run) {
		pickups = append(pickups, ride.Pickup)
		if ride.State == outcome.Unserved {
			shown = outcome.Unserved
		}
	}
	if len(pickups) == 0 {
		return pickupMap{}
	}
	m := pickupMap{view: viewOf(pickups)}
	scale := roundUp(m.meters * mapSize / 12)
	m.Roads, m.Across = drawRoads(g, m.view), distance(cellSize*m.meters)
	m.Scale, m.ScaleWidth = distance(scale), math.Round(scale/m.meters)
	m.gather(run, shown)
	for i, s := range m.Spots[:min(5, len(m.Spots))] {
		if shown == outcome.Unserved && s.Shown > 1 {
			s.Rank, s.Near, m.Worst = i+1, streetsNear(g, s.first), append(m.Worst, s)
		}
	}
	return m
}

// gather makes a spot of each cell that has rides in the state shown, at the mean of their pickups.
func (m *pickupMap) gather(run *outcome.Run, shown outcome.State) {
	cells := map[[2]int]*spot{}
	for ride := range requests(run) {
		x, y := m.project(ride.Pickup)
		if x < 0 || x > m.Width || y < 0 || y > m.Height {
			if ride.State == shown {
				m.Outside++
			}
			continue
		}
		cell := [2]int{int(x / cellSize), int(y / cellSize)}
		s := cmp.Or(cells[cell], new(spot))
		cells[cell] = s
		s.Requests++
		if ride.State != shown {
			continue
		}
		if s.Shown == 0 {
			s.first, m.Spots = ride.Pickup, append(m.Spots, s)
		}
		s.X, s.Y, s.Shown = s.X+x, s.Y+y, s.Shown+1
	}
	slices.SortStableFunc(m.Spots, func(a, b *spot) int { return cmp.Compare(b.Shown, a.Shown) })
	for _, s := range m.Spots {
		const smallest, largest, fewestInLargest = 1.5, 0.6 * cellSize, 3
		s.X, s.Y = math.Round(s.X/float64(s.Shown)), math.Round(s.Y/float64(s.Shown))
		s.Radius = max(smallest, largest*math.Sqrt(share(s.Shown, max(m.Spots[0].Shown, fewestInLargest))))
	}
}

// streetsNear returns the names of the two nearest streets that have one, or else the coordinates.
func streetsNear(g *roadindex.Graph, p roadindex.Point) string {
	near := g.Candidates(nil, p, roadindex.SnapMeters)
	slices.SortFunc(near, func(a, b roadindex.Candidate) int {
		return cmp.Or(cmp.Compare(a.Meters, b.Meters), cmp.Compare(a.Place.Edge(), b.Place.Edge()))
	})
	var names []string
	for _, c := range near {
		if e := c.Place.Edge(); len(names) < 2 && g.Name(e) != "" && g.Stoppable(e) && !slices.Contains(names, g.Name(e)) {
			names = append(names, g.Name(e))
		}
	}
	return cmp.Or(strings.Join(names, " and "), fmt.Sprintf("lat\u00a0%.4f, lon\u00a0%.4f", p.Lat, p.Lon))
}

// distance writes a length to two digits.
func distance(meters float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(meters))-1)
	meters = math.Round(meters/unit) * unit
	if meters >= 1000 {
		return decimal(meters/1000) + "\u00a0km"
	}
	return decimal(meters) + "\u00a0m"
}
