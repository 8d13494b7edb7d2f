package dispatch_test

import (
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

func TestARideSearchesUntilItsWaitRunsOut(t *testing.T) {
	city := dt.Draw(t, `ap---d--------------------e---q`)
	lucky, unlucky := city.Book("p", "d"), city.Book("q", "e", dt.With{"max_wait_seconds": 100})
	city.Wait(100 * time.Second)
	city.WantRide(unlucky, events.Searching, "")
	city.Cab("cab", "a", dt.Auto)
	city.Wait(time.Second)
	city.WantRide(lucky, events.Assigned, "cab")
	city.WantRide(unlucky, events.Unserved, "")
}

func TestRidesArePooledOnlyWhileEveryPromiseHolds(t *testing.T) {
	city := dt.Draw(t, `xyap-q------e---------d`)
	city.Cab("cab", "a", dt.Auto)
	first := city.Book("p", "d", dt.With{"max_delay_seconds": 31})
	city.WantRide(city.Book("q", "e"), events.Assigned, "cab")
	city.WantPlan("cab", "pickup p, pickup q, dropoff e, dropoff d")
	hasty := dt.With{"max_wait_seconds": 60}
	city.WantRide(city.Book("x", "e", hasty), events.Searching, "") // 40 s more for the first
	city.WantRide(city.Book("y", "e", hasty), events.Assigned, "cab")
	city.WantETAs(first, 30, 220)
}

func TestNoRiderWaitsPastTheirLimitForABusyCab(t *testing.T) {
	city := dt.Draw(t, `a-p---d`)
	city.Cab("cab", "a", dt.Auto, dt.With{"seats": 1})
	city.Step(city.Book("a", "d"), "arrive", "pickup") // it is back at p after 100 s
	city.WantRide(city.Book("p", "a", dt.With{"max_wait_seconds": 99}), events.Searching, "")
	city.WantRide(city.Book("p", "a", dt.With{"max_wait_seconds": 101}), events.Assigned, "cab")
}

func TestNoRiderIsDelayedPastTheirLimitByAnothersDropOff(t *testing.T) {
	city := dt.Draw(t, `e-p---d`)
	city.Cab("cab", "p", dt.Auto)
	city.Book("p", "d", dt.With{"max_delay_seconds": 1})
	city.WantRide(city.Book("p", "e", dt.With{"max_wait_seconds": 1, "max_delay_seconds": 79}), events.Searching, "")
	city.WantRide(city.Book("p", "e", dt.With{"max_wait_seconds": 1, "max_delay_seconds": 81}), events.Assigned, "cab")
}

func TestAPrivateRideSharesTheVehicleWithNobody(t *testing.T) {
	private := dt.With{"shared": false}
	for _, terms := range [][2]dt.With{{private, nil}, {nil, private}} {
		city := dt.Draw(t, `p-q--ed`)
		city.Cab("cab", "p", dt.Auto)
		city.Step(city.Book("p", "d", terms[0]), "arrive", "pickup")
		city.Book("q", "e", terms[1])
		city.WantPlan("cab", "dropoff d, pickup q, dropoff e")
	}
}

func TestAPartyNeedsItsSeatsAndItsTags(t *testing.T) {
	city := dt.Draw(t, `pa---b---c--------------------d`)
	wheelchair := dt.With{"tags": []string{"wheelchair"}}
	city.Cab("cab", "a", dt.Auto)
	city.Cab("ramp", "b", dt.Auto, wheelchair)
	city.Cab("van", "c", dt.Auto, dt.With{"seats": 6})
	city.WantRide(city.Book("p", "d", dt.With{"seats": 5}), events.Assigned, "van")
	city.WantRide(city.Book("p", "d", wheelchair), events.Assigned, "ramp")
	city.WantRide(city.Book("p", "d", dt.With{"seats": 4}), events.Assigned, "cab")
	city.WantRide(city.Book("p", "d", dt.With{"seats": 4}), events.Searching, "")
	_, err := city.Put("van", dt.With{"seats": 4})
	city.WantRefusal(err, events.CodeSeats, "needs 5 seats")
}

func TestWhileBookingsQueueUpARideIsTriedOnTheNearestVehiclesFirst(t *testing.T) {
	city := dt.Draw(t, `pa---b---d`)
	for _, id := range "abcdefghijklmnopqrstuvwxyz" {
		city.Cab(string(id), "a", dt.With{"seats": 1})
	}
	city.Cab("van", "b")
	city.Core.SetBacklogged(true)
	city.WantRide(city.Book("p", "d"), events.Offered, "a")
	city.WantRide(city.Book("p", "d", dt.With{"seats": 2}), events.Offered, "van")
}

func TestAQuoteSaysWhatABookingWouldBringAndStoresNothing(t *testing.T) {
	city := dt.Draw(t, `a-p----d`)
	quote := func(caller events.Caller) events.Quote {
		q, _ := dt.Call(city, city.Core.Quote, caller, city.Trip("p", "d").RideRequest)
		return q
	}
	if q := quote(dt.Desk); q.Available || q.DirectSeconds == 0 {
		t.Errorf("with no vehicle: %+v", q)
	}
	city.Cab("cab", "a")
	before := len(city.Log)
	q := quote(dt.Desk)
	if q.Vehicle != "cab" || quote(dt.Rider("ann")).Vehicle != "" || len(city.Log) != before {
		t.Errorf("the quote is %+v", q)
	}
	if r := city.Ride(city.Book("p", "d")); !r.PickupETA.Equal(q.PickupETA) || !r.DropoffETA.Equal(q.DropoffETA) {
		t.Errorf("the ride is %+v, after the quote %+v", r, q)
	}
}

func TestTheWaitingRidesOfADriverWhoGoesOfflineFindAnother(t *testing.T) {
	city := dt.Draw(t, `a-p-----de----------b`)
	city.Cab("tired", "a", dt.Auto)
	aboard, waiting := city.Book("a", "e"), city.Book("p", "d")
	city.Step(aboard, "arrive", "pickup")
	city.Cab("fresh", "b", dt.Auto)
	city.Set("tired", dt.With{"online": false})
	city.WantRide(waiting, events.Assigned, "fresh")
	city.WantPlan("tired", "dropoff e")
	city.Step(aboard, "dropoff")
}

func TestTheWaitingRidesOfASilentDriverFindAnotherThoughTheirWaitIsOver(t *testing.T) {
	city := dt.Draw(t, `a-p-----d-----------b`)
	city.Cab("silent", "a", dt.Auto)
	ride := city.Book("p", "d")
	city.Wait(4 * time.Minute)
	city.Cab("other", "b", dt.Auto)
	city.Wait(70 * time.Second)
	city.WantRide(ride, events.Assigned, "other")
	if !city.Ride(ride).Renewed {
		t.Error("the ride does not say that its promise is new")
	}
}
