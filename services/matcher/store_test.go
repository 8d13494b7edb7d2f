package matcher_test

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestWorkUnderWayGoesOnAfterARestart(t *testing.T) {
	s := street(t, st.Options{})
	driver := s.AddVehicle("cab", "0_0", st.JSON{"seats": 3, "tags": []string{"pets"}})
	aboard := s.Book("0_0", "9_0")
	s.Answer("cab", "accept")
	s.Step(aboard.ID, "arrive", "pickup")
	task := postTask(s, "4_0")
	s.Answer("cab", "accept")
	declined := s.Book("1_0", "2_0")
	s.Answer("cab", "decline")
	offered := s.Book("2_0", "8_0")

	s.Restart()
	if v := s.Vehicle("cab"); v.Seats != 3 || v.FreeSeats != 2 || len(v.Tags) != 1 || v.Position != nil {
		t.Errorf("the vehicle is %+v", v)
	}
	driver.Post("/v1/offers/"+s.Offer("cab").ID+"/accept", nil).WantProblem(http.StatusConflict, "send a fix")
	s.Move("cab", "1_0")
	s.Answer("cab", "accept")
	s.Advance(0)
	wantPlan(t, s, "cab", "pickup 2_0, task 4_0, dropoff 8_0, dropoff 9_0")
	wantRide(t, s.Ride(declined.ID), events.Searching, "")
	driver.Post("/v1/tasks/"+task.ID+"/complete", nil).OK()
	s.Step(offered.ID, "arrive", "pickup", "dropoff")
	s.Step(aboard.ID, "dropoff")
}

func TestABookingThatCannotBeStoredIsUndoneAndItsRetryMakesOneRide(t *testing.T) {
	s := street(t, st.Options{})
	s.AddVehicle("cab", "0_0")
	book := post(s.Rider("ann").With("Idempotency-Key", "k"), "/v1/rides", st.Trip("1_0", "5_0"))
	s.FailNextAppend()
	book().WantProblem(http.StatusServiceUnavailable, "log")
	if rides := st.Read[events.RideList](s.Dispatcher.Get("/v1/rides")).Rides; len(rides) > 0 || len(s.Offers("cab")) > 0 {
		t.Fatalf("%d rides are left, or an offer", len(rides))
	}
	ride := st.Read[events.Ride](book())
	s.Restart()
	if rides := st.Read[events.RideList](s.Dispatcher.Get("/v1/rides")).Rides; len(rides) != 1 || s.Offer("cab").Ride != ride.ID {
		t.Errorf("there are %d rides", len(rides))
	}
}

func TestADeclineThatCannotBeStoredIsNotHeldAgainstTheVehicle(t *testing.T) {
	s := street(t, st.Options{})
	driver := s.AddVehicle("cab", "0_0")
	ride := s.Book("1_0", "5_0")
	offer := s.Offer("cab")
	s.FailNextAppend()
	driver.Post("/v1/offers/"+offer.ID+"/decline", nil).Want(http.StatusServiceUnavailable)
	driver.Put("/v1/vehicles/cab", st.JSON{"online": false}).OK() // which withdraws the offer
	driver.Put("/v1/vehicles/cab", nil).OK()
	s.Advance(0)
	wantRide(t, s.Ride(ride.ID), events.Offered, "cab")
}

func TestAnAnswerMayBeLargerThanAMessage(t *testing.T) {
	s := street(t, st.Options{})
	s.AddVehicle("cab", "0_0", auto)
	result := json.RawMessage(`"` + strings.Repeat("x", 16_000) + `"`)
	for range 40 {
		s.Dispatcher.Post("/v1/tasks/"+postTask(s, "0_0").ID+"/complete", st.JSON{"result": result}).OK()
	}
	answer := s.Dispatcher.Get("/v1/tasks?state=complete")
	if tasks := st.Read[events.TaskList](answer).Tasks; len(tasks) != 40 || len(answer.Body) < 1<<20 {
		t.Errorf("%d tasks in %d bytes", len(tasks), len(answer.Body))
	}
}
