package telemetry

import (
	"cmp"
	"context"
	"log/slog"
	"net/http"
	"strings"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/metric"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"
)

// polled are the routes that machines ask all day, and which begin no trace.
var polled = map[string]bool{"GET /healthz": true, "GET /readyz": true, "GET /metrics": true}

// Serve has next answer a request, and measures, traces and logs that. The request is known only by
// the pattern of its route, as in "GET /v1/rides/{id}": its URL may hold a token.
func (o *Observer) Serve(w http.ResponseWriter, r *http.Request, pattern string, next http.Handler, logger *slog.Logger) {
	if o == nil {
		next.ServeHTTP(w, r)
		return
	}
	began, ctx := time.Now(), r.Context()
	if _, carried := r.Header["Traceparent"]; carried {
		ctx = w3c.Extract(ctx, propagation.HeaderCarrier(r.Header))
	}
	var span trace.Span
	if o.tracer != nil && !polled[pattern] {
		ctx, span = o.tracer.Start(ctx, cmp.Or(pattern, "HTTP"), trace.WithSpanKind(trace.SpanKindServer))
	}
	if ctx != r.Context() {
		r = r.WithContext(ctx)
	}
	answer := &statusWriter{ResponseWriter: w}
	defer func() { // a handler may panic to cut its answer off
		key, took := routeKey{pattern, cmp.Or(answer.status, http.StatusOK)}, time.Since(began)
		o.metrics.requests.Record(ctx, took.Seconds(), o.labelsOf(key)...)
		if span != nil {
			span.SetAttributes(key.labels()...)
			if key.status >= http.StatusInternalServerError {
				span.SetStatus(codes.Error, "")
			}
			span.End()
		}
		level := slog.LevelDebug
		if key.status >= http.StatusInternalServerError && key.status != http.StatusServiceUnavailable { // those come in floods
			level = slog.LevelError
		}
		logger.LogAttrs(ctx, level, "request", slog.String("route", pattern), slog.Int("status", key.status), slog.Duration("took", took))
	}()
	next.ServeHTTP(answer, r)
}

// PassOn has a request to another server continue the trace of a context.
func PassOn(ctx context.Context, header http.Header) {
	w3c.Inject(ctx, propagation.HeaderCarrier(header))
}

type routeKey struct {
	pattern string
	status  int
}

// labels follow OpenTelemetry's conventions for HTTP servers.
func (k routeKey) labels() []attribute.KeyValue {
	method, route, ok := strings.Cut(k.pattern, " ")
	if !ok {
		method, route = "_OTHER", k.pattern
	}
	return []attribute.KeyValue{
		attribute.String("http.request.method", method), attribute.String("http.route", route), attribute.Int("http.response.status_code", k.status),
	}
}

// labelsOf keeps each set of labels, which takes longer to make than to use.
func (o *Observer) labelsOf(key routeKey) []metric.RecordOption {
	o.mu.RLock()
	labels := o.routes[key]
	o.mu.RUnlock()
	if labels == nil {
		labels = []metric.RecordOption{metric.WithAttributes(key.labels()...)}
		o.mu.Lock()
		defer o.mu.Unlock()
		o.routes[key] = labels
	}
	return labels
}

type statusWriter struct {
	http.ResponseWriter
	status int
}

func (w *statusWriter) WriteHeader(status int) {
	if w.status < http.StatusOK {
		w.status = status
	}
	w.ResponseWriter.WriteHeader(status)
}

// Unwrap lets an http.ResponseController flush, and set deadlines.
func (w *statusWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }
