package booking_test

import (
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

func TestARefusalNamesTheConstraintThatFailed(t *testing.T) {
	hasty, direct := dt.With{"max_wait_seconds": 30}, dt.With{"max_delay_seconds": 1}
	for code, c := range map[events.Code]struct {
		aboard dt.With // the terms of a ride from a to d, if the cab has one
		to     string
		terms  dt.With
	}{
		events.CodeTags:         {to: "d", terms: dt.With{"tags": []string{"wheelchair"}}},
		events.CodeSeats:        {aboard: dt.With{"seats": 4}, to: "d", terms: hasty},
		events.CodePrivateRide:  {aboard: dt.With{"shared": false}, to: "d", terms: hasty},
		events.CodeMaxWait:      {to: "d", terms: dt.With{"max_wait_seconds": 10}},
		events.CodeMaxDelay:     {to: "d", terms: direct},
		events.CodeOtherPromise: {aboard: direct, to: "x", terms: dt.With{"max_wait_seconds": 30, "max_delay_seconds": 30}},
	} {
		t.Run(string(code), func(t *testing.T) {
			city := dt.Draw(t, `x-a-p------d`)
			city.Cab("cab", "a", dt.Auto)
			if c.aboard != nil {
				city.Step(city.Book("a", "d", c.aboard), "arrive", "pickup")
			}
			ride := city.Book("p", c.to, c.terms)
			city.WantRide(ride, events.Searching, "")
			city.WantRefusal(city.TryAssign(ride, "cab"), code, "cab")
		})
	}
}

func TestNotEvenForceBreaksADetourLimitOrOpensARoad(t *testing.T) {
	city, force := dt.Draw(t, `x-a-p------d`), dt.With{"force": true}
	city.Cab("commuter", "a", dt.With{"destination": city.At("d"), "rho": 0.1})
	ride := city.Book("p", "x")
	city.WantRefusal(city.TryAssign(ride, "commuter", force), events.CodeDetourLimit, "detour limit")
	city.Cab("cab", "x")
	city.Report("a", "p", dt.Closed)
	city.Wait(time.Second)
	city.WantRefusal(city.TryAssign(ride, "cab", force), events.CodeUnreachable, "no way")
}

func TestWithForceARideGetsAMinuteMoreThanItsNewETAs(t *testing.T) {
	city := dt.Draw(t, `a---------p---d`)
	city.Cab("cab", "a")
	ride := city.Book("p", "d", dt.With{"max_wait_seconds": 30, "max_delay_seconds": 600})
	before := city.Ride(ride)
	city.Assign(ride, "cab", dt.With{"force": true})
	if r := city.Ride(ride); r.PickupBy.Sub(*r.PickupETA) != time.Minute || !r.DropoffBy.Equal(before.DropoffBy) || !r.Renewed {
		t.Errorf("the forced ride is %+v", r)
	}
}
