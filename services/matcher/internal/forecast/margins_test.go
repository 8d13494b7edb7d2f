package forecast_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/core"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
	"github.com/hailway/hailway/services/matcher/internal/forecast"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// lateShare plans drop-offs five minutes ahead with up to five minutes of slack, but none within the margin, and makes
// each with an error. It returns the share that are late once the margin has settled, and the margin's width then.
func lateShare(onTime float64, err func(*rand.Rand) float64) (late, width float64) {
	rng, m, now := rand.New(rand.NewPCG(1, 2)), forecast.NewMargins(onTime), dt.Epoch
	const rounds, settled, stops = 200, 40, 50
	for round := range rounds {
		_, width = m.Margin()
		for range stops {
			slack, off := width+rng.Float64()*(300-width), err(rng)
			e := forecast.ETA{Made: plan.At(now) - 300_000, Expected: plan.At(now), Promise: plan.At(now) + plan.Instant(1000*slack), Width: width}
			m.Score(e, now.Add(time.Duration(off*float64(time.Second))))
			if round >= settled && off > slack {
				late += 1.0 / ((rounds - settled) * stops)
			}
		}
		now = now.Add(30 * time.Second)
		m.Update(now, nil)
	}
	return late, width
}

func TestTheMarginIsJustWideEnoughForTheShareOnTime(t *testing.T) {
	narrower := 0.0
	for _, onTime := range []float64{0.9, 0.95, 0.98} {
		late, width := lateShare(onTime, func(rng *rand.Rand) float64 { return 100 * rng.NormFloat64() })
		if allowed := 1 - onTime; late > 1.1*allowed || late < 0.6*allowed || width <= narrower {
			t.Errorf("for %v on time, %.3f are late, with a margin of %v s", onTime, late, width)
		}
		narrower = width
	}
}

func TestWithNoErrorsThereIsNoMarginAndWithHopelessOnesItIsBounded(t *testing.T) {
	if late, width := lateShare(0.999, func(*rand.Rand) float64 { return 0 }); late != 0 || width != 0 {
		t.Errorf("with no errors the margin is %v s", width)
	}
	if _, width := lateShare(0.95, func(*rand.Rand) float64 { return 3600 }); width != 150 {
		t.Errorf("with drivers an hour late the margin is %v s", width)
	}
}

// drives has a cab make rides from p to d, and take so long each time. It is then back at p.
func drives(city *dt.City, rides int, takes time.Duration) {
	for range rides {
		ride := city.Book("p", "d", dt.With{"max_delay_seconds": 60})
		city.Assign(ride, "cab") // a dispatcher's choice needs no margin
		city.Step(ride, "arrive", "pickup")
		city.Skip(takes)
		city.Step(ride, "dropoff")
		city.Move("cab", "p")
		city.Wait(0)
	}
}

func TestACabThatIsAlwaysLateIsNotPromisedToTheSecondUntilThatIsLongAgo(t *testing.T) {
	for takes, state := range map[time.Duration]events.RideState{100 * time.Second: events.Offered, 170 * time.Second: events.Searching} {
		city, tight := dt.Draw(t, `p---------d`, dt.OnTime(0.95)), dt.With{"max_wait_seconds": 110}
		city.Cab("cab", "p")
		drives(city, 12, takes)
		if r := city.Ride(city.Book("d", "p", tight)); r.State != state || r.PickupBy.Sub(r.RequestedAt) != 110*time.Second {
			t.Errorf("after drives of %v the ride is %+v", takes, r)
		}
		city.Wait(4 * time.Hour)
		city.Move("cab", "p")
		city.WantRide(city.Book("d", "p", tight), events.Offered, "cab")
	}
}

func TestADetourForAnotherRiderIsNoErrorOfTheETA(t *testing.T) {
	var errors []time.Duration
	city := dt.Draw(t, `q-p---d`, dt.OnTime(0.95), func(c *core.Config) {
		c.ObserveETA = func(_, late time.Duration) { errors = append(errors, late.Round(time.Second)) }
	})
	city.Cab("cab", "p", dt.Auto)
	first := city.Book("p", "d")
	city.Step(first, "arrive", "pickup")
	second := city.Book("q", "d", dt.With{"max_wait_seconds": 30})
	city.Skip(25 * time.Second)
	city.Step(second, "arrive", "pickup")
	city.Skip(60 * time.Second)
	city.Step(first, "dropoff")
	if !slices.Equal(errors, []time.Duration{0, 5 * time.Second, 5 * time.Second}) {
		t.Errorf("the errors are %v", errors)
	}
}
