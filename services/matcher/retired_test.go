package matcher_test

import (
	"log/slog"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher"
)

func TestTheLookUpOfARetiredKeyHoldsUpNoOtherCall(t *testing.T) {
	p := &pair{Server: street(t, st.Options{}), t: t}
	p.client = newClient(t, p.Server, pairRegion)
	service, err := matcher.Start(t.Context(), matcher.Config{Conn: p.Conn, Region: pairRegion, Map: p.Map, Keep: week, Clock: p.Now, Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	defer service.Stop()
	keyed := events.Booking{RideRequest: aBooking.RideRequest, IdempotencyKey: "k"}
	first := ask(p, events.CancelRide, events.Cancellation{ID: ask(p, events.BookRide, keyed).ID})
	p.Advance(10 * time.Minute)
	st.Eventually(t, "the ride is retired", func() bool {
		ask(p, events.Tick, events.Empty{})
		return service.InMemory() == 0
	})

	resume := service.StallArchive()
	repeat := bus.Send(p.client, events.BookRide, desk, keyed)
	keyed.IdempotencyKey = "new"
	if other := ask(p, events.BookRide, keyed); other.ID == first.ID {
		t.Error("a new key has found the old ride")
	}
	resume()
	if again, err := repeat.Wait(t.Context()); err != nil || again.ID != first.ID {
		t.Errorf("the repeat gives %+v, %v", again, err)
	}
}
