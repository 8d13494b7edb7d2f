package simulator

import (
	"context"
	"time"

	"github.com/hailway/hailway/simulator/internal/outcome"
)

// Between requests a replay takes steps of these lengths, while a rider waits and while
// vehicles merely drive. With neither it leaps to the next request.
const (
	waitingStep = 10 * time.Second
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
// must stand at the scenario's Start, and their hours must be those of its TimeZone.
func Replay(ctx context.Context, services Services, s *Scenario, settings Settings, progress Progress) (*Result, error) {
	began := time.Now()
	l, err := newLockstep(services)
	if err != nil {
		return nil, err
	}
	defer l.close()
	w, err := newWorld(ctx, s.actual.byLocalHour(s.TimeZone()), l, settings, s.fleet, s.Start())
	if err != nil {
		return nil, err
	}
	w.record = newRecorder(s, settings, s.Start(), 1)
	left := s.queue(settings, s.Start(), 1)
	for now, more := s.Start(), true; more; now, more = w.nextStep(left) {
		if err := w.step(ctx, now, left.due(now)); err != nil {
			return nil, err
		}
		progress(len(s.usable) - len(left))
	}
	return w.finish(s, began), nil
}

// nextStep returns when something can next be decided.
func (w *world) nextStep(left queue) (next time.Time, more bool) {
	switch {
	case w.record.anyWaiting():
		next = w.now.Truncate(waitingStep).Add(waitingStep)
	case w.busy() || w.record.anyOverdue(w.now):
		length := drivingStep
		if w.settings.BadDay.hasMishaps() { // a rider may need another vehicle at any moment
			length = waitingStep
		}
		next = w.now.Truncate(length).Add(length)
	}
	if len(left) > 0 {
		grain := w.grain()
		request := left[0].asked.Add(grain - 1).Truncate(grain)
		if next.IsZero() || request.Before(next) {
			next = request
		}
	}
	return next, !next.IsZero()
}

// grain returns the multiples of which requests wait for. Every step moves all vehicles, so a
// large fleet takes fewer. The time that a request waits for its step counts as the rider's wait.
func (w *world) grain() time.Duration {
	switch {
	case w.moving < 200:
		return time.Second
	case w.moving < 500:
		return 2 * time.Second
	}
	return 4 * time.Second
}

func (w *world) finish(s *Scenario, began time.Time) *Result {
	run := w.record.run
	run.OpenRides = len(w.record.overdue)
	run.Wall, run.Settings = time.Since(began), describe(s, w.settings)
	return &Result{run: run, scenario: s}
}
