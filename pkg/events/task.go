package events

import (
	"encoding/json"
	"slices"
	"time"
)

// Area is a circle or a polygon. A route passes through it if one of its junctions lies in it.
type Area struct {
	Center       *Place          `json:"center,omitempty"`
	RadiusMeters *float64        `json:"radius_meters,omitempty"`
	Polygon      json.RawMessage `json:"polygon,omitempty" doc:"GeoJSON, instead of center and radius_meters."`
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
	Area         Area      `json:"area"`
	Title        string    `json:"title,omitempty"`
	Deadline     time.Time `json:"deadline,omitzero" required:"false" doc:"By when it must be done; in an hour unless given."`
	DwellSeconds float64   `json:"dwell_seconds,omitempty" doc:"How long it takes."`
	Workers      *int      `json:"workers,omitempty" doc:"How many vehicles are each to do it; 1 unless given."`
	Tags         []string  `json:"tags,omitempty" doc:"A vehicle must have them all."`
}

// Posting is to a task what a Booking is to a ride.
type Posting struct {
	TaskRequest
	IdempotencyKey string `json:"idempotency_key,omitempty"`
}

// Task is work for vehicles that pass an area anyway.
type Task struct {
	ID           string    `json:"id"`
	State        TaskState `json:"state" enum:"searching,offered,assigned,complete,cancelled,expired"`
	Title        string    `json:"title"`
	Area         Area      `json:"area"`
	Deadline     time.Time `json:"deadline"`
	DwellSeconds float64   `json:"dwell_seconds"`
	Workers      int       `json:"workers"`
	Tags         []string  `json:"tags,omitempty"`

	Vehicles []string        `json:"vehicles" doc:"Those who took it."`
	Results  []TaskResult    `json:"results"`
	Result   json.RawMessage `json:"result,omitempty" doc:"The latest of the results."`

	CreatedAt time.Time `json:"created_at"`
	EndedAt   time.Time `json:"ended_at,omitzero" required:"false"`
}

// TaskResult is what one worker has handed in.
type TaskResult struct {
	Vehicle string          `json:"vehicle"`
	Time    time.Time       `json:"time"`
	Result  json.RawMessage `json:"result,omitempty"`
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
	ID string `json:"id"`
	TaskStepDetails
}

// TaskStepDetails may go with a step of a task.
type TaskStepDetails struct {
	Result  json.RawMessage `json:"result,omitempty" doc:"Any JSON, of at most 16 KiB."`
	Vehicle string          `json:"vehicle,omitempty" doc:"For a dispatcher: whose part is meant. To complete, the first that is open unless given."`
}

// TaskQuery asks for tasks, the newest first.
type TaskQuery struct {
	State []TaskState `json:"state,omitempty" query:"state" enum:"searching,offered,assigned,complete,cancelled,expired" doc:"Any of these."`
	Page
}

// TaskList is a page of tasks.
type TaskList struct {
	Tasks []Task `json:"tasks"`
	Next  string `json:"next" doc:"The cursor of the next page. Empty on the last."`
}
