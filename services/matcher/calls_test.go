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

func TestOnTheWallClockTheMatcherTicksByItself(t *testing.T) {
	s := street(t, st.Options{WallClock: true, Effort: 1})
	ride := s.Book("0_0", "9_0", st.JSON{"max_wait_seconds": 0.1, "max_walk_meters": 100})
	st.Eventually(t, "the ride gives up", func() bool { return s.Ride(ride.ID).State == events.Unserved })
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

func TestABadAreaTaskOrDetourIsRefused(t *testing.T) {
	s := st.Start(t, st.Options{})
	bowTie := st.JSON{"type": "Polygon", "coordinates": [][][2]float64{{{10, 45}, {10.01, 45.01}, {10.01, 45}, {10, 45.01}, {10, 45}}}}
	detour := func(area st.JSON, rho float64) *st.Response {
		return s.Dispatcher.Post("/v1/detours", st.JSON{"from": st.Node("0_0"), "to": st.Node("5_0"), "rho": rho, "area": area})
	}
	for _, c := range []struct {
		words string
		area  st.JSON
	}{
		{"no road", st.JSON{"center": st.At(50, 50), "radius_meters": 20}},
		{"no road", st.JSON{"polygon": st.Box(20, 20, 80, 80)}},
		{"cross", st.JSON{"polygon": bowTie}},
		{"swapped", st.JSON{"center": events.At(45.001, 10.001), "radius_meters": 100}},
		{"radius", circle("1_1", -5)},
		{"nowhere", circle("nowhere", 50)},
		{"either", st.JSON{"center": st.Node("1_1")}},
	} {
		s.Dispatcher.Post("/v1/tasks", errand("", st.JSON{"area": c.area})).WantProblem(http.StatusUnprocessableEntity, c.words)
		detour(c.area, 1).WantProblem(http.StatusUnprocessableEntity, c.words)
	}
	detour(circle("1_1", 50), -0.1).WantProblem(http.StatusUnprocessableEntity, "negative")
	for words, fields := range map[string]st.JSON{"past": {"deadline": st.Epoch.Add(-time.Second)}, "workers": {"workers": 0}, "dwell_seconds": {"dwell_seconds": -1}} {
		s.Dispatcher.Post("/v1/tasks", errand("1_1", fields)).WantProblem(http.StatusUnprocessableEntity, words)
	}
	if s.Logged() != 0 {
		t.Error("something was stored")
	}
}

func TestARiderHearsOfNewTrafficOnTheRidesStream(t *testing.T) {
	s := street(t, st.Options{})
	s.AddVehicle("cab", "0_0", auto)
	booked := s.Rider("ann").Post("/v1/rides", st.Trip("2_0", "5_0")).Want(http.StatusCreated)
	stream := st.Listen[events.Event](s.Rider("ann"), booked.Header.Get("Location")+"/events")
	stream.Next()
	s.Dispatcher.Put("/v1/traffic/jam", "0_0,1_0,18").OK()
	s.Advance(0)
	if e := stream.Next(); e.Type != events.RideRevised || e.Ride.PickupETA.Sub(st.Epoch) != 30*time.Second {
		t.Errorf("the rider hears %s, with the pickup at %v", e.Type, e.Ride.PickupETA)
	}
}
