package city

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/trips"
)

const (
	// A vehicle's share of the requests in an hour, in the lull and at the height of the rush.
	lullRides, rushRides = 7.0, 15.0
	// reachMeters bounds how far from the centre people live on a large map.
	reachMeters = 4000
)

// Demand makes up trips. In the rush they lead to the centre on one day, and home on the next.
type Demand struct {
	g        *roadindex.Graph
	rng      *rand.Rand
	vehicles int
	center   roadindex.Point
	edges    []roadindex.Edge // from the centre outward
	start    time.Time
	clock    time.Time
	row      int
}

// NewDemand returns as much demand as a fleet can about serve, from a time on.
func NewDemand(g *roadindex.Graph, vehicles int, start time.Time, rng *rand.Rand) (*Demand, error) {
	d := &Demand{g: g, rng: rng, vehicles: vehicles, start: start, clock: start}
	var lons, lats []float64
	where := func(e roadindex.Edge) roadindex.Point { from, _ := g.Ends(e); return g.JunctionPoint(from) }
	for e := range roadindex.Edge(g.Edges()) {
		if g.Main(e) && g.Stoppable(e) {
			d.edges, lons, lats = append(d.edges, e), append(lons, where(e).Lon), append(lats, where(e).Lat)
		}
	}
	if len(d.edges) == 0 {
		return nil, errors.New("the map has no roads on which a vehicle can both stop and drive on")
	}
	slices.Sort(lons)
	slices.Sort(lats)
	d.center = roadindex.Point{Lon: lons[len(lons)/2], Lat: lats[len(lats)/2]}
	meters := make([]float64, g.Edges())
	for _, e := range d.edges {
		meters[e] = d.center.MetersTo(where(e))
	}
	slices.SortStableFunc(d.edges, func(a, b roadindex.Edge) int { return int(math.Round(meters[a]) - math.Round(meters[b])) })
	limit := meters[d.edges[0]] + reachMeters
	d.edges = slices.DeleteFunc(d.edges, func(e roadindex.Edge) bool { return meters[e] > limit })
	return d, nil
}

// Anywhere returns a place at which someone could live.
func (d *Demand) Anywhere() roadindex.Place { return d.place(d.rng.Float64()) }

func (d *Demand) central() roadindex.Place { return d.place(math.Pow(d.rng.Float64(), 3)) }

// place returns a stop on the edge at a share of the way from the centre to the outskirts.
func (d *Demand) place(share float64) roadindex.Place {
	e := d.edges[int(share*float64(len(d.edges)))]
	return d.g.EdgePlace(e, 0.2+0.6*d.rng.Float64(), false)
}

// Next returns the next trip.
func (d *Demand) Next() trips.Trip {
	days, rush := d.days(d.clock), d.rush(d.clock)
	perHour := float64(d.vehicles) * (lullRides + (rushRides-lullRides)*rush)
	d.clock = d.clock.Add(time.Duration(d.rng.ExpFloat64() / perHour * float64(time.Hour)))
	d.row++
	t := trips.Trip{Row: d.row, Time: d.clock, Seats: 1 + d.rng.IntN(6)/5, Pickup: d.Anywhere(), Dropoff: d.central()}
	inward := 0.5 + 0.35*rush*float64(1-2*(int(days)%2))
	if d.rng.Float64() > inward {
		t.Pickup, t.Dropoff = t.Dropoff, t.Pickup
	}
	return t
}
