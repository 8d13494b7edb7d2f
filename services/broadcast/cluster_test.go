package broadcast_test

import (
	"log/slog"
	"testing"

	"github.com/nats-io/nats-server/v2/test"
	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/roadindex/air"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func TestAStandbyTakesOverWithTheSameCycle(t *testing.T) {
	opts := test.DefaultTestOptions
	opts.Port, opts.JetStream, opts.StoreDir = -1, true, t.TempDir()
	broker := test.RunServer(&opts)
	t.Cleanup(broker.Shutdown)
	join := func() *stack.Stack {
		roads, err := mapfile.FromGraph(roadtest.Grid(t, 10, 10), mapfile.Options{})
		if err != nil {
			t.Fatal(err)
		}
		process, err := stack.Start(t.Context(), stack.Config{
			Map: roads, Region: st.Region, NATS: broker.ClientURL(), Services: []string{stack.Broadcast},
			Air: air.Options{Method: air.NextRegion}, Logger: slog.New(slog.NewTextHandler(t.Output(), nil)),
		})
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(process.Stop)
		return process
	}
	device, err := nats.Connect(broker.ClientURL(), nats.Timeout(patience))
	if err != nil {
		t.Fatal(err)
	}
	defer device.Close()

	leader := join()
	before, err := route(t, device, corner(0, 0), corner(9, 9))
	if err != nil {
		t.Fatal(err)
	}
	join()
	leader.Stop()
	if after, err := route(t, device, corner(0, 0), corner(9, 9)); err != nil || after.Time != 180_000 || after.Cycle != before.Cycle {
		t.Errorf("got %d ms from cycle %d and %v, after cycle %d", after.Time, after.Cycle, err, before.Cycle)
	}
}
