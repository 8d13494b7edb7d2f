package matcher_test

import (
	"log/slog"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher"
)

// pair is two matchers of a region of their own, whose leases the test hands out.
type pair struct {
	*st.Server
	t             *testing.T
	client        *bus.Client
	first, second *matcher.Standby
}

const pairRegion events.Region = "pair"

func startPair(t *testing.T) *pair {
	p := &pair{Server: street(t, st.Options{}), t: t}
	p.client = newClient(t, p.Server, pairRegion)
	config := matcher.Config{Conn: p.Conn, Region: pairRegion, Map: p.Map, Keep: week, Clock: p.Now, Logger: slog.New(slog.DiscardHandler)}
	p.first, p.second = matcher.StandBy(t.Context(), config), matcher.StandBy(t.Context(), config)
	t.Cleanup(p.first.Stop)
	t.Cleanup(p.second.Stop)
	return p
}

func (p *pair) lead(b *matcher.Standby, leads func() bool) (stop func()) {
	p.t.Helper()
	stop, err := b.Lead(p.t.Context(), leads)
	if err != nil {
		p.t.Fatal(err)
	}
	return stop
}

func ask[Q, A any](p *pair, c events.Call[Q, A], request Q) A {
	p.t.Helper()
	answer, err := bus.Ask(p.t.Context(), p.client, c, desk, request)
	if err != nil {
		p.t.Fatal(err)
	}
	return answer
}

func always() bool { return true }

var aBooking = events.Booking{RideRequest: events.RideRequest{Pickup: st.Node("1_0"), Dropoff: st.Node("5_0")}}

func TestALeaderThatWakesUpAfterItsSuccessorHasBegunIsFencedOut(t *testing.T) {
	p := startPair(t)
	var pausing atomic.Bool
	paused, woken := make(chan struct{}), make(chan struct{})
	stop := p.lead(p.first, func() bool {
		if pausing.Swap(false) {
			close(paused)
			<-woken
		}
		return true // as it was, just before the pause
	})
	confirmed := ask(p, events.BookRide, aBooking)
	pausing.Store(true)
	stale := bus.Send(p.client, events.BookRide, desk, aBooking)
	<-paused

	defer p.lead(p.second, always)()
	close(woken)
	if err := stale.Done(t.Context()); err == nil {
		t.Error("the old leader has confirmed a ride")
	}
	stop()
	next := ask(p, events.BookRide, aBooking)
	if rides := ask(p, events.ListRides, events.RideQuery{}).Rides; len(rides) != 2 || rides[0].ID != next.ID || rides[1].ID != confirmed.ID {
		t.Errorf("the new leader has %+v", rides)
	}
}

func TestAStandbyTakesOverTheArchiveAndGivesVehiclesTimeToReport(t *testing.T) {
	p := startPair(t)
	stop := p.lead(p.first, always)
	old := ask(p, events.CancelRide, events.Cancellation{ID: ask(p, events.BookRide, aBooking).ID})
	p.Advance(10 * time.Minute)
	ask(p, events.PutVehicle, events.VehicleRequest{ID: "cab", VehicleSettings: events.VehicleSettings{AutoAccept: true}})
	_ = bus.Publish(p.Conn, pairRegion.Positions(), events.Fixes{Fixes: []events.Fix{{Vehicle: "cab", Place: st.At(0, 0), Time: p.Now()}}})
	ride := ask(p, events.BookRide, aBooking)
	st.Eventually(t, "a checkpoint is stored", func() bool {
		log, err := bus.OpenLog(t.Context(), p.Conn, pairRegion, events.CheckpointLog)
		if err != nil {
			return false
		}
		_, last, _ := log.Span(t.Context())
		return last > 0
	})
	stop()

	for _, next := range []*matcher.Standby{p.second, p.first} {
		stop = p.lead(next, always)
		ask(p, events.Tick, events.Empty{})
		wantRide(t, ask(p, events.GetRide, events.Ref{ID: ride.ID}), events.Assigned, "cab")
		wantRide(t, ask(p, events.GetRide, events.Ref{ID: old.ID}), events.Cancelled, "")
		stop()
	}
}
