package core_test

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

func TestACallerSeesAndDrivesOnlyTheirOwn(t *testing.T) {
	city := dt.Draw(t, `p---d`)
	city.Cab("cab", "p")
	ride, _ := city.TryBook(dt.Rider("ann"), city.Trip("p", "d"))
	for caller, sees := range map[events.Caller]bool{dt.Rider("ann"): true, dt.Rider("bob"): false, dt.Driver("cab"): true, dt.Driver("van"): false} {
		if _, err := city.Core.GetRide(caller, events.Ref{ID: ride.ID}); (err == nil) != sees {
			t.Errorf("%v asks for the ride: %v", caller, err)
		}
	}
	_, err := dt.Call(city, city.Core.Accept, dt.Driver("van"), events.Ref{ID: city.Offer("cab").ID})
	city.WantRefusal(err, events.CodeNotFound, "no offer")
	_, err = dt.Call(city, city.Core.PutVehicle, dt.Driver("van"), events.VehicleRequest{ID: "cab"})
	city.WantRefusal(err, events.CodeForbidden, "may not act")
	_, err = city.Core.ListOffers(dt.Driver("van"), events.Ref{})
	city.WantRefusal(err, events.CodeNotFound, "van")
	if q, _ := dt.Call(city, city.Core.Quote, dt.Rider("bob"), city.Trip("p", "d").RideRequest); !q.Available || q.Vehicle != "" {
		t.Errorf("a rider's quote is %+v", q)
	}
}

func TestAnIdempotencyKeyMakesOneJobForADay(t *testing.T) {
	city, keyed := dt.Draw(t, `P---d-e`), dt.With{"idempotency_key": "k"}
	first, task := city.Book("P", "d", keyed), city.Post("P", dt.With{"idempotency_key": "t"})
	if city.Book("P", "d", keyed) != first || task != city.Post("P", dt.With{"idempotency_key": "t"}) {
		t.Error("a repeat has made another")
	}
	_, err := city.TryBook(dt.Desk, city.Trip("P", "e", keyed))
	city.WantRefusal(err, events.CodeKeyReused, "different request")

	city.Step(first, "cancel")
	city.Wait(6 * time.Minute)
	retired := &city.Checkpoint()[0]
	repeat := func() string {
		ride, _ := dt.Call(city, func(c events.Caller, b events.Booking) (events.Ride, error) { return city.Core.Book(c, b, retired) }, dt.Desk, city.Trip("P", "d", keyed))
		return ride.ID
	}
	if _, known := city.Core.ReceiptKey(dt.Desk, "k"); known || repeat() != first {
		t.Error("the retired ride is still in memory, or its key has made another")
	}
	city.Wait(24 * time.Hour)
	if repeat() == first {
		t.Error("the key is remembered after a day")
	}
}

func TestTheFleetIsListedInPages(t *testing.T) {
	city := dt.Draw(t, `a-b`)
	for _, id := range []string{"x", "y", "z"} {
		city.Set(id)
	}
	first, _ := city.Core.ListVehicles(dt.Desk, events.Page{Limit: 2})
	rest, _ := city.Core.ListVehicles(dt.Desk, events.Page{Cursor: first.Next})
	if len(first.Vehicles) != 2 || len(rest.Vehicles) != 1 || rest.Vehicles[0].ID != "z" || rest.Next != "" {
		t.Errorf("the pages are %+v and %+v", first, rest)
	}
}

func TestWhatHasNoRoadOnANewMapIsKeptAndNamed(t *testing.T) {
	old := dt.Draw(t, `a-b----------p-d--T`)
	old.Cab("car", "a", dt.With{"destination": old.At("d")})
	old.Book("p", "d", dt.With{"seats": 9})
	old.Post("T", dt.With{"tags": []string{"camera"}})
	city := dt.Draw(t, `a-b`)
	city.Log = old.Log
	city.Restart()
	if lost := city.Core.OffMap(); len(lost) != 3 || len(old.Core.OffMap()) != 0 || len(city.Look().Rides) != 1 {
		t.Errorf("off the map: %v", lost)
	}
}

func TestAStepThatIsSentAgainGetsItsFirstAnswerAndChangesNothing(t *testing.T) {
	city, driver := dt.Draw(t, `P-q--d`), dt.Driver("cab")
	city.Cab("cab", "P", dt.Auto)
	kept, givenUp, task := city.Book("P", "d"), city.Book("q", "d"), city.Post("P")
	steps := []func() (any, error){
		func() (any, error) { return city.Core.Arrive(driver, events.Step{ID: kept, IdempotencyKey: "a"}) },
		func() (any, error) { return city.Core.PickUp(driver, events.Step{ID: kept, IdempotencyKey: "a"}) },
		func() (any, error) {
			return city.Core.Cancel(driver, events.Cancellation{ID: givenUp, IdempotencyKey: "a"})
		},
		func() (any, error) {
			return city.Core.CompleteTask(driver, events.TaskStep{ID: task, IdempotencyKey: "a"})
		},
		func() (any, error) { return city.Core.Abort(dt.Desk, events.Abort{ID: kept, IdempotencyKey: "a"}) },
	}
	takeAll := func() (answers []string) {
		for _, step := range steps {
			take := func() {
				answer, err := step()
				text, _ := json.Marshal([]any{answer, err != nil})
				answers = append(answers, string(text))
			}
			city.FailNextAppend()
			if _, unstored := city.Do(take); unstored != nil {
				answers = answers[:len(answers)-1]
				_, _ = city.Do(take)
			}
		}
		return answers
	}
	first, logged := takeAll(), len(city.Log)
	city.Checkpoint()
	city.Restart()
	if again := takeAll(); !slices.Equal(again, first) || len(city.Log) != logged || strings.Contains(strings.Join(first, ""), ",true]") {
		t.Errorf("the answers are\n%s\nand were\n%s", again, first)
	}
	_, err := city.Core.DropOff(driver, events.Step{ID: kept, IdempotencyKey: "a"})
	city.WantRefusal(err, events.CodeOutOfTurn, "out of turn")
	_, err = city.Core.Arrive(dt.Driver("other"), events.Step{ID: kept, IdempotencyKey: "a"})
	city.WantRefusal(err, events.CodeNotFound, "no ride")
}
