package events

import "time"

// WatchLease is how long a watch lasts after it was last asked for, or listened to.
const WatchLease = 2 * time.Minute

// WatchRequest starts a standing query for the nearest vehicles. It has To or Follow.
type WatchRequest struct {
	To     *Place `json:"to,omitempty"`
	Follow string `json:"follow,omitempty" doc:"A vehicle, with which the watch moves, and which it leaves out."`
	VehicleFilter
}

// Watch is the answer of a standing query.
type Watch struct {
	ID       string        `json:"id"`
	Version  uint64        `json:"version" doc:"It grows with each change of the answer."`
	Vehicles []NearVehicle `json:"vehicles"`
	Ended    bool          `json:"ended,omitempty" doc:"In a stream: the watch was deleted, or has lapsed."`
}

// Watch is where the tracker publishes a Watch whenever it changes.
func (r Region) Watch(id string) string { return r.Subject("watch", id) }
