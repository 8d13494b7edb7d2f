package fleet_test

import (
	"math"
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

func commuter(city *dt.City, to string, rho float64) dt.With {
	return dt.With{"destination": city.At(to), "rho": rho, "auto_accept": true}
}

func TestACommutersWholeJourneyStaysWithinItsLimit(t *testing.T) {
	city := dt.Draw(t, `ab-c--ef-gh-z`)
	city.Cab("car", "a", commuter(city, "z", 0.5)) // 60 s to spare; it sets out from its next fix
	city.WantRide(city.Book("e", "b"), events.Searching, "")
	first := city.Book("c", "b") // 40 s more
	city.WantRide(first, events.Assigned, "car")
	city.Skip(30 * time.Second)
	city.Step(first, "arrive", "pickup")
	city.Move("car", "b")
	city.Step(first, "dropoff")

	city.Restart()
	city.Move("car", "c")
	city.WantRide(city.Book("g", "f"), events.Searching, "")
	city.WantRide(city.Book("e", "z"), events.Assigned, "car")
}

func TestACommuterSetsOutFromTheLastFixAndGoesOfflineOnArrival(t *testing.T) {
	city := dt.Draw(t, `a-p---z`)
	city.Cab("car", "a")
	city.Set("car", commuter(city, "z", 0.01))
	if journey := city.Vehicle("car").Journey; journey == nil || math.Round(journey.DirectSeconds) != 60 {
		t.Fatalf("the journey is %+v", journey)
	}
	ride := city.Book("p", "z")
	city.Step(ride, "arrive", "pickup")
	city.Move("car", "z")
	if !city.Vehicle("car").Online {
		t.Error("the commuter went offline with a rider aboard")
	}
	city.Step(ride, "dropoff")
	if city.Vehicle("car").Online {
		t.Error("the commuter is still online")
	}
	city.Set("car", commuter(city, "a", 0))
	city.Move("car", "a")
	if city.Vehicle("car").Online {
		t.Error("the commuter is still online after the way back")
	}
	city.Report("p", "z", dt.Closed)
	_, err := city.Put("car", commuter(city, "z", 0))
	city.WantRefusal(err, events.CodeNoRoute, "no way")
}
