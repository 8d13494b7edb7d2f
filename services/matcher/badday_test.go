package matcher_test

import (
	"bytes"
	"math/rand/v2"
	"net/http"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func TestARepeatedStepGetsItsFirstAnswerEvenFromTheArchive(t *testing.T) {
	s := street(t, st.Options{Keep: week})
	driver := s.AddVehicle("cab", "0_0", auto)
	kept, givenUp := "/v1/rides/"+s.Book("1_0", "5_0").ID, "/v1/rides/"+s.Book("2_0", "5_0").ID
	stream := st.Listen[map[string]any](s.Dispatcher, "/v1/events")
	takeAll := func() (answers []byte) {
		for _, path := range []string{givenUp + "/cancel", kept + "/arrive", kept + "/pickup", kept + "/dropoff"} {
			answers = append(answers, driver.With("Idempotency-Key", path).Post(path, st.JSON{"time": st.Epoch}).OK().Body...)
		}
		return answers
	}
	first := takeAll()
	stream.Until(func(e map[string]any) bool {
		if e["step"] != nil {
			t.Error("a stream shows a key")
		}
		return e["type"] == "ride.complete"
	})
	s.Dispatcher.Post(givenUp+"/abort", st.JSON{"reason": "a test"}).OK()
	for _, when := range []string{"at once", "from the archive"} {
		if again := takeAll(); !bytes.Equal(again, first) {
			t.Errorf("%s the answers are\n%s\nand were\n%s", when, again, first)
		}
		s.Dispatcher.Put("/v1/vehicles/other", nil).OK()
		s.Checkpoint()
		s.Restart()
	}
	driver.Post(kept+"/dropoff", nil).WantProblem(http.StatusConflict, "complete")
}

func TestAVehicleIsManagedPatchedBrokenDownAndDeleted(t *testing.T) {
	s, path := street(t, st.Options{}), "/v1/vehicles/cab"
	s.Dispatcher.Put(path, st.JSON{"managed": true, "seats": 6, "tags": []string{"wheelchair"}, "auto_accept": true}).OK()
	driver := s.Driver("cab")
	driver.Put(path, st.JSON{"online": true}).OK()
	driver.Do(http.MethodPatch, path, st.JSON{"tags": []string{}}).WantProblem(http.StatusForbidden, "tags")
	if v := st.Read[events.Vehicle](s.Dispatcher.Do(http.MethodPatch, path, st.JSON{"label": "Van 7"})); v.Seats != 6 || len(v.Tags) != 1 || v.Label != "Van 7" {
		t.Errorf("the vehicle is %+v", v)
	}
	s.Move("cab", "0_0")
	ride := s.Step(s.Book("0_0", "9_0").ID, "arrive", "pickup")
	s.Dispatcher.Delete(path).WantProblem(http.StatusConflict, "aboard")
	s.Move("cab", "4_0")
	driver.Post(path+"/breakdown", nil).OK()
	if rides := st.Read[events.RideList](s.Dispatcher.Get("/v1/rides?trouble=true")).Rides; len(rides) != 1 || rides[0].ID != ride.ID || rides[0].Pickup.Node != "4_0" {
		t.Errorf("in trouble: %+v", rides)
	}
	s.Dispatcher.Delete(path).Want(http.StatusNoContent)
	s.Restart()
	s.Dispatcher.Get(path).Want(http.StatusNotFound)
}

func onShared(t *testing.T, name string) *st.Server {
	m, err := mapfile.Open(testenv.Shared(t, name), mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return st.Start(t, st.Options{Map: m})
}

func TestNoCabAtAKerbOfManhattanIsSentRoundTheBlock(t *testing.T) {
	s := onShared(t, "data/maps/manhattan.osm.pbf")
	g, rng := s.Map.Car().Graph(), rand.New(rand.NewPCG(1, 1))
	s.Driver("cab").Put("/v1/vehicles/cab", nil).OK()
	for tried := 0; tried < 60; {
		e := roadindex.Edge(rng.IntN(g.Edges()))
		if !g.Stoppable(e) || !g.Main(e) || g.Meters(e) < 30 {
			continue
		}
		tried++
		stop := locate.Describe(g, g.EdgePlace(e, 0.5, false))
		past := g.EdgePlace(e, 0.5+float64(2*(tried%2))/g.Meters(e), true)
		s.Advance(time.Minute)
		s.Send(events.Fix{Vehicle: "cab", Place: locate.Describe(g, past), Speed: new(0.0), Accuracy: new(5.0)})
		q := st.Read[events.Quote](s.Dispatcher.Post("/v1/quotes", st.JSON{"pickup": stop, "dropoff": stop}))
		if !q.Available || q.PickupETA.Sub(s.Now()) > time.Second {
			t.Errorf("at %v the cab is expected after %v", past.Point(), q.PickupETA.Sub(s.Now()))
		}
	}
}

func TestAFixByNodeIsNeverTakenToBeAtAStopBehindIt(t *testing.T) {
	m := roadtest.Draw(t, `
		A--pc--B
		|      |
		D------C`, roadtest.OneWay("AB"))
	s := st.Start(t, st.Options{Map: m.Map})
	s.Driver("cab").Put("/v1/vehicles/cab", nil).OK()
	s.Send(events.Fix{Vehicle: "cab", Place: st.Node(m.ID("c")), Speed: new(0.0)})
	if eta := s.Book(m.ID("p"), m.ID("C")).PickupETA.Sub(st.Epoch); (eta - m.Time("c", "p").Duration()).Abs() > time.Second {
		t.Errorf("the cab is expected after %v", eta)
	}
}

func TestAStopOnAClosedStreetOfTheTownMovesToItsCorner(t *testing.T) {
	s := onShared(t, "cases/town.osm")
	s.Dispatcher.Put("/v1/traffic/works", "36,37,0\n37,36,0").OK()
	closed := events.At(10.0084365, 50.003957)
	s.AddVehicle("cab", "1", auto)
	ride := st.Read[events.Ride](s.Dispatcher.Post("/v1/rides", st.JSON{"pickup": closed, "dropoff": closed, "max_wait_seconds": 900}))
	wantRide(t, ride, events.Assigned, "cab")
	for _, stop := range []events.Place{ride.Pickup, ride.Dropoff} {
		if moved := locate.Point(stop).MetersTo(locate.Point(closed)); moved < 35 || moved > 45 || ride.Notice == nil {
			t.Errorf("a stop has moved %.0f m, with the notice %+v", moved, ride.Notice)
		}
	}
}
