package improve

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	// A round has about so many vehicles, and takes out up to so many rides.
	roundVehicles, roundRides = 14, 14
	// waitingShare is the share of rounds that begin with a ride that has no vehicle.
	waitingShare = 0.5
	// served is what a ride is worth besides half of its own direct time.
	served plan.Cost = 500_000
	// moving is the cost of giving a rider another vehicle.
	moving plan.Cost = 1_000
	// firstHeat is how much dearer, on average, a round may make the plans at first. It falls
	// to nothing over the share of the search that is cooling.
	firstHeat, cooling = 10_000, 0.8
)

// district is the vehicles and rides that one goroutine searches.
type district struct {
	problem  *Problem
	vehicles []*Vehicle
	rides    []*Ride
	waiting  []*Ride // those that had no vehicle at the start
	planner  plan.Planner
	rng      *rand.Rand

	round round
	keys  []uint64 // scratch space
}

// search runs rounds, while the heat falls from one share of its first value to another.
func (d *district) search(ctx context.Context, rounds int, from, to float64) {
	for _, r := range d.rides {
		if r.home == nil {
			d.waiting = append(d.waiting, r)
		}
	}
	for i := 0; i < rounds && (i%64 != 0 || ctx.Err() == nil); i++ {
		seed := d.rides[d.rng.IntN(len(d.rides))]
		if len(d.waiting) > 0 && d.rng.Float64() < waitingShare {
			if r := d.waiting[d.rng.IntN(len(d.waiting))]; len(d.near(r)) > 0 {
				seed = r
			}
		}
		heat := firstHeat * (from + (to-from)*float64(i)/float64(rounds))
		d.play(seed, plan.Cost(heat*d.rng.ExpFloat64()))
	}
}

// suits reports whether the ride could be given to a vehicle, if that agreed.
func (r *Ride) suits(v *Vehicle) bool {
	return r.Request.Suits(v.start.Seats, v.start.Tags) && !slices.Contains(r.Refused, v.index)
}

// mayTake reports whether the search may put the ride into a vehicle. One that has no vehicle is offered afterwards.
func (r *Ride) mayTake(v *Vehicle) bool {
	return v == r.home || (r.home == nil || v.Flexible) && r.suits(v)
}

// open reports whether some round could put a ride into a vehicle. Most pairs fail even with no other ride in the way,
// and are asked about again and again.
func (d *district) open(r *Ride, v *Vehicle) bool {
	if r.asked == nil {
		words := len(d.problem.Vehicles)/64 + 1
		bits := make([]uint64, 2*words)
		r.asked, r.open = bits[:words], bits[words:]
	}
	word, bit := v.index/64, uint64(1)<<(v.index%64)
	if r.asked[word]&bit == 0 {
		r.asked[word] |= bit
		if r.mayTake(v) && d.planner.Fits(&v.bare, r.Request) {
			r.open[word] |= bit
		}
	}
	return r.open[word]&bit != 0
}

// worth returns what it costs to have a ride on a vehicle, or on none, apart from the plans.
func worth(r *Ride, on *Vehicle) plan.Cost {
	switch {
	case on == nil:
		return served + plan.Cost(r.Request.Quickest()/2)
	case r.home != nil && on != r.home:
		return moving
	}
	return 0
}
