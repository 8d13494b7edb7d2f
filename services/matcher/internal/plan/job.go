// Package plan is the arithmetic of pooling: when a vehicle reaches each of its stops,
// what that costs, and where a further job fits best without breaking a constraint.
//
// A [Job] and its [Stop]s say what is to be done, and hold no travel times: they stand whatever the traffic.
// Under one set of weights a job is a [Request], and a stop a [Waypoint]. A [Plan] is one vehicle's
// waypoints with their times. A [Planner] finds the cheapest [Insertion] of a request that passes every
// check in constraints.go, or says which [Constraint] keeps it out.
package plan

import "github.com/hailway/hailway/pkg/roadindex"

// Kind is what happens at a stop.
type Kind uint8

// The kinds of stop.
const (
	Pickup Kind = iota
	Dropoff
	// Task is where a task is done. It takes no seat.
	Task
	// Destination is where a commuter's journey ends. It belongs to no job.
	Destination
)

// Stop is a place that a vehicle must reach in time. It does not change once it has a Job, or is in a plan.
type Stop struct {
	Kind Kind
	Job  *Job // nil for a stop that the vehicle makes for its own sake
	// A vehicle that comes before Earliest waits. Promise is the latest time, as the rider was told it;
	// a plan keeps the deadline that its Margin makes of that.
	Earliest, Promise Instant
	Dwell             roadindex.Millis
	// Walk is how long the party walks to a pickup, or from a drop-off.
	Walk  roadindex.Millis
	Place roadindex.Place
}

// Job is work for one vehicle. It does not change once made.
type Job struct {
	ID   string
	Tags []string // that the vehicle must have
	Party

	// A party is taken from any of the pickups to any of the drop-offs. A task is done at any of its sites.
	pickups, dropoffs, sites []*Stop
}

// Party is the riders of a job.
type Party struct {
	Seats   int
	Private bool
	// Due is when they would arrive with no wait and no detour. Delay counts from then.
	Due Instant
}

// NewRide returns the job to carry a party. The first stop at each end is the one to which the others are near.
func NewRide(id string, tags []string, party Party, pickups, dropoffs []*Stop) *Job {
	j := &Job{ID: id, Tags: tags, Party: party, pickups: pickups, dropoffs: dropoffs}
	j.own(pickups, Pickup)
	j.own(dropoffs, Dropoff)
	return j
}

// NewTask returns the job to make any one of the stops, of which there must be one at least.
func NewTask(id string, tags []string, sites []*Stop) *Job {
	j := &Job{ID: id, Tags: tags, sites: sites}
	j.own(sites, Task)
	return j
}

func (j *Job) own(stops []*Stop, kind Kind) {
	for _, s := range stops {
		s.Job, s.Kind = j, kind
	}
}

// Load is who is aboard a vehicle.
type Load struct {
	Seats   int16
	Private int16 // how many of the parties ride privately
}

// With returns the load once a party has got in.
func (l Load) With(p Party) Load { return l.change(p, 1) }

func (l Load) change(p Party, sign int16) Load {
	l.Seats += sign * int16(p.Seats)
	if p.Private {
		l.Private += sign
	}
	return l
}

// after returns the load once a stop is made.
func (l Load) after(s *Stop) Load {
	switch s.Kind {
	case Pickup:
		return l.change(s.Job.Party, 1)
	case Dropoff:
		return l.change(s.Job.Party, -1)
	case Task, Destination:
	}
	return l
}

// Free returns how many of so many seats are left for another party. A private ride leaves none.
func (l Load) Free(seats int) int {
	if l.Private > 0 {
		return 0
	}
	return seats - int(l.Seats)
}

// peak returns the greater of two loads, in each respect.
func (l Load) peak(other Load) Load {
	return Load{max(l.Seats, other.Seats), max(l.Private, other.Private)}
}
