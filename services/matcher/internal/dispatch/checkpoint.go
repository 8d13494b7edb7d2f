package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
)

const (
	// A job that has ended stays in memory for linger, unless mostEnded newer ones have too.
	linger    = 5 * time.Minute
	mostEnded = 20_000
)

// Record is all that is stored of one job. It has a Ride or a Task.
type Record struct {
	Number   int             `json:"number"`
	Ride     *events.Ride    `json:"ride,omitempty"`
	Task     *events.Task    `json:"task,omitempty"`
	Offers   []*events.Offer `json:"offers,omitempty"`
	Receipt  *events.Receipt `json:"receipt,omitempty"`
	Refusals []refusal       `json:"refusals,omitempty"`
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

// Checkpoint is a whole state, but for the jobs that have been retired from it. It shares nothing
// with the State that either changes.
type Checkpoint struct {
	Arrivals int               `json:"arrivals"`
	Vehicles []*events.Vehicle `json:"vehicles"`
	Jobs     []Record          `json:"jobs"`
}

func recordOf(j job) Record {
	w := j.progress()
	record := Record{Number: w.number, Receipt: w.receipt, Refusals: slices.Clone(w.refusals)}
	switch j := j.(type) {
	case *ride:
		record.Ride = j.Ride
	case *task:
		record.Task = j.Task
	}
	for _, o := range w.asked {
		record.Offers = append(record.Offers, o.Offer)
	}
	return record
}

// Checkpoint returns the state without the jobs that are due to be retired, and those. The journal must be empty.
func (s *State) Checkpoint() (c Checkpoint, retiring []Record) {
	c = Checkpoint{Arrivals: s.arrivals, Vehicles: make([]*events.Vehicle, len(s.fleet))}
	for i, v := range s.fleet {
		c.Vehicles[i] = v.Vehicle
	}
	all := make([]Record, 0, len(s.jobs))
	for _, r := range s.rides {
		all = append(all, recordOf(r))
	}
	for _, t := range s.tasks {
		all = append(all, recordOf(t))
	}
	slices.SortFunc(all, func(a, b Record) int { return cmp.Compare(b.Number, a.Number) })
	newer := 0
	for _, record := range all {
		_, ended := record.Times()
		if !ended.IsZero() {
			newer++
		}
		if !ended.IsZero() && (newer > mostEnded || s.now.Sub(ended) > linger) {
			retiring = append(retiring, record)
		} else {
			c.Jobs = append(c.Jobs, record)
		}
	}
	slices.Reverse(c.Jobs)
	slices.Reverse(retiring)
	return c, retiring
}

// Retire forgets jobs that have ended. The journal must be empty.
func (s *State) Retire(records []Record) {
	for _, record := range records {
		if record.Receipt != nil && s.receipts[record.Receipt.Key] == s.jobs[record.ID()] {
			delete(s.receipts, record.Receipt.Key)
		}
		for _, o := range record.Offers {
			delete(s.offers, o.ID)
		}
		delete(s.jobs, record.ID())
	}
	s.rides = slices.DeleteFunc(s.rides, func(r *ride) bool { return r.State.Ended() && s.jobs[r.ID] == nil })
	s.tasks = slices.DeleteFunc(s.tasks, func(t *task) bool { return t.State.Ended() && s.jobs[t.ID] == nil })
}

// Load makes a new state that of a checkpoint.
func (s *State) Load(c Checkpoint) {
	var offers []*events.Offer
	for _, record := range c.Jobs {
		s.arrivals = record.Number - 1
		s.Apply(events.Event{Ride: record.Ride, Task: record.Task, Receipt: record.Receipt})
		s.jobs[record.ID()].progress().refusals = record.Refusals
		offers = append(offers, record.Offers...)
	}
	s.arrivals = c.Arrivals
	for _, v := range c.Vehicles {
		s.Apply(events.Event{Vehicle: v})
	}
	slices.SortStableFunc(offers, func(a, b *events.Offer) int { return a.ExpiresAt.Compare(b.ExpiresAt) })
	for _, o := range offers {
		s.setOffer(o.ID, o)
	}
}

// Misfits describes what is stored and not over, but has no road on this map. It is kept all the same.
func (s *State) Misfits() (misfits []string) {
	g := s.weights.Graph()
	for _, r := range s.rides {
		if !r.State.Ended() && (r.pickup.IsZero() && r.State != events.Onboard || r.dropoff.IsZero()) {
			misfits = append(misfits, "ride "+r.ID)
		}
	}
	for _, t := range s.tasks {
		if t.State.Ended() {
			continue
		}
		if _, err := s.stopsIn(new(t.Area)); err != nil {
			misfits = append(misfits, "task "+t.ID)
		}
	}
	for _, v := range s.fleet {
		if v.Destination != nil && locate.Restore(g, *v.Destination).IsZero() {
			misfits = append(misfits, "the destination of vehicle "+v.ID)
		}
	}
	return misfits
}
