package improve

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hailway/hailway/services/matcher/internal/plan"
)

var (
	Cooling = 0.8
	// Looked is how many of the vehicles nearest in a straight line are considered for a ride,
	// and Kept how many of those that are nearest by road.
	Looked, Kept = 64, 32
	// A round has about so many vehicles, and takes out up to so many rides.
	RoundVehicles, RoundRides = 6, 7
	// WaitingShare is the share of rounds that begin with a ride that has no vehicle.
	WaitingShare = 0.3
	// Served is what a ride is worth besides its own direct time.
	Served      plan.Cost = 1_200_000
	DirectWorth           = 1.0
	// Moving is the cost of giving a rider another vehicle.
	Moving plan.Cost = 5_000
	// Heat is how much dearer, on average, a round may make the plans at first.
	Heat  = 20_000.0
	Chain = 1.0
)

// district is the vehicles and rides that one goroutine searches.
type district struct {
	problem  *Problem
	vehicles []*Vehicle
	rides    []*Ride
	waiting  []*Ride // those that had no vehicle at the start
	planner  plan.Planner
	rng      *rand.Rand

	round   round
	nearest []distance
}

type distance struct {
	vehicle *Vehicle
	is      float64
}

// search runs rounds, while the heat falls from one share of its first value to another.
func (d *district) search(ctx context.Context, rounds int, from, to float64) {
	for _, r := range d.rides {
		if r.near = nil; r.home == nil {
			d.waiting = append(d.waiting, r)
		}
	}
	for i := 0; i < rounds && (i%64 != 0 || ctx.Err() == nil); i++ {
		seed := d.rides[d.rng.IntN(len(d.rides))]
		if len(d.waiting) > 0 && d.rng.Float64() < WaitingShare {
			if r := d.waiting[d.rng.IntN(len(d.waiting))]; len(d.near(r)) > 0 {
				seed = r
			}
		}
		heat := Heat * (from + (to-from)*float64(i)/float64(rounds))
		d.play(seed, plan.Cost(heat*d.rng.ExpFloat64()))
	}
}

// suits reports whether a ride could be given to a vehicle, if that agreed.
func (d *district) suits(r *Ride, v *Vehicle) bool {
	for _, tag := range r.Tags {
		if !slices.Contains(v.Tags, tag) {
			return false
		}
	}
	for _, refused := range r.Refused {
		if &d.problem.Vehicles[refused] == v {
			return false
		}
	}
	return true
}

// mayTake reports whether the search may put a ride into a vehicle. One that has no vehicle is offered afterwards.
func (d *district) mayTake(r *Ride, v *Vehicle) bool {
	return v == r.home || (r.home == nil || v.Flexible) && d.suits(r, v)
}

// near returns the vehicles that could reach a ride in time, and have or could make room, the nearest first.
func (d *district) near(r *Ride) []*Vehicle {
	if r.near != nil {
		return r.near
	}
	latest := r.Request.Pickups[0].Latest
	found := d.nearest[:0]
	for _, v := range d.vehicles {
		found = append(found, distance{v, (v.x-r.x)*(v.x-r.x) + (v.y-r.y)*(v.y-r.y)})
	}
	d.nearest = found
	found = least(found, 2*Looked)
	found = slices.DeleteFunc(found, func(f distance) bool {
		return len(f.vehicle.rides) == 0 && f.vehicle.Plan.FirstRoom() > latest || !d.suits(r, f.vehicle)
	})
	found = least(found, Looked)
	inTime := found[:0]
	for _, f := range found {
		start := f.vehicle.Plan.Start()
		if at := start.Ready.After(r.Request.Reach(start.From)); d.planner.CanBeat(r.Request, at, plan.Unbounded) {
			inTime = append(inTime, distance{f.vehicle, float64(at)})
		}
	}
	inTime = least(inTime, Kept)
	slices.SortFunc(inTime, func(a, b distance) int { return cmp.Compare(a.is, b.is) })
	r.near = make([]*Vehicle, len(inTime))
	for i, f := range inTime {
		r.near[i] = f.vehicle
	}
	return r.near
}

// least returns the k least distances, in no order, by quickselect.
func least(all []distance, k int) []distance {
	if len(all) <= k {
		return all
	}
	for low, high := 0, len(all)-1; low < high; {
		pivot, i, j := all[k].is, low, high
		for i <= j {
			for all[i].is < pivot {
				i++
			}
			for all[j].is > pivot {
				j--
			}
			if i <= j {
				all[i], all[j] = all[j], all[i]
				i, j = i+1, j-1
			}
		}
		if j < k {
			low = i
		}
		if k < i {
			high = j
		}
	}
	return all[:k]
}

// worth returns what it costs to have a ride on a vehicle, or on none, apart from the plans.
func worth(r *Ride, on *Vehicle) plan.Cost {
	switch {
	case on == nil:
		return Served + plan.Cost(math.Round(DirectWorth*float64(r.Request.Quickest())))
	case r.home != nil && on != r.home:
		return Moving
	}
	return 0
}
