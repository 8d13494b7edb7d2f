package dispatch_test

import (
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/core"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

const block = `
	a--p-----b
	|        |
	c--------d`

func TestARideLeavesACabThatNeverMovesAndThatGetsNoMoreUntilItDoes(t *testing.T) {
	city := dt.Draw(t, block)
	city.Cab("stuck", "a", dt.Auto)
	ride := city.Book("p", "d")
	city.Cab("free", "b", dt.Auto)
	city.Idle(170 * time.Second)
	city.WantRide(ride, events.Assigned, "stuck")
	city.Idle(10 * time.Second)
	city.WantRide(ride, events.Assigned, "free")
	city.WantRescued(ride, "stuck", events.CauseStuck)

	city.Step(ride, "arrive", "pickup", "dropoff")
	city.Set("free", dt.With{"online": false})
	city.Restart()
	city.Move("stuck", "a")
	next := city.Book("a", "d")
	city.Idle(time.Minute)
	city.WantRide(next, events.Searching, "")
	city.Move("stuck", "c")
	city.Wait(0)
	city.WantRide(next, events.Assigned, "stuck")
}

func TestWithAPromiseMissedOneMinuteIsEnough(t *testing.T) {
	city := dt.Draw(t, block)
	city.Cab("stuck", "a", dt.Auto)
	ride := city.Book("p", "d", dt.With{"max_wait_seconds": 40})
	city.Cab("free", "p")
	city.Idle(time.Minute)
	city.WantRide(ride, events.Offered, "free")
	if r := city.Ride(ride); !r.Renewed || r.Late {
		t.Errorf("the ride is %+v", r)
	}
}

func TestWithNoOtherCabOrWithRescueOffAStuckRideIsTrouble(t *testing.T) {
	for _, rescue := range []bool{true, false} {
		city := dt.Draw(t, block, func(c *core.Config) { c.Rescue = rescue })
		city.Cab("stuck", "a", dt.Auto)
		ride := city.Book("p", "d", dt.With{"max_wait_seconds": 900})
		city.Cab("other", "b", dt.With{"online": !rescue})
		city.Idle(4 * time.Minute)
		city.WantRide(ride, events.Assigned, "stuck")
		city.WantTrouble(ride, events.CauseStuck)
		if listed, _ := city.Core.ListRides(dt.Desk, events.RideQuery{Trouble: true}); len(listed.Rides().Rides) != 1 {
			t.Error("it is not listed as trouble")
		}
		city.Move("stuck", "p")
		city.WantTrouble(ride, "")
	}
}

func TestACabThatHasReasonToStandIsNotStuck(t *testing.T) {
	for name, reason := range map[string]func(*dt.City){
		"it is not yet time to set out": func(city *dt.City) { city.Book("p", "d", dt.With{"pickup_at": dt.Epoch.Add(9 * time.Minute)}) },
		"it is at the pickup":           func(city *dt.City) { city.Book("A", "d", dt.With{"max_wait_seconds": 900}) },
		"it has arrived":                func(city *dt.City) { city.Step(city.Book("p", "d"), "arrive") },
		"it is at a task":               func(city *dt.City) { city.Post("A", dt.With{"dwell_seconds": 600}) },
		"it has nothing to do":          func(*dt.City) {},
	} {
		t.Run(name, func(t *testing.T) {
			city := dt.Draw(t, `A--p----d`)
			city.Cab("cab", "A", dt.Auto)
			reason(city)
			city.Cab("other", "p", dt.Auto)
			if stored := city.Idle(290 * time.Second); dt.Count(stored, events.VehicleTrouble)+dt.Count(stored, events.RideTrouble) > 0 {
				t.Errorf("the trouble is %+v", city.Vehicle("cab").Trouble)
			}
		})
	}
}

func TestALateRideMovesToACabThatIsMuchSoonerAndDoesNotBounce(t *testing.T) {
	for _, settings := range []dt.With{nil, {"auto_move": true}} {
		city := dt.Draw(t, `ax-p---d--yb`)
		city.Cab("slow", "a", dt.Auto)
		ride := city.Book("p", "d", dt.With{"max_wait_seconds": 60})
		city.Cab("quick", "b", settings)
		city.Report("a", "x", 2*time.Minute) // late, and the other is only a minute sooner
		city.Wait(0)
		city.WantTrouble(ride, events.CauseLate)
		city.Report("a", "x", 10*time.Minute)
		city.Wait(10 * time.Second)
		if settings == nil {
			city.WantRide(ride, events.Assigned, "slow")
			city.Answer("quick", "accept")
		}
		city.WantRescued(ride, "slow", events.CauseLate)
		city.WantTrouble(ride, "")
		if r := city.Ride(ride); !r.Renewed || r.Late {
			t.Errorf("the ride is %+v", r)
		}

		city.Report("a", "x", time.Second)
		city.Report("b", "y", 10*time.Minute)
		city.Wait(30 * time.Second)
		city.WantRide(ride, events.Assigned, "quick")
	}
}

func TestALateRideStaysWithADriverOutOfTouchAndIsNotMovedByOneStrayFix(t *testing.T) {
	for name, c := range map[string]struct {
		speed, accuracy float64
		unheard         time.Duration
	}{
		"out of touch": {speed: 10, unheard: 40 * time.Second},
		"noisy":        {accuracy: 10},
	} {
		t.Run(name, func(t *testing.T) {
			city := dt.Draw(t, `oax-p---d--b`, dt.Effort(0))
			city.Cab("slow", "o", dt.Auto)
			ride := city.Book("p", "d", dt.With{"max_wait_seconds": 60})
			city.Cab("quick", "b", dt.Auto, dt.With{"auto_move": true})
			fix := events.Fix{Vehicle: "slow", Place: city.At("o"), Speed: &c.speed, Accuracy: &c.accuracy}
			city.Fix(fix)
			city.Skip(c.unheard)
			city.Report("a", "x", 20*time.Minute)
			for range 3 {
				city.Wait(10 * time.Second)
			}
			city.WantTrouble(ride, events.CauseLate)
			city.WantRide(ride, events.Assigned, "slow")

			fix.Place = city.At("a")
			city.Fix(fix)
			for range 2 {
				city.Wait(10 * time.Second)
			}
			city.WantRescued(ride, "slow", events.CauseLate)
		})
	}
}

func TestALateRideThatAnotherDriverDeclinesKeepsItsCabAndItsPromise(t *testing.T) {
	city := dt.Draw(t, `ax-p---d--b`)
	city.Cab("slow", "a", dt.Auto)
	ride := city.Book("p", "d", dt.With{"max_wait_seconds": 60})
	city.Cab("quick", "b")
	city.Report("a", "x", 10*time.Minute)
	city.Wait(0)
	city.Answer("quick", "decline")
	city.Wait(10 * time.Second)
	if r := city.Ride(ride); r.Vehicle != "slow" || r.Renewed || len(city.Offers("quick")) > 0 {
		t.Errorf("the ride is %+v", r)
	}
}

func TestARideWhosePhoneHasDiedIsTroubleAndCanBeMovedOrAborted(t *testing.T) {
	city := dt.Draw(t, block)
	city.Cab("dead", "a", dt.Auto)
	aboard, waiting := city.Book("a", "d"), city.Book("p", "d")
	city.Step(aboard, "arrive", "pickup")
	city.Step(waiting, "arrive")
	city.Wait(310 * time.Second)
	city.WantTrouble(aboard, events.CauseSilent)
	city.WantTrouble(waiting, events.CauseSilent)
	if late := dt.Count(city.Wait(6*time.Minute), events.RideLate); late != 2 {
		t.Errorf("%d riders hear that they are late", late)
	}
	city.Cab("free", "b")
	city.WantRefusal(city.TryAssign(waiting, "free"), events.CodeOutOfTurn, "force")
	city.Assign(waiting, "free", dt.With{"force": true})
	city.Step(waiting, "arrive", "pickup")
	_, _ = dt.Call(city, city.Core.Abort, dt.Desk, events.Abort{ID: aboard, AbortDetails: events.AbortDetails{Reason: "no word"}})
	city.WantRide(aboard, events.Cancelled, "dead")
	city.WantTold("dead", aboard, events.CauseCancelled)
	city.WantPlan("dead", "")
}

func TestARideDrivenWithNoNetworkIsTheDriversAgainWithItsTrueTimes(t *testing.T) {
	city := dt.Draw(t, block)
	city.Cab("tunnel", "a", dt.Auto)
	ride := city.Book("p", "d")
	city.Skip(6 * time.Minute)
	city.Cab("other", "b", dt.Auto)
	city.Wait(0)
	city.WantRescued(ride, "tunnel", events.CauseSilent)
	at := func(seconds time.Duration) events.Step {
		return events.Step{ID: ride, StepDetails: events.StepDetails{Time: dt.Epoch.Add(seconds * time.Second)}}
	}
	_, _ = dt.Call(city, city.Core.Arrive, dt.Driver("tunnel"), at(30))
	_, _ = dt.Call(city, city.Core.PickUp, dt.Driver("tunnel"), at(40))
	_, _ = dt.Call(city, city.Core.DropOff, dt.Driver("tunnel"), at(130))
	city.WantRide(ride, events.Complete, "tunnel")
	city.WantETAs(ride, 40, 130)
	city.WantTold("other", ride, events.CauseReassigned)
}

func TestAfterABreakdownRidersAreFetchedFromWhereTheyStand(t *testing.T) {
	city := dt.Draw(t, `a--m-p----d`)
	city.Cab("van", "a", dt.Auto)
	aboard, waiting, tomorrow := city.Book("a", "d"), city.Book("p", "d"), city.Book("p", "d", dt.With{"pickup_at": dt.Epoch.Add(24 * time.Hour)})
	city.Assign(tomorrow, "van")
	city.Step(aboard, "arrive", "pickup")
	city.Skip(30 * time.Second)
	city.Move("van", "m")
	city.BreakDown("van")
	for _, ride := range []string{aboard, waiting, tomorrow} {
		city.WantRide(ride, events.Searching, "")
		city.WantRescued(ride, "van", events.CauseBreakdown)
	}
	if v := city.Vehicle("van"); v.Online || v.FreeSeats != v.Seats {
		t.Errorf("the van is %+v", v)
	}
	city.Idle(20 * time.Minute)
	city.WantTrouble(aboard, events.CauseStranded)
	city.Cab("relief", "a", dt.Auto)
	city.Wait(0)
	city.WantPlan("relief", "pickup m, pickup p, dropoff d, dropoff d")
	city.WantTrouble(aboard, "")
}

func TestADriverWhoPassesTheDropOffIsAskedAndThenTheDispatcher(t *testing.T) {
	city := dt.Draw(t, `p---d--x-y`)
	city.Cab("cab", "p", dt.Auto)
	ride := city.Book("p", "d")
	city.Step(ride, "arrive", "pickup")
	city.Move("cab", "d")
	city.Move("cab", "x")
	city.WantTold("cab", ride, events.CausePassedDropoff)
	city.Move("cab", "y")
	city.Idle(110 * time.Second)
	city.WantTrouble(ride, "")
	city.Idle(10 * time.Second)
	city.WantTrouble(ride, events.CausePassedDropoff)
	if asked := dt.Count(city.Log, events.VehicleAsked); asked != 1 {
		t.Errorf("the driver is asked %d times", asked)
	}
	city.Step(ride, "dropoff")
	city.WantTrouble(ride, "")
}

func TestADriverWhoHasArrivedAndSaysNoMoreIsTrouble(t *testing.T) {
	city := dt.Draw(t, `p---d`)
	city.Cab("cab", "p", dt.Auto)
	ride := city.Book("p", "d")
	city.Step(ride, "arrive")
	city.Idle(5 * time.Minute)
	city.WantTrouble(ride, events.CauseNotPickedUp)
}

func TestARemovedVehiclesJobsSearchAgainButNobodyIsLeftAboard(t *testing.T) {
	city := dt.Draw(t, block)
	city.Cab("cab", "a", dt.Auto)
	aboard, waiting := city.Book("a", "d"), city.Book("p", "d")
	city.Step(aboard, "arrive", "pickup")
	remove := func() error {
		_, err := dt.Call(city, city.Core.DeleteVehicle, dt.Desk, events.Ref{ID: "cab"})
		return err
	}
	city.WantRefusal(remove(), events.CodeConflict, "aboard")
	city.Step(aboard, "dropoff")
	_ = remove()
	city.WantRide(waiting, events.Searching, "")
	city.WantRefusal(remove(), events.CodeNotFound, "cab")
	city.Set("cab")
	if v := city.Vehicle("cab"); v.Position != nil || v.AutoAccept || v.Removed {
		t.Errorf("added anew, it is %+v", v)
	}
}
