package events

import "time"

// DispatchLog is the name of the log of a region's vehicles, rides, tasks and offers. Each of
// its records is a JSON array of the events that were stored together.
const DispatchLog = "dispatch"

// CheckpointLog is the name of the log whose last record is the state that the dispatch log had
// led to, up to its sequence "through". It is JSON, compressed with Zstandard.
const CheckpointLog = "checkpoint"

// Event is a fact. It holds all that it changed, each thing whole and as it stood
// afterwards, so that applying it takes no decision.
type Event struct {
	// Type says what happened. Later releases may add types, so go by the fields that are set.
	Type EventType `json:"type"`
	// Time is when the matcher decided it. Events that were stored together may share one.
	Time time.Time `json:"time"`
	// Ride is nil unless the event changed a ride.
	Ride *Ride `json:"ride,omitempty"`
	// Task is nil unless the event changed a task.
	Task *Task `json:"task,omitempty"`
	// Vehicle is nil unless the event changed a vehicle's settings, plan or fences. It has no position.
	Vehicle *Vehicle `json:"vehicle,omitempty"`
	// Offer is nil unless the event opened or ended an offer.
	Offer *Offer `json:"offer,omitempty"`
	// Crossing is nil unless a vehicle entered or left a fence.
	Crossing *Crossing `json:"crossing,omitempty"`
	// Receipt is set in the log, on the first event of a request with an idempotency key. The streams of the
	// HTTP API leave it out.
	Receipt *Receipt `json:"receipt,omitempty" hidden:"true"`
	// Step is the same for a step of a ride or a task, on the last of its events. It has the answer too.
	Step *Receipt `json:"step,omitempty" hidden:"true"`
}

// VehicleID returns the vehicle that the event concerns, if any.
func (e *Event) VehicleID() string {
	switch {
	case e.Vehicle != nil:
		return e.Vehicle.ID
	case e.Offer != nil:
		return e.Offer.Vehicle
	case e.Ride != nil:
		return e.Ride.Vehicle
	}
	return ""
}

// EventType says what happened. For most it is "ride." or "task.", and the state that it leads to.
type EventType string

// The types of event besides those of the states.
const (
	// Snapshot is in no log: it is the state with which the stream of one thing begins.
	Snapshot EventType = "snapshot"
	// Gap is in no log either: it tells a stream that resumes that the log no longer holds all that it missed.
	Gap EventType = "gap"
	// RideRevised gives a ride new ETAs.
	RideRevised EventType = "ride.revised"
	// RideLate says that a promise can no longer be kept.
	RideLate EventType = "ride.late"
	// RideMoved gives a ride another vehicle.
	RideMoved EventType = "ride.moved"
	// RideTrouble says that a ride is in trouble, for another cause than before, or no longer.
	RideTrouble EventType = "ride.trouble"
	// TransferOffered and TransferEnded open and end an offer for a ride that keeps its vehicle meanwhile.
	TransferOffered EventType = "transfer.offered"
	TransferEnded   EventType = "transfer.ended"
	// VehicleReplanned changes a vehicle's plan. The events that follow say what that means for rides and tasks.
	VehicleReplanned EventType = "vehicle.replanned"
	// VehicleUpdated gives a vehicle new settings, or begins or ends a commuter's journey.
	VehicleUpdated EventType = "vehicle.updated"
	// VehicleSent sets or clears the place to which an idle vehicle is asked to go.
	VehicleSent EventType = "vehicle.sent"
	// VehicleTrouble is RideTrouble for a vehicle.
	VehicleTrouble EventType = "vehicle.trouble"
	// VehicleAsked has a notice for the driver, and changes nothing else.
	VehicleAsked EventType = "vehicle.asked"
	// VehicleRemoved deletes a vehicle.
	VehicleRemoved EventType = "vehicle.removed"
	// FenceEnter and FenceLeave have a Crossing.
	FenceEnter EventType = "fence.enter"
	FenceLeave EventType = "fence.leave"
)

// Event returns the type of the event by which a ride enters the state.
func (s RideState) Event() EventType { return EventType("ride." + s) }

// Receipt remembers the idempotency key of the request that caused an event.
type Receipt struct {
	// Key is the caller's role and id and their key, between spaces, so that two callers may use the same key.
	Key string `json:"key"`
	// Request is a digest of the request, by which a repeat is told from a key that is reused.
	Request string `json:"request"`
	// Ride is the answer to a step of a ride. It is nil for any other request.
	Ride *Ride `json:"ride,omitempty"`
	// Task is the answer to a step of a task. It is nil for any other request.
	Task *Task `json:"task,omitempty"`
}
