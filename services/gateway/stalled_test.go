package gateway_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestAClientThatStopsReadingHoldsUpNobodyAndResumesWhereItWasCutOff(t *testing.T) {
	type event struct{ Vehicle struct{ ID string } }
	s := st.Start(t, st.Options{})
	stalled, reading := st.Listen[event](s.Dispatcher, "/v1/events"), st.Listen[event](s.Dispatcher, "/v1/events")

	// First more bytes than the sockets hold, and then more events than may wait for one client.
	const batch, large, small = 1000, 6, 22
	for round := range large + small {
		requests := make([]events.VehicleRequest, batch)
		for i := range requests {
			requests[i].ID = strconv.Itoa(i)
			if round < large {
				requests[i].Tags = slices.Repeat([]string{strings.Repeat("x", 64)}, 32)
			}
		}
		sendAll(t, s, events.PutVehicle, requests)
		for _, q := range requests {
			if got := reading.Next().Vehicle.ID; got != q.ID {
				t.Fatalf("the client that reads gets %s, want %s", got, q.ID)
			}
		}
	}

	had := len(stalled.Rest())
	next := st.Listen[event](s.Dispatcher.With("Last-Event-ID", stalled.LastID), "/v1/events").Next()
	if had >= (large+small)*batch || next.Vehicle.ID != strconv.Itoa(had%batch) {
		t.Errorf("%d events were kept for the client that did not read, and it resumes with vehicle %s", had, next.Vehicle.ID)
	}
}
