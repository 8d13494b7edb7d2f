package main

import (
	"os"
	"slices"
	"testing"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator"
)

func TestTheDemoDrivesARideThatIsBookedAndStoresNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	demo := startDaemon(t, "demo", "--listen", "127.0.0.1:0", "--speed", "200", "--effort", "0")
	client := st.NewClient(t, demo.await(printedURL), demo.await(`TOKEN=(\S+)\n`))
	var rides []events.Ride
	st.Eventually(t, "somebody in the city books", func() bool {
		rides = st.Read[events.RideList](client.Get("/v1/rides?limit=1")).Rides
		return len(rides) > 0
	})
	ride := st.Read[events.Ride](client.Post("/v1/rides", st.JSON{
		"pickup": rides[0].Pickup, "dropoff": rides[0].Dropoff, "max_wait_seconds": 1800, "max_delay_seconds": 3600,
	}))
	st.Listen[events.Event](client, "/v1/rides/"+ride.ID+"/events").Until(func(e events.Event) bool { return e.Ride.State == events.Complete })
	status := demo.stop()
	if left, _ := os.ReadDir("."); status != done || len(left) > 0 {
		t.Errorf("it exits with %d, and leaves %v", status, left)
	}
}

func TestAnOperatorsClosureHoldsUpTheDemosDrivers(t *testing.T) {
	city, err := simulator.City()
	if err != nil {
		t.Fatal(err)
	}
	g := city.Car().Graph()
	var everyRoad []st.JSON
	for e := range roadindex.Edge(g.Edges()) {
		from, to := g.Ends(e)
		everyRoad = append(everyRoad, st.JSON{"from": g.JunctionID(from), "to": g.JunctionID(to), "closed": true})
	}
	demo := startDaemon(t, "demo", "--listen", "127.0.0.1:0", "--speed", "100", "--effort", "0", "--vehicles", "30", "--commuters", "0")
	client := st.NewClient(t, demo.await(printedURL), demo.await(`TOKEN=(\S+)\n`))
	client.Put("/v1/traffic/curfew", st.JSON{"edges": everyRoad}).OK()
	moves := func(v events.Vehicle) bool {
		return v.Position != nil && v.Position.Speed != nil && *v.Position.Speed > 0
	}
	carries := func(v events.Vehicle) bool { return v.FreeSeats < v.Seats }
	fleet := func() []events.Vehicle { return st.Read[events.VehicleList](client.Get("/v1/vehicles")).Vehicles }
	st.Eventually(t, "all vehicles stand, some with riders aboard", func() bool {
		vehicles := fleet()
		return !slices.ContainsFunc(vehicles, moves) && slices.ContainsFunc(vehicles, carries)
	})
	client.Delete("/v1/traffic/curfew").OK()
	st.Eventually(t, "they drive on", func() bool { return slices.ContainsFunc(fleet(), moves) })
}
