package main

import (
	"os"
	"testing"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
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
