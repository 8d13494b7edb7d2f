package simulator

import (
	"context"
	"time"

	"github.com/hailway/hailway/simulator/internal/outcome"
	"github.com/hailway/hailway/simulator/internal/trips"
)

// Between requests a replay takes steps of these lengths, while a rider waits and while
// vehicles merely drive. With neither it leaps to the next request.
const (
	waitingStep = 5 * time.Second
	drivingStep = time.Minute
)

// Progress is told how many requests have been made so far.
type Progress func(requests int)

// Result is what a replay found.
type Result struct {
	run      *outcome.Run
	scenario *Scenario
}

// Replay runs a scenario's trips to their end, as fast as the services answer. Their clock
// must stand at the scenario's Start.
func Replay(ctx context.Context, services Services, s *Scenario, settings Settings, progress Progress) (*Result, error) {
	began := time.Now()
	l, err := newLockstep(services)
	if err != nil {
		return nil, err
	}
	defer l.close()
	w, err := newWorld(ctx, s.roads.Car(), l, settings, s.fleet, s.Start())
	if err != nil {
		return nil, err
	}
	w.record = newRecorder(s, settings, s.Start(), s.span())
	left := queue{trips: s.usable, when: func(t *trips.Trip) time.Time { return t.Time }}
	for now, more := s.Start(), true; more; now, more = w.nextStep(&left) {
		if err := w.step(ctx, now, left.due(now)); err != nil {
			return nil, err
		}
		progress(len(s.usable) - len(left.trips))
	}
	return w.finish(s, began), nil
}

// nextStep returns when something can next be decided. Requests wait for a whole second.
func (w *world) nextStep(left *queue) (next time.Time, more bool) {
	switch {
	case w.record.anyWaiting(w.now):
		next = w.now.Truncate(waitingStep).Add(waitingStep)
	case w.busy():
		next = w.now.Truncate(drivingStep).Add(drivingStep)
	}
	if len(left.trips) > 0 {
		request := left.when(left.trips[0]).Add(time.Second - 1).Truncate(time.Second)
		if next.IsZero() || request.Before(next) {
			next = request
		}
	}
	return next, !next.IsZero()
}

func (w *world) finish(s *Scenario, began time.Time) *Result {
	run := w.record.run
	run.Wall, run.Settings = time.Since(began), describe(s, w.settings)
	return &Result{run: run, scenario: s}
}

// queue holds the trips that have yet to be asked for, in the order of time.
type queue struct {
	trips []*trips.Trip
	when  func(*trips.Trip) time.Time
}

func (q *queue) due(now time.Time) (due []request) {
	for len(q.trips) > 0 && !q.when(q.trips[0]).After(now) {
		due, q.trips = append(due, request{q.trips[0], q.when(q.trips[0])}), q.trips[1:]
	}
	return due
}
