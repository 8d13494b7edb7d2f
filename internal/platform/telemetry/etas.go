package telemetry

import (
	"context"
	"time"

	"go.opentelemetry.io/otel/attribute"
	"go.opentelemetry.io/otel/metric"
)

// errorBounds are those of the histogram of ETAs' errors, in seconds.
var errorBounds = []float64{1, 2.5, 5, 10, 20, 30, 60, 120, 300, 600}

// horizons group ETAs by how far ahead they were. Each holds those up to its time; the last, all the rest.
var horizons = [...]struct {
	upTo  time.Duration
	label string
}{{2 * time.Minute, "0-2m"}, {5 * time.Minute, "2-5m"}, {10 * time.Minute, "5-10m"}, {20 * time.Minute, "10-20m"}, {0, "20m+"}}

// ETA measures by how much a stop came later than was expected so far ahead, or if negative sooner.
func (o *Observer) ETA(ahead, late time.Duration) {
	if o == nil {
		return
	}
	i := 0
	for i < len(horizons)-1 && ahead > horizons[i].upTo {
		i++
	}
	side := "late"
	if late < 0 {
		side = "early"
	}
	o.metrics.etaError.Record(context.Background(), late.Abs().Seconds(),
		metric.WithAttributes(attribute.String("horizon", horizons[i].label), attribute.String("side", side)))
}

// Margin shows how long before its promise a stop that is five minutes ahead is planned.
func (o *Observer) Margin(margin time.Duration) {
	if o != nil {
		o.metrics.margin.Record(context.Background(), margin.Seconds())
	}
}
