// Package plan is the arithmetic of pooling: when a vehicle reaches each of its stops,
// what that costs, and where a further request fits best without breaking a promise.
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

// Kind is what happens at a stop.
type Kind uint8

// The kinds of stop.
const (
	Pickup Kind = iota
	Dropoff
	// Errand is a stop that stands alone, and takes no seat.
	Errand
)

// Stop is a place that a vehicle must reach in time. It does not change once its Request is made.
type Stop struct {
	// A vehicle that comes before Earliest waits. Latest is the promise.
	Earliest, Latest Instant
	Dwell            roadindex.Millis
	// Walk is how long the party walks to a pickup, or from a drop-off.
	Walk  roadindex.Millis
	Place roadindex.Place

	Kind    Kind
	Request *Request
	due     Instant // when serving it would cause no delay
	from    roadindex.Origin
	to      roadindex.Destination
}

func (s *Stop) prepare(w *roadindex.Weights, r *Request, kind Kind) {
	s.Request, s.Kind, s.due = r, kind, r.Due-Instant(s.Walk)
	s.from.Set(w, s.Place)
	s.to.Set(w, s.Place)
}

// Request is work for one vehicle, under one set of weights. It does not change once made.
type Request struct {
	ID string
	Party

	// A party is taken from any of the pickups to any of the drop-offs.
	Pickups, Dropoffs []*Stop
	direct            []roadindex.Millis // by pickup, then drop-off
	quickest          roadindex.Millis   // from the beginning of a pickup to the party's arrival
	nearer            roadindex.Millis   // how much nearer than the first pickup another can be

	// An errand is done at any of the stops of an area.
	area *area
}

// Party is the riders of a request.
type Party struct {
	Seats   int
	Private bool
	// Due is when they would arrive with no wait and no detour. Delay counts from then.
	Due Instant
}

// NewRide returns the request to carry a party. The first pickup is the one from which the others are near.
func NewRide(w *roadindex.Weights, id string, party Party, pickups, dropoffs []*Stop) *Request {
	r := &Request{ID: id, Party: party, Pickups: pickups, Dropoffs: dropoffs, quickest: roadindex.Unreachable}
	for _, d := range dropoffs {
		d.prepare(w, r, Dropoff)
	}
	for i, p := range pickups {
		p.prepare(w, r, Pickup)
		if i > 0 {
			r.nearer = max(r.nearer, p.from.TimeTo(&pickups[0].to))
		}
		for _, d := range dropoffs {
			direct := p.from.TimeTo(&d.to)
			r.direct, r.quickest = append(r.direct, direct), min(r.quickest, p.Dwell+direct+d.Walk)
		}
	}
	return r
}

// Anchor returns the stop by whose distance vehicles are chosen, and how much
// sooner than there a vehicle might be at another.
func (r *Request) Anchor() (stop *Stop, nearer roadindex.Millis) {
	if r.area != nil {
		return r.area.hub, r.area.inward
	}
	return r.Pickups[0], r.nearer
}

// Reach returns the drive from an origin to the Anchor.
func (r *Request) Reach(from *roadindex.Origin) roadindex.Millis {
	stop, _ := r.Anchor()
	return from.TimeTo(&stop.to)
}

// load returns the seats that the request takes in a vehicle that has so many.
func (r *Request) load(seats int) int {
	if r.Private {
		return max(seats, r.Seats)
	}
	return r.Seats
}

// Quickest returns the least time from a ride's pickup to its party's arrival.
func (r *Request) Quickest() roadindex.Millis { return r.quickest }
