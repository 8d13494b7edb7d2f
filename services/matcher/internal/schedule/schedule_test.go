package schedule_test

import (
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

const street = `a-p---d----b----------q-e`

func in(d time.Duration) dt.With { return dt.With{"pickup_at": dt.Epoch.Add(d)} }

// until moves the clock to a time after the epoch, with a fix of each cab at the given letter.
func until(city *dt.City, d time.Duration, cabs map[string]string) {
	city.Skip(dt.Epoch.Add(d).Sub(city.Now()))
	for cab, at := range cabs {
		city.Move(cab, at)
	}
	city.Wait(0)
}

func wantReserved(t *testing.T, city *dt.City, ride, cab string) {
	t.Helper()
	city.WantRide(ride, events.Assigned, cab)
	if r := city.Ride(ride); !r.Reserved || !r.Pinned || r.Late {
		t.Fatalf("the ride is %+v", r)
	}
}

func TestARideBookedAheadIsDispatchedShortlyBeforeItsTime(t *testing.T) {
	city := dt.Draw(t, street)
	city.Cab("cab", "a", dt.Auto)
	ride := city.Book("p", "d", in(time.Hour))
	city.Wait(45 * time.Minute)
	city.Restart()
	until(city, 49*time.Minute, map[string]string{"cab": "a"})
	city.WantRide(ride, events.Searching, "")
	city.Wait(time.Minute)
	city.WantRide(ride, events.Assigned, "cab")
	city.WantETAs(ride, 3600, 3640)
	city.Book("a", "b") // there is time for it before
	city.WantPlan("cab", "pickup a, dropoff b, pickup p, dropoff d")
}

func TestARideForAnotherDayWaitsApartAndStaysItsCabs(t *testing.T) {
	for _, ahead := range []time.Duration{24 * time.Hour, 299 * time.Hour, 300 * 24 * time.Hour} {
		city := dt.Draw(t, street)
		city.Cab("chosen", "b", dt.Auto)
		ride := city.Book("p", "d", in(ahead))
		city.Assign(ride, "chosen")
		wantReserved(t, city, ride, "chosen")
		city.WantETAs(ride, ahead.Seconds(), ahead.Seconds()+40)
		city.WantPlan("chosen", "")

		today := city.Book("b", "q")
		city.WantRide(today, events.Assigned, "chosen")
		city.Step(today, "arrive", "pickup", "dropoff")
		city.Set("chosen", dt.With{"online": false})
		until(city, ahead-2*time.Hour, nil)
		city.Checkpoint()
		city.Restart()
		until(city, ahead-30*time.Minute, nil)
		wantReserved(t, city, ride, "chosen")

		city.Cab("nearer", "p", dt.Auto)
		city.Cab("chosen", "b")
		city.Wait(10 * time.Second)
		city.WantPlan("chosen", "pickup p, dropoff d")
		city.WantETAs(ride, ahead.Seconds(), ahead.Seconds()+40)
	}
}

func TestAQuoteForWeeksAheadHasItsETAs(t *testing.T) {
	city := dt.Draw(t, street)
	city.Cab("cab", "a")
	if q, _ := dt.Call(city, city.Core.Quote, dt.Desk, city.Trip("p", "d", in(299*time.Hour)).RideRequest); !q.PickupETA.Equal(dt.Epoch.Add(299 * time.Hour)) {
		t.Errorf("the quote is %+v", q)
	}
}

func TestAReservedRideFindsAnotherCabIfItsOwnIsStillAwayNearItsTime(t *testing.T) {
	city := dt.Draw(t, street)
	city.Cab("chosen", "a", dt.With{"online": false})
	city.Cab("other", "b", dt.Auto)
	ride := city.Book("p", "d", in(5*time.Hour))
	city.Assign(ride, "chosen")
	until(city, 5*time.Hour-11*time.Minute, map[string]string{"other": "b"})
	wantReserved(t, city, ride, "chosen")
	city.Wait(time.Minute)
	city.WantRide(ride, events.Assigned, "other")
}

func TestARestartNearItsTimeLeavesACabTimeToReport(t *testing.T) {
	city := dt.Draw(t, street)
	city.Cab("chosen", "a")
	ride := city.Book("p", "d", in(5*time.Hour))
	city.Assign(ride, "chosen")
	city.Skip(5*time.Hour - 9*time.Minute)
	city.Restart()
	city.Wait(0)
	until(city, 5*time.Hour-8*time.Minute, map[string]string{"chosen": "a"})
	city.WantPlan("chosen", "pickup p, dropoff d")
}

func TestABreakWithinTheLastHourDoesNotDropTheChoice(t *testing.T) {
	city := dt.Draw(t, street)
	city.Cab("chosen", "a")
	ride := city.Book("p", "d", in(50*time.Minute))
	city.Assign(ride, "chosen")
	city.WantPlan("chosen", "pickup p, dropoff d")
	city.Wait(6 * time.Minute) // with no fix
	wantReserved(t, city, ride, "chosen")
	until(city, 20*time.Minute, map[string]string{"chosen": "a"})
	city.WantPlan("chosen", "pickup p, dropoff d")
	city.Set("chosen", dt.With{"online": false})
	wantReserved(t, city, ride, "chosen")
}

func TestACabThatIsOverAnHourAwayGetsItsRideInTime(t *testing.T) {
	city := dt.Draw(t, street)
	city.Report("a", "p", 90*time.Minute)
	city.Cab("far", "a")
	ride := city.Book("p", "d", in(5*time.Hour))
	city.Assign(ride, "far")
	until(city, 3*time.Hour, map[string]string{"far": "a"})
	city.WantPlan("far", "")
	until(city, 3*time.Hour+21*time.Minute, map[string]string{"far": "a"})
	city.WantPlan("far", "pickup p, dropoff d")
}

func TestADriversWordCountsOnlyWithinTheLastHour(t *testing.T) {
	for name, prepare := range map[string]func(*dt.City){
		"in the plan":      func(city *dt.City) { city.Move("cab", "a"); city.Wait(0) },
		"before any tick":  func(city *dt.City) { city.Move("cab", "a") },
		"with no position": func(*dt.City) {},
	} {
		t.Run(name, func(t *testing.T) {
			city, driver := dt.Draw(t, street), dt.Driver("cab")
			city.Cab("cab", "a")
			ride := city.Book("p", "d", in(24*time.Hour))
			city.Assign(ride, "cab")
			city.WantRefusal(city.TryStep(driver, ride, "arrive"), events.CodeTooEarly, "an hour before")
			city.WantRefusal(city.TryStep(driver, ride, "pickup"), events.CodeOutOfTurn, "out of turn")
			city.WantRefusal(city.TryStep(driver, ride, "dropoff"), events.CodeOutOfTurn, "out of turn")
			city.Skip(23*time.Hour + time.Minute)
			prepare(city)
			city.Step(ride, "arrive", "pickup", "dropoff")
		})
	}
}

func TestACabIsNotGivenTwoRidesForLaterThatItCannotBothMake(t *testing.T) {
	city, hasty := dt.Draw(t, street), dt.With{"max_wait_seconds": 60}
	city.Cab("cab", "a")
	city.Assign(city.Book("p", "d", in(24*time.Hour), hasty), "cab")
	city.Assign(city.Book("q", "e", in(25*time.Hour), hasty), "cab")
	city.WantRefusal(city.TryAssign(city.Book("p", "d", in(26*time.Hour), dt.With{"seats": 5}), "cab"), events.CodeSeats, "seats")
	clash := city.Book("q", "e", in(24*time.Hour), hasty)
	city.WantRefusal(city.TryAssign(clash, "cab"), events.CodeOtherPromise, "force")
	city.Assign(clash, "cab", dt.With{"force": true})
	wantReserved(t, city, clash, "cab")
	if r := city.Ride(clash); !r.Renewed || r.PickupETA.After(r.PickupBy) || r.PickupBy.Sub(r.PickupAt).Round(time.Second) != 260*time.Second {
		t.Errorf("the forced ride is %+v", r)
	}
}

func TestAReservedRideCanBeMovedHandedBackAndCancelled(t *testing.T) {
	city := dt.Draw(t, street)
	city.Cab("first", "a", dt.Auto)
	city.Cab("second", "b", dt.Auto)
	ride := city.Book("p", "d", in(24*time.Hour))
	city.FailNextAppend()
	_ = city.TryAssign(ride, "first")
	city.WantRide(ride, events.Searching, "")
	city.Assign(ride, "first")
	city.Assign(ride, "second")
	if last := city.Log[len(city.Log)-1]; last.Type != events.RideMoved {
		t.Errorf("the rider is told %s", last.Type)
	}
	_ = city.TryStep(dt.Driver("second"), ride, "cancel")
	city.WantRide(ride, events.Searching, "")
	city.Assign(ride, "first")
	city.Step(ride, "cancel")
	until(city, 24*time.Hour-5*time.Minute, map[string]string{"first": "a"})
	city.WantPlan("first", "")
}

func TestARideThatAnEarlierVersionPutIntoAPlanDaysAheadLeavesIt(t *testing.T) {
	city := dt.Draw(t, street)
	city.Cab("cab", "a")
	ride := city.Book("p", "d", in(30*time.Minute))
	city.Assign(ride, "cab")
	city.Skip(-24 * time.Hour) // as if that had been stored a day earlier
	for i := range city.Log {
		city.Log[i].Time = city.Now()
	}
	city.Restart()
	city.Wait(0)
	wantReserved(t, city, ride, "cab")
	city.WantPlan("cab", "")
}
