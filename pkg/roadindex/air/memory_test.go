package air_test

import (
	"context"
	"testing"

	"github.com/hailway/hailway/internal/testkit/heapmeter"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex/air"
)

// metered looks at the heap before each packet.
type metered struct {
	air.Channel
	meter *heapmeter.Meter
}

func (c metered) Receive(ctx context.Context) (air.Topic, []byte, error) {
	c.meter.Look()
	return c.Channel.Receive(ctx)
}

func TestPeakBytesIsWhatTheHeapShows(t *testing.T) {
	g := roadtest.Grid(t, 120, 120)
	w := roadtest.Prepare(t, g).Weights()
	cycle, q := build(t, w, air.Options{Regions: 4}), nodeTrip(t, g, "0_0", "119_119")
	channel := metered{air.NewSimulator(cycle, 0, 1), heapmeter.Start()}
	route, err := q.ask(t.Context(), air.Client{Channel: channel})
	heap := int(channel.meter.Look())
	q.check(t, w, route, err)
	if route.PeakBytes > heap || heap > route.PeakBytes*13/10 {
		t.Errorf("the client counts %d bytes, and the heap grew by %d", route.PeakBytes, heap)
	}
}
