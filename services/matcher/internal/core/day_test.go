package core_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

const town = `
	A-a-B-b-C-c-D
	|   |   |   |
	E-d-F-e-G-f-H
	|   |   |   |
	I-g-J-h-K-i-L`

const junctions, bends = "ABCDEFGHIJKL", "abcdefghi"

// day gives random commands, sensible or not. The city audits the state after each: the seats, the promises,
// that no job is in two plans, and that the stored events rebuild it.
type day struct {
	*dt.City
	rng   *rand.Rand
	world dt.World
	// endSearch ends the search for better plans that is running, if one is.
	endSearch func() []events.Event
}

func TestTheRulesHoldAfterEveryCommandOfRandomDays(t *testing.T) {
	happened := map[events.EventType]int{}
	roadtest.Seeds(t, 8, func(t *testing.T, rng *rand.Rand) {
		d := &day{City: dt.Draw(t, town, dt.Effort(2), dt.Dwell(time.Duration(rng.IntN(2))*5*time.Second)), rng: rng}
		for range 400 {
			d.world = d.Look()
			d.play()
		}
		for _, e := range d.Log {
			happened[e.Type]++
		}
	})
	for _, kind := range []events.EventType{
		events.Complete.Event(), events.Cancelled.Event(), events.Unserved.Event(), events.RideMoved, events.RideLate,
		events.RideRevised, events.TaskComplete.Event(), events.TaskExpired.Event(), events.VehicleSent,
	} {
		if happened[kind] < 5 {
			t.Errorf("the days had %d of %s, which tests little", happened[kind], kind)
		}
	}
}

func pick[T any](rng *rand.Rand, among []T) (chosen T) {
	if len(among) > 0 {
		chosen = among[rng.IntN(len(among))]
	}
	return chosen
}

func (d *day) oneIn(n int) bool        { return d.rng.IntN(n) == 0 }
func (d *day) letter(of string) string { return string(pick(d.rng, []rune(of))) }
func (d *day) vehicle() string         { return fmt.Sprint("cab", d.rng.IntN(6)) }

// some returns each of the fields with a chance of one in n.
func (d *day) some(n int, fields ...dt.With) []dt.With {
	return slices.DeleteFunc(fields, func(dt.With) bool { return !d.oneIn(n) })
}

func (d *day) play() {
	switch n := d.rng.IntN(100); {
	case n < 10:
		d.Wait(time.Duration(pick(d.rng, []int{1, 5, 10, 10, 10, 16, 16, 120, 120, 900})) * time.Second)
	case n < 14:
		d.search()
	case n < 22:
		d.scatter()
	case n < 23:
		d.endSearch = nil
		d.Restart()
	case n < 25:
		d.Checkpoint()
	case n < 28:
		road := pick(d.rng, []string{"Aa", "aA", "Fe", "eF", "GK", "CG", "iL"})
		d.Report(road[:1], road[1:], pick(d.rng, []time.Duration{dt.Closed, time.Second, 20 * time.Second, 20 * time.Second, 2 * time.Minute}))
	default:
		if d.oneIn(12) {
			d.FailNextAppend()
		}
		d.command()
	}
}

// search begins one, or ends the one that has run while other things happened.
func (d *day) search() {
	if d.endSearch != nil {
		d.endSearch()
		d.endSearch = nil
		return
	}
	d.Skip(10 * time.Second)
	_, _ = d.Do(func() {})
	d.endSearch = d.BeginSearch()
}

func (d *day) scatter() {
	for _, v := range d.world.Vehicles {
		if !d.oneIn(4) {
			d.Move(v.ID, d.letter(junctions+bends))
		}
	}
}

// command gives one, which may well be refused.
func (d *day) command() {
	tags := dt.With{"tags": []string{"ramp"}}
	switch n := d.rng.IntN(100); {
	case n < 10 || len(d.world.Vehicles) < 4:
		_, _ = d.Put(d.vehicle(), d.some(4, tags, tags, dt.Auto, dt.Auto, dt.With{"auto_move": true}, dt.With{"seats": d.rng.IntN(7)},
			dt.With{"online": d.oneIn(2)}, dt.With{"destination": d.At(d.letter(bends)), "rho": 3 * d.rng.Float64()})...)
	case n < 32:
		ahead := time.Duration(d.rng.IntN(pick(d.rng, []int{700, 700, 7000}))) * time.Second
		_, _ = d.TryBook(dt.Desk, d.Trip(d.letter(junctions+bends), d.letter(junctions+bends), d.some(5,
			tags, dt.With{"seats": 1 + d.rng.IntN(4)}, dt.With{"shared": false}, dt.With{"max_walk_meters": 250},
			dt.With{"max_wait_seconds": d.rng.IntN(120)}, dt.With{"max_delay_seconds": d.rng.IntN(200)}, dt.With{"pickup_at": d.Now().Add(ahead)},
			dt.With{"idempotency_key": fmt.Sprint(d.rng.IntN(40))})...))
	case n < 37:
		at := d.letter("BCEFGHJK")
		_, _ = d.TryPost(at, append(d.some(3, tags, dt.With{"workers": 3}, dt.With{"dwell_seconds": 20}),
			dt.With{"area": d.Circle(at, 250), "deadline": d.Now().Add(4 * time.Minute)})...)
	case n < 60 && len(d.world.Offers) > 0:
		_, _ = d.TryAnswer(pick(d.rng, d.world.Offers), pick(d.rng, []string{"accept", "accept", "accept", "decline"}))
	case n < 66:
		_ = d.TryAssign(d.openRide().ID, d.vehicle(), dt.With{"force": d.oneIn(2)})
	case n < 74:
		ride := d.openRide()
		_ = d.TryStep(pick(d.rng, []events.Caller{dt.Desk, dt.Driver(ride.Vehicle)}), ride.ID, pick(d.rng, []string{"arrive", "pickup", "dropoff", "cancel"}))
	case n < 75:
		_, _ = dt.Call(d.City, d.Core.Abort, dt.Desk, events.Abort{ID: d.openRide().ID, IdempotencyKey: "k"})
	case n < 76:
		_, _ = dt.Call(d.City, d.Core.BreakDown, dt.Desk, events.Ref{ID: d.vehicle()})
	case n < 77:
		_, _ = dt.Call(d.City, d.Core.DeleteVehicle, dt.Desk, events.Ref{ID: d.vehicle()})
	case n < 79:
		_ = d.TryTaskStep(pick(d.rng, []events.Caller{dt.Desk, dt.Driver(d.vehicle())}), pick(d.rng, d.world.Tasks).ID, "cancel")
	default:
		d.nextStep(pick(d.rng, d.world.Vehicles))
	}
}

func (d *day) openRide() events.Ride {
	return pick(d.rng, slices.DeleteFunc(slices.Clone(d.world.Rides), func(r events.Ride) bool { return r.State.Ended() }))
}

// nextStep is what a driver does who follows the plan.
func (d *day) nextStep(v events.Vehicle) {
	if len(v.Plan) == 0 {
		return
	}
	driver, stop := dt.Driver(v.ID), v.Plan[0]
	switch stop.Kind {
	case events.StopPickup:
		if d.TryStep(driver, stop.Ride, "pickup") != nil {
			_ = d.TryStep(driver, stop.Ride, "arrive")
		}
	case events.StopDropoff:
		_ = d.TryStep(driver, stop.Ride, "dropoff")
	case events.StopTask:
		_ = d.TryTaskStep(driver, stop.Task, "complete")
	}
}
