package matcher_test

import (
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// auto has a vehicle take what it is given, without an offer.
var auto = st.JSON{"auto_accept": true}

// street starts a map of one street, from 0_0 to 39_0.
func street(t *testing.T, o st.Options) *st.Server {
	o.Graph = roadtest.Grid(t, 40, 1)
	return st.Start(t, o)
}

func wantRide(t *testing.T, ride events.Ride, state events.RideState, vehicle string) {
	t.Helper()
	if ride.State != state || ride.Vehicle != vehicle {
		t.Fatalf("the ride is %s with %q, want %s with %q", ride.State, ride.Vehicle, state, vehicle)
	}
}

// wantETAs checks a ride's ETAs, in seconds since the clock began.
func wantETAs(t *testing.T, ride events.Ride, pickup, dropoff float64) {
	t.Helper()
	if ride.PickupETA == nil || ride.DropoffETA == nil || ride.PickupETA.Sub(st.Epoch).Seconds() != pickup || ride.DropoffETA.Sub(st.Epoch).Seconds() != dropoff {
		t.Errorf("the ETAs are %v and %v, want %v s and %v s after %v", ride.PickupETA, ride.DropoffETA, pickup, dropoff, st.Epoch)
	}
}

// wantPlan checks a vehicle's stops, written as "pickup 1_0, dropoff 5_0".
func wantPlan(t *testing.T, s *st.Server, vehicle, want string) {
	t.Helper()
	var stops []string
	for _, stop := range s.Vehicle(vehicle).Plan {
		stops = append(stops, fmt.Sprint(stop.Kind, " ", stop.Place.Node))
	}
	if got := strings.Join(stops, ", "); got != want {
		t.Errorf("the plan of %s is %q, want %q", vehicle, got, want)
	}
}

func TestARideGoesThroughItsStatesAndNoStepOutOfTurn(t *testing.T) {
	s := st.Start(t, st.Options{})
	driver := s.AddVehicle("cab", "0_0")
	booked := s.Rider("ann").Post("/v1/rides", st.Trip("2_0", "2_5")).Want(http.StatusCreated)
	ride := st.Read[events.Ride](booked)
	wantRide(t, ride, events.Offered, "cab")
	wantETAs(t, ride, 20, 70)
	if ride.DirectSeconds != 50 || ride.Seats != 1 || !ride.Shared || ride.MaxWaitSeconds != 300 || ride.MaxDelaySeconds != 600 ||
		booked.Header.Get("Location") != "/v1/rides/"+ride.ID {
		t.Errorf("the ride is %+v", ride)
	}
	refuse := func(steps ...string) {
		before := s.Logged()
		for _, step := range steps {
			s.Dispatcher.Post("/v1/rides/"+ride.ID+"/"+step, nil).WantProblem(http.StatusConflict, "out of turn")
		}
		if s.Logged() != before {
			t.Errorf("one of %v has changed something", steps)
		}
	}
	take := func(step string, state events.RideState) { // wherever the GPS puts the vehicle
		wantRide(t, st.Read[events.Ride](driver.Post("/v1/rides/"+ride.ID+"/"+step, nil)), state, "cab")
	}
	refuse("arrive", "pickup", "dropoff")
	s.Answer("cab", "accept")
	wantPlan(t, s, "cab", "pickup 2_0, dropoff 2_5")
	refuse("pickup", "dropoff")
	take("arrive", events.Arrived)
	refuse("arrive", "dropoff")
	take("pickup", events.Onboard)
	refuse("arrive", "pickup", "cancel")
	take("dropoff", events.Complete)
	refuse("arrive", "pickup", "dropoff", "cancel")
	wantPlan(t, s, "cab", "")
}

func TestABadBookingOrVehicleIsRefusedAndChangesNothing(t *testing.T) {
	s := street(t, st.Options{})
	s.Dispatcher.Put("/v1/traffic/fire", "20_0,21_0,0").OK()
	for words, fields := range map[string]st.JSON{
		"pickup:": {"pickup": st.At(0, 900)}, "swapped": {"dropoff": events.At(45, 10)}, "no way": {"dropoff": st.Node("30_0")},
		"seats": {"seats": 0}, "tag": {"tags": []string{""}}, "max_wait_seconds": {"max_wait_seconds": -1},
		"max_delay_seconds": {"max_delay_seconds": 1e30}, "max_walk_meters": {"max_walk_meters": -5},
		"past": {"pickup_at": st.Epoch.Add(-time.Hour)}, "year": {"pickup_at": st.Epoch.AddDate(2, 0, 0)},
	} {
		s.Dispatcher.Post("/v1/rides", st.Trip("0_0", "5_0", fields)).WantProblem(http.StatusUnprocessableEntity, words)
	}
	for words, settings := range map[string]st.JSON{
		"seats": {"seats": -1}, "needs a destination": {"rho": 0.5}, "destination:": {"destination": st.At(0, 900)},
		"negative": {"destination": st.Node("5_0"), "rho": -1},
	} {
		s.Dispatcher.Put("/v1/vehicles/cab", settings).WantProblem(http.StatusUnprocessableEntity, words)
	}
	for _, path := range []string{"vehicles/cab", "vehicles/cab/offers", "rides/cab", "tasks/cab"} {
		s.Dispatcher.Get("/v1/"+path).WantProblem(http.StatusNotFound, "cab")
	}
	if s.Logged() != 0 {
		t.Error("something was stored")
	}
}

func TestARideSearchesUntilItsWaitRunsOut(t *testing.T) {
	s := street(t, st.Options{})
	lucky, unlucky := s.Book("1_0", "5_0"), s.Book("39_0", "35_0", st.JSON{"max_wait_seconds": 100})
	s.Advance(100 * time.Second)
	wantRide(t, s.Ride(unlucky.ID), events.Searching, "")
	s.AddVehicle("cab", "0_0", auto)
	s.Advance(time.Second)
	wantRide(t, s.Ride(lucky.ID), events.Assigned, "cab")
	wantRide(t, s.Ride(unlucky.ID), events.Unserved, "")
}

func TestAnIdleVehicleIsSentTowardARideThatFitsNowhere(t *testing.T) {
	s := street(t, st.Options{})
	s.AddVehicle("cab", "0_0")
	wantRide(t, s.Book("39_0", "35_0"), events.Searching, "")
	if to := s.Vehicle("cab").MoveTo; to == nil || to.Node != "39_0" {
		t.Errorf("the vehicle is sent to %+v", to)
	}
}

func TestRidesArePooledOnlyWhileEveryPromiseHolds(t *testing.T) {
	s := street(t, st.Options{})
	s.AddVehicle("cab", "10_0", auto)
	first := s.Book("11_0", "30_0", st.JSON{"max_delay_seconds": 30})
	wantRide(t, s.Book("13_0", "20_0"), events.Assigned, "cab")
	wantPlan(t, s, "cab", "pickup 11_0, pickup 13_0, dropoff 20_0, dropoff 30_0")
	wantRide(t, s.Book("8_0", "20_0", st.JSON{"max_wait_seconds": 60}), events.Searching, "") // 40 s more for the first
	wantRide(t, s.Book("9_0", "20_0", st.JSON{"max_wait_seconds": 60}), events.Assigned, "cab")
	wantETAs(t, s.Ride(first.ID), 30, 220)
}

func TestAFullCarDropsOneRiderAndTakesAnotherAtOneStop(t *testing.T) {
	s := street(t, st.Options{})
	s.AddVehicle("cab", "0_0", auto, st.JSON{"seats": 1})
	first := s.Book("0_0", "5_0")
	s.Step(first.ID, "arrive", "pickup")
	second := s.Book("5_0", "9_0", st.JSON{"max_wait_seconds": 50})
	wantPlan(t, s, "cab", "dropoff 5_0, pickup 5_0, dropoff 9_0")
	s.Step(second.ID, "arrive")
	s.Dispatcher.Post("/v1/rides/"+second.ID+"/pickup", nil).WantProblem(http.StatusConflict, "drop riders off first")
	s.Step(first.ID, "dropoff")
	s.Step(second.ID, "pickup")
}

func TestTimeSavedByAnEarlyPickupIsNotSpentOnADetour(t *testing.T) {
	s := street(t, st.Options{})
	s.AddVehicle("cab", "10_0", auto)
	early := s.Book("10_0", "20_0", st.JSON{"pickup_at": st.Epoch.Add(5 * time.Minute), "max_delay_seconds": 60})
	s.Step(early.ID, "arrive", "pickup")
	wantRide(t, s.Book("6_0", "20_0", st.JSON{"max_wait_seconds": 60}), events.Searching, "") // 80 s more
	wantRide(t, s.Book("7_0", "20_0", st.JSON{"max_wait_seconds": 60}), events.Assigned, "cab")
}

func TestRidesAreListedNewestFirstInPages(t *testing.T) {
	s := st.Start(t, st.Options{})
	var want, got []string
	for i := range 10 {
		id := s.Book("0_0", "5_0").ID
		if i%3 == 0 {
			s.Step(id, "cancel")
		} else {
			want = slices.Insert(want, 0, id)
		}
	}
	for page := (events.RideList{}); got == nil || page.Next != ""; {
		page = st.Read[events.RideList](s.Dispatcher.Get("/v1/rides?state=searching,offered&limit=4&cursor=" + page.Next))
		for _, ride := range page.Rides {
			got = append(got, ride.ID)
		}
		s.Book("0_0", "5_0") // which shifts no page
	}
	if !slices.Equal(got, want) {
		t.Errorf("listed %v, want %v", got, want)
	}
	if both := st.Read[events.RideList](s.Dispatcher.Get("/v1/rides?state=cancelled&state=searching")); len(both.Rides) != 12 {
		t.Errorf("a filter that is given twice finds %d rides", len(both.Rides))
	}
}

func TestTrafficRevisesETAsAndTellsARiderWhoWillBeLate(t *testing.T) {
	s := street(t, st.Options{})
	s.AddVehicle("cab", "0_0", auto)
	ride := s.Book("2_0", "5_0")
	stream := st.Listen[events.Event](s.Dispatcher, "/v1/rides/"+ride.ID+"/events")
	stream.Next()
	after := func(speeds string, kind events.EventType, late bool) events.Ride {
		t.Helper()
		s.Dispatcher.Put("/v1/traffic/jam", speeds).OK()
		s.Advance(0)
		e := stream.Next()
		wantRide(t, *e.Ride, events.Assigned, "cab")
		if e.Type != kind || e.Ride.Late != late {
			t.Fatalf("after %s: %s, and late: %v", speeds, e.Type, e.Ride.Late)
		}
		return *e.Ride
	}
	wantETAs(t, after("0_0,1_0,18", events.RideRevised, false), 30, 60)
	after("0_0,1_0,1", events.RideLate, true)
	if blocked := after("0_0,1_0,0", events.RideRevised, true); blocked.PickupETA != nil {
		t.Errorf("with no way there the ETA is %v", blocked.PickupETA)
	}
	wantETAs(t, after("0_0,1_0,36", events.RideRevised, false), 20, 50)
}
