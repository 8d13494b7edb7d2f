package matcher_test

import (
	"net/http"
	"slices"
	"sync"
	"testing"
	"time"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// together makes requests at the same moment.
func together(requests ...func() *st.Response) []*st.Response {
	answers := make([]*st.Response, len(requests))
	var running sync.WaitGroup
	for i, request := range requests {
		running.Go(func() { answers[i] = request() })
	}
	running.Wait()
	return answers
}

func post(c *st.Client, path string, body any) func() *st.Response {
	return func() *st.Response { return c.Post(path, body) }
}

// winner returns which of two requests that were made together has won.
func winner(t *testing.T, a, b func() *st.Response) int {
	t.Helper()
	answers := together(a, b)
	won := slices.IndexFunc(answers, func(r *st.Response) bool { return r.Status == http.StatusOK })
	if won < 0 {
		t.Fatalf("neither has won: %s %s", answers[0].Body, answers[1].Body)
	}
	answers[1-won].WantProblem(http.StatusConflict, "")
	return won
}

func TestAnOfferPassesOnWhenDeclinedOrAfterFifteenSeconds(t *testing.T) {
	s := street(t, st.Options{})
	first, second := s.AddVehicle("first", "1_0"), s.AddVehicle("second", "2_0")
	third := s.AddVehicle("third", "3_0")
	ride := s.Book("0_0", "9_0")
	declined := s.Answer("first", "decline")
	first.Post("/v1/offers/"+declined.ID+"/decline", nil).OK()
	first.Post("/v1/offers/"+declined.ID+"/accept", nil).WantProblem(http.StatusConflict, "declined")

	lapsing := s.Offer("second")
	s.Advance(14 * time.Second)
	wantRide(t, s.Ride(ride.ID), events.Offered, "second")
	s.Advance(time.Second)
	second.Post("/v1/offers/"+lapsing.ID+"/accept", nil).WantProblem(http.StatusConflict, "lapsed")

	path := "/v1/offers/" + s.Offer("third").ID
	accepted, before := third.Post(path+"/accept", nil).OK(), s.Logged()
	if again := third.Post(path+"/accept", nil).OK(); !slices.Equal(again.Body, accepted.Body) || s.Logged() != before {
		t.Errorf("the repeat is answered %s, and the first %s", again.Body, accepted.Body)
	}
	third.Post(path+"/decline", nil).WantProblem(http.StatusConflict, "accepted")
	wantRide(t, s.Ride(ride.ID), events.Assigned, "third")
}

func TestOnTheWallClockTheMatcherTicksByItself(t *testing.T) {
	s := street(t, st.Options{WallClock: true, Effort: 1})
	ride := s.Book("0_0", "9_0", st.JSON{"max_wait_seconds": 0.1, "max_walk_meters": 100})
	st.Eventually(t, "the ride gives up", func() bool { return s.Ride(ride.ID).State == events.Unserved })
}

func TestAnAcceptIsCheckedAgainstWhereTheVehicleIsByThen(t *testing.T) {
	s := street(t, st.Options{})
	driver := s.AddVehicle("leaving", "1_0")
	s.AddVehicle("next", "3_0")
	ride := s.Book("0_0", "9_0", st.JSON{"max_wait_seconds": 60})
	offer := s.Offer("leaving")
	s.Move("leaving", "7_0")
	driver.Post("/v1/offers/"+offer.ID+"/accept", nil).WantProblem(http.StatusConflict, "cannot keep")
	wantRide(t, s.Ride(ride.ID), events.Offered, "next")
	wantPlan(t, s, "leaving", "")
}

func TestOpenOffersDoNotPromiseOneSeatTwice(t *testing.T) {
	s := street(t, st.Options{})
	s.AddVehicle("cab", "0_0", st.JSON{"seats": 1})
	wantRide(t, s.Book("1_0", "30_0", st.JSON{"max_wait_seconds": 60}), events.Offered, "cab")
	wantRide(t, s.Book("2_0", "30_0", st.JSON{"max_wait_seconds": 60}), events.Searching, "")
}

func TestOfAnAcceptAndACancelOneWins(t *testing.T) {
	s := street(t, st.Options{})
	driver := s.AddVehicle("cab", "0_0")
	for range 20 {
		ride := s.Book("1_0", "5_0")
		if winner(t, post(driver, "/v1/offers/"+s.Offer("cab").ID+"/accept", nil),
			post(s.Dispatcher, "/v1/rides/"+ride.ID+"/cancel", st.JSON{"if_state": "offered"})) == 0 {
			wantRide(t, s.Ride(ride.ID), events.Assigned, "cab")
			s.Step(ride.ID, "cancel")
		}
		wantPlan(t, s, "cab", "")
	}
}

func TestOfTwoDriversWhoAcceptOneRideOneWins(t *testing.T) {
	s := street(t, st.Options{})
	slow, quick := s.AddVehicle("slow", "0_0"), s.AddVehicle("quick", "3_0")
	ride := s.Book("1_0", "5_0")
	late := s.Offer("slow")
	s.Advance(15 * time.Second)
	winner(t, post(slow, "/v1/offers/"+late.ID+"/accept", nil), post(quick, "/v1/offers/"+s.Offer("quick").ID+"/accept", nil))
	wantRide(t, s.Ride(ride.ID), events.Assigned, "quick")
	wantPlan(t, s, "slow", "")
}

func TestACommandThatIsRepeatedHasItsEffectOnce(t *testing.T) {
	s := street(t, st.Options{})
	ann := s.Rider("ann").With("Idempotency-Key", "k1")
	book := post(ann, "/v1/rides", st.Trip("1_0", "5_0"))
	answers := together(book, book, book, book)
	s.Restart()
	s.Advance(time.Hour)
	for _, answer := range append(answers, book()) {
		if id := st.Read[events.Ride](answer.Want(http.StatusCreated)).ID; id != st.Read[events.Ride](answers[0]).ID {
			t.Error("a repeat has made another ride")
		}
	}
	ann.Post("/v1/rides", st.Trip("1_0", "6_0")).WantProblem(http.StatusUnprocessableEntity, "different request")
	s.Rider("bob").With("Idempotency-Key", "k1").Post("/v1/rides", st.Trip("1_0", "5_0")).OK()
	if rides := st.Read[events.RideList](s.Dispatcher.Get("/v1/rides")).Rides; len(rides) != 2 {
		t.Errorf("there are %d rides, want one of each rider", len(rides))
	}

	desk := s.Dispatcher.With("Idempotency-Key", "k2")
	if a, b := st.Read[events.Task](desk.Post("/v1/tasks", errand("3_0"))), st.Read[events.Task](desk.Post("/v1/tasks", errand("3_0"))); a.ID != b.ID {
		t.Error("a repeat has made another task")
	}
	desk.Post("/v1/rides", st.Trip("1_0", "5_0")).WantProblem(http.StatusUnprocessableEntity, "different request")
}
