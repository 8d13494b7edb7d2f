package gateway_test

import (
	"net/http"
	"slices"
	"testing"
	"time"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func wantEvents(t *testing.T, stream *st.Stream[events.Event], want ...events.EventType) (got []events.Event) {
	t.Helper()
	for i, kind := range want {
		got = append(got, stream.Next())
		if got[i].Type != kind {
			t.Fatalf("event %d is %s, want %v", i, got[i].Type, want)
		}
	}
	return got
}

func TestARidersStreamBeginsWithTheRideAndTellsOfNoOther(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("cab", "0_0")
	ride := s.Book("1_0", "5_0", st.JSON{"rider": "ann"})
	stream := st.Listen[events.Event](s.Rider("ann"), "/v1/rides/"+ride.ID+"/events")
	s.Answer("cab", "accept")
	s.Book("2_0", "4_0")
	s.Answer("cab", "accept")
	s.Step(ride.ID, "arrive", "pickup", "dropoff")

	for _, e := range wantEvents(t, stream, "snapshot", "ride.assigned", "ride.arrived", "ride.onboard", "ride.complete") {
		if e.Ride.ID != ride.ID || e.Vehicle != nil || e.Offer != nil {
			t.Errorf("the rider is sent %+v", e)
		}
	}
}

func TestADriversStreamHasTheirOffersAndPlans(t *testing.T) {
	s := st.Start(t, st.Options{})
	driver := s.AddVehicle("cab", "0_0")
	stream := st.Listen[events.Event](driver, "/v1/vehicles/cab/events")
	s.AddVehicle("other", "9_9")
	s.Book("9_8", "9_0")
	ride := s.Book("1_0", "5_0")
	s.Answer("cab", "accept")
	s.Step(ride.ID, "cancel")

	got := wantEvents(t, stream, "snapshot", "ride.offered", "ride.assigned", "ride.cancelled")
	if got[0].Vehicle.Position == nil || got[1].Offer.Ride != ride.ID || len(got[2].Vehicle.Plan) != 2 || len(got[3].Vehicle.Plan) != 0 {
		t.Errorf("the events are %+v", got)
	}
}

func TestAStreamResumesAfterItsLastEventEvenAcrossARestart(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("cab", "0_0", st.JSON{"auto_accept": true})
	all := st.Listen[events.Event](s.Dispatcher, "/v1/events")
	ride := s.Book("1_0", "5_0")
	wantEvents(t, all, "ride.searching") // and the next was stored with it
	own := st.Listen[events.Event](s.Dispatcher, "/v1/rides/"+ride.ID+"/events")
	wantEvents(t, own, "snapshot")
	all.Close()

	s.Step(ride.ID, "arrive")
	s.Restart()
	s.Step(ride.ID, "pickup")
	all = st.Listen[events.Event](s.Dispatcher.With("Last-Event-ID", all.LastID), "/v1/events")
	own = st.Listen[events.Event](s.Dispatcher.With("Last-Event-ID", own.LastID), "/v1/rides/"+ride.ID+"/events")
	s.Step(ride.ID, "dropoff")
	wantEvents(t, all, "ride.assigned", "ride.arrived", "ride.onboard", "ride.complete")
	wantEvents(t, own, "ride.arrived", "ride.onboard", "ride.complete")
}

func TestLastEventIDZeroAsksForTheWholeLog(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("cab", "0_0")
	ride := st.Read[events.Ride](s.Admin.With("Idempotency-Key", "secret").Post("/v1/rides", st.Trip("1_0", "5_0")))
	got := wantEvents(t, st.Listen[events.Event](s.Admin.With("Last-Event-ID", "0"), "/v1/events"), "vehicle.updated", "ride.searching", "ride.offered")
	if slices.ContainsFunc(got, func(e events.Event) bool { return e.Receipt != nil }) {
		t.Error("the stream shows an idempotency key")
	}
	// An id that this log has not reached is of another, so the client needs the present state.
	wantEvents(t, st.Listen[events.Event](s.Admin.With("Last-Event-ID", "99000000000"), "/v1/rides/"+ride.ID+"/events"), "snapshot")
	s.Admin.With("Last-Event-ID", "yesterday").Get("/v1/events").WantProblem(http.StatusUnprocessableEntity, "Last-Event-ID")
}

func TestAStreamEndsWithItsToken(t *testing.T) {
	s := st.Start(t, st.Options{})
	token, err := s.Key.Sign(events.Caller{Role: events.Dispatcher, ID: "brief"}, time.Second)
	if err != nil {
		t.Fatal(err)
	}
	client := st.NewClient(t, s.URL, token)
	st.Listen[events.Event](client, "/v1/events").Rest()
	client.Get("/v1/events").WantProblem(http.StatusUnauthorized, "expired")
}
