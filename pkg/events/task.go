package events

import (
	"encoding/json"
	"slices"
	"time"
)

// Area is a circle or a polygon. A route passes through it if one of its junctions lies in it.
type Area struct {
	// Center is the middle of a circle, and need not lie on a road. It is nil for a polygon.
	Center *Place `json:"center,omitempty"`
	// RadiusMeters is a circle's, in a straight line, from 0 up. It is needed with Center, and nil for a
	// polygon.
	RadiusMeters *float64 `json:"radius_meters,omitempty"`
	// Polygon is a GeoJSON Polygon or MultiPolygon, bare or as a Feature. It is empty or null for a circle; an
	// area with both is refused.
	Polygon json.RawMessage `json:"polygon,omitempty" doc:"GeoJSON, instead of center and radius_meters."`
}

// TaskState is where a task stands.
type TaskState string

// A task searches while it lacks workers, is offered while some vehicle is being asked, and is
// assigned once it has them all. The last three states are final.
const (
	TaskSearching TaskState = "searching"
	TaskOffered   TaskState = "offered"
	TaskAssigned  TaskState = "assigned"
	TaskComplete  TaskState = "complete"
	TaskCancelled TaskState = "cancelled"
	TaskExpired   TaskState = "expired"
)

// Ended reports whether the state is final.
func (s TaskState) Ended() bool { return s == TaskComplete || s == TaskCancelled || s == TaskExpired }

// Event returns the type of an event that leaves a task in the state.
func (s TaskState) Event() EventType { return EventType("task." + s) }

// TaskRequest asks for something to be done inside an area.
type TaskRequest struct {
	// Area is where the task can be done, and is needed. It must hold from 1 to 20,000 junctions at which a
	// vehicle may stop, and its polygon may take 64 KiB.
	Area Area `json:"area"`
	// Title is what the workers are shown, in up to 256 bytes. It may be empty.
	Title string `json:"title,omitempty"`
	// Deadline is when the work must be finished, up to a year ahead. Zero means in an hour, and a time in the
	// past is refused.
	Deadline time.Time `json:"deadline,omitzero" required:"false" doc:"By when it must be done; in an hour unless given."`
	// DwellSeconds is how long the work takes, up to a day. Zero means that passing by is enough.
	DwellSeconds float64 `json:"dwell_seconds,omitempty" doc:"How long it takes."`
	// Workers is how many different vehicles are each to do the task, from 1 to 50. Nil means 1.
	Workers *int `json:"workers,omitempty" doc:"How many vehicles are each to do it; 1 unless given."`
	// Tags are what a worker's vehicle must be able to do. With none, any vehicle will do.
	Tags []string `json:"tags,omitempty" doc:"A vehicle must have them all."`
}

// Posting is to a task what a Booking is to a ride.
type Posting struct {
	TaskRequest
	// IdempotencyKey is as in a [Booking]. If it is empty, each posting makes a task.
	IdempotencyKey string `json:"idempotency_key,omitempty"`
}

// Task is work for vehicles that pass an area anyway.
type Task struct {
	// ID is given by the matcher, and never changes.
	ID string `json:"id"`
	// State is where the task stands. It goes back to searching if a worker gives up their part.
	State TaskState `json:"state" enum:"searching,offered,assigned,complete,cancelled,expired"`
	// Title is the request's, and may be empty.
	Title string `json:"title"`
	// Area is the request's. A centre that was given as a node has its position too.
	Area Area `json:"area"`
	// Deadline is the request's, or else an hour after CreatedAt. The task then expires, and keeps the results
	// that it has.
	Deadline time.Time `json:"deadline"`
	// DwellSeconds is how long the work takes. It is 0 by default.
	DwellSeconds float64 `json:"dwell_seconds"`
	// Workers is how many results complete the task, and at least 1.
	Workers int `json:"workers"`
	// Tags are what a worker's vehicle must have. They are nil if any vehicle will do.
	Tags []string `json:"tags,omitempty"`

	// Vehicles are the ids of those who took the task, whether or not they are done. One who gives up is taken
	// off.
	Vehicles []string `json:"vehicles" doc:"The ids of the vehicles that have taken it."`
	// Results come in the order in which they were handed in. A driver sees only their own.
	Results []TaskResult `json:"results"`
	// Result is the latest of the Results that the caller may see. It is empty before the first, or if that
	// worker sent none.
	Result json.RawMessage `json:"result,omitempty" doc:"The latest of the results."`

	// CreatedAt is when the matcher took the posting, by its own clock.
	CreatedAt time.Time `json:"created_at"`
	// EndedAt is when the task was completed or cancelled, or expired. It is zero before that.
	EndedAt time.Time `json:"ended_at,omitzero" required:"false"`
}

