package matcher_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

const (
	day  = 24 * time.Hour
	week = 7 * day
)

func TestACheckpointAndTheArchiveGiveTheStateThatTheWholeLogDoes(t *testing.T) {
	roadtest.Seeds(t, 2, func(t *testing.T, rng *rand.Rand) {
		w := &walker{t: t, rng: rng}
		w.Server = st.Start(t, st.Options{Graph: roadtest.Grid(t, 8, 8), Effort: 2, Keep: week})
		w.world = look(w.Server)
		walk := func(steps int, step func() string) {
			for range steps {
				step()
				w.world = look(w.Server)
			}
		}
		walk(100, w.step)
		w.Checkpoint() // which retires what has ended so far

		_, before := w.Span(events.CheckpointLog)
		w.Advance(9*time.Minute + 55*time.Second)
		w.scatter()
		walk(60, w.command)
		st.Eventually(t, "a checkpoint is taken amid open offers", func() bool {
			w.Advance(time.Second)
			_, last := w.Span(events.CheckpointLog)
			return last > before
		})
		walk(20, w.command)

		w.Restart()
		w.wantUnchanged("a restart from the checkpoint")
		w.Restart(func(c *stack.Config) { c.Keep = 0 })
		w.wantUnchanged("a restart from the whole log")
	})
}

func TestARefusalOutlastsACheckpoint(t *testing.T) {
	s := street(t, st.Options{Keep: week})
	s.AddVehicle("cab", "0_0")
	ride := s.Book("1_0", "5_0", st.JSON{"max_wait_seconds": 3600, "max_delay_seconds": 3600})
	s.Answer("cab", "decline")
	s.Checkpoint()
	s.Restart()
	s.Move("cab", "0_0")
	s.Advance(time.Minute)
	wantRide(t, s.Ride(ride.ID), events.Searching, "")
}

func TestCheckpointsKeepTheLogShort(t *testing.T) {
	s := street(t, st.Options{Keep: week})
	for i := range 9 {
		s.AddVehicle(fmt.Sprint("cab", i), "0_0")
		s.Checkpoint()
	}
	st.Eventually(t, "the oldest records are dropped", func() bool {
		first, _ := s.Span(events.DispatchLog)
		return first > 2
	})
	if first, last := s.Span(events.CheckpointLog); first != last {
		t.Errorf("checkpoints %d to %d are kept", first, last)
	}
	if e := st.Listen[events.Event](s.Admin.With("Last-Event-ID", "1000000"), "/v1/events").Next(); e.Type != events.Gap {
		t.Errorf("a stream that resumes too late begins with %s", e.Type)
	}

	s.Restart()
	s.Move("cab0", "0_0") // so the tracker knows it too
	wantRide(t, s.Book("1_0", "5_0"), events.Offered, "cab0")
}

func TestWhatHasEndedCanBeReadForItsTimeAndThenLeavesTheDisk(t *testing.T) {
	s := street(t, st.Options{Keep: week})
	driver := s.AddVehicle("cab", "0_0")
	ride := s.Book("1_0", "5_0", st.JSON{"rider": "ann"})
	offer := s.Answer("cab", "accept")
	s.Step(ride.ID, "arrive", "pickup", "dropoff")
	task := postTask(s, "4_0")
	s.Answer("cab", "accept")
	driver.Post("/v1/tasks/"+task.ID+"/complete", nil).OK()
	s.Checkpoint()
	s.Advance(week - time.Hour)
	s.Restart()

	wantRide(t, st.Read[events.Ride](s.Rider("ann").Get("/v1/rides/"+ride.ID)), events.Complete, "cab")
	if got := s.Task(task.ID); !got.DoneBy("cab") {
		t.Errorf("the task is %+v", got)
	}
	s.Rider("bob").Get("/v1/rides/" + ride.ID).Want(http.StatusNotFound)
	s.Driver("other").Get("/v1/tasks/" + task.ID).Want(http.StatusNotFound)
	driver.Post("/v1/offers/"+offer.ID+"/accept", nil).OK()
	driver.Post("/v1/offers/"+offer.ID+"/decline", nil).WantProblem(http.StatusConflict, "accepted")
	driver.Post("/v1/rides/"+ride.ID+"/dropoff", nil).WantProblem(http.StatusConflict, "complete")

	s.Advance(2 * time.Hour)
	s.Dispatcher.Get("/v1/rides/" + ride.ID).Want(http.StatusNotFound)
	if rides := st.Read[events.RideList](s.Dispatcher.Get("/v1/rides")).Rides; len(rides) > 0 {
		t.Errorf("%d rides are still listed", len(rides))
	}
	st.Eventually(t, "its page is removed", func() bool {
		s.Advance(10 * time.Minute)
		first, last := s.Span("pages")
		return first > last
	})
}

func TestAListRunsFromTheRidesInMemoryThroughThoseInTheArchive(t *testing.T) {
	s := street(t, st.Options{Keep: week})
	var all, anns []string // the newest first
	for i := range 12 {
		rider := []string{"ann", "bob"}[i%2]
		id := s.Book("1_0", "5_0", st.JSON{"rider": rider, "max_wait_seconds": 3600}).ID
		all = slices.Insert(all, 0, id)
		if rider == "ann" {
			anns = slices.Insert(anns, 0, id)
		}
		if i%3 > 0 { // the others go on searching
			s.Step(id, "cancel")
		}
		if i == 3 || i == 8 {
			s.Checkpoint()
		}
	}
	s.Restart()
	for client, want := range map[*st.Client][]string{s.Dispatcher: all, s.Rider("ann"): anns, s.Rider("eve"): nil} {
		var got []string
		for page := (events.RideList{Next: "99"}); page.Next != ""; {
			page = st.Read[events.RideList](client.Get("/v1/rides?limit=5&cursor=" + page.Next))
			for _, ride := range page.Rides {
				got = append(got, ride.ID)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("the pages hold %v, want %v", got, want)
		}
	}
}

func TestAnIdempotencyKeyIsItsCallersAndLastsADayHoweverShortlyRidesAreKept(t *testing.T) {
	s := street(t, st.Options{Keep: time.Hour})
	book := func(rider, to string) *st.Response {
		return s.Rider(rider).With("Idempotency-Key", "k").Post("/v1/rides", st.Trip("1_0", to))
	}
	first := st.Read[events.Ride](book("ann", "5_0"))
	if st.Read[events.Ride](book("bob", "5_0")).ID == first.ID {
		t.Error("one rider's key has found another's ride")
	}
	s.Step(first.ID, "cancel")
	s.Checkpoint()
	s.Advance(day - time.Hour)
	s.Restart()

	if again := st.Read[events.Ride](book("ann", "5_0")); again.ID != first.ID || again.State != events.Cancelled {
		t.Errorf("a repeat gives %+v", again)
	}
	book("ann", "6_0").WantProblem(http.StatusUnprocessableEntity, "different request")
	s.Advance(time.Hour)
	if st.Read[events.Ride](book("ann", "6_0")).ID == first.ID {
		t.Error("the key is remembered after a day")
	}
}
