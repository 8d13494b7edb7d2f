package core_test

import (
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

// badDay has drivers who drive their plans, until they stall, lose their phones, forget a step or break down, on roads that close.
type badDay struct {
	day
	t *testing.T
	// A driver stalls, or sends and hears nothing, until these times.
	stalled, dead map[string]time.Time
	// gotOn is when each ride last changed its state or vehicle, or its vehicle drove, or it was in trouble.
	gotOn map[string]time.Time
	last  map[string]string // the state and the vehicle of each ride
}

const (
	badStep = 20 * time.Second
	// longestLull is how long a ride may get nowhere before it is trouble: a cab may stand at a stop for five minutes, and then for three.
	longestLull = 8*time.Minute + 2*badStep
)

func TestOnABadDayEveryOpenRideGetsOnOrSearchesOrIsTroubleAndAllEnd(t *testing.T) {
	causes := map[events.Cause]bool{}
	roadtest.Seeds(t, 6, func(t *testing.T, rng *rand.Rand) {
		d := &badDay{t: t, stalled: map[string]time.Time{}, dead: map[string]time.Time{}, gotOn: map[string]time.Time{}, last: map[string]string{}}
		d.day = day{City: dt.Draw(t, town, dt.Effort(1)), rng: rng}
		for i := range 4 {
			d.Cab(fmt.Sprint("cab", i), d.letter(bends), d.some(2, dt.Auto)...)
		}
		for range 90 {
			d.misfortune()
			d.step()
		}
		for _, road := range badRoads {
			d.Report(road[:1], road[1:], 20*time.Second)
		}
		for end := d.Now().Add(2 * time.Hour); d.openRide().ID != ""; d.step() {
			if d.Now().After(end) {
				t.Fatalf("two hours after the last misfortune a ride is open: %+v", d.openRide())
			}
		}
		for _, e := range d.Log {
			if e.Ride != nil && e.Ride.Trouble != nil {
				causes[e.Ride.Trouble.Cause] = true
			}
		}
	})
	if len(causes) < 5 {
		t.Errorf("the days had only the troubles %v, which tests little", causes)
	}
}

var badRoads = []string{"Aa", "AE", "aA", "Fe", "eF", "Ge", "Li", "LH", "iL"}

func (d *badDay) misfortune() {
	cab := fmt.Sprint("cab", d.rng.IntN(4))
	switch n := d.rng.IntN(100); {
	case n < 35:
		_, _ = d.TryBook(dt.Desk, d.Trip(d.letter(junctions+bends), d.letter(junctions+bends), d.some(5, dt.With{"shared": false}, dt.With{"seats": 3})...))
	case n < 41:
		d.stalled[cab] = d.Now().Add(time.Duration(d.rng.IntN(20)) * time.Minute)
	case n < 45:
		d.dead[cab] = d.Now().Add(time.Duration(d.rng.IntN(20)) * time.Minute)
	case n < 47:
		d.BreakDown(cab)
	case n < 52:
		d.Set(cab, d.some(2, dt.Auto)...)
	case n < 56:
		for _, road := range pick(d.rng, [][]string{badRoads[:3], badRoads[6:]}) { // a corner of the town
			d.Report(road[:1], road[1:], dt.Closed)
		}
	case n < 62:
		road := pick(d.rng, badRoads)
		d.Report(road[:1], road[1:], pick(d.rng, []time.Duration{dt.Closed, dt.Closed, 20 * time.Second, 5 * time.Minute}))
	case n < 63:
		d.Restart()
	}
}

func (d *badDay) step() {
	d.Skip(badStep)
	d.world = d.Look()
	for _, v := range d.world.Vehicles {
		if d.Now().After(d.dead[v.ID]) {
			d.drive(v)
		}
	}
	d.Wait(0)
	d.Checkpoint()
	d.world = d.Look()
	for _, r := range d.world.Rides {
		if now := fmt.Sprint(r.State, r.Vehicle); now != d.last[r.ID] || r.State == events.Searching || r.State.Ended() || r.Trouble != nil {
			d.last[r.ID], d.gotOn[r.ID] = now, d.Now()
		}
		if d.Now().Sub(d.gotOn[r.ID]) > longestLull {
			d.t.Fatalf("a ride has got nowhere since %v, and at %v is in no trouble: %+v", d.gotOn[r.ID], d.Now(), r)
		}
	}
}

// drive moves a vehicle along the way to its next stop, and makes that if it is there.
func (d *badDay) drive(v events.Vehicle) {
	if v.Position == nil {
		d.Move(v.ID, d.letter(bends))
		return
	}
	w := d.Map.Index.Weights()
	here, there := locate.Restore(w.Graph(), v.Position.Place), false
	if stalled := d.Now().Before(d.stalled[v.ID]); len(v.Plan) > 0 && !stalled {
		if route, err := w.Route(here, locate.Restore(w.Graph(), v.Plan[0].Place)); err == nil {
			here, there = route.At(roadindex.Seconds(2*badStep.Seconds())), route.Time.Duration() <= 2*badStep
			for _, stop := range v.Plan {
				d.gotOn[stop.Ride] = d.Now()
			}
		}
	}
	d.Fix(events.Fix{Vehicle: v.ID, Place: locate.Describe(w.Graph(), here)})
	if there {
		d.nextStep(v)
	}
	for _, o := range d.Offers(v.ID) {
		_, _ = d.TryAnswer(o, pick(d.rng, []string{"accept", "accept", "accept", "decline"}))
	}
}