// TaskResult is what one worker has handed in.
type TaskResult struct {
	// Vehicle is the worker's id, also if a dispatcher handed the result in for them.
	Vehicle string `json:"vehicle"`
	// Time is when the matcher took the result, by its own clock.
	Time time.Time `json:"time"`
	// Result is the JSON that was sent. It is empty if none was.
	Result json.RawMessage `json:"result,omitempty"`
}

// DoneBy reports whether a vehicle has handed in its result.
func (t *Task) DoneBy(vehicle string) bool {
	return slices.ContainsFunc(t.Results, func(r TaskResult) bool { return r.Vehicle == vehicle })
}

// ShownTo returns the task as a caller may see it: a driver sees no other driver's result.
func (t Task) ShownTo(c Caller) Task {
	if c.RunsFleet() {
		return t
	}
	t.Results = slices.DeleteFunc(slices.Clone(t.Results), func(r TaskResult) bool { return !c.Drives(r.Vehicle) })
	t.Result = nil
	if len(t.Results) > 0 {
		t.Result = t.Results[0].Result
	}
	return t
}

// TaskStep completes one worker's part of a task, or cancels it. A driver's cancellation, or
// one that names a vehicle, gives up that part alone, and it is offered to another.
type TaskStep struct {
	// ID is the task's, and is needed. A task that a driver neither has nor is offered is [CodeNotFound].
	ID string `json:"id"`
	TaskStepDetails
	// IdempotencyKey is any text of up to 256 bytes. A repeat with the same key gets the first answer, and changes
	// nothing. If it is empty, a repeat is out of turn.
	IdempotencyKey string `json:"idempotency_key,omitempty"`
}

// TaskStepDetails may go with a step of a task.
type TaskStepDetails struct {
	// Result is any JSON of up to 16 KiB, and may be empty. A cancellation ignores it.
	Result json.RawMessage `json:"result,omitempty" doc:"Any JSON, of at most 16 KiB."`
	// Vehicle says whose part is meant. Empty means a driver's own. From a dispatcher it means the first open
	// part on completing, and the whole task on cancelling.
	Vehicle string `json:"vehicle,omitempty" doc:"For a dispatcher: whose part is meant. To complete, the first that is open unless given."`
	// Time is when it happened, for an app that was offline. Zero, or a time in the future, means now.
	Time time.Time `json:"time,omitzero" required:"false" doc:"When it happened, for an app that was offline. Now, unless given."`
}

// TaskQuery asks for tasks, the newest first.
type TaskQuery struct {
	// State keeps the tasks that are in any of these states. Empty means all.
	State []TaskState `json:"state,omitempty" query:"state" enum:"searching,offered,assigned,complete,cancelled,expired" doc:"Any of these."`
	Page
}

// TaskList is a page of tasks.
type TaskList struct {
	// Tasks come the newest first. With none the list is empty, and not nil.
	Tasks []Task `json:"tasks"`
	// Next is the [Page.Cursor] of the next page. It is empty on the last.
	Next string `json:"next" doc:"The cursor of the next page. Empty on the last."`
}
