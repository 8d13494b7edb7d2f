package forecast_test

import (
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

func TestAnIdleVehicleIsSentTowardARideThatFitsNowhere(t *testing.T) {
	city := dt.Draw(t, `a----------------------------------d---p`)
	city.Cab("cab", "a")
	city.WantRide(city.Book("p", "d"), events.Searching, "")
	city.WantMoveTo("cab", "p")
}

// rush books forty rides from p, which give up at once if they are for now, and then adds idle cabs.
func rush(t *testing.T, terms dt.With) *dt.City {
	city := dt.Draw(t, `a---------------b--d-p`, dt.Effort(1))
	for range 40 {
		city.Book("p", "d", dt.With{"max_wait_seconds": 0}, terms)
	}
	city.Wait(time.Second)
	city.Cab("far", "a")
	city.Cab("near", "b")
	return city
}

func TestIdleVehiclesAreSpreadOverThePickupsOfTheLastMinutes(t *testing.T) {
	city := rush(t, nil)
	city.Wait(30 * time.Second)
	city.WantMoveTo("far", "p")
	city.WantMoveTo("near", "")
}

func TestOldPickupsSteerNothing(t *testing.T) {
	city := rush(t, nil)
	city.Skip(11 * time.Minute)
	city.Move("far", "a")
	city.Wait(0)
	city.WantMoveTo("far", "")
}

func TestABusyFleetLeavesItsVehiclesNearTheRidersToCome(t *testing.T) {
	const picture = `x---------b--r--a----------p`
	for effort, want := range map[float64]string{0: "east", 1: "west"} {
		city := dt.Draw(t, picture, dt.Effort(effort))
		for range 40 {
			city.Book("p", "r", dt.With{"max_wait_seconds": 0})
		}
		city.Wait(time.Second)
		city.Cab("east", "a", dt.Auto)
		city.Cab("west", "b", dt.Auto)
		city.Book("a", "a", dt.With{"max_delay_seconds": 3600})
		city.Book("b", "b", dt.With{"max_delay_seconds": 3600})
		city.Wait(30 * time.Second)
		city.Report("b", "r", 31*time.Second) // so that the other is a little nearer
		city.WantRide(city.Book("r", "x"), events.Assigned, want)
	}
}

func TestRidesForNextWeekSteerNothingToday(t *testing.T) {
	city := rush(t, dt.With{"pickup_at": dt.Epoch.AddDate(0, 0, 7)})
	city.Wait(30 * time.Second)
	city.WantMoveTo("far", "")
	city.Restart()
	city.Move("far", "a")
	city.Wait(30 * time.Second)
	city.WantMoveTo("far", "")
}

func TestRidesForLaterCountAsDemandOnceTheirSearchBegins(t *testing.T) {
	city := rush(t, dt.With{"pickup_at": dt.Epoch.Add(time.Hour), "tags": []string{"none has"}})
	city.Skip(51 * time.Minute)
	city.Move("far", "a")
	city.Wait(0)
	city.WantMoveTo("far", "p")
}
