// Package telemetry is how a process shows what it does: OpenTelemetry traces and metrics, logs
// with trace ids, and whether it is ready. It needs only OpenTelemetry's API; package export has
// the SDK.
//
// A process has one [Observer], which reaches the services in the context that starts them. Without
// one, as in a replay, they get nil, on which every method does nothing.
package telemetry

import (
	"context"
	"net/http"
	"sync"

	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/trace"
)

// scope names Hailway as the source of its spans and metrics.
const scope = "github.com/hailway/hailway"

// Observer takes the spans, the measurements and the checks of one process. It is safe for concurrent use.
type Observer struct {
	tracer  trace.Tracer // nil if traces go nowhere
	meter   metric.Meter
	page    http.Handler
	metrics instruments

	mu     sync.RWMutex
	routes map[routeKey][]metric.RecordOption
	checks map[*check]struct{}
}

// New returns an observer. traces may be nil, and page shows the metrics to Prometheus.
func New(traces trace.TracerProvider, meters metric.MeterProvider, page http.Handler) (*Observer, error) {
	o := &Observer{meter: meters.Meter(scope), page: page, routes: map[routeKey][]metric.RecordOption{}, checks: map[*check]struct{}{}}
	if traces != nil {
		o.tracer = traces.Tracer(scope)
	}
	return o, o.metrics.make(o.meter)
}

type observerKey struct{}

// With returns a context in which to start the services that o is to observe.
func With(ctx context.Context, o *Observer) context.Context {
	return context.WithValue(ctx, observerKey{}, o)
}

// From returns the observer of a context, or nil.
func From(ctx context.Context) *Observer {
	o, _ := ctx.Value(observerKey{}).(*Observer)
	return o
}

// ServeMetrics answers with the metrics, in a format of Prometheus. o must not be nil.
func (o *Observer) ServeMetrics(w http.ResponseWriter, r *http.Request) { o.page.ServeHTTP(w, r) }
