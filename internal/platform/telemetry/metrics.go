package telemetry

import (
	"context"
	"errors"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"

	"github.com/hailway/hailway/pkg/events"
)

// The bounds of the histograms, in seconds. An offer may take as long as its rider will wait.
var (
	quickBounds = []float64{0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 10}
	offerBounds = []float64{0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 15, 60, 120, 300}
)

// instruments are all of Hailway's own metrics. No label takes a value from a request.
type instruments struct {
	fixes, booked, ended, offers   metric.Int64Counter
	drives, passes                 metric.Int64Counter
	timeToOffer, appends, requests metric.Float64Histogram
	depth, lag, running            metric.Int64ObservableGauge
	etaError                       metric.Float64Histogram
	margin                         metric.Float64Gauge
	dropped                        metric.Int64ObservableCounter
}

func (m *instruments) make(meter metric.Meter) (err error) {
	counter := func(name, unit, about string) metric.Int64Counter {
		made, bad := meter.Int64Counter(name, metric.WithUnit(unit), metric.WithDescription(about))
		err = errors.Join(err, bad)
		return made
	}
	histogram := func(name string, bounds []float64, about string) metric.Float64Histogram {
		made, bad := meter.Float64Histogram(name, metric.WithUnit("s"), metric.WithDescription(about), metric.WithExplicitBucketBoundaries(bounds...))
		err = errors.Join(err, bad)
		return made
	}
	gauge := func(name, unit, about string) metric.Int64ObservableGauge {
		made, bad := meter.Int64ObservableGauge(name, metric.WithUnit(unit), metric.WithDescription(about))
		err = errors.Join(err, bad)
		return made
	}
	m.fixes = counter("hailway.fixes", "{fix}", "Fixes that the tracker has accepted or rejected.")
	m.drives = counter("hailway.learning.drives", "{drive}", "Drives between two fixes that were taken as evidence of speeds, or why they were left out.")
	m.passes = counter("hailway.learning.passes", "{pass}", "Times of single edges that those drives gave, taken or doubted.")
	m.booked = counter("hailway.rides.booked", "{ride}", "Rides that have been booked.")
	m.ended = counter("hailway.rides.ended", "{ride}", "Rides that have ended, by outcome.")
	m.offers = counter("hailway.offers.ended", "{offer}", "Offers that have ended, by outcome.")
	m.timeToOffer = histogram("hailway.time_to_offer", offerBounds, "From a booking for now until its first offer or vehicle is stored.")
	m.appends = histogram("hailway.log.append.duration", quickBounds, "How long a log takes to store a record.")
	m.requests = histogram("http.server.request.duration", quickBounds, "How long the gateway takes to answer.")
	m.depth = gauge("hailway.queue.depth", "{message}", "Messages that wait for a service.")
	m.lag = gauge("hailway.log.lag", "{message}", "Messages of a log that a service has yet to apply.")
	m.running = gauge("hailway.service.running", "{service}", "1 for each service that takes calls in this process. A standby has none.")
	m.etaError = histogram("hailway.eta.error", errorBounds, "By how much a pickup or a drop-off missed the ETA on which it was planned, by how far ahead that was.")
	var bad error
	m.margin, bad = meter.Float64Gauge("hailway.margin", metric.WithUnit("s"), metric.WithDescription("How long before its promise a stop that is five minutes ahead is planned."))
	err = errors.Join(err, bad)
	m.dropped, bad = meter.Int64ObservableCounter("hailway.queue.dropped", metric.WithUnit("{message}"),
		metric.WithDescription("Messages that were dropped or refused because a queue was full."))
	return errors.Join(err, bad)
}

func outcome[T ~string](value T) metric.AddOption {
	return metric.WithAttributes(attribute.String("outcome", string(value)))
}

var fixAccepted, fixRejected = outcome("accepted"), outcome("rejected")

// Fixes counts what became of a batch.
func (o *Observer) Fixes(taken events.FixesTaken) {
	if o != nil {
		o.metrics.fixes.Add(context.Background(), int64(taken.Accepted), fixAccepted)
		o.metrics.fixes.Add(context.Background(), int64(len(taken.Rejected)), fixRejected)
	}
}

// Drives counts the drives of one outcome, which learning has taken or left out.
func (o *Observer) Drives(what string, count int) {
	if o != nil {
		o.metrics.drives.Add(context.Background(), int64(count), outcome(what))
	}
}

// Passes counts the times of edges that learning has taken, and those that it has doubted.
func (o *Observer) Passes(taken, doubted int) {
	if o != nil {
		o.metrics.passes.Add(context.Background(), int64(taken), outcome("taken"))
		o.metrics.passes.Add(context.Background(), int64(doubted), outcome("doubted"))
	}
}

// Appended measures an append to a log.
func (o *Observer) Appended(log string, began time.Time) {
	if o != nil {
		o.metrics.appends.Record(context.Background(), time.Since(began).Seconds(), metric.WithAttributes(attribute.String("log", log)))
	}
}

// WatchQueue has read called whenever the metrics are collected, until stop.
func (o *Observer) WatchQueue(service, queue string, read func() (depth, dropped int)) (stop func()) {
	if o == nil {
		return func() {}
	}
	labels := metric.WithAttributes(attribute.String("service", service), attribute.String("queue", queue))
	return o.watch(func(to metric.Observer) {
		depth, dropped := read()
		to.ObserveInt64(o.metrics.depth, int64(depth), labels)
		to.ObserveInt64(o.metrics.dropped, int64(dropped), labels)
	}, o.metrics.depth, o.metrics.dropped)
}

// WatchLog is WatchQueue for how far a service is behind a log.
func (o *Observer) WatchLog(service, log string, lag func() uint64) (stop func()) {
	if o == nil {
		return func() {}
	}
	labels := metric.WithAttributes(attribute.String("service", service), attribute.String("log", log))
	return o.watch(func(to metric.Observer) { to.ObserveInt64(o.metrics.lag, int64(lag()), labels) }, o.metrics.lag)
}

// Running shows that a service takes calls, until stop.
func (o *Observer) Running(service string) (stop func()) {
	if o == nil {
		return func() {}
	}
	labels := metric.WithAttributes(attribute.String("service", service))
	return o.watch(func(to metric.Observer) { to.ObserveInt64(o.metrics.running, 1, labels) }, o.metrics.running)
}

func (o *Observer) watch(read func(metric.Observer), of ...metric.Observable) (stop func()) {
	registration, err := o.meter.RegisterCallback(func(_ context.Context, to metric.Observer) error {
		read(to)
		return nil
	}, of...)
	if err != nil {
		panic(err) // only for an instrument of another meter
	}
	return func() { _ = registration.Unregister() }
}
