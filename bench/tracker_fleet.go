package main

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"math/rand/v2"
	"net/http"
	"os"
	"slices"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// fixEvery is how long a stride takes.
const fixEvery = 4 * time.Second

var dispatcher = events.Caller{Role: events.Dispatcher, ID: "bench"}

// trackedFleet is vehicles that drive about, and report to the services as a device would.
type trackedFleet struct {
	graph  *roadindex.Graph
	rng    *rand.Rand
	ids    []string
	places []roadindex.Place
	clock  atomic.Int64 // in Unix seconds
	client *bus.Client
	web    http.Handler
	token  string
	bytes  int64 // that the services' heap grew by
	stops  []func()
}

// startFleet starts the services, and has every vehicle added and under way.
func startFleet(ctx context.Context, m *mapfile.Map, vehicles int) (*trackedFleet, error) {
	f := &trackedFleet{graph: m.Car().Graph(), rng: rand.New(rand.NewPCG(1, 0))}
	f.clock.Store(time.Now().Unix())
	f.places = scatter(f.rng, f.graph, vehicles, false)
	for i := range vehicles {
		f.ids = append(f.ids, fmt.Sprint("cab-", i))
	}
	err := f.connect(ctx, m)
	if err == nil {
		before := liveBytes()
		err = f.setOut(ctx)
		f.bytes = liveBytes() - before
	}
	if err != nil {
		f.stop()
	}
	return f, err
}

func (f *trackedFleet) now() time.Time { return time.Unix(f.clock.Load(), 0) }

func (f *trackedFleet) stop() {
	for _, stop := range slices.Backward(f.stops) {
		stop()
	}
}

func (f *trackedFleet) connect(ctx context.Context, m *mapfile.Map) error {
	dir, err := os.MkdirTemp("", "hailway-bench-")
	if err != nil {
		return err
	}
	f.stops = append(f.stops, func() { _ = os.RemoveAll(dir) })
	config := stack.Config{
		Map: m, Region: events.DefaultRegion, Dir: dir, Key: auth.NewKey(), Ports: bus.Ports{TCP: "127.0.0.1:0"}, Clock: f.now, Logger: slog.Default(),
	}
	services, err := stack.Start(ctx, config)
	if err != nil {
		return err
	}
	f.stops = append(f.stops, services.Stop)
	token, err := config.Key.Sign(dispatcher, time.Hour)
	if err != nil {
		return err
	}
	f.web, f.token = services.Gateway, token
	conn, err := nats.Connect(services.Bus.URL(), nats.Token(token), nats.CustomInboxPrefix(config.Region.Inbox(dispatcher)))
	if err != nil {
		return err
	}
	f.stops = append(f.stops, conn.Close)
	f.client, err = bus.NewClient(conn, config.Region)
	return err
}

func (f *trackedFleet) setOut(ctx context.Context) (err error) {
	for ids := range slices.Chunk(f.ids, fixesPerBatch) {
		var sent []bus.Pending[events.Vehicle]
		for _, id := range ids {
			sent = append(sent, bus.Send(f.client, events.PutVehicle, dispatcher, events.VehicleRequest{ID: id}))
		}
		for _, call := range sent {
			err = cmp.Or(err, call.Done(ctx))
		}
	}
	for range 3 {
		err = cmp.Or(err, f.send(ctx, f.drive(0)))
	}
	return err
}

// drive moves every vehicle on, and returns its fix, whose error has a standard deviation of noise metres.
func (f *trackedFleet) drive(noise float64) []events.Fix {
	f.clock.Add(int64(fixEvery.Seconds()))
	fixes := make([]events.Fix, len(f.places))
	for i := range f.places {
		f.places[i] = stride(f.rng, f.graph, f.places[i])
		p := shifted(f.places[i].Point(), noise*f.rng.NormFloat64(), noise*f.rng.NormFloat64())
		heading, _ := f.graph.Heading(f.places[i])
		fixes[i] = events.Fix{Vehicle: f.ids[i], Place: events.At(p.Lon, p.Lat), Time: f.now(), Speed: new(strideMeters / fixEvery.Seconds()), Accuracy: new(5.0)}
		fixes[i].Heading = &heading
	}
	return fixes
}

// send reports fixes, one batch after another, and returns once the matcher too has them all.
func (f *trackedFleet) send(ctx context.Context, fixes []events.Fix) error {
	for batch := range slices.Chunk(fixes, fixesPerBatch) {
		taken, err := bus.Ask(ctx, f.client, events.SendFixes, dispatcher, events.Fixes{Fixes: batch})
		if err != nil {
			return err
		}
		if len(taken.Rejected) > fixesPerBatch/100 {
			return fmt.Errorf("%d fixes of a batch were rejected: %s", len(taken.Rejected), taken.Rejected[0].Reason)
		}
	}
	return bus.Send(f.client, events.GetVehicle, dispatcher, events.Ref{ID: f.ids[0]}).Done(ctx)
}
