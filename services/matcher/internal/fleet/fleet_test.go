package fleet_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

func TestBadSettingsAreRefusedAndChangeNothing(t *testing.T) {
	city := dt.Draw(t, `a--b`)
	for words, settings := range map[string]dt.With{
		"seats": {"seats": -1}, "needs a destination": {"rho": 0.5}, "destination:": {"destination": dt.With{}},
		"negative": {"destination": city.At("b"), "rho": -1}, "id": {"id": "a b"},
	} {
		_, err := city.Put("cab", settings)
		city.WantRefusal(err, events.CodeInvalid, words)
	}
	city.FailNextAppend()
	if _, err := city.Put("cab"); err == nil || len(city.Log) > 0 || len(city.Look().Vehicles) > 0 {
		t.Error("something was stored")
	}
}

func TestAMovingVehicleIsReckonedToDriveOnBetweenItsFixes(t *testing.T) {
	for name, c := range map[string]struct {
		speed, accuracy float64
		silence         time.Duration
		pickup          time.Duration // since the fix
	}{
		"it drives on":                 {10, 0.1, 8 * time.Second, 90 * time.Second},
		"but not for ever":             {10, 0.1, 25 * time.Second, 100 * time.Second},
		"one that stands stays":        {0, 0.1, 8 * time.Second, 98 * time.Second},
		"a noisy one may be 1.5 s off": {10, 10, 8 * time.Second, 91500 * time.Millisecond},
	} {
		t.Run(name, func(t *testing.T) {
			city := dt.Draw(t, `Aa--------p---d`)
			city.Set("cab", dt.Auto)
			city.Fix(heading(city, "a", 90, c.speed, c.accuracy))
			ride := city.Book("p", "d")
			city.Wait(c.silence)
			if got := city.Ride(ride).PickupETA.Sub(dt.Epoch); (got - c.pickup).Abs() > 400*time.Millisecond {
				t.Errorf("the pickup is expected %v after the fix, want %v", got, c.pickup)
			}
		})
	}
}

// heading returns a position of the vehicle "cab" on the move.
func heading(city *dt.City, letter string, degrees, speed, accuracy float64) events.Fix {
	at := city.Map.Point(letter)
	f := events.Fix{Vehicle: "cab", Place: events.At(at.Lon, at.Lat), Speed: &speed, Accuracy: &accuracy}
	f.Heading = &degrees
	return f
}

func TestANoisyFixThatFacesTheWrongWayIsNotBelieved(t *testing.T) {
	city := dt.Draw(t, `A---ab-------p---d`)
	city.Set("cab", dt.Auto)
	city.Fix(heading(city, "a", 90, 10, 10))
	ride := city.Book("p", "d")
	city.Wait(10 * time.Second)
	city.Fix(heading(city, "b", 270, 10, 10))
	if got := city.Ride(ride).PickupETA.Sub(dt.Epoch); got > 93*time.Second {
		t.Errorf("the pickup is expected after %v, want about 90 s", got)
	}
	if shown := city.Vehicle("cab").Position; city.Letter(&shown.Place) != "b" || *shown.Heading != 270 || *shown.Speed != 10 {
		t.Errorf("the position is shown as %+v", shown)
	}
}

func TestAVehicleIsNoLongerSentOnceItIsThere(t *testing.T) {
	city := dt.Draw(t, `a---------p-d`)
	city.Cab("cab", "a")
	city.Book("p", "d", dt.With{"max_wait_seconds": 5})
	city.WantMoveTo("cab", "p")
	city.Set("cab")
	city.WantMoveTo("cab", "p")
	city.Skip(time.Minute)
	city.Move("cab", "p")
	city.Wait(0)
	city.WantMoveTo("cab", "")
}

func TestACrossingOfAFenceIsStoredOnce(t *testing.T) {
	city := dt.Draw(t, `a-b`)
	city.Cab("cab", "a")
	in, out := events.Crossing{Fence: "park", Vehicle: "cab", Inside: true}, events.Crossing{Fence: "park", Vehicle: "cab"}
	removed := events.Crossing{Fence: "park", Vehicle: "cab", Removed: true}
	_, _ = dt.Call(city, city.Core.LogCrossings, dt.Desk, events.Crossings{Crossings: []events.Crossing{in, in, out, {Vehicle: "ghost"}, in, removed}})
	var got []events.EventType
	for _, e := range city.Log[1:] {
		got = append(got, e.Type)
	}
	if !slices.Equal(got, []events.EventType{events.FenceEnter, events.FenceLeave, events.FenceEnter, events.VehicleUpdated}) {
		t.Errorf("the events are %v", got)
	}
}
