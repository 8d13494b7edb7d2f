package matcher

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// Past its capacity the matcher turns new work away, which costs little, and so keeps up with the rides that it has.
const (
	// From backlogAt calls in one batch, a new ride is first tried on the nearest vehicles only.
	backlogAt = 32
	// mostWait is how long new work may have been queued. Twice that is well within the time that callers wait.
	mostWait = 2 * time.Second
	// mostSearching bounds the memory of the jobs that look for a vehicle.
	mostSearching = 100_000
)

// backlog tells how long calls have been queued, though they carry no time. It follows one
// cohort at a time: those that were in the queue at one moment.
type backlog struct {
	left  int // of the cohort
	since time.Time
}

// take notes that a batch has left the queue, with some calls still behind it, and returns
// a time for which its first call has waited at least.
func (b *backlog) take(batch, behind int, now time.Time) (waited time.Duration) {
	if b.left > 0 {
		waited = now.Sub(b.since)
	}
	b.left -= batch
	if b.left <= 0 {
		b.left, b.since = behind, now
	}
	return waited
}

// pace notes how far behind the matcher is as it takes a batch. A simulation's time stands still while calls wait.
func (s *Service) pace(batch int) {
	if s.config.Clock == nil {
		s.waited = s.backlog.take(batch, len(s.calls), time.Now())
		s.core.SetBacklogged(batch >= backlogAt)
	}
}

// admit is asked before each call that brings new work.
func (s *Service) admit(events.Caller) error {
	switch {
	case s.waited > mostWait:
		return events.Unavailable("the matcher is more than %v behind, and takes no new work; try again shortly", mostWait)
	case s.core.Searching() >= mostSearching:
		return events.Unavailable("%d rides and tasks are looking for a vehicle, which is the most; try again shortly", mostSearching)
	}
	return nil
}
