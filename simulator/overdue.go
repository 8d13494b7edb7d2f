package simulator

import (
	"context"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/simulator/internal/outcome"
)

// overduePatience is how long a run goes on for the sake of an overdue ride alone.
const overduePatience = time.Hour

// watch has a ride count as overdue from now, unless it does already.
func (r *recorder) watch(ride string, now time.Time) {
	if r.byID[ride] != nil && r.overdue[ride].IsZero() {
		r.overdue[ride] = now
	}
}

// expire ends the wait for the rides and tasks whose last moment has passed. A ride that has had a vehicle is then overdue.
func (r *recorder) expire(now time.Time) {
	for id, by := range r.waiting {
		if !now.After(by) {
			continue
		}
		delete(r.waiting, id)
		if p := r.byID[id]; p != nil && p.Accepted {
			r.watch(id, now)
		}
	}
}

// anyOverdue reports whether an overdue ride is still worth waiting for.
func (r *recorder) anyOverdue(now time.Time) bool {
	for _, since := range r.overdue {
		if now.Sub(since) < overduePatience {
			return true
		}
	}
	return false
}

// askAfterOverdue has the riders of overdue rides look them up, as no driver may ever learn how those end.
func (w *world) askAfterOverdue(ctx context.Context) error {
	r := w.record
	if r == nil {
		return nil
	}
	r.expire(w.now)
	if len(r.overdue) == 0 || w.now.Sub(r.askedAt) < waitingStep {
		return nil
	}
	r.askedAt = w.now
	ids := slices.Sorted(maps.Keys(r.overdue))
	messages := make([]message, len(ids))
	for i, id := range ids {
		messages[i] = rideQuery(id)
	}
	for i, answer := range w.link.send(ctx, messages) {
		if hasStatus(answer.err, http.StatusNotFound) { // it has ended, and is no longer kept
			delete(r.overdue, ids[i])
			continue
		}
		if answer.err != nil {
			return answer.err
		}
		var ride events.Ride
		if err := bus.Decode(answer.data, &ride); err != nil {
			return err
		}
		r.lookedUp(&ride)
	}
	return nil
}

func (r *recorder) lookedUp(ride *events.Ride) {
	p := r.byID[ride.ID]
	p.Rescued = ride.Rescues > 0
	if !ride.State.Ended() {
		return
	}
	delete(r.overdue, ride.ID)
	if p.Rescued && p.State == outcome.Unserved && p.Reason == noVehicle {
		p.Reason = "the ride lost its vehicle, and no other came"
	}
}
