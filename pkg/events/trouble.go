package events

import "time"

// Cause is the stable word of a [Trouble] or a [Notice]. Later releases may add causes, so show the text of an unknown one.
type Cause string

// The causes of trouble. The first three are also those of a vehicle, and of a notice that a ride has left one.
const (
	// CauseSilent is for a vehicle that gives no sign of life.
	CauseSilent Cause = "silent"
	// CauseStuck is for a vehicle that should be driving, and does not move.
	CauseStuck Cause = "stuck"
	// CauseNoWay is for a stop to which the vehicle has no open road.
	CauseNoWay Cause = "no_way"
	// CauseLate is for a promise that cannot be kept; in a notice, for a ride that another vehicle reaches much sooner.
	CauseLate Cause = "late"
	// CauseNotPickedUp is for a vehicle that arrived long ago, and has reported neither a pickup nor a no-show.
	CauseNotPickedUp Cause = "not_picked_up"
	// CausePassedDropoff is for a vehicle that was at a drop-off and has left without a word. Its driver gets a
	// notice first, and it is trouble only if that goes unanswered.
	CausePassedDropoff Cause = "passed_dropoff"
	// CauseStranded is for a ride that has lost its vehicle, and has found no other.
	CauseStranded Cause = "stranded"
)

// The further causes of notices.
const (
	// CauseCancelled is for a ride or a task that has ended before it was done.
	CauseCancelled Cause = "cancelled"
	// CauseReassigned is for a ride that a dispatcher, or the search for better plans, has given to another vehicle.
	CauseReassigned Cause = "reassigned"
	// CauseHandedBack is for a job that its driver has given up, or can no longer do, having gone offline or lost a tag.
	CauseHandedBack Cause = "handed_back"
	// CauseBreakdown is for a job whose vehicle has broken down.
	CauseBreakdown Cause = "breakdown"
	// CauseStopMoved is for a pickup or a drop-off that has moved off a closed road.
	CauseStopMoved Cause = "stop_moved"
)

// Trouble is what keeps a ride or a vehicle from getting on, and may need a dispatcher.
type Trouble struct {
	// Cause is the gravest, if there are several.
	Cause Cause `json:"cause" doc:"silent, stuck, no_way, late, not_picked_up, passed_dropoff or stranded. Later releases may add causes."`
	// Since is when the matcher found it. It starts anew if the cause changes.
	Since time.Time `json:"since"`
	// Text says the same for a person to read. Its wording may change.
	Text string `json:"text"`
}

// Notice tells a rider or a driver why something has changed that they did not ask for.
type Notice struct {
	// Cause is never empty.
	Cause Cause `json:"cause" doc:"cancelled, reassigned, handed_back, breakdown, stop_moved, silent, stuck, no_way, late or passed_dropoff. Later releases may add causes."`
	// Time is when it happened. With Cause and the job it tells one notice from another.
	Time time.Time `json:"time"`
	// Text says it for a person to read. Its wording may change.
	Text string `json:"text"`
	// Ride is the id of the ride concerned. It is empty for a task.
	Ride string `json:"ride,omitempty"`
	// Task is the id of the task concerned. It is empty for a ride.
	Task string `json:"task,omitempty"`
	// Vehicle is the one that had the job then. It is empty if none did.
	Vehicle string `json:"vehicle,omitempty"`
}
