package telemetry_test

import (
	"context"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"testing"
	"time"

	"github.com/nats-io/nats.go"
	sdkmetric "go.opentelemetry.io/otel/sdk/metric"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/trace"

	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
)

var (
	quiet  = slog.New(slog.DiscardHandler)
	answer = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusOK) })
)

func TestWithoutAnObserverNothingIsAllocated(t *testing.T) {
	ctx := context.Background()
	o := telemetry.From(ctx)
	w, r, rides := httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "/v1/route", nil), o.Rides(quiet)
	msg, stored := &nats.Msg{}, []events.Event{{Ride: &events.Ride{}}}
	if n := testing.AllocsPerRun(100, func() {
		o.Serve(w, r, "POST /v1/route", answer, quiet)
		msg.Header = telemetry.Header(ctx)
		call := o.StartCall(events.Matcher, msg)
		rides.Decided(call, msg.Subject, stored)
		rides.Stored(stored, time.Time{})
		call.End(nil)
		o.Fixes(events.FixesTaken{Accepted: 1})
		o.Appended(events.DispatchLog, time.Time{})
	}); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

// BenchmarkRequest shows what telemetry adds to a request, short of sending the spans.
func BenchmarkRequest(b *testing.B) {
	observer := func(traces trace.TracerProvider) *telemetry.Observer {
		o, err := telemetry.New(traces, sdkmetric.NewMeterProvider(sdkmetric.WithReader(sdkmetric.NewManualReader())), nil)
		if err != nil {
			b.Fatal(err)
		}
		return o
	}
	for name, o := range map[string]*telemetry.Observer{"off": nil, "metrics": observer(nil), "traces": observer(sdktrace.NewTracerProvider())} {
		b.Run(name, func(b *testing.B) {
			w, r := httptest.NewRecorder(), httptest.NewRequest(http.MethodPost, "/v1/route", nil)
			b.ReportAllocs()
			for b.Loop() {
				o.Serve(w, r, "POST /v1/route", answer, quiet)
			}
		})
	}
}
