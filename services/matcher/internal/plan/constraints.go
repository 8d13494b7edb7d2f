package plan

import (
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Constraint is a rule that an insertion must keep.
type Constraint uint8

// The constraints.
const (
	// Tags: the vehicle has all that the job needs.
	Tags Constraint = iota
	// Seats: never more riders than seats.
	Seats
	// PrivateRide: nobody shares the vehicle with a private party.
	PrivateRide
	// Reachable: there is a way to every stop.
	Reachable
	// MaxWait: the job's own pickup is in time.
	MaxWait
	// MaxDelay: its own drop-off is, or its task.
	MaxDelay
	// OtherPromise: the stops that the plan has already stay in time.
	OtherPromise
	// DetourLimit: a commuter stays in time for their destination.
	DetourLimit
)

// checks is all that an insertion must pass. Each takes constant time, by what the plan and the insertion have
// cached. A refusal names the first that fails, so the order is from the plainest cause to the subtlest.
var checks = [...]struct {
	constraint Constraint
	passes     func(*Plan, *Job, *Insertion) bool
}{
	{Tags, (*Plan).hasTags},
	{Seats, (*Plan).isLargeEnough},
	{Reachable, (*Plan).hasWay},
	{MaxWait, (*Plan).keepsWait},
	{MaxDelay, (*Plan).keepsDelay},
	{Seats, (*Plan).fitsSeats},
	{PrivateRide, (*Plan).keepsPrivacy},
	{OtherPromise, (*Plan).keepsOtherStops},
}

// passed returns how many of the checks an insertion passes before it fails one.
func (p *Plan) passed(j *Job, in *Insertion) int {
	for i := range checks {
		if !checks[i].passes(p, j, in) {
			return i
		}
	}
	return len(checks)
}

// Suits reports whether a vehicle is of the kind that the job needs, wherever it is and whatever its plan.
func (j *Job) Suits(seats int, tags []string) bool { return j.Seats <= seats && j.findsTags(tags) }

func (j *Job) findsTags(tags []string) bool {
	for _, tag := range j.Tags {
		if !slices.Contains(tags, tag) {
			return false
		}
	}
	return true
}

func (p *Plan) hasTags(j *Job, _ *Insertion) bool { return j.findsTags(p.start.Tags) }

func (p *Plan) isLargeEnough(j *Job, _ *Insertion) bool { return j.Seats <= p.start.Seats }

func (p *Plan) hasWay(_ *Job, in *Insertion) bool {
	return !p.Blocked() && max(in.first.to, in.first.from, in.last.to, in.last.from) < roadindex.Unreachable
}

func (p *Plan) keepsWait(_ *Job, in *Insertion) bool {
	return in.First == nil || in.firstAt <= p.deadline(in.First.Stop)
}

func (p *Plan) keepsDelay(_ *Job, in *Insertion) bool { return in.lastAt <= p.deadline(in.Last.Stop) }

// fitsSeats reports whether the party has room on every drive between the two gaps, by the peak load there.
func (p *Plan) fitsSeats(j *Job, in *Insertion) bool {
	return int(in.peak.Seats)+j.Seats <= p.start.Seats
}

// keepsPrivacy reports whether the party meets no private one, nor anybody if it is private itself.
func (*Plan) keepsPrivacy(j *Job, in *Insertion) bool {
	return in.peak.Private == 0 && (!j.Private || in.peak.Seats == 0)
}

// keepsOtherStops reports whether the delay after each new stop is within the slack of those that follow.
func (p *Plan) keepsOtherStops(_ *Job, in *Insertion) bool {
	return p.keepsStopsBetween(in) && p.inTime(in.lastGap, in.afterLast())
}

func (p *Plan) keepsStopsBetween(in *Insertion) bool {
	return in.First == nil || in.firstGap == in.lastGap || p.inTime(in.firstGap, in.afterFirst())
}
