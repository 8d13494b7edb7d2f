package tasks

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

const maxResultBytes = 16 << 10

// Edit returns a copy of the stored task, to be changed and handed to Event.
func (t *Task) Edit() *events.Task {
	next := *t.Task
	next.Vehicles, next.Results = slices.Clone(next.Vehicles), slices.Clone(next.Results)
	return &next
}

// Event returns the event that leaves a task as next, with so many open offers, and sets its state by that.
func Event(next *events.Task, offers int) events.Event {
	switch {
	case next.State.Ended():
	case len(next.Vehicles) == next.Workers:
		next.State = events.TaskAssigned
	case offers > 0:
		next.State = events.TaskOffered
	default:
		next.State = events.TaskSearching
	}
	return events.Event{Type: next.State.Event(), Task: next}
}

// WithWorker returns a copy of the task that a vehicle has taken.
func (t *Task) WithWorker(vehicle string) *events.Task {
	next := t.Edit()
	next.Vehicles = append(next.Vehicles, vehicle)
	return next
}

// WithoutWorker returns a copy of the task that a vehicle has given up.
func (t *Task) WithoutWorker(vehicle string) *events.Task {
	next := t.Edit()
	next.Vehicles = slices.DeleteFunc(next.Vehicles, func(id string) bool { return id == vehicle })
	return next
}

// CheckResult returns an error for a result that is too large.
func CheckResult(result json.RawMessage) error {
	if len(result) > maxResultBytes {
		return events.Invalid("the result has %d bytes, and may have %d", len(result), maxResultBytes)
	}
	return nil
}

// WithResult returns a copy of the task with one worker's result. With the last of them it is complete.
func (t *Task) WithResult(vehicle string, result json.RawMessage, at time.Time) *events.Task {
	next := t.Edit()
	next.Results, next.Result = append(next.Results, events.TaskResult{Vehicle: vehicle, Time: at, Result: result}), result
	if len(next.Results) == next.Workers {
		next.State, next.EndedAt = events.TaskComplete, at
	}
	return next
}

// Working returns the vehicles that have taken the task, and have yet to hand in their results.
func (t *Task) Working() []string { return slices.DeleteFunc(slices.Clone(t.Vehicles), t.DoneBy) }
