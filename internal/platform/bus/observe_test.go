package bus

import (
	"errors"
	"net/http"
	"strings"
	"sync"
	"testing"
	"time"

	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	"go.opentelemetry.io/otel/sdk/metric/metricdata"

	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
)

// startObserver also returns a function that waits until a metric has a value.
func startObserver(t *testing.T) (*telemetry.Observer, func(name string, want int64)) {
	reader := sdkmetric.NewManualReader()
	read := func(name string) (total int64) {
		var all metricdata.ResourceMetrics
		if err := reader.Collect(t.Context(), &all); err != nil {
			t.Fatal(err)
		}
		for _, m := range all.ScopeMetrics[0].Metrics {
			gauge, _ := m.Data.(metricdata.Gauge[int64])
			sum, _ := m.Data.(metricdata.Sum[int64])
			for _, point := range append(gauge.DataPoints, sum.DataPoints...) {
				if m.Name == name {
					total += point.Value
				}
			}
		}
		return total
	}
	return must(telemetry.New(nil, sdkmetric.NewMeterProvider(sdkmetric.WithReader(reader)), nil)), func(name string, want int64) {
		t.Helper()
		for deadline := time.Now().Add(20 * time.Second); read(name) != want; time.Sleep(time.Millisecond) {
			if time.Now().After(deadline) {
				t.Fatalf("%s is %d, want %d", name, read(name), want)
			}
		}
	}
}

func TestAFullQueueShowsItsDepthAndItsDrops(t *testing.T) {
	server := startServer(t)
	o, await := startObserver(t)
	begun, gate := make(chan struct{}, 3), make(chan struct{})
	stop := must(Handlers{Handle(repeat, func(events.Caller, int) (string, error) {
		begun <- struct{}{}
		<-gate
		return "", nil
	}).Pooled(1, 2)}.Observed(o).Serve(connect(server), region))
	defer stop()
	open := sync.OnceFunc(func() { close(gate) })
	defer open()
	client := must(NewClient(connect(server), region))
	defer client.Close()

	Send(client, repeat, ann, 1)
	<-begun
	Send(client, repeat, ann, 1)
	Send(client, repeat, ann, 1)
	wantStatus(t, Send(client, repeat, ann, 1).Done(t.Context()), http.StatusTooManyRequests)
	await("hailway.queue.depth", 2)
	await("hailway.queue.dropped", 1)
	open()
	await("hailway.queue.depth", 0)
}

func TestAFollowerShowsItsLagAndMakesItsProcessUnreadyWhenItFails(t *testing.T) {
	o, await := startObserver(t)
	ctx := telemetry.With(t.Context(), o)
	log := must(OpenLog(ctx, connect(startServer(t)), region, "notes"))
	verdicts := make(chan error, 3)
	follower := must(log.Follow(ctx, 0, func(Record) error { return <-verdicts }))
	defer follower.Stop()
	defer close(verdicts)
	for after := range uint64(3) {
		must(log.Append(ctx, after, []byte("note")))
	}
	await("hailway.log.lag", 3)
	for range 3 {
		verdicts <- nil
	}
	await("hailway.log.lag", 0)
	if err := o.Ready(ctx); err != nil {
		t.Fatal(err)
	}

	verdicts <- errors.New("it is gibberish")
	must(log.Append(ctx, 3, []byte("note")))
	<-follower.Done()
	if err := o.Ready(ctx); err == nil || !strings.Contains(err.Error(), "gibberish") {
		t.Errorf("the process is ready, or says only: %v", err)
	}
}
