package telemetry

import (
	"context"
	"errors"
	"net/http"

	"github.com/nats-io/nats.go"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/codes"
	"go.opentelemetry.io/otel/propagation"
	"go.opentelemetry.io/otel/trace"

	"github.com/hailway/hailway/pkg/events"
)

// w3c reads and writes the traceparent and tracestate headers.
var w3c propagation.TraceContext

// natsCarrier is the header of a message. Unlike HTTP's, its names are case-sensitive: Hailway
// writes them in lower case, as W3C asks, and also reads them as Go's HTTP code spells them.
type natsCarrier nats.Header

func (c natsCarrier) Get(name string) string {
	if value := nats.Header(c).Get(name); value != "" {
		return value
	}
	return http.Header(c).Get(name)
}

func (c natsCarrier) Set(name, value string) { nats.Header(c).Set(name, value) }
func (natsCarrier) Keys() []string           { return w3c.Fields() }

// Header returns the header that takes the trace of a context along with a message, or nil if it has none.
func Header(ctx context.Context) nats.Header {
	if !trace.SpanContextFromContext(ctx).IsValid() {
		return nil
	}
	header := nats.Header{}
	w3c.Inject(ctx, natsCarrier(header))
	return header
}

// Call is a service's work on one message. Its zero value is one that belongs to no trace.
type Call struct {
	of   trace.SpanContext
	span trace.Span // nil unless traces are exported
}

// StartCall continues the trace that a message carries, if it does. The call must be ended.
func (o *Observer) StartCall(service string, msg *nats.Msg) Call {
	if o == nil || len(msg.Header) == 0 {
		return Call{}
	}
	ctx := w3c.Extract(context.Background(), natsCarrier(msg.Header))
	parent := trace.SpanContextFromContext(ctx)
	if o.tracer == nil || !parent.IsValid() {
		return Call{of: parent}
	}
	caller, verb, _ := events.ParseCall(msg.Subject)
	_, span := o.tracer.Start(ctx, service+" "+verb, trace.WithSpanKind(trace.SpanKindServer), trace.WithAttributes(
		attribute.String("messaging.system", "nats"), attribute.String("hailway.role", string(caller.Role))))
	return Call{of: span.SpanContext(), span: span}
}

// End ends a call with its error, if any. A refusal is the caller's fault, and does not mark the span as failed.
func (c Call) End(err error) {
	if c.span == nil {
		return
	}
	if known, ok := errors.AsType[*events.Error](err); ok {
		c.span.SetAttributes(attribute.Int("hailway.status", known.Status))
		if known.Status >= http.StatusInternalServerError {
			c.span.SetStatus(codes.Error, known.Detail)
		}
	} else if err != nil {
		c.span.SetStatus(codes.Error, err.Error())
	}
	c.span.End()
}
