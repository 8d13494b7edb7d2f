package events

import "time"

// WatchLease is how long a watch lasts after it was last asked for, or listened to.
const WatchLease = 2 * time.Minute

// WatchRequest starts a standing query for the nearest vehicles. It has To or Follow.
type WatchRequest struct {
	// To is the place to which the vehicles would drive. It is nil if Follow is given.
	To *Place `json:"to,omitempty"`
	// Follow is the id of a vehicle, with which the watch moves and which it leaves out. It is empty if To is
	// given.
	Follow string `json:"follow,omitempty" doc:"A vehicle, with which the watch moves, and which it leaves out."`
	VehicleFilter
}

// Watch is the answer of a standing query.
type Watch struct {
	// ID is given by the tracker. The watch lapses if nobody asks for it within [WatchLease].
	ID string `json:"id"`
	// Version grows with each change of the answer, so that a listener can drop an older one.
	Version uint64 `json:"version" doc:"It grows with each change of the answer."`
	// Vehicles are the whole answer, the nearest first. They are empty once the watch has Ended.
	Vehicles []NearVehicle `json:"vehicles"`
	// Ended is set in the last message of a watch that was deleted or has lapsed.
	Ended bool `json:"ended,omitempty" doc:"In a stream: the watch was deleted, or has lapsed."`
}

// Watch is where the tracker publishes a Watch whenever it changes.
func (r Region) Watch(id string) string { return r.Subject("watch", id) }
