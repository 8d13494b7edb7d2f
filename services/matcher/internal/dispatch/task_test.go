package dispatch_test

import (
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

func TestATaskGoesToTheVehicleThatPassesAnywayAtTheBestPointOfItsArea(t *testing.T) {
	city := dt.Draw(t, `
		p-----S--d
		      |
		      T
		      |
		      n`)
	city.Cab("passing", "p")
	city.Book("p", "d")
	city.Answer("passing", "accept")
	city.Cab("nearer", "n")
	task := city.Post("T", dt.With{"area": city.Circle("T", 210), "deadline": dt.Epoch.Add(2 * time.Minute)})
	city.Answer("nearer", "decline")
	if offer := city.Answer("passing", "accept"); offer.Task != task || offer.AddedSeconds != 0 {
		t.Errorf("the offer is %+v", offer)
	}
	city.WantPlan("passing", "pickup p, task S, dropoff d")
	city.TaskStep(dt.Driver("passing"), task, "complete")
	city.WantTask(task, events.TaskComplete, "passing")
	city.WantPlan("passing", "pickup p, dropoff d")
}

func TestATaskBreaksNoPromiseToARider(t *testing.T) {
	city := dt.Draw(t, `
		p----T--------------d
		     |
		     x`)
	city.Cab("cab", "p", dt.Auto)
	city.Book("p", "d", dt.With{"max_delay_seconds": 30})
	soon := dt.With{"deadline": dt.Epoch.Add(3 * time.Minute)}
	city.WantTask(city.Post("T", soon, dt.With{"dwell_seconds": 31}), events.TaskSearching)
	city.WantTask(city.Post("T", soon, dt.With{"dwell_seconds": 29}), events.TaskAssigned, "cab")
}

func TestATaskIsOfferedAgainWhenDeclinedOrAbandoned(t *testing.T) {
	city := dt.Draw(t, `Tabcd-e`)
	camera := dt.With{"tags": []string{"camera"}}
	city.Cab("blind", "T")
	for _, id := range []string{"a", "b", "c", "d"} {
		city.Cab(id, id, camera)
	}
	task := city.Post("T", camera)
	city.Answer("a", "decline")
	city.Answer("b", "accept")
	city.TaskStep(dt.Driver("b"), task, "cancel")
	city.Answer("c", "accept")
	city.Set("c", dt.With{"online": false})
	city.Answer("d", "accept")
	city.WantTask(task, events.TaskAssigned, "d")
	city.TaskStep(dt.Desk, task, "cancel")
	city.WantTask(task, events.TaskCancelled, "d")
}

func TestATaskExpiresAtItsDeadline(t *testing.T) {
	city := dt.Draw(t, `T--a-------------U`)
	city.Cab("cab", "a", dt.Auto)
	soon := dt.With{"deadline": dt.Epoch.Add(time.Minute)}
	taken, tooFar := city.Post("T", soon), city.Post("U", soon)
	city.Skip(61 * time.Second)
	city.WantRefusal(city.TryTaskStep(dt.Driver("cab"), taken, "complete"), events.CodeOutOfTurn, "expired")
	city.Wait(0)
	city.WantTask(taken, events.TaskExpired, "cab")
	city.WantTask(tooFar, events.TaskExpired)
	city.WantPlan("cab", "")
}
