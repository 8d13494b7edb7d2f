// Package records is the forms in which the matcher's state is stored besides its events: a [Record] for
// each job, which the archive keeps once it has ended, and the [Checkpoint] of the whole. A [Listing] pages through records.
package records

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/dispatch"
)

// ReceiptLife is how long an idempotency key is remembered.
const ReceiptLife = 24 * time.Hour

// Record is all that is stored of one job. It has a Ride or a Task.
type Record struct {
	Number   int                `json:"number"`
	Ride     *events.Ride       `json:"ride,omitempty"`
	Task     *events.Task       `json:"task,omitempty"`
	Offers   []*events.Offer    `json:"offers,omitempty"`
	Receipt  *events.Receipt    `json:"receipt,omitempty"`
	Steps    []*events.Receipt  `json:"steps,omitempty"` // those that had idempotency keys
	Refusals []dispatch.Refusal `json:"refusals,omitempty"`
}

// ID returns the id of the job.
func (r *Record) ID() string {
	if r.Ride != nil {
		return r.Ride.ID
	}
	return r.Task.ID
}

// Times returns when the job was made, and when it ended if it has.
func (r *Record) Times() (made, ended time.Time) {
	if r.Ride != nil {
		return r.Ride.RequestedAt, r.Ride.EndedAt
	}
	return r.Task.CreatedAt, r.Task.EndedAt
}

// Terms returns the words by which a record can be looked for.
func (r *Record) Terms() []string {
	terms := []string{r.ID()}
	for _, o := range r.Offers {
		terms = append(terms, o.ID)
	}
	if r.Receipt != nil {
		terms = append(terms, r.Receipt.Key)
	}
	if r.Task != nil {
		return append(terms, "task", "task:"+string(r.Task.State))
	}
	return append(terms, "ride", "ride:"+string(r.Ride.State), "rider:"+r.Ride.Rider, "vehicle:"+r.Ride.Vehicle)
}

// NewStep returns the receipt of a caller's step with an idempotency key, without its answer.
func NewStep(caller events.Caller, key, verb string) *events.Receipt {
	return &events.Receipt{Key: caller.String() + " " + key, Request: verb}
}

// FindStep returns the receipt of the same step among those of its job, or nil. An app may send one key with all the steps of a job.
func FindStep(steps []*events.Receipt, caller events.Caller, key, verb string) *events.Receipt {
	same := NewStep(caller, key, verb)
	for _, earlier := range steps {
		if earlier.Key == same.Key && earlier.Request == verb {
			return earlier
		}
	}
	return nil
}

// Checkpoint is a whole state, but for the jobs that have been retired from it. It shares nothing
// with the state in memory that either changes.
type Checkpoint struct {
	Arrivals int               `json:"arrivals"`
	Vehicles []*events.Vehicle `json:"vehicles"`
	Jobs     []Record          `json:"jobs"`
}
