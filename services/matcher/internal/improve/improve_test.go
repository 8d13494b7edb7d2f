package improve_test

import (
	"fmt"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/improve"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

func vehicleAt(w *roadindex.Weights, at roadindex.Place, seats int, flexible bool, tags ...string) improve.Vehicle {
	v := improve.Vehicle{At: at.Point(), Flexible: flexible}
	start := plan.Start{From: new(roadindex.Origin), Seats: seats, Tags: tags}
	start.From.Set(w, at)
	v.Plan.Set(start, nil)
	return v
}

func rideBetween(w *roadindex.Weights, id string, from, to roadindex.Place, wait plan.Instant, tags ...string) *plan.Request {
	due := plan.Instant(w.Time(from, to))
	return plan.NewRide(id, tags, plan.Party{Seats: 1, Due: due}, []*plan.Stop{{Place: from, Promise: wait}}, []*plan.Stop{{Place: to, Promise: due + 2*wait}}).Under(w)
}

// give puts a ride into a vehicle if it fits there, and else leaves it with none.
func give(p *improve.Problem, r improve.Ride, vehicle int) {
	r.Vehicle = improve.Nobody
	if in, ok := new(plan.Planner).Best(&p.Vehicles[vehicle].Plan, r.Request, plan.Unbounded); ok {
		p.Vehicles[vehicle].Plan.Insert(in)
		r.Vehicle = vehicle
	}
	p.Rides = append(p.Rides, r)
}

// crossed is a street on which the one vehicle that can reach a waiting rider has a ride that the other could take.
func crossed(t *testing.T, flexible bool) *improve.Problem {
	t.Helper()
	w := roadtest.Prepare(t, roadtest.Grid(t, 21, 1)).Weights()
	at := func(x int) roadindex.Place { return roadtest.Node(t, w.Graph(), fmt.Sprintf("%d_0", x)) }
	p := &improve.Problem{Rounds: 20, Vehicles: []improve.Vehicle{vehicleAt(w, at(8), 1, flexible), vehicleAt(w, at(16), 1, flexible)}}
	give(p, improve.Ride{Request: rideBetween(w, "east", at(11), at(20), 60_000)}, 0)
	give(p, improve.Ride{Request: rideBetween(w, "west", at(4), at(0), 60_000)}, 0)
	return p
}

func TestARideIsMovedToMakeRoomForOneThatWaits(t *testing.T) {
	changes := improve.Solve(t.Context(), crossed(t, true)).Changes
	if len(changes) != 1 || !slices.Equal(changes[0].Offers, []improve.Match{{Ride: 1, Vehicle: 0}}) {
		t.Fatalf("got %+v", changes)
	}
	if plans := changes[0].Plans; len(plans[0].Stops) != 0 || len(plans[1].Stops) != 2 || plans[1].Stops[0].Job.ID != "east" {
		t.Errorf("got %+v", plans)
	}
}

func TestNoRideIsDroppedOrForcedOnADriverToMakeRoom(t *testing.T) {
	if changes := improve.Solve(t.Context(), crossed(t, false)).Changes; len(changes) != 0 {
		t.Errorf("got %+v", changes)
	}
}

// muddle is a fleet whose rides were handed out at random.
func muddle(w *roadindex.Weights, rng *rand.Rand) *improve.Problem {
	p := &improve.Problem{Rounds: 3, Seed: rng.Uint64()}
	place := func() roadindex.Place { return roadtest.RandomPlace(rng, w.Graph()) }
	for range 220 {
		v := vehicleAt(w, place(), 1+rng.IntN(3), rng.IntN(4) > 0, []string{"ramp"}[:rng.IntN(2)]...)
		p.Vehicles = append(p.Vehicles, v)
	}
	for i := range 500 {
		from, to, vehicle := place(), place(), rng.IntN(len(p.Vehicles))
		r := improve.Ride{Request: rideBetween(w, fmt.Sprint(i), from, to, 120_000, p.Vehicles[vehicle].Plan.Start().Tags...)}
		r.Refused = []int{(vehicle + 1) % len(p.Vehicles)}
		give(p, r, vehicle)
	}
	return p
}

func TestEachChangeKeepsItsRidersAndAllTheirPromises(t *testing.T) {
	w := roadtest.Prepare(t, roadtest.Grid(t, 16, 16)).Weights()
	roadtest.Seeds(t, 5, func(t *testing.T, rng *rand.Rand) {
		seed := rng.Int()
		before := muddle(w, roadtest.Rand(seed))
		changes := improve.Solve(t.Context(), muddle(w, roadtest.Rand(seed))).Changes
		if len(changes) == 0 {
			t.Fatal("a muddle was left as it was")
		}
		for _, c := range changes {
			checkChange(t, w, before, c)
		}
	})
}

func checkChange(t *testing.T, w *roadindex.Weights, before *improve.Problem, c improve.Change) {
	t.Helper()
	var had, has []string
	for _, replan := range c.Plans {
		v := &before.Vehicles[replan.Vehicle]
		var next plan.Plan
		var stops []*plan.Waypoint
		for _, s := range replan.Stops {
			stops = append(stops, s.Under(w))
		}
		next.Set(v.Plan.Start(), stops)
		if !next.NoLaterThan(&v.Plan) {
			t.Errorf("vehicle %d breaks a promise", replan.Vehicle)
		}
		for _, s := range v.Plan.Stops() {
			had = append(had, s.Job.ID)
		}
		for _, s := range replan.Stops {
			has = append(has, s.Job.ID)
			r := before.Rides[slices.IndexFunc(before.Rides, func(r improve.Ride) bool { return r.Request.ID == s.Job.ID })]
			if r.Vehicle != replan.Vehicle && (!v.Flexible || len(r.Request.Tags) > len(v.Plan.Start().Tags) || slices.Contains(r.Refused, replan.Vehicle)) {
				t.Errorf("ride %s may not go to vehicle %d", s.Job.ID, replan.Vehicle)
			}
		}
	}
	slices.Sort(had)
	if !slices.Equal(had, slices.Sorted(slices.Values(has))) {
		t.Errorf("the stops were of %v, and are of %v", had, has)
	}
}

func TestTheResultDoesNotDependOnTheNumberOfProcessors(t *testing.T) {
	w := roadtest.Prepare(t, roadtest.Grid(t, 16, 16)).Weights()
	solve := func(processors int) (plans []string) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(processors))
		for _, c := range improve.Solve(t.Context(), muddle(w, roadtest.Rand(1))).Changes {
			for _, replan := range c.Plans {
				for _, s := range replan.Stops {
					plans = append(plans, fmt.Sprint(replan.Vehicle, s.Job.ID, c.Offers))
				}
			}
		}
		return plans
	}
	if !slices.Equal(solve(1), solve(4)) {
		t.Error("the results differ")
	}
}
