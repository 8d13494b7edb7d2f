package stack_test

import (
	"bytes"
	"log/slog"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// shortStreet returns the first 400 m of the town's first street, surveyed again: it lies 5 m
// further north, takes twice the time, and only its first two junctions have kept their ids.
func shortStreet(t *testing.T) *mapfile.Map {
	var b roadindex.Builder
	for x, id := range []string{"0_0", "1_0", "c", "d", "e"} {
		v := b.AddVertex(id, roadtest.At(100*float64(x), 5))
		if x > 0 {
			b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{v - 1, v}, Time: 20_000})
			b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{v, v - 1}, Time: 20_000})
		}
	}
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	m, err := mapfile.FromGraph(g, mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestOnANewerMapStoredPlacesAreSnappedAgainAndMisfitsAreReportedAndKept(t *testing.T) {
	s := st.Start(t, st.Options{Keep: time.Hour, Effort: 1})
	patient := st.JSON{"max_wait_seconds": 3600, "max_delay_seconds": 3600}
	s.AddVehicle("cab", "0_0", st.JSON{"auto_accept": true})
	fits := s.Book("1_0", "4_0", patient)
	s.AddVehicle("far", "9_9", st.JSON{"auto_accept": true})
	stranded := s.Book("9_8", "9_5", patient)
	searching := s.Book("8_8", "0_0", patient, st.JSON{"tags": []string{"pets"}})
	task := st.Read[events.Task](s.Dispatcher.Post("/v1/tasks", st.JSON{
		"title": "look", "area": st.JSON{"center": st.Node("9_7"), "radius_meters": 10}, "deadline": s.Now().Add(time.Hour),
	}))
	s.AddVehicle("commuter", "0_0", st.JSON{"destination": st.Node("0_9"), "seats": 0})
	s.Dispatcher.Put("/v1/traffic/jam", "0_0,1_0,7.2\n8_8,9_8,5").OK()
	s.Admin.With("Content-Type", "text/csv").Put("/v1/directories/ranks", "id,node\nnear,3_0\nfar,9_9\n").OK()

	var said bytes.Buffer
	town := s.Map
	s.Restart(func(c *stack.Config) { c.Map, c.Logger = shortStreet(t), slog.New(slog.NewTextHandler(&said, nil)) })
	for _, vehicle := range []string{"cab", "far", "commuter"} {
		s.Move(vehicle, "0_0")
	}
	s.Advance(time.Minute)
	if eta := s.Ride(fits.ID).DropoffETA; eta == nil || eta.Sub(s.Now()).Round(time.Second) != 110*time.Second {
		t.Errorf("at %v the drop-off is due at %v, want 50 s in the jam and 60 s more", s.Now(), eta)
	}
	s.Step(fits.ID, "arrive", "pickup", "dropoff")
	nearest := func() []events.NearPlace {
		return st.Read[events.NearestPlaces](s.Dispatcher.Post("/v1/directories/ranks/nearest", st.JSON{"from": st.Node("1_0")})).Places
	}
	if found := nearest(); len(found) != 1 || found[0].ID != "near" || found[0].Seconds != 40 {
		t.Errorf("the places found are %+v", found)
	}
	if ride := s.Ride(stranded.ID); ride.State != events.Assigned || ride.PickupETA != nil || !ride.Late {
		t.Errorf("the ride that has no road is %+v", ride)
	}
	s.Checkpoint()

	s.Restart(func(c *stack.Config) { c.Map, c.Logger = town, slog.New(slog.DiscardHandler) })
	for _, what := range []string{stranded.ID, searching.ID, task.ID, "vehicle commuter", "report=jam", "directory=ranks"} {
		if !strings.Contains(said.String(), what) {
			t.Errorf("%s was not reported in:\n%s", what, &said)
		}
	}
	if strings.Contains(said.String(), fits.ID) {
		t.Error("a ride that fits was reported")
	}
	s.AddVehicle("pets", "9_9", st.JSON{"tags": []string{"pets"}})
	s.Advance(time.Minute)
	reports := st.Read[events.TrafficReport](s.Dispatcher.Get("/v1/traffic/jam"))
	if ride := s.Ride(searching.ID); ride.Vehicle != "pets" || len(nearest()) != 2 || len(reports.Edges) != 2 {
		t.Errorf("back on the first map there are %+v, %+v and %+v", ride, nearest(), reports)
	}
}
