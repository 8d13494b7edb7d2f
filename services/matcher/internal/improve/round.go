package improve

import (
	"slices"

	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// round is a trial on copies of a few plans.
type round struct {
	drafts []draft
	pool   []placement
	// budget is how much more may be spent for the round to be kept.
	budget plan.Cost
}

type draft struct {
	vehicle *Vehicle
	plan    *plan.Plan // the vehicle's own until it is changed, and then copy
	copy    *plan.Plan
}

type placement struct {
	ride *Ride
	on   *Vehicle
}

// edit returns the draft's plan, to be changed.
func (f *draft) edit() *plan.Plan {
	if f.plan != f.copy {
		f.copy.CopyFrom(f.plan)
		f.plan = f.copy
	}
	return f.plan
}

// include returns the draft of a vehicle, and adds one if it has none.
func (r *round) include(v *Vehicle) (f *draft, added bool) {
	for i := range r.drafts {
		if r.drafts[i].vehicle == v {
			return &r.drafts[i], false
		}
	}
	r.drafts = slices.Grow(r.drafts, 1)[:len(r.drafts)+1] // with the copy of an earlier round, if there was one
	f = &r.drafts[len(r.drafts)-1]
	f.vehicle, f.plan = v, &v.Plan
	if f.copy == nil {
		f.copy = new(plan.Plan)
	}
	return f, true
}

func (r *round) take(ride *Ride) {
	if !ride.pooled {
		ride.pooled, r.pool = true, append(r.pool, placement{ride: ride})
	}
}

// play runs one round around a ride. It is kept if it costs less than allowance more.
func (d *district) play(seed *Ride, allowance plan.Cost) {
	r := &d.round
	r.drafts, r.pool, r.budget = r.drafts[:0], r.pool[:0], allowance
	d.choose(seed)
	d.ruin()
	if d.recreate() {
		d.keep()
	}
	for _, p := range r.pool {
		p.ride.pooled = false
	}
}

// choose picks the vehicles of a round, the nearer the likelier, and the rides to take out.
func (d *district) choose(seed *Ride) {
	r := &d.round
	r.take(seed)
	join := func(v *Vehicle) {
		if _, added := r.include(v); !added {
			return
		}
		for _, ride := range v.rides {
			if len(r.pool) < roundRides {
				r.take(ride)
			}
		}
	}
	if seed.on != nil {
		join(seed.on)
	}
	if near := d.near(seed); len(near) > 0 {
		for range 1 + d.rng.IntN(2*roundVehicles-1) {
			u := d.rng.Float64()
			join(near[int(u*(1+u)/2*float64(len(near)))])
		}
	}
	rest := r.pool[1:] // the seed goes first: if it fails, the round is soon over
	d.rng.Shuffle(len(rest), func(i, j int) { rest[i], rest[j] = rest[j], rest[i] })
	if seed.on != nil {
		other := d.rng.IntN(len(r.pool))
		r.pool[0], r.pool[other] = r.pool[other], r.pool[0]
	}
}

// ruin takes the pool's rides out of their plans, and adds what that saves to the budget.
func (d *district) ruin() {
	r := &d.round
	for _, p := range r.pool {
		r.budget += worth(p.ride, p.ride.on)
	}
	for i := range r.drafts {
		f := &r.drafts[i]
		rides := f.vehicle.rides
		if !slices.ContainsFunc(rides, func(ride *Ride) bool { return ride.pooled }) {
			continue
		}
		f.edit().Remove(func(job *plan.Job) bool {
			return slices.ContainsFunc(rides, func(ride *Ride) bool { return ride.pooled && ride.Request.Job == job })
		})
		r.budget += f.vehicle.cost - d.planner.Cost(f.plan)
	}
}

// recreate puts the pool's rides back one by one, each where it is cheapest, and reports
// whether the round is within its budget and has left no rider without their vehicle.
func (d *district) recreate() bool {
	r := &d.round
	rescue := r.pool[0].ride.on == nil
	for i := range r.pool {
		p := &r.pool[i]
		best := choice{cost: r.budget}
		if p.ride.home == nil {
			best.cost = min(best.cost, worth(p.ride, nil))
		}
		for k := range r.drafts {
			d.try(&best, p.ride, r.drafts[k].vehicle, r.drafts[k].plan)
		}
		if best.vehicle == nil && rescue && i > 0 { // a rider more is worth looking further
			for _, v := range d.near(p.ride) {
				if !slices.ContainsFunc(r.drafts, func(f draft) bool { return f.vehicle == v }) {
					d.try(&best, p.ride, v, &v.Plan)
				}
			}
		}
		switch {
		case best.vehicle != nil:
			f, _ := r.include(best.vehicle)
			f.edit().Insert(best.insertion)
		case p.ride.home != nil || p.ride.on == nil:
			return false
		default:
			best.cost = worth(p.ride, nil)
		}
		p.on, r.budget = best.vehicle, r.budget-best.cost
	}
	return r.budget > 0
}

// choice is the cheapest place for a ride so far.
type choice struct {
	vehicle   *Vehicle
	insertion plan.Insertion
	cost      plan.Cost
}

func (d *district) try(best *choice, ride *Ride, v *Vehicle, p *plan.Plan) {
	if !d.open(ride, v) {
		return
	}
	extra := worth(ride, v)
	if in, ok := d.planner.Best(p, ride.Request, best.cost-extra); ok {
		*best = choice{v, in, in.Cost + extra}
	}
}

// keep makes the round's drafts the vehicles' plans.
func (d *district) keep() {
	r := &d.round
	for _, f := range r.drafts {
		v := f.vehicle
		if f.plan == f.copy {
			v.Plan.CopyFrom(f.plan)
			v.cost, v.rides = d.planner.Cost(f.plan), slices.DeleteFunc(v.rides, func(ride *Ride) bool { return ride.pooled })
		}
	}
	for _, p := range r.pool {
		p.ride.on = p.on
		if p.on != nil {
			p.on.rides = append(p.on.rides, p.ride)
		}
	}
}
