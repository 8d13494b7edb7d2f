// Package plan is the arithmetic of pooling: when a vehicle reaches each of its stops,
// and where a further request fits best without breaking a promise.
package plan

import (
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Instant is a moment, in milliseconds since 1970.
type Instant int64

// At returns a time as an Instant. The zero time comes before all others.
func At(t time.Time) Instant { return Instant(t.UnixMilli()) }

// Time returns the instant in UTC.
func (i Instant) Time() time.Time { return time.UnixMilli(int64(i)).UTC() }

// After returns the instant a travel time later.
func (i Instant) After(m roadindex.Millis) Instant { return i + Instant(m) }

// Stop is a place that a vehicle must reach in time. It does not change once its Request is made.
type Stop struct {
	Place roadindex.Place
	// A vehicle that comes before Earliest waits. Latest is the promise.
	Earliest, Latest Instant
	Dwell            roadindex.Millis

	Request *Request
	from    roadindex.Origin
	to      roadindex.Destination
}

// Request is a party to be taken from one stop to another, under one set of weights.
type Request struct {
	ID      string
	Seats   int
	Private bool
	// Due is when the party would arrive with no wait and no detour. Delay counts from then.
	Due Instant

	Pickup, Dropoff *Stop
	direct          roadindex.Millis
}

// Prepare ties the stops to the request, and to the weights.
func (r *Request) Prepare(w *roadindex.Weights) *Request {
	for _, s := range [...]*Stop{r.Pickup, r.Dropoff} {
		s.Request = r
		s.from.Set(w, s.Place)
		s.to.Set(w, s.Place)
	}
	r.direct = r.Pickup.from.TimeTo(&r.Dropoff.to)
	return r
}

// Reach returns the drive from an origin to the pickup.
func (r *Request) Reach(from *roadindex.Origin) roadindex.Millis { return from.TimeTo(&r.Pickup.to) }

// load returns the seats that the request takes in a vehicle that has so many.
func (r *Request) load(seats int) int {
	if r.Private {
		return max(seats, r.Seats)
	}
	return r.Seats
}

// IsPickup reports whether the party gets in here.
func (s *Stop) IsPickup() bool { return s == s.Request.Pickup }
