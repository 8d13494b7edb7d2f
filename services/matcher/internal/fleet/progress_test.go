package fleet_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

func TestACabThatStandsJustPastAStopIsThere(t *testing.T) {
	for name, c := range map[string]struct {
		past, speed, accuracy float64
		there                 bool
	}{
		"2 m past it":                  {2, 0, 5, true},
		"creeping":                     {9, 1, 5, true},
		"with no accuracy":             {14, 0, 0, true},
		"further than twice its doubt": {12, 0, 5, false},
		"driving on":                   {2, 8, 5, false},
		"by an exact fix":              {2, 0, 0.05, false},
	} {
		t.Run(name, func(t *testing.T) {
			city := dt.Draw(t, `A--p---d-------B`)
			city.Set("cab", dt.Auto)
			fix, at := heading(city, "p", 90, c.speed, c.accuracy), roadtest.At(300+c.past, 0)
			fix.Lon, fix.Lat = &at.Lon, &at.Lat
			city.Fix(fix)
			ride := city.Ride(city.Book("p", "d", dt.With{"max_wait_seconds": 20}))
			if there := ride.PickupETA != nil && ride.PickupETA.Sub(dt.Epoch) < time.Second; there != c.there {
				t.Errorf("the pickup is expected at %v", ride.PickupETA)
			}
		})
	}
}

func TestAVehicleIsStuckOnlyWhileItsFixesShowItStanding(t *testing.T) {
	city := dt.Draw(t, `a-b------p-d`)
	city.Cab("cab", "a", dt.Auto)
	city.Book("p", "d")
	city.Wait(4 * time.Minute) // as in a tunnel
	stuck := func() bool { return city.Vehicle("cab").Trouble != nil }
	if stuck() {
		t.Error("a vehicle that says nothing is called stuck")
	}
	city.Idle(10 * time.Second)
	if !stuck() {
		t.Error("one that reports the same place is not")
	}
	city.Move("cab", "b")
	if stuck() {
		t.Error("one that has moved still is")
	}
}

func TestTheDriverOfAManagedVehicleChangesOnlyWhereAndWhetherItDrives(t *testing.T) {
	city, driver := dt.Draw(t, `a--b`), dt.Driver("cab")
	city.Cab("cab", "a", dt.Auto, dt.With{"managed": true, "seats": 6, "tags": []string{"wheelchair", "pets"}, "plate": "B 123"})
	put := func(q events.VehicleSettings) error {
		_, err := dt.Call(city, city.Core.PutVehicle, driver, events.VehicleRequest{VehicleSettings: q})
		return err
	}
	patch := func(caller events.Caller, q events.VehicleChanges) error {
		_, err := dt.Call(city, city.Core.PatchVehicle, caller, events.VehiclePatch{ID: "cab", VehicleChanges: q})
		return err
	}
	for name, q := range map[string]events.VehicleChanges{
		"seats": {Seats: new(4)}, "tags": {Tags: new([]string{})}, "managed": {Managed: new(false)}, "auto_accept": {AutoAccept: new(false)},
		"auto_move": {AutoMove: new(true)}, "label": {Label: new("x")}, "plate": {Plate: new("")}, "driver_name": {DriverName: new("x")},
	} {
		city.WantRefusal(patch(driver, q), events.CodeForbidden, name)
	}
	city.WantRefusal(put(events.VehicleSettings{Tags: []string{"vip"}}), events.CodeForbidden, "tags")
	_ = put(events.VehicleSettings{Online: new(false), Seats: new(6), Tags: []string{"pets", "wheelchair"}})
	_ = patch(driver, events.VehicleChanges{Destination: new(city.At("b"))})
	_ = patch(dt.Desk, events.VehicleChanges{Label: new("Van 7")})
	if v := city.Vehicle("cab"); v.Online || v.Destination == nil || v.Seats != 6 || !slices.Contains(v.Tags, "wheelchair") || !v.AutoAccept || v.Label != "Van 7" {
		t.Errorf("the vehicle is %+v", v)
	}
	city.Set("cab")
	if v := city.Vehicle("cab"); v.Seats != 4 || v.Destination != nil || !v.Managed || v.Plate != "B 123" {
		t.Errorf("after the dispatcher's PUT it is %+v", v)
	}
	_, _ = dt.Call(city, city.Core.DeleteVehicle, dt.Desk, events.Ref{ID: "cab"})
	city.WantRefusal(put(events.VehicleSettings{}), events.CodeForbidden, "removed")
}
