package core

import (
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/limits"
	"github.com/hailway/hailway/services/matcher/internal/records"
)

// step is a caller's word about a job, which may be sent again.
type step struct {
	caller   events.Caller
	job, key string
	verb     string
}

// once takes a step, unless it has been taken with the same key: then it returns the answer that it had. So that
// answer is stored with the step's events, since the job may have moved on, or out of the caller's sight.
func once[A any](c *Core, s step, field func(*events.Receipt) **A, take func() (A, error)) (answer A, err error) {
	if s.key == "" {
		return take()
	}
	if err := limits.Text("the idempotency key", s.key); err != nil {
		return answer, err
	}
	earlier := records.FindStep(c.receipts.steps[s.job], s.caller, s.key, s.verb)
	if earlier != nil {
		return **field(earlier), nil
	}
	before := len(c.journal.Pending())
	answer, err = take()
	if err == nil && len(c.journal.Pending()) > before {
		receipt := records.NewStep(s.caller, s.key, s.verb)
		*field(receipt) = new(answer)
		c.journal.Amend(c.receipts, func(e *events.Event) { e.Step = receipt })
	}
	return answer, err
}

func rideOf(r *events.Receipt) **events.Ride { return &r.Ride }

func taskOf(r *events.Receipt) **events.Task { return &r.Task }
