package matcher_test

import (
	"net/http"
	"testing"
	"time"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestARideBookedAheadIsDispatchedShortlyBeforeItsTime(t *testing.T) {
	s := street(t, st.Options{})
	s.AddVehicle("cab", "0_0", auto)
	ride := s.Book("2_0", "5_0", st.JSON{"pickup_at": st.Epoch.Add(time.Hour)})
	s.Advance(45 * time.Minute)
	s.Restart()
	s.Move("cab", "0_0")
	s.Advance(time.Minute)
	wantRide(t, s.Ride(ride.ID), events.Searching, "")
	s.Advance(4 * time.Minute)
	wantRide(t, s.Ride(ride.ID), events.Assigned, "cab")
	wantETAs(t, s.Ride(ride.ID), 3600, 3630)
	s.Book("1_0", "9_0") // there is time for it before
	wantPlan(t, s, "cab", "pickup 1_0, dropoff 9_0, pickup 2_0, dropoff 5_0")
}

func TestAPrivateRideSharesTheVehicleWithNobody(t *testing.T) {
	private := st.JSON{"shared": false}
	for _, rides := range [][2]st.JSON{{private, nil}, {nil, private}} {
		s := street(t, st.Options{})
		s.AddVehicle("cab", "0_0", auto)
		s.Step(s.Book("1_0", "6_0", rides[0]).ID, "arrive", "pickup")
		s.Book("2_0", "5_0", rides[1])
		wantPlan(t, s, "cab", "dropoff 6_0, pickup 2_0, dropoff 5_0")
	}
}

func TestAPartyNeedsItsSeatsAndItsTags(t *testing.T) {
	s := street(t, st.Options{})
	s.AddVehicle("cab", "1_0", auto)
	s.AddVehicle("ramp", "5_0", auto, st.JSON{"tags": []string{"wheelchair"}})
	van := s.AddVehicle("van", "9_0", auto, st.JSON{"seats": 6})
	wantRide(t, s.Book("0_0", "30_0", st.JSON{"seats": 5}), events.Assigned, "van")
	wantRide(t, s.Book("0_0", "30_0", st.JSON{"tags": []string{"wheelchair"}}), events.Assigned, "ramp")
	wantRide(t, s.Book("0_0", "30_0", st.JSON{"seats": 4}), events.Assigned, "cab")
	wantRide(t, s.Book("0_0", "30_0", st.JSON{"seats": 4}), events.Searching, "")
	van.Put("/v1/vehicles/van", st.JSON{"seats": 4}).WantProblem(http.StatusConflict, "needs 5 seats")
}

func TestTimeAtStopsCountsInETAs(t *testing.T) {
	s := street(t, st.Options{Dwell: 30 * time.Second})
	s.AddVehicle("cab", "0_0", auto)
	ride := s.Book("2_0", "5_0")
	wantETAs(t, ride, 20, 80)
	s.Advance(20 * time.Second)
	s.Move("cab", "2_0")
	wantETAs(t, s.Step(ride.ID, "arrive", "pickup"), 20, 80)
}

func TestADriversCancelHandsARideBackOrReportsANoShow(t *testing.T) {
	s := street(t, st.Options{})
	first, second := s.AddVehicle("first", "1_0", auto), s.AddVehicle("second", "5_0", auto)
	ride := s.Book("0_0", "9_0")
	first.Post("/v1/rides/"+ride.ID+"/cancel", nil).OK()
	wantRide(t, s.Step(ride.ID, "arrive"), events.Arrived, "second")
	if ended := st.Read[events.Ride](second.Post("/v1/rides/"+ride.ID+"/cancel", nil)); ended.State != events.Cancelled || ended.Reason != "the rider did not show" {
		t.Errorf("the ride is %s: %s", ended.State, ended.Reason)
	}
	wantPlan(t, s, "first", "")
	wantPlan(t, s, "second", "")
}

func TestADispatchersChoiceOfVehicleStands(t *testing.T) {
	s := street(t, st.Options{Effort: 1})
	s.AddVehicle("near", "1_0", st.JSON{"auto_move": true})
	s.AddVehicle("chosen", "9_0")
	s.AddVehicle("far", "39_0")
	s.AddVehicle("offline", "1_0", st.JSON{"online": false})
	ride := s.Book("0_0", "5_0")
	assign := func(body st.JSON) *st.Response { return s.Dispatcher.Post("/v1/rides/"+ride.ID+"/assign", body) }

	before := s.Logged()
	assign(st.JSON{"vehicle": "ghost"}).WantProblem(http.StatusNotFound, "ghost")
	assign(st.JSON{"vehicle": "offline"}).WantProblem(http.StatusConflict, "offline")
	assign(st.JSON{"vehicle": "far"}).WantProblem(http.StatusConflict, "force")
	if s.Logged() != before {
		t.Error("an assignment that was refused has changed something")
	}

	assign(st.JSON{"vehicle": "chosen"}).OK()
	s.Advance(20 * time.Second)
	wantRide(t, s.Ride(ride.ID), events.Assigned, "chosen")
	if len(s.Offers("near")) > 0 {
		t.Error("the nearer vehicle has an offer")
	}
	if forced := st.Read[events.Ride](assign(st.JSON{"vehicle": "far", "force": true})); !forced.Renewed || forced.Late || forced.PickupETA.After(forced.PickupBy) {
		t.Errorf("the forced ride is %+v", forced)
	}
	wantPlan(t, s, "chosen", "")
	wantPlan(t, s, "far", "pickup 0_0, dropoff 5_0")
}

func TestTheWaitingRidesOfADriverWhoGoesOfflineFindAnother(t *testing.T) {
	s := street(t, st.Options{})
	driver := s.AddVehicle("tired", "0_0", auto)
	aboard, waiting := s.Book("0_0", "9_0"), s.Book("2_0", "8_0")
	s.Step(aboard.ID, "arrive", "pickup")
	s.AddVehicle("fresh", "20_0", auto)
	driver.Put("/v1/vehicles/tired", st.JSON{"online": false}).OK()
	wantRide(t, s.Ride(waiting.ID), events.Assigned, "fresh")
	wantPlan(t, s, "tired", "dropoff 9_0")
	driver.Post("/v1/rides/"+aboard.ID+"/dropoff", nil).OK()
}

func TestTheWaitingRidesOfASilentDriverFindAnotherThoughTheirWaitIsOver(t *testing.T) {
	s := street(t, st.Options{})
	s.AddVehicle("silent", "0_0", auto)
	ride := s.Book("2_0", "8_0")
	s.Advance(4 * time.Minute)
	s.AddVehicle("other", "20_0", auto)
	s.Advance(70 * time.Second)
	ride = s.Ride(ride.ID)
	wantRide(t, ride, events.Assigned, "other")
	if !ride.Renewed {
		t.Error("the ride does not say that its promise is new")
	}
}

// misplaced starts a ride whose vehicle is far off, and then a better vehicle beside its pickup.
func misplaced(t *testing.T, better st.JSON) (*st.Server, events.Ride) {
	s := street(t, st.Options{Effort: 5})
	s.AddVehicle("far", "25_0", auto)
	ride := s.Book("1_0", "5_0")
	s.AddVehicle("near", "0_0", better)
	return s, ride
}

func TestARideMovesOnlyToAVehicleThatAcceptsIt(t *testing.T) {
	for answer, holder := range map[string]string{"accept": "near", "decline": "far"} {
		s, ride := misplaced(t, nil)
		s.Advance(10 * time.Second)
		wantRide(t, s.Ride(ride.ID), events.Assigned, "far")
		if !s.Offer("near").Transfer {
			t.Error("the offer is not called a transfer")
		}
		s.Answer("near", answer)
		s.Advance(10 * time.Second)
		wantRide(t, s.Ride(ride.ID), events.Assigned, holder)
		if stops := len(s.Vehicle("near").Plan) + len(s.Vehicle("far").Plan); stops != 2 || len(s.Offers("near")) > 0 {
			t.Errorf("after %s the plans have %d stops, or it is offered again", answer, stops)
		}
	}
}

func TestARiderIsToldWhenTheRideMoves(t *testing.T) {
	s, ride := misplaced(t, auto)
	stream := st.Listen[events.Event](s.Dispatcher, "/v1/rides/"+ride.ID+"/events")
	s.Advance(10 * time.Second)
	moved := stream.Until(func(e events.Event) bool { return e.Type == events.RideMoved })
	wantRide(t, *moved.Ride, events.Assigned, "near")
	wantETAs(t, *moved.Ride, 20, 60)
}

func TestARideNeverMovesAfterItsDriverHasArrived(t *testing.T) {
	s, ride := misplaced(t, nil)
	s.Advance(10 * time.Second)
	offer := s.Offer("near")
	s.Step(ride.ID, "arrive")
	s.Driver("near").Post("/v1/offers/"+offer.ID+"/accept", nil).WantProblem(http.StatusConflict, "has arrived")
	s.Dispatcher.Put("/v1/vehicles/near", auto).OK()
	s.Advance(10 * time.Second)
	s.Dispatcher.Post("/v1/rides/"+ride.ID+"/assign", st.JSON{"vehicle": "near"}).WantProblem(http.StatusConflict, "out of turn")
	wantRide(t, s.Ride(ride.ID), events.Arrived, "far")
}
