package matcher_test

import (
	"math"
	"testing"
	"time"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestEveryMethodFindsADetourUpToItsLimit(t *testing.T) {
	s := st.Start(t, st.Options{})
	check := func(area st.JSON, rho, direct, through float64) {
		t.Helper()
		for _, method := range []string{"auto", "basic", "bis", "sketch"} {
			d := st.Read[events.Detour](s.Rider("ann").Post("/v1/detours",
				st.JSON{"from": st.Node("0_0"), "to": st.Node("8_0"), "rho": rho, "area": area, "method": method}))
			if limit := (1 + rho) * direct; d.DirectSeconds != direct || d.Feasible != (through <= limit) || (d.Seconds != nil) != d.Feasible {
				t.Errorf("%s at rho %v: %+v", method, rho, d)
			} else if d.Feasible && (*d.Seconds < through || *d.Seconds > limit || method == "auto" && *d.Seconds != through || d.Via == nil || d.Geometry == nil) {
				t.Errorf("%s at rho %v takes %v s: %+v", method, rho, *d.Seconds, d)
			}
		}
	}
	check(circle("4_0", 10), 0, 80, 80)
	for _, area := range []st.JSON{circle("4_3", 110), {"polygon": st.Box(350, 150, 450, 450)}} {
		for _, rho := range []float64{0.49, 0.5, 2} {
			check(area, rho, 80, 120)
		}
	}
	s.Dispatcher.Put("/v1/traffic/fire", "0_0,1_0,0").OK()
	check(circle("4_3", 110), 0.25, 100, 120)
}

func commuter(to string, rho float64) st.JSON {
	return st.JSON{"destination": st.Node(to), "rho": rho, "auto_accept": true}
}

func TestACommutersWholeJourneyStaysWithinItsLimit(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("car", "0_0", commuter("8_0", 0.5)) // 40 s to spare; it sets out from its next fix
	wantRide(t, s.Book("2_3", "6_3"), events.Searching, "")
	first := s.Book("1_1", "2_1")
	wantRide(t, first, events.Assigned, "car")
	s.Advance(30 * time.Second)
	s.Move("car", "2_1")
	s.Step(first.ID, "arrive", "pickup", "dropoff")
	s.Advance(20 * time.Second)
	s.Move("car", "3_0")

	s.Restart()
	s.Move("car", "3_0")
	wantTask(t, postTask(s, "5_2"), events.TaskSearching) // 20 s are spent
	wantTask(t, postTask(s, "5_1"), events.TaskAssigned, "car")
	wantRide(t, s.Book("7_0", "6_0"), events.Searching, "")
	wantRide(t, s.Book("6_1", "8_0"), events.Assigned, "car")
}

func TestACommuterSetsOutFromTheLastFixAndGoesOfflineOnArrival(t *testing.T) {
	s := st.Start(t, st.Options{})
	driver := s.AddVehicle("car", "2_0")
	if v := st.Read[events.Vehicle](driver.Put("/v1/vehicles/car", commuter("8_0", 0))); v.Journey == nil || v.Journey.DirectSeconds != 60 {
		t.Fatalf("the journey is %+v", v.Journey)
	}
	ride := s.Book("4_0", "8_0")
	s.Step(ride.ID, "arrive", "pickup")
	s.Move("car", "8_0")
	if !s.Vehicle("car").Online {
		t.Error("the commuter went offline with a rider aboard")
	}
	s.Step(ride.ID, "dropoff")
	if s.Vehicle("car").Online {
		t.Error("the commuter is still online")
	}
	driver.Put("/v1/vehicles/car", commuter("2_0", 0)).OK()
	s.Move("car", "2_0")
	if s.Vehicle("car").Online {
		t.Error("the commuter is still online after the way back")
	}
}

func TestARiderWhoWalksIsMetWhereThatCostsLeast(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("car", "0_0", commuter("9_0", 0.9))
	s.Dispatcher.Put("/v1/traffic/jam", "4_0,4_1,1\n4_1,4_0,1\n3_1,4_1,1\n5_1,4_1,1\n4_2,4_1,1").OK() // 4_1 is out of reach
	wantRide(t, s.Book("4_1", "9_0"), events.Searching, "")
	wantRide(t, s.Book("4_1", "9_0", st.JSON{"max_walk_meters": 90}), events.Searching, "")
	wantRide(t, s.Book("4_1", "9_0", st.JSON{"max_walk_meters": 110, "max_wait_seconds": 60}), events.Searching, "") // the walk takes 72 s

	ride := s.Book("4_1", "9_0", st.JSON{"max_walk_meters": 110})
	wantRide(t, ride, events.Assigned, "car")
	walk := ride.Walk
	if ride.Pickup.Node == "4_1" || walk.Origin.Node != "4_1" || math.Abs(walk.ToPickup.Meters-100) > 0.5 || math.Abs(walk.ToPickup.Seconds-72) > 0.5 ||
		ride.PickupETA.Before(walk.ThereAt) || walk.ThereAt.Sub(st.Epoch).Seconds() != walk.ToPickup.Seconds {
		t.Errorf("the pickup is at %s, %v, after %+v", ride.Pickup.Node, ride.PickupETA, walk)
	}
	s.Restart()
	s.Move("car", "0_0")
	if after := s.Ride(ride.ID); after.Pickup.Node != ride.Pickup.Node || !after.PickupETA.Equal(*ride.PickupETA) {
		t.Errorf("after a restart the ride is %+v", after)
	}
}
