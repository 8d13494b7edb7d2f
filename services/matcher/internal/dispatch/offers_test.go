package dispatch_test

import (
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

func TestAnOfferPassesOnWhenDeclinedOrAfterFifteenSeconds(t *testing.T) {
	city := dt.Draw(t, `pabc-----d`)
	city.Cab("first", "a")
	city.Cab("second", "b")
	city.Cab("third", "c")
	ride := city.Book("p", "d")
	declined := city.Answer("first", "decline")
	if _, err := city.TryAnswer(declined, "decline"); err != nil {
		t.Error(err)
	}
	_, err := city.TryAnswer(declined, "accept")
	city.WantRefusal(err, events.CodeOutOfTurn, "declined")

	lapsing := city.Offer("second")
	city.Wait(14 * time.Second)
	city.WantRide(ride, events.Offered, "second")
	city.Wait(time.Second)
	_, err = city.TryAnswer(lapsing, "accept")
	city.WantRefusal(err, events.CodeOfferLapsed, "lapsed")

	accepted, before := city.Answer("third", "accept"), len(city.Log)
	if again, err := city.TryAnswer(accepted, "accept"); err != nil || again.State != events.OfferAccepted || len(city.Log) != before {
		t.Errorf("the repeat is answered %+v, %v", again, err)
	}
	_, err = city.TryAnswer(accepted, "decline")
	city.WantRefusal(err, events.CodeOutOfTurn, "accepted")
	city.WantRide(ride, events.Assigned, "third")
}

func TestADriverWhoLetAnOfferLapseIsAskedAgainAfterAMinute(t *testing.T) {
	city := dt.Draw(t, `p---d`)
	city.Cab("cab", "p")
	ride := city.Book("p", "d")
	city.Wait(15 * time.Second)
	city.Wait(50 * time.Second)
	city.WantRide(ride, events.Searching, "")
	city.Wait(10 * time.Second)
	city.WantRide(ride, events.Offered, "cab")
}

func TestAnAcceptIsCheckedAgainstWhereTheVehicleIsByThen(t *testing.T) {
	city := dt.Draw(t, `pa-b---x-d`)
	city.Cab("leaving", "a")
	city.Cab("next", "b")
	ride := city.Book("p", "d", dt.With{"max_wait_seconds": 60})
	offer := city.Offer("leaving")
	city.Move("leaving", "x")
	_, err := city.TryAnswer(offer, "accept")
	city.WantRefusal(err, events.CodeOfferLapsed, "cannot keep")
	city.WantRide(ride, events.Offered, "next")
	city.WantPlan("leaving", "")
}

func TestOpenOffersDoNotPromiseOneSeatTwice(t *testing.T) {
	city := dt.Draw(t, `apq--------d`)
	city.Cab("cab", "a", dt.With{"seats": 1})
	hasty := dt.With{"max_wait_seconds": 60}
	city.WantRide(city.Book("p", "d", hasty), events.Offered, "cab")
	city.WantRide(city.Book("q", "d", hasty), events.Searching, "")
}

func TestADispatchersChoiceOfVehicleStands(t *testing.T) {
	city := dt.Draw(t, `pa---d---b-----------------------------c`, dt.Effort(1))
	city.Cab("near", "a", dt.With{"auto_move": true})
	city.Cab("chosen", "b")
	city.Cab("far", "c")
	city.Cab("offline", "a", dt.With{"online": false})
	ride := city.Book("p", "d")

	before := len(city.Log)
	city.WantRefusal(city.TryAssign(ride, "ghost"), events.CodeNotFound, "ghost")
	city.WantRefusal(city.TryAssign(ride, "offline"), events.CodeVehicleUnavailable, "offline")
	city.WantRefusal(city.TryAssign(ride, "far"), events.CodeMaxWait, "force")
	if len(city.Log) != before {
		t.Error("an assignment that was refused has changed something")
	}

	city.Assign(ride, "chosen")
	city.Assign(ride, "chosen")
	city.Wait(20 * time.Second)
	city.WantRide(ride, events.Assigned, "chosen")
	city.Assign(ride, "far", dt.With{"force": true})
	if forced := city.Ride(ride); !forced.Renewed || forced.Late || forced.PickupETA.After(forced.PickupBy) {
		t.Errorf("the forced ride is %+v", forced)
	}
	city.WantPlan("chosen", "")
	city.WantPlan("far", "pickup p, dropoff d")
}
