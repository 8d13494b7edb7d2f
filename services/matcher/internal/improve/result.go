package improve

import (
	"slices"

	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	// leastGain is the saving for which plans are changed.
	leastGain plan.Cost = 1000
	// worthAsking is the saving for which a driver is asked to take over another's ride.
	worthAsking plan.Cost = 180_000
)

// Result is what a search has found. It names vehicles and rides by their index in the Problem.
type Result struct {
	// Changes do not depend on one another.
	Changes []Change
	// Transfers are worth offering to vehicles that are not flexible.
	Transfers []Match
}

// Change gives new plans to vehicles that pass rides among themselves, and so must all have them or none.
type Change struct {
	Plans []Replan
	// Offers are rides with no vehicle for which the plans leave room.
	Offers []Match
	// Worth is by how much the plans may cost more than those that they replace, for the sake of the Offers,
	// and the change still be a gain.
	Worth plan.Cost
}

// Replan is the stops of one vehicle. They hold no travel times, and so outlast the weights that the search had.
type Replan struct {
	Vehicle int
	Stops   []*plan.Stop
}

// Match is a ride for a vehicle.
type Match struct{ Ride, Vehicle int }

func (p *Problem) result() Result {
	groups := make(unions, len(p.Vehicles))
	for i := range p.Vehicles {
		groups[i] = i
	}
	for i := range p.Rides {
		if r := &p.Rides[i]; r.home != nil {
			groups[groups.find(r.Vehicle)] = groups.find(r.on.index)
		}
	}

	changes, gains := make([]Change, len(p.Vehicles)), make([]plan.Cost, len(p.Vehicles))
	for i := range p.Rides {
		if r := &p.Rides[i]; r.on != nil {
			group := groups.find(r.on.index)
			gains[group] += worth(r, r.home) - worth(r, r.on)
			if r.home == nil {
				changes[group].Offers = append(changes[group].Offers, Match{Ride: i, Vehicle: r.on.index})
			}
		}
	}
	var firm plan.Plan // without the rides that have yet to be offered
	for i := range p.Vehicles {
		v, group := &p.Vehicles[i], groups.find(i)
		gains[group] += v.firstCost - v.cost
		firm.CopyFrom(&v.Plan)
		firm.Remove(func(job *plan.Job) bool {
			return slices.ContainsFunc(v.rides, func(r *Ride) bool { return r.home == nil && r.Request.Job == job })
		})
		if stops := firm.Stops(); !slices.Equal(stops, v.firstStops) {
			changes[group].Plans = append(changes[group].Plans, Replan{Vehicle: i, Stops: stops})
			changes[group].Worth += p.Policy.Cost(&firm) - v.firstCost
		}
	}

	var result Result
	for group, c := range changes {
		if gains[group] >= leastGain && len(c.Plans)+len(c.Offers) > 0 {
			c.Worth += gains[group]
			result.Changes = append(result.Changes, c)
		}
	}
	if slices.ContainsFunc(p.Vehicles, func(v Vehicle) bool { return !v.Flexible }) {
		result.Transfers = p.transfers()
	}
	return result
}

// transfers finds the rides that would be much better off with a vehicle whose driver must be asked.
func (p *Problem) transfers() (found []Match) {
	involved := map[*Vehicle]bool{}
	var without plan.Plan
	for i := range p.Rides {
		r := &p.Rides[i]
		if r.home == nil || r.on != r.home || involved[r.on] {
			continue
		}
		d := r.on.district
		without.CopyFrom(&r.on.Plan)
		without.Remove(func(job *plan.Job) bool { return job == r.Request.Job })
		best := choice{cost: r.on.cost - d.planner.Cost(&without) - worthAsking}
		for _, v := range d.near(r) {
			if v == r.on || v.Flexible || involved[v] {
				continue
			}
			if in, ok := d.planner.Best(&v.Plan, r.Request, best.cost); ok {
				best = choice{vehicle: v, cost: in.Cost}
			}
		}
		if best.vehicle != nil {
			involved[r.on], involved[best.vehicle] = true, true
			found = append(found, Match{Ride: i, Vehicle: best.vehicle.index})
		}
	}
	return found
}

// unions is a forest of disjoint sets.
type unions []int

func (u unions) find(i int) int {
	for u[i] != i {
		u[i] = u[u[i]]
		i = u[i]
	}
	return i
}
