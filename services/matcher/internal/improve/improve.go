// Package improve looks for cheaper plans than those that taking one ride at a time has made.
//
// It is a large-neighbourhood search: each round takes a few rides out of vehicles near one another,
// puts them back in another order, with rides that still have no vehicle, and keeps the result if it
// is cheaper, or early on only a little dearer. A ride that has a vehicle never ends without one.
//
// The fleet is cut into districts that are searched side by side. Effort is counted in
// rounds, and chance is seeded, so the result depends on nothing but the Problem.
package improve

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// Nobody is the vehicle of a ride that has none.
const Nobody = -1

const (
	// districtSize is the most vehicles in one district. A fleet of at least twice minDistrict has two.
	districtSize, minDistrict = 600, 100
	// Each phase has its own districts, so that no border lasts. One has at most phaseRounds for each ride.
	minPhases, phaseRounds = 2, 4
	// maxRides bounds the rides that earn a search its rounds, and so how long it takes.
	maxRides = 2000
)

// Problem is the fleet at one moment. Solve changes it, and shares nothing with its maker that either changes.
type Problem struct {
	Policy   plan.Policy
	Vehicles []Vehicle
	Rides    []Ride
	// Rounds is how many there are for each ride.
	Rounds float64
	Seed   uint64

	grid *grid
}

// Vehicle is a vehicle that can take work.
type Vehicle struct {
	Plan plan.Plan
	At   roadindex.Point
	// Flexible vehicles take another's ride without being asked.
	Flexible bool

	index           int
	start           plan.Start
	room            plan.Instant // when it could first set out for a further rider
	bare            plan.Plan    // without the rides that it may lose
	district        *district
	cost, firstCost plan.Cost
	firstStops      []*plan.Stop
	rides           []*Ride // those that it has and may lose
	x, y            float64 // metres
}

// Ride is a ride that has no vehicle, or that may go to another.
type Ride struct {
	Request *plan.Request
	Vehicle int   // its index, or Nobody
	Refused []int // vehicles that must not get it

	home, on     *Vehicle // at the start, and now; nil for none
	x, y         float64
	around, near []*Vehicle // found when first needed: in all districts, and in one
	nearIn       *district
	pooled       bool     // the round in hand has taken it out
	asked, open  []uint64 // a bit for each vehicle: whether district.open has an answer, and which
}

// Solve searches for better plans. If ctx ends it returns those that it has.
func Solve(ctx context.Context, p *Problem) Result {
	if len(p.Rides) == 0 || len(p.Vehicles) == 0 {
		return Result{}
	}
	vehicles, rides := p.prepare()
	rng := rand.New(rand.NewPCG(p.Seed, 0))
	rounds := p.Rounds * min(1, maxRides/float64(len(rides)))
	phases := max(minPhases, int(math.Ceil(rounds/phaseRounds)))
	for phase := range phases {
		districts := divide(nil, vehicles, rides, rng.Float64()*math.Pi, len(vehicles) >= 2*minDistrict)
		var searching errgroup.Group
		searching.SetLimit(runtime.GOMAXPROCS(0))
		for _, d := range districts {
			d.problem, d.planner.Policy, d.rng = p, p.Policy, rand.New(rand.NewPCG(rng.Uint64(), 0))
			for _, v := range d.vehicles {
				v.district = d
			}
		}
		for _, d := range districts {
			searching.Go(func() error {
				heat := func(phase int) float64 { return max(0, 1-float64(phase)/(cooling*float64(phases))) }
				d.search(ctx, int(math.Ceil(rounds/float64(phases)*float64(len(d.rides)))), heat(phase), heat(phase+1))
				return nil
			})
		}
		_ = searching.Wait() // none fails
	}
	return p.result()
}

func (p *Problem) prepare() (vehicles []*Vehicle, rides []*Ride) {
	const metersPerDegree = 111_195
	narrowing := math.Cos(p.Vehicles[0].At.Lat * math.Pi / 180)
	flat := func(at roadindex.Point) (x, y float64) {
		return at.Lon * narrowing * metersPerDegree, at.Lat * metersPerDegree
	}
	for i := range p.Vehicles {
		v := &p.Vehicles[i]
		v.x, v.y = flat(v.At)
		v.index, v.start, v.room = i, v.Plan.Start(), v.Plan.FirstRoom()
		v.cost, v.firstStops = p.Policy.Cost(&v.Plan), v.Plan.Stops()
		v.firstCost, vehicles = v.cost, append(vehicles, v)
	}
	for i := range p.Rides {
		r := &p.Rides[i]
		r.x, r.y = flat(r.Request.Pickups[0].Place.Point())
		if r.Vehicle != Nobody {
			r.home, r.on = &p.Vehicles[r.Vehicle], &p.Vehicles[r.Vehicle]
			r.on.rides, r.on.room = append(r.on.rides, r), r.on.start.Ready
		}
		rides = append(rides, r)
	}
	for _, v := range vehicles {
		v.bare.CopyFrom(&v.Plan)
		v.bare.Remove(func(job *plan.Job) bool {
			return slices.ContainsFunc(v.rides, func(r *Ride) bool { return r.Request.Job == job })
		})
	}
	p.grid = newGrid(vehicles)
	return vehicles, rides
}

// divide appends the districts of some vehicles and their rides. It cuts them across a
// direction, into halves with as many rides, if they are many or if it must.
func divide(districts []*district, vehicles []*Vehicle, rides []*Ride, angle float64, must bool) []*district {
	if len(rides) > 1 && (must || len(vehicles) > districtSize) {
		east, north := math.Sincos(angle)
		ofVehicle := func(v *Vehicle) float64 { return v.x*east + v.y*north }
		ofRide := func(r *Ride) float64 {
			if r.on != nil {
				return ofVehicle(r.on)
			}
			return r.x*east + r.y*north
		}
		slices.SortStableFunc(vehicles, func(a, b *Vehicle) int { return cmp.Compare(ofVehicle(a), ofVehicle(b)) })
		slices.SortStableFunc(rides, func(a, b *Ride) int { return cmp.Compare(ofRide(a), ofRide(b)) })
		border := ofRide(rides[len(rides)/2])
		v, _ := slices.BinarySearchFunc(vehicles, border, func(v *Vehicle, at float64) int { return cmp.Compare(ofVehicle(v), at) })
		r, _ := slices.BinarySearchFunc(rides, border, func(r *Ride, at float64) int { return cmp.Compare(ofRide(r), at) })
		if r > 0 && v > 0 && v < len(vehicles) {
			districts = divide(districts, vehicles[:v], rides[:r], angle+math.Pi/2, false)
			return divide(districts, vehicles[v:], rides[r:], angle+math.Pi/2, false)
		}
	}
	return append(districts, &district{vehicles: vehicles, rides: rides})
}
