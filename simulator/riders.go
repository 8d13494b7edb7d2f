package simulator

import (
	"context"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/simulator/internal/trips"
)

// bookAhead is how long before their time some riders book.
const bookAhead = 15 * time.Minute

// request is a trip with how its rider behaves, and with what else happens at that moment.
type request struct {
	*trips.Trip
	wanted, asked    time.Time // when the rider wants to leave, and says so
	private, noShow  bool
	tasks, commuters int
}

// newRequest returns the request for a trip that is wanted at a time, in a simulation that began
// at another. How its rider behaves depends on the row alone, and not on the rest of the file.
func (s Settings) newRequest(t *trips.Trip, wanted, start time.Time) request {
	rng := s.randomOf(t.Row, riderStream)
	r := request{Trip: t, wanted: wanted, asked: wanted, private: rng.Float64() < s.PrivateShare, noShow: rng.Float64() < s.NoShowRate}
	if rng.Float64() < s.AheadShare {
		r.asked = later(start, wanted.Add(-bookAhead))
	}
	return r
}

// queue holds the requests that have yet to be made, in the order of time.
type queue []request

// queue returns a scenario's requests, with the tasks and the commuters spread evenly among them.
// They begin at start, and come so many times faster than they were recorded.
func (s *Scenario) queue(settings Settings, start time.Time, speed float64) queue {
	q := make(queue, len(s.usable))
	for i, t := range s.usable {
		since := t.Time.Sub(s.Start())
		if speed != 1 {
			since = time.Duration(float64(since) / speed).Truncate(time.Millisecond)
		}
		q[i] = settings.newRequest(t, start.Add(since), start)
	}
	for i := range settings.Tasks {
		q[i*len(q)/settings.Tasks].tasks++
	}
	for i := range settings.Commuters {
		q[i*len(q)/settings.Commuters].commuters++
	}
	slices.SortStableFunc(q, func(a, b request) int { return a.asked.Compare(b.asked) })
	return q
}

// due takes out the requests whose time has come.
func (q *queue) due(now time.Time) []request {
	n := 0
	for n < len(*q) && !(*q)[n].asked.After(now) {
		n++
	}
	due := (*q)[:n]
	*q = (*q)[n:]
	return due
}

func (w *world) book(ctx context.Context, due []request) error {
	g := w.graph
	messages := make([]message, len(due))
	for i, r := range due {
		waited := max(0, w.now.Sub(r.wanted)) // for this step
		q := events.RideRequest{
			Pickup: locate.Describe(g, r.Pickup), Dropoff: locate.Describe(g, r.Dropoff), Seats: &r.Seats,
			MaxWaitSeconds:  new(max(0, w.settings.MaxWait-waited).Seconds()),
			MaxDelaySeconds: new(max(0, w.settings.MaxDelay-waited).Seconds()),
			MaxWalkMeters:   w.settings.WalkMeters,
		}
		if r.private {
			q.Shared = new(false)
		}
		if r.wanted.After(w.now) {
			q.PickupAt = r.wanted
		}
		messages[i] = bookingMessage(q)
	}
	replies := w.link.send(ctx, messages)
	if err := firstError(replies, refused...); err != nil {
		return err
	}
	for i, answer := range replies {
		var ride events.Ride
		if err := bus.Decode(answer.data, &ride); err != nil {
			return err
		}
		if due[i].noShow && answer.err == nil {
			w.noShows[ride.ID] = true
		}
		direct := w.roads(due[i].wanted).Time(due[i].Pickup, due[i].Dropoff)
		w.record.booked(due[i], direct, &ride, answer.err)
	}
	return nil
}
