package booking_test

import (
	"math"
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

func TestARideIsPromisedItsWaitAndItsDelay(t *testing.T) {
	city := dt.Draw(t, `p----d`)
	in := func(at time.Time) float64 { return math.Round(at.Sub(dt.Epoch).Seconds()) }
	r := city.Ride(city.Book("p", "d"))
	if math.Round(r.DirectSeconds) != 50 || r.Seats != 1 || !r.Shared || in(r.PickupBy) != 300 || in(r.DropoffBy) != 650 {
		t.Errorf("by default: %+v", r)
	}
	r = city.Ride(city.Book("p", "d", dt.With{"pickup_at": dt.Epoch.Add(time.Hour), "max_wait_seconds": 60, "max_delay_seconds": 100}))
	if in(r.PickupBy) != 3660 || in(r.DropoffBy) != 3750 {
		t.Errorf("booked ahead: %+v", r)
	}
	r = city.Ride(city.Book("p", "d", dt.With{"pickup_at": dt.Epoch.Add(-30 * time.Second)}))
	if !r.PickupAt.IsZero() || in(r.PickupBy) != 300 {
		t.Errorf("by a slow clock: %+v", r)
	}
}

func TestABadBookingIsRefusedAndChangesNothing(t *testing.T) {
	city := dt.Draw(t, `p--d-x-y`)
	for words, fields := range map[string]dt.With{
		"seats": {"seats": 0}, "tag": {"tags": []string{""}}, "max_wait_seconds": {"max_wait_seconds": -1},
		"max_delay_seconds": {"max_delay_seconds": 1e30}, "max_walk_meters": {"max_walk_meters": -5}, "rider": {"rider": "a b"},
		"past": {"pickup_at": dt.Epoch.Add(-time.Hour)}, "year": {"pickup_at": dt.Epoch.AddDate(2, 0, 0)},
		"pickup:": {"pickup": dt.With{}}, "dropoff:": {"dropoff": dt.With{"lon": 10}},
	} {
		_, err := city.TryBook(dt.Desk, city.Trip("p", "d", fields))
		city.WantRefusal(err, events.CodeInvalid, words)
	}
	city.Report("d", "x", dt.Closed)
	_, err := city.TryBook(dt.Desk, city.Trip("p", "y"))
	city.WantRefusal(err, events.CodeNoRoute, "no way")
	_, err = city.TryBook(dt.Rider("ann"), city.Trip("p", "d", dt.With{"rider": "bob"}))
	city.WantRefusal(err, events.CodeForbidden, "another rider")
	city.FailNextAppend()
	if _, err := city.TryBook(dt.Rider("ann"), city.Trip("p", "d")); err == nil || len(city.Log) > 0 || len(city.Look().Rides) > 0 {
		t.Error("something was stored")
	}
}

func TestARideIsKeptFromItsBookingUntilItIsRetired(t *testing.T) {
	city := dt.Draw(t, `p----d`)
	city.Cab("cab", "p", dt.Auto)
	ride := city.Book("p", "d")
	_ = city.TryStep(dt.Driver("cab"), ride, "cancel")
	if r := city.Ride(ride); r.State != events.Searching || r.Vehicle != "" || r.PickupETA != nil {
		t.Errorf("handed back, the ride is %+v", r)
	}
	city.Wait(time.Minute)
	city.Step(ride, "arrive", "pickup", "dropoff")
	city.Wait(6 * time.Minute)
	if retired := city.Checkpoint(); len(retired) != 1 || retired[0].Ride.Late || len(city.Look().Rides) != 0 {
		t.Errorf("retired: %+v", retired)
	}
}

func TestARiderWhoWalksIsMetWhereThatCostsLeast(t *testing.T) {
	city := dt.Draw(t, `
		a---M--------------d
		    |
		    p`)
	city.Cab("cab", "a", dt.Auto)
	city.Report("M", "p", time.Hour)
	city.WantRide(city.Book("p", "d"), events.Searching, "")
	city.WantRide(city.Book("p", "d", dt.With{"max_walk_meters": 190}), events.Searching, "")
	city.WantRide(city.Book("p", "d", dt.With{"max_walk_meters": 210, "max_wait_seconds": 120}), events.Searching, "") // the walk takes 144 s

	id := city.Book("p", "d", dt.With{"max_walk_meters": 210})
	city.WantPlan("cab", "pickup M, dropoff d")
	ride := city.Ride(id)
	walk := ride.Walk
	if city.Letter(&walk.Origin) != "p" || math.Abs(walk.ToPickup.Meters-200) > 0.5 || math.Abs(walk.ToPickup.Seconds-144) > 0.5 ||
		ride.PickupETA.Before(walk.ThereAt) || walk.ThereAt.Sub(dt.Epoch).Seconds() != walk.ToPickup.Seconds {
		t.Errorf("the pickup is at %v, after %+v", ride.PickupETA, walk)
	}
	city.Restart()
	city.Move("cab", "a")
	city.WantPlan("cab", "pickup M, dropoff d")
	if after := city.Ride(id); !after.PickupETA.Equal(*ride.PickupETA) {
		t.Errorf("after a restart the ride is %+v", after)
	}
}

func TestARiderWhoWalksSetsOutWhenTheOfferIsAccepted(t *testing.T) {
	city := dt.Draw(t, `
		a---M--------------d
		    |
		    p`)
	city.Cab("cab", "a")
	city.Report("M", "p", time.Hour)
	ride := city.Book("p", "d", dt.With{"max_walk_meters": 210})
	city.WantETAs(ride, 144, 294)
	city.Wait(10 * time.Second)
	city.Answer("cab", "accept")
	city.WantETAs(ride, 154, 304)
}

func TestTheDefaultDelayGrowsWithTheWait(t *testing.T) {
	city := dt.Draw(t, `p----d`)
	for wait, delay := range map[float64]float64{60: 600, 1800: 2100, 86400: 86700} {
		if r := city.Ride(city.Book("p", "d", dt.With{"max_wait_seconds": wait})); r.MaxDelaySeconds != delay || !r.DropoffBy.After(r.PickupBy) {
			t.Errorf("with a wait of %v the ride is %+v", wait, r)
		}
	}
}

func TestAStopIsBookedAtTheNearestOpenKerb(t *testing.T) {
	city := dt.Draw(t, `
		A---B---C
		|   |   |
		E---Fm--G`)
	city.Report("F", "G", dt.Closed)
	city.Report("G", "F", dt.Closed)
	if r := city.Ride(city.Book("m", "m")); city.Letter(&r.Pickup) != "F" || city.Letter(&r.Dropoff) != "F" || r.Notice == nil {
		t.Errorf("the ride is %+v", r)
	}
}

func TestARiderWhoseVehicleBreaksDownWaitsAnewWhereItStands(t *testing.T) {
	city := dt.Draw(t, `p--m--d`)
	city.Cab("van", "p", dt.Auto)
	ride := city.Book("p", "d", dt.With{"pickup_at": dt.Epoch.Add(5 * time.Minute), "max_walk_meters": 100})
	city.Step(ride, "arrive", "pickup")
	city.Move("van", "m")
	city.BreakDown("van")
	if r := city.Ride(ride); city.Letter(&r.Pickup) != "m" || math.Round(r.DirectSeconds) != 30 || !r.PickedUpAt.IsZero() || !r.Renewed || r.PickupAt.After(city.Now()) {
		t.Errorf("the ride is %+v", r)
	}
}
