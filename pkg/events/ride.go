package events

import "time"

// RideState is where a ride stands.
type RideState string

// A ride goes through the first six states in order, or ends in one of the last two.
// It searches again when an offer comes to nothing, or its vehicle hands it back.
const (
	Searching RideState = "searching"
	Offered   RideState = "offered"
	Assigned  RideState = "assigned"
	Arrived   RideState = "arrived"
	Onboard   RideState = "onboard"
	Complete  RideState = "complete"
	Cancelled RideState = "cancelled"
	Unserved  RideState = "unserved"
)

// Ended reports whether the state is final.
func (s RideState) Ended() bool { return s == Complete || s == Cancelled || s == Unserved }

// Check returns an error unless s is one of the states.
func (s RideState) Check() error {
	switch s {
	case Searching, Offered, Assigned, Arrived, Onboard, Complete, Cancelled, Unserved:
		return nil
	}
	return Invalid("%.80q is not a state of a ride", s)
}

// RideRequest is what a rider asks for.
type RideRequest struct {
	Pickup          Place     `json:"pickup"`
	Dropoff         Place     `json:"dropoff"`
	Seats           *int      `json:"seats,omitempty" doc:"1 unless given."`
	Shared          *bool     `json:"shared,omitempty" doc:"True unless given. False keeps other riders out of the vehicle."`
	Tags            []string  `json:"tags,omitempty" doc:"The vehicle must have them all."`
	PickupAt        time.Time `json:"pickup_at,omitzero" required:"false" doc:"Books ahead. Wait and delay count from then."`
	MaxWaitSeconds  *float64  `json:"max_wait_seconds,omitempty" doc:"300 unless given."`
	MaxDelaySeconds *float64  `json:"max_delay_seconds,omitempty" doc:"How much later than by a direct ride with no wait the rider may arrive; 600 unless given."`
	MaxWalkMeters   float64   `json:"max_walk_meters,omitempty" doc:"How far the rider will walk at each end, up to 1,000. Walking counts as delay."`
	Rider           string    `json:"rider,omitempty" doc:"A dispatcher may name the rider, who then sees the ride as their own."`
}

// Booking is a request for a ride. Sent again by the same caller with the same key,
// within a day, it books no second one.
type Booking struct {
	RideRequest
	IdempotencyKey string `json:"idempotency_key,omitempty"`
}

// Ride is a ride with its promises.
type Ride struct {
	ID      string    `json:"id"`
	State   RideState `json:"state" enum:"searching,offered,assigned,arrived,onboard,complete,cancelled,unserved"`
	Rider   string    `json:"rider,omitempty"`
	Vehicle string    `json:"vehicle" doc:"The vehicle that has it, or the offer for it. Empty if none does."`
	Pickup  Place     `json:"pickup" doc:"On the road."`
	Dropoff Place     `json:"dropoff" doc:"On the road."`
	Seats   int       `json:"seats"`
	Shared  bool      `json:"shared"`
	Tags    []string  `json:"tags,omitempty"`
	Walk    *Walk     `json:"walk,omitempty"`
	Pinned  bool      `json:"pinned,omitempty" doc:"A dispatcher has chosen its vehicle, which it keeps."`
	// Reserved is set while a ride for later has its vehicle, and is not yet in that vehicle's plan.
	Reserved bool `json:"reserved,omitempty" doc:"It is for later and has its vehicle, whose plan it enters within the last hour."`

	RequestedAt     time.Time `json:"requested_at"`
	PickupAt        time.Time `json:"pickup_at,omitzero" required:"false"`
	DirectSeconds   float64   `json:"direct_seconds"`
	MaxWaitSeconds  float64   `json:"max_wait_seconds"`
	MaxDelaySeconds float64   `json:"max_delay_seconds"`
	PickupBy        time.Time `json:"pickup_by" doc:"The promise."`
	DropoffBy       time.Time `json:"dropoff_by" doc:"The promise."`

	PickupETA  *time.Time `json:"pickup_eta" doc:"Null while there is no vehicle or no way. Afterwards, when it happened."`
	DropoffETA *time.Time `json:"dropoff_eta" doc:"As pickup_eta."`
	Late       bool       `json:"late,omitempty" doc:"A promise cannot be kept, or was not."`
	Renewed    bool       `json:"renewed,omitempty" doc:"It has a later promise than its first, as it lost its vehicle or a dispatcher chose another."`

	ArrivedAt  time.Time `json:"arrived_at,omitzero" required:"false"`
	PickedUpAt time.Time `json:"picked_up_at,omitzero" required:"false"`
	EndedAt    time.Time `json:"ended_at,omitzero" required:"false"`
	Reason     string    `json:"reason,omitempty" doc:"Why it was cancelled or went unserved."`
}

// Walk is the way on foot at each end of a ride. Its points are chosen with the vehicle, and then stay.
type Walk struct {
	MaxMeters   float64   `json:"max_meters"`
	Origin      Place     `json:"origin" doc:"As it was booked."`
	Destination Place     `json:"destination" doc:"As it was booked."`
	ToPickup    Stroll    `json:"to_pickup"`
	FromDropoff Stroll    `json:"from_dropoff"`
	ThereAt     time.Time `json:"there_at,omitzero" required:"false" doc:"When the rider is expected at the pickup, once the points are settled."`
}

// Stroll is one way on foot.
type Stroll struct {
	Meters  float64 `json:"meters"`
	Seconds float64 `json:"seconds"`
}

// VisibleTo reports whether a caller may know of the ride.
func (r *Ride) VisibleTo(c Caller) bool {
	return c.Drives(r.Vehicle) || c.Role == Rider && c.ID == r.Rider
}

// Step is a driver's word that they have arrived, picked up or dropped off.
type Step struct {
	ID string `json:"id"`
	StepDetails
}

// StepDetails may go with a step.
type StepDetails struct {
	Time time.Time `json:"time,omitzero" required:"false" doc:"When it happened, for an app that was offline. Now, unless given."`
}

// Cancellation ends a ride before its pickup. From its driver it hands the ride back
// for another vehicle; once they have arrived, it reports that the rider did not show.
type Cancellation struct {
	ID string `json:"id"`
	CancellationDetails
}

// CancellationDetails may go with a cancellation.
type CancellationDetails struct {
	Reason  string    `json:"reason,omitempty"`
	IfState RideState `json:"if_state,omitempty" doc:"Cancel only if the ride is still in this state, and else answer 409."`
}

// Assignment is a dispatcher's own choice of a vehicle for a ride that has not been picked up.
type Assignment struct {
	ID string `json:"id"`
	AssignmentDetails
}

// AssignmentDetails say which vehicle.
type AssignmentDetails struct {
	Vehicle string `json:"vehicle"`
	Force   bool   `json:"force,omitempty" doc:"If the vehicle cannot keep this ride's promise, make a later one. Those to other riders always hold."`
}

// RideQuery asks for the rides that the caller may see, the newest first.
type RideQuery struct {
	State   []RideState `json:"state,omitempty" query:"state" doc:"Any of these."`
	Vehicle string      `json:"vehicle,omitempty" query:"vehicle"`
	Rider   string      `json:"rider,omitempty" query:"rider"`
	Since   time.Time   `json:"since,omitzero" query:"since" doc:"Requested at or after this."`
	Until   time.Time   `json:"until,omitzero" query:"until" doc:"Requested before this."`
	Page
}

// RideList is a page of rides.
type RideList struct {
	Rides []Ride `json:"rides"`
	Next  string `json:"next" doc:"The cursor of the next page. Empty on the last."`
}
