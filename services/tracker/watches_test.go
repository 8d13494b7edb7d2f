package tracker_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

func startWatch(s *st.Server, request any) events.Watch {
	return st.Read[events.Watch](s.Dispatcher.Post("/v1/watches", request).Want(http.StatusCreated))
}

func getWatch(s *st.Server, id string) events.Watch {
	return st.Read[events.Watch](s.Dispatcher.Get("/v1/watches/" + id))
}

// model is a fleet as a test has set it up. The vehicles' ids are their numbers.
type model []struct {
	node            string
	offline, tagged bool
}

// answer works out a watch by Dijkstra's algorithm.
func (fleet model) answer(t *testing.T, w *roadindex.Weights, q events.WatchRequest) []events.NearVehicle {
	var to string
	if followed, err := strconv.Atoi(q.Follow); err == nil {
		to = fleet[followed].node
	} else {
		to = string(q.To.Node)
	}
	var found []events.NearVehicle
	for i, v := range fleet {
		time := roadtest.Time(w, roadtest.Node(t, w.Graph(), v.node), roadtest.Node(t, w.Graph(), to))
		if id := strconv.Itoa(i); !v.offline && id != q.Follow && (v.tagged || q.Tags == nil) &&
			time != roadindex.Unreachable && (q.WithinSeconds == nil || time.Seconds() <= *q.WithinSeconds) {
			found = append(found, events.NearVehicle{ID: id, Seconds: time.Seconds()})
		}
	}
	slices.SortStableFunc(found, func(a, b events.NearVehicle) int { return cmp.Compare(a.Seconds, b.Seconds) })
	return found[:min(len(found), *q.K)]
}

func TestWatchesEqualDijkstraAfterEveryRound(t *testing.T) {
	for _, aStar := range []bool{false, true} {
		t.Run(fmt.Sprint("astar=", aStar), func(t *testing.T) {
			roadtest.Seeds(t, 2, func(t *testing.T, rng *rand.Rand) { watchRounds(t, rng, st.Start(t, st.Options{AStar: aStar})) })
		})
	}
}

func watchRounds(t *testing.T, rng *rand.Rand, s *st.Server) {
	node := func() string { return fmt.Sprintf("%d_%d", rng.IntN(10), rng.IntN(10)) }
	fleet := make(model, 20)
	change := func(i int) {
		v := &fleet[i]
		v.node, v.offline, v.tagged = node(), rng.IntN(5) == 0, rng.IntN(2) == 0
		s.AddVehicle(strconv.Itoa(i), v.node, st.JSON{"online": !v.offline, "tags": []string{strconv.FormatBool(v.tagged)}})
	}
	for i := range fleet {
		change(i)
	}
	watches := map[string]events.WatchRequest{}
	for i := range 8 {
		q := events.WatchRequest{To: new(st.Node(node())), VehicleFilter: events.VehicleFilter{K: new(1 + rng.IntN(6))}}
		if i&1 != 0 {
			q.To, q.Follow = nil, strconv.Itoa(i)
		}
		if i&2 != 0 {
			q.Tags = []string{"true"}
		}
		if i&4 != 0 {
			q.WithinSeconds = new(50.0)
		}
		watches[startWatch(s, q).ID] = q
	}
	for round := range 20 {
		change(rng.IntN(len(fleet)))
		for _, i := range rng.Perm(len(fleet))[:4] {
			fleet[i].node = node()
			s.Move(strconv.Itoa(i), fleet[i].node)
		}
		if round%3 == 0 {
			rows := ""
			for range 30 {
				x, y := rng.IntN(9), rng.IntN(10)
				rows += fmt.Sprintf("%d_%d,%d_%d,%d\n", x, y, x+1, y, 20*rng.IntN(6))
			}
			s.Dispatcher.Put(fmt.Sprint("/v1/traffic/feed", round%2), rows).OK()
		}
		for id, q := range watches {
			if got, want := getWatch(s, id).Vehicles, fleet.answer(t, s.Map.Car().Weights(), q); !slices.Equal(got, want) {
				t.Fatalf("round %d: %+v has %v, want %v", round, q, got, want)
			}
		}
	}
}

func TestAWatchStreamsOnlyChangesAndResumes(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("a", "1_0")
	s.AddVehicle("b", "5_0")
	watch := startWatch(s, st.JSON{"to": st.Node("0_0"), "k": 1})
	path := "/v1/watches/" + watch.ID
	stream := st.Listen[events.Watch](s.Dispatcher, path+"/events")
	wantIDs(t, stream.Next().Vehicles, "a")

	s.Move("b", "4_0")
	if got := getWatch(s, watch.ID); got.Version != watch.Version {
		t.Errorf("a move that changes nothing has made %+v", got)
	}
	s.Move("a", "9_9")
	wantIDs(t, stream.Next().Vehicles, "b")
	stream.Close()

	upToDate := s.Dispatcher.With("Last-Event-ID", stream.LastID)
	stream = st.Listen[events.Watch](upToDate, path+"/events")
	s.Move("a", "0_1")
	wantIDs(t, stream.Next().Vehicles, "a")
	wantIDs(t, st.Listen[events.Watch](upToDate, path+"/events").Next().Vehicles, "a") // which it missed

	s.Dispatcher.Delete(path).Want(http.StatusNoContent)
	if rest := stream.Rest(); len(rest) != 1 || !rest[0].Ended {
		t.Errorf("the stream ends with %+v", rest)
	}
	s.Dispatcher.Get(path).WantProblem(http.StatusNotFound, "no watch")
	s.Dispatcher.Get(path+"/events").WantProblem(http.StatusNotFound, "no watch")
}

func TestAWatchLapsesWhenNobodyAsksForIt(t *testing.T) {
	s := st.Start(t, st.Options{})
	wanted, forgotten := startWatch(s, st.JSON{"to": st.Node("0_0")}), startWatch(s, st.JSON{"to": st.Node("0_0")})
	for range 2 {
		s.Advance(events.WatchLease - time.Second)
		getWatch(s, wanted.ID)
	}
	s.Dispatcher.Get("/v1/watches/"+forgotten.ID).WantProblem(http.StatusNotFound, "lapses")
}

func TestAWatchNeedsOnePlaceOrOneVehicle(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("other", "1_0")
	s.Dispatcher.Put("/v1/vehicles/cab", nil).OK()
	s.Dispatcher.Post("/v1/watches", st.JSON{"k": 1}).WantProblem(http.StatusUnprocessableEntity, "to or follow")
	s.Dispatcher.Post("/v1/watches", st.JSON{"to": st.Node("0_0"), "follow": "cab"}).WantProblem(http.StatusUnprocessableEntity, "to or follow")
	s.Dispatcher.Post("/v1/watches", st.JSON{"to": st.At(-900, 0)}).WantProblem(http.StatusUnprocessableEntity, "to:")
	s.Dispatcher.Post("/v1/watches", st.JSON{"follow": "ghost"}).WantProblem(http.StatusNotFound, "ghost")

	watch := startWatch(s, st.JSON{"follow": "cab"}) // before its first fix
	wantIDs(t, watch.Vehicles)
	s.Move("cab", "0_0")
	wantIDs(t, getWatch(s, watch.ID).Vehicles, "other")
}
