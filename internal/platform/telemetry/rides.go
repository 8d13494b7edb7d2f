package telemetry

import (
	"context"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"
	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/trace"

	"github.com/hailway/hailway/pkg/events"
)

// Rides turns the events that a matcher stores into metrics, spans and log lines, so that its
// decisions need know of none. It is for one goroutine. A nil one does nothing.
//
// It remembers which trace booked each open ride. That is not stored: a ride that outlives
// its matcher is still counted, and its trace ends there.
type Rides struct {
	observer *Observer
	logger   *slog.Logger
	unstored map[string]Call // bookings
	open     map[string]*rideTrail
}

type rideTrail struct {
	booking  trace.SpanContext
	lastStep time.Time
	waiting  bool // for its first offer
}

// Rides returns the observer of one matcher's rides.
func (o *Observer) Rides(logger *slog.Logger) *Rides {
	if o == nil {
		return nil
	}
	// A rate needs the zero before the first of a kind.
	o.metrics.booked.Add(context.Background(), 0)
	for _, state := range []events.RideState{events.Complete, events.Cancelled, events.Unserved} {
		o.metrics.ended.Add(context.Background(), 0, outcome(state))
	}
	for _, state := range []events.OfferState{events.OfferAccepted, events.OfferDeclined, events.OfferExpired, events.OfferWithdrawn} {
		o.metrics.offers.Add(context.Background(), 0, outcome(state))
	}
	return &Rides{observer: o, logger: logger, unstored: map[string]Call{}, open: map[string]*rideTrail{}}
}

// Decided tells of the events that a call has caused, which have yet to be stored.
func (r *Rides) Decided(call Call, subject string, caused []events.Event) {
	if r == nil || len(caused) == 0 || caused[0].Ride == nil {
		return
	}
	if _, verb, _ := events.ParseCall(subject); verb == events.BookRide.Verb {
		r.unstored[caused[0].Ride.ID] = call
	}
}

// Stored tells what has been stored of all that was decided, which may be nothing. It
// returns the headers with which to send the offers that belong to a trace.
func (r *Rides) Stored(stored []events.Event, now time.Time) (headers map[*events.Offer]nats.Header) {
	if r == nil {
		return nil
	}
	for i := range stored {
		e := &stored[i]
		r.count(e)
		if header := Header(r.follow(e, now)); header != nil && e.Offer != nil {
			if headers == nil {
				headers = map[*events.Offer]nats.Header{}
			}
			headers[e.Offer] = header
		}
	}
	clear(r.unstored)
	return headers
}

func (r *Rides) count(e *events.Event) {
	ctx, m := context.Background(), &r.observer.metrics
	if e.Offer != nil && e.Offer.State != events.OfferOpen {
		m.offers.Add(ctx, 1, outcome(e.Offer.State))
	}
	if e.Ride == nil {
		return
	}
	if call, ok := r.unstored[e.Ride.ID]; ok {
		delete(r.unstored, e.Ride.ID)
		r.open[e.Ride.ID] = &rideTrail{booking: call.of, lastStep: e.Time, waiting: e.Ride.PickupAt.IsZero()}
		m.booked.Add(ctx, 1)
	}
	if e.Ride.State.Ended() && e.Type == e.Ride.State.Event() {
		m.ended.Add(ctx, 1, outcome(e.Ride.State))
	}
}

// follow adds a step to the trace of an event's ride, and returns the context of that step.
func (r *Rides) follow(e *events.Event, now time.Time) context.Context {
	ctx := context.Background()
	if e.Ride == nil || e.Type == events.RideRevised {
		return ctx
	}
	ride := e.Ride
	if trail := r.open[ride.ID]; trail != nil {
		ctx = r.step(trail, e, now)
		if trail.waiting && ride.Vehicle != "" {
			trail.waiting = false
			r.observer.metrics.timeToOffer.Record(ctx, max(0, now.Sub(ride.RequestedAt).Seconds()))
		}
	}
	level := slog.LevelDebug
	if e.Type == events.Unserved.Event() || e.Type == events.RideLate {
		level = slog.LevelInfo
	}
	r.logger.LogAttrs(ctx, level, string(e.Type), slog.String("ride", ride.ID), slog.String("vehicle", e.VehicleID()), slog.String("reason", ride.Reason))
	if ride.State.Ended() {
		delete(r.open, ride.ID)
	}
	return ctx
}

// step makes a span that lasts from a ride's step before this one, and so shows how long this one was in coming.
func (r *Rides) step(trail *rideTrail, e *events.Event, now time.Time) context.Context {
	ctx := trace.ContextWithSpanContext(context.Background(), trail.booking)
	if r.observer.tracer == nil || !trail.booking.IsSampled() {
		return ctx
	}
	kind, labels := trace.SpanKindInternal, []attribute.KeyValue{attribute.String("hailway.ride", e.Ride.ID)}
	if vehicle := e.VehicleID(); vehicle != "" {
		labels = append(labels, attribute.String("hailway.vehicle", vehicle))
	}
	if e.Offer != nil {
		kind = trace.SpanKindProducer
		labels = append(labels, attribute.String("hailway.offer", e.Offer.ID), attribute.String("hailway.offer.state", string(e.Offer.State)))
	}
	ctx, span := r.observer.tracer.Start(ctx, string(e.Type), trace.WithTimestamp(trail.lastStep), trace.WithSpanKind(kind), trace.WithAttributes(labels...))
	span.End(trace.WithTimestamp(now))
	trail.lastStep = now
	return ctx
}
