package dispatch_test

import (
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

func TestARideGoesThroughItsStatesAndNoStepOutOfTurn(t *testing.T) {
	city := dt.Draw(t, `a-p----d`)
	city.Cab("cab", "a")
	ride := city.Book("p", "d")
	city.WantRide(ride, events.Offered, "cab")
	city.WantETAs(ride, 20, 70)
	refuse := func(steps ...string) {
		t.Helper()
		before := len(city.Log)
		for _, step := range steps {
			city.WantRefusal(city.TryStep(dt.Desk, ride, step), events.CodeOutOfTurn, "out of turn")
		}
		if len(city.Log) != before {
			t.Errorf("one of %v has changed something", steps)
		}
	}
	refuse("arrive", "pickup", "dropoff")
	city.WantRefusal(city.TryStep(dt.Driver("cab"), ride, "cancel"), events.CodeOutOfTurn, "decline the offer")
	city.Answer("cab", "accept")
	city.WantPlan("cab", "pickup p, dropoff d")
	refuse("pickup", "dropoff")
	city.Step(ride, "arrive") // wherever the GPS puts the vehicle
	city.WantRide(ride, events.Arrived, "cab")
	refuse("arrive", "dropoff")
	city.Step(ride, "pickup")
	city.WantRide(ride, events.Onboard, "cab")
	refuse("arrive", "pickup", "cancel")
	city.Step(ride, "dropoff")
	city.WantRide(ride, events.Complete, "cab")
	refuse("arrive", "pickup", "dropoff", "cancel")
	city.WantPlan("cab", "")
}

func TestAStepKeepsItsOwnTimeButNeverComesBeforeTheLast(t *testing.T) {
	city := dt.Draw(t, `p----d`)
	city.Cab("cab", "p", dt.Auto)
	ride := city.Book("p", "d")
	city.Skip(time.Minute)
	at := func(seconds time.Duration) events.Step {
		return events.Step{ID: ride, StepDetails: events.StepDetails{Time: dt.Epoch.Add(seconds * time.Second)}}
	}
	_, _ = dt.Call(city, city.Core.Arrive, dt.Desk, at(20))
	_, _ = dt.Call(city, city.Core.PickUp, dt.Desk, at(10))
	_, _ = dt.Call(city, city.Core.DropOff, dt.Desk, at(600))
	city.WantETAs(ride, 20, 60)
}

func TestAFullCarDropsOneRiderAndTakesAnotherAtOneStop(t *testing.T) {
	city := dt.Draw(t, `a----b---c`)
	city.Cab("cab", "a", dt.Auto, dt.With{"seats": 1})
	first := city.Book("a", "b")
	city.Step(first, "arrive", "pickup")
	second := city.Book("b", "c", dt.With{"max_wait_seconds": 51})
	city.WantPlan("cab", "dropoff b, pickup b, dropoff c")
	city.Step(second, "arrive")
	city.WantRefusal(city.TryStep(dt.Desk, second, "pickup"), events.CodeSeats, "drop riders off first")
	city.Step(first, "dropoff")
	city.Step(second, "pickup")
}

func TestAnArrivalOutOfOrderBecomesTheNextStop(t *testing.T) {
	city := dt.Draw(t, `a-p-q---d-e`)
	city.Cab("cab", "a", dt.Auto)
	city.Book("p", "d")
	city.Step(city.Book("q", "e"), "arrive")
	city.WantPlan("cab", "pickup q, pickup p, dropoff d, dropoff e")
}

func TestTimeSavedByAnEarlyPickupIsNotSpentOnADetour(t *testing.T) {
	city := dt.Draw(t, `x-y-p---------d`)
	city.Cab("cab", "p", dt.Auto)
	early := city.Book("p", "d", dt.With{"pickup_at": dt.Epoch.Add(5 * time.Minute), "max_delay_seconds": 60})
	city.Step(early, "arrive", "pickup")
	hasty := dt.With{"max_wait_seconds": 60}
	city.WantRide(city.Book("x", "d", hasty), events.Searching, "") // 80 s more
	city.WantRide(city.Book("y", "d", hasty), events.Assigned, "cab")
}

func TestTimeAtStopsCountsInETAs(t *testing.T) {
	city := dt.Draw(t, `a-p--d`, dt.Dwell(30*time.Second))
	city.Cab("cab", "a", dt.Auto)
	ride := city.Book("p", "d")
	city.WantETAs(ride, 20, 80)
	city.Wait(20 * time.Second)
	city.Move("cab", "p")
	city.Step(ride, "arrive", "pickup")
	city.WantETAs(ride, 20, 80)
}

func TestADriversCancelHandsARideBackOrReportsANoShow(t *testing.T) {
	city := dt.Draw(t, `pa---b---d`)
	city.Cab("first", "a", dt.Auto)
	city.Cab("second", "b", dt.Auto)
	ride := city.Book("p", "d")
	_ = city.TryStep(dt.Driver("first"), ride, "cancel")
	city.Step(ride, "arrive")
	city.WantRide(ride, events.Arrived, "second")
	_ = city.TryStep(dt.Driver("second"), ride, "cancel")
	if r := city.Ride(ride); r.State != events.Cancelled || r.Reason != "the rider did not show" {
		t.Errorf("the ride is %s: %s", r.State, r.Reason)
	}
	city.WantPlan("first", "")
	city.WantPlan("second", "")
}

func TestACancellationCanDependOnTheState(t *testing.T) {
	city := dt.Draw(t, `p---d`)
	city.Cab("cab", "p")
	ride := city.Book("p", "d")
	cancelIf := func(state events.RideState) error {
		_, err := dt.Call(city, city.Core.Cancel, dt.Desk, events.Cancellation{ID: ride, CancellationDetails: events.CancellationDetails{IfState: state}})
		return err
	}
	city.WantRefusal(cancelIf(events.Searching), events.CodeOutOfTurn, "is offered")
	_ = cancelIf(events.Offered)
	city.WantRide(ride, events.Cancelled, "")
}

func TestARiderIsANoShowOnlyAfterTheBookedTimeAndAWait(t *testing.T) {
	for after, want := range map[time.Duration]events.RideState{0: events.Searching, 10 * time.Minute: events.Searching, 11 * time.Minute: events.Cancelled} {
		city := dt.Draw(t, `p---d`)
		city.Cab("cab", "p", dt.Auto)
		ride := city.Book("p", "d", dt.With{"pickup_at": dt.Epoch.Add(9 * time.Minute)})
		city.Step(ride, "arrive")
		city.Skip(after)
		_ = city.TryStep(dt.Driver("cab"), ride, "cancel")
		if got := city.Ride(ride).State; got != want {
			t.Errorf("after %v the ride is %s", after, got)
		}
	}
}

func TestNoStrangerGetsIntoAPrivateRideNorAPrivateRiderAmongOthers(t *testing.T) {
	private := dt.With{"shared": false}
	for _, terms := range [][2]dt.With{{private, nil}, {nil, private}} {
		city := dt.Draw(t, `p-q--d`)
		city.Cab("cab", "p", dt.Auto)
		city.Step(city.Book("p", "d", terms[0]), "arrive", "pickup")
		second := city.Book("q", "d", terms[1])
		city.Step(second, "arrive")
		city.WantRefusal(city.TryStep(dt.Driver("cab"), second, "pickup"), events.CodePrivateRide, "private")
	}
}
