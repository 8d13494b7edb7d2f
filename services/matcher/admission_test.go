package matcher_test

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"sync/atomic"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher"
)

var desk = events.Caller{Role: events.Admin, ID: "desk"}

// newClient returns a client of a region, on the server's own connection.
func newClient(t *testing.T, s *st.Server, region events.Region) *bus.Client {
	client, err := bus.NewClient(s.Conn, region)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(client.Close)
	return client
}

func TestAMatcherThatHasFallenBehindRefusesBookingsAndStillHearsItsDrivers(t *testing.T) {
	t.Parallel()
	s := street(t, st.Options{})
	var batches atomic.Int32
	queued := make(chan struct{})
	slow, err := matcher.Start(t.Context(), matcher.Config{
		Conn: s.Conn, Region: "slow", Map: s.Map, Logger: slog.New(slog.DiscardHandler),
		CatchUp: func(context.Context) error {
			<-queued
			if batches.Add(1) == 2 {
				time.Sleep(2100 * time.Millisecond)
			}
			return nil
		},
	})
	if err != nil {
		t.Fatal(err)
	}
	defer slow.Stop()
	client := newClient(t, s, "slow")
	var sent []bus.Pending[events.Ride]
	for range 1000 {
		sent = append(sent, bus.Send(client, events.BookRide, desk, aBooking))
	}
	driver := bus.Send(client, events.PutVehicle, desk, events.VehicleRequest{ID: "cab"})
	_ = s.Conn.Flush()
	close(queued)

	confirmed := 0
	for _, call := range sent {
		if err := call.Done(t.Context()); err == nil {
			confirmed++
		} else if refusal, _ := errors.AsType[*events.Error](err); refusal.Status != http.StatusServiceUnavailable {
			t.Fatal(err)
		}
	}
	if err := errors.Join(driver.Done(t.Context()), bus.Send(client, events.BookRide, desk, aBooking).Done(t.Context())); err != nil {
		t.Errorf("a driver behind them, or the next booking: %v", err)
	}
	list, err := bus.Ask(t.Context(), client, events.ListRides, desk, events.RideQuery{Page: events.Page{Limit: 1000}})
	if err != nil || confirmed == len(sent) || len(list.Rides) != confirmed+1 {
		t.Errorf("%d of %d were confirmed, and there are %d rides: %v", confirmed, len(sent), len(list.Rides), err)
	}
}

func TestMoreRidesThanOneTickCanTryAllGetTheirTurn(t *testing.T) {
	t.Parallel()
	s := street(t, st.Options{WallClock: true})
	client := newClient(t, s, st.Region)
	var last bus.Pending[events.Ride]
	for i := range 400 {
		last = bus.Send(client, events.BookRide, desk, events.Booking{RideRequest: events.RideRequest{
			Pickup: st.Node("1_0"), Dropoff: st.Node("5_0"), Tags: []string{fmt.Sprint("tag", i)},
		}})
	}
	ride, err := last.Wait(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	s.AddVehicle("cab", "0_0", st.JSON{"tags": ride.Tags})
	st.Eventually(t, "the last ride is offered", func() bool { return s.Ride(ride.ID).State == events.Offered })
}
