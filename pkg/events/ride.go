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
	// Pickup is where the rider gets in. It is needed, and is put on the nearest road where a vehicle may
	// stop: with none within 250 m the error is [CodeOffMap].
	Pickup Place `json:"pickup"`
	// Dropoff is where the rider gets out, found as Pickup is. If no road leads there from the pickup, the
	// error is [CodeNoRoute].
	Dropoff Place `json:"dropoff"`
	// Seats is the size of the party, from 1 to 100. Nil means 1.
	Seats *int `json:"seats,omitempty" doc:"1 unless given."`
	// Shared lets other riders into the vehicle. Nil means true.
	Shared *bool `json:"shared,omitempty" doc:"True unless given. False keeps other riders out of the vehicle."`
	// Tags are what the vehicle must be able to do: up to 32, of 1 to 64 bytes each. With none, any vehicle
	// will do.
	Tags []string `json:"tags,omitempty" doc:"The vehicle must have them all."`
	// PickupAt books ahead, by up to a year, and wait and delay count from it. Zero means now, and so does a
	// time up to a minute in the past; an earlier one is refused.
	PickupAt time.Time `json:"pickup_at,omitzero" required:"false" doc:"Books ahead. Wait and delay count from then."`
	// MaxWaitSeconds is the longest wait for the pickup, up to a day. Nil means 300, and 0 allows no wait.
	MaxWaitSeconds *float64 `json:"max_wait_seconds,omitempty" doc:"300 unless given."`
	// MaxDelaySeconds is how much later than by a direct ride with no wait the rider may arrive, up to a day.
	// Nil means 600, or 300 more than the wait if that is longer. The wait is part of the delay.
	MaxDelaySeconds *float64 `json:"max_delay_seconds,omitempty" doc:"How much later than by a direct ride with no wait the rider may arrive. Unless given it is 600, or 300 more than the wait if that is longer."`
	// MaxWalkMeters is how far the rider will walk at each end, up to 1,000. Zero means from door to door.
	// Walking counts as delay.
	MaxWalkMeters float64 `json:"max_walk_meters,omitempty" doc:"How far the rider will walk at each end, up to 1,000. Walking counts as delay."`
	// Rider is the id of the rider, who then sees the ride as their own. Empty means the caller if that is a
	// rider, and otherwise nobody. A rider may name no other.
	Rider string `json:"rider,omitempty" doc:"A dispatcher may name the rider, who then sees the ride as their own."`
}

// Booking is a request for a ride. Sent again by the same caller with the same key,
// within a day, it books no second one.
type Booking struct {
	RideRequest
	// IdempotencyKey is any text of up to 256 bytes. If it is empty, each booking makes a ride. The same key
	// with a different request is [CodeKeyReused].
	IdempotencyKey string `json:"idempotency_key,omitempty"`
}

// Ride is a ride with its promises.
type Ride struct {
	// ID is given by the matcher, and never changes.
	ID string `json:"id"`
	// State is where the ride stands. It can go back to [Searching] until the pickup.
	State RideState `json:"state" enum:"searching,offered,assigned,arrived,onboard,complete,cancelled,unserved"`
	// Rider is whose ride it is. It is empty if a dispatcher booked it and named nobody.
	Rider string `json:"rider,omitempty"`
	// Vehicle has the ride, or the offer for it. It is empty while the ride searches, and if it ended without
	// one. During an offer of a transfer it is still the old vehicle.
	Vehicle string `json:"vehicle" doc:"The vehicle that has it, or the offer for it. Empty if none does."`
	// Pickup is the place on the road where the rider gets in. With a Walk it can move until a vehicle has
	// taken the ride.
	Pickup Place `json:"pickup" doc:"On the road, where a vehicle may stop."`
	// Dropoff is the place on the road where the rider gets out. It can move as Pickup can.
	Dropoff Place `json:"dropoff" doc:"On the road, where a vehicle may stop."`
	// Seats is the size of the party, and at least 1.
	Seats int `json:"seats"`
	// Shared is false for a private ride, which has the vehicle to itself.
	Shared bool `json:"shared"`
	// Tags are what the vehicle must have. They are nil if any vehicle will do.
	Tags []string `json:"tags,omitempty"`
	// Walk is nil unless the rider offered to walk.
	Walk *Walk `json:"walk,omitempty"`
	// Pinned is set once a dispatcher has chosen the vehicle, and the search then leaves the ride with it. It
	// is cleared if the ride has to search again.
	Pinned bool `json:"pinned,omitempty" doc:"A dispatcher has chosen its vehicle, which it keeps."`
	// Reserved is set on a ride that a dispatcher has assigned more than an hour before its PickupAt. The ride
	// is [Assigned] and Pinned, but enters the vehicle's plan only in the last hour, which clears this. Until
	// then it keeps the vehicle even if that goes offline.
	Reserved bool `json:"reserved,omitempty" doc:"A dispatcher has assigned it over an hour ahead. It enters the vehicle's plan in the last hour, and until then keeps the vehicle even if that goes offline."`

	// RequestedAt is when the matcher took the booking, by its own clock.
	RequestedAt time.Time `json:"requested_at"`
	// PickupAt is the time for which the ride was booked ahead. It is zero for a ride wanted at once.
	PickupAt time.Time `json:"pickup_at,omitzero" required:"false"`
	// DirectSeconds is the drive from the pickup to the drop-off with no other stop, as it was timed at the
	// booking. Later traffic does not change it.
	DirectSeconds float64 `json:"direct_seconds"`
	// MaxWaitSeconds is the request's, or 300 if that had none.
	MaxWaitSeconds float64 `json:"max_wait_seconds"`
	// MaxDelaySeconds is the request's, or its default.
	MaxDelaySeconds float64 `json:"max_delay_seconds"`
	// PickupBy is the latest pickup that the rider is promised: MaxWaitSeconds after PickupAt, or else after
	// RequestedAt. It moves only when the ride is Renewed. A ride with no vehicle by then ends [Unserved].
	PickupBy time.Time `json:"pickup_by" doc:"The latest pickup that is promised: max_wait_seconds after pickup_at, or else after the booking. It moves only when the ride is renewed."`
	// DropoffBy is the latest arrival that the rider is promised, any walk included: DirectSeconds and
	// MaxDelaySeconds after the wait begins. A pickup before PickupAt brings it forward.
	DropoffBy time.Time `json:"dropoff_by" doc:"The latest arrival that is promised, any walk included: direct_seconds and max_delay_seconds after pickup_at, or else after the booking."`

	// PickupETA is when the pickup is expected, and afterwards when it happened. It is nil while no plan has
	// the ride or there is no way, and once the ride is cancelled or unserved.
	PickupETA *time.Time `json:"pickup_eta" doc:"When the pickup is expected, and afterwards when it happened. Null while no plan has the ride, or there is no way."`
	// DropoffETA is to the drop-off what PickupETA is to the pickup. It leaves out any walk from there.
	DropoffETA *time.Time `json:"dropoff_eta" doc:"When the drop-off is expected, and afterwards when it happened. Null when pickup_eta is."`
	// Late is set while an ETA is past its promise or there is no way, and on a ride that was completed late.
	// It is cleared if the vehicle catches up.
	Late bool `json:"late,omitempty" doc:"A promise cannot be kept, or was not."`
	// Renewed is set for good once the ride has a later promise than its first: it lost its vehicle and no
	// other could keep that one, or a dispatcher forced it on a vehicle.
	Renewed bool `json:"renewed,omitempty" doc:"It has a later promise than its first, as it lost its vehicle or a dispatcher chose another."`
	// Trouble is nil while the ride gets on, and once it has ended.
	Trouble *Trouble `json:"trouble,omitempty" doc:"What keeps it from getting on, and may need a dispatcher."`
	// Notice is the last that the rider was given. It is nil if there has been none.
	Notice *Notice `json:"notice,omitempty" doc:"Why it last lost its vehicle, or a stop of it moved."`
	// Rescues counts the times that it has left a vehicle that was silent, stuck, boxed in, far too late or broken down.
	Rescues int `json:"rescues,omitempty" doc:"How often it has left a vehicle that was silent, stuck, boxed in, far too late or broken down."`

	// ArrivedAt is when the driver reported being at the pickup. It is zero before that, and again if the ride
	// goes back to searching.
	ArrivedAt time.Time `json:"arrived_at,omitzero" required:"false"`
	// NoShowFrom is from when the driver's cancellation is a no-show; before it, the ride searches again. It is zero
	// until the driver has arrived, and for a rider who asked to leave at once from their door.
	NoShowFrom time.Time `json:"no_show_from,omitzero" required:"false" doc:"From when the driver's cancel is a no-show; before it, the ride searches again. Absent if it is one at once."`
	// PickedUpAt is when the rider got in. It is zero before that.
	PickedUpAt time.Time `json:"picked_up_at,omitzero" required:"false"`
	// EndedAt is when the ride was completed, cancelled or given up as unserved. It is zero before that.
	EndedAt time.Time `json:"ended_at,omitzero" required:"false"`
	// Reason says, for a person to read, why the ride was cancelled or went unserved. It is empty in every
	// other state.
	Reason string `json:"reason,omitempty" doc:"Why it was cancelled or went unserved."`
}

// Walk is the way on foot at each end of a ride. Its points are chosen with the vehicle, and then stay.
type Walk struct {
	// MaxMeters is the request's limit for each end. It is above 0.
	MaxMeters float64 `json:"max_meters"`
	// Origin is where the rider sets out, as it was booked. It need not lie on a road.
	Origin Place `json:"origin" doc:"Where the rider sets out, as it was booked."`
	// Destination is where the rider is going, as it was booked. It need not lie on a road.
	Destination Place `json:"destination" doc:"Where the rider is going, as it was booked."`
	// ToPickup is the walk from Origin. It is zero until a vehicle is found, and for a pickup at the door.
	ToPickup Stroll `json:"to_pickup"`
	// FromDropoff is the walk to Destination. It is zero until a vehicle is found, and for a drop-off at the
	// door.
	FromDropoff Stroll `json:"from_dropoff"`
	// ThereAt is when the rider is expected at the pickup. It is zero until a vehicle has taken the ride,
	// which settles the points.
	ThereAt time.Time `json:"there_at,omitzero" required:"false" doc:"When the rider is expected at the pickup, once the points are settled."`
}

// Stroll is one way on foot.
type Stroll struct {
	// Meters is the length of the walk, rounded down to a tenth. It is 0 at the door.
	Meters float64 `json:"meters"`
	// Seconds is the time that the walk takes. It is 0 at the door.
	Seconds float64 `json:"seconds"`
}

// VisibleTo reports whether a caller may know of the ride.
func (r *Ride) VisibleTo(c Caller) bool {
	return c.Drives(r.Vehicle) || c.Role == Rider && c.ID == r.Rider
}

// Step is a driver's word that they have arrived, picked up or dropped off.
type Step struct {
	// ID is the ride's, and is needed. A ride of another driver is [CodeNotFound].
	ID string `json:"id"`
	StepDetails
	// IdempotencyKey is any text of up to 256 bytes. A repeat with the same key gets the first answer, and changes
	// nothing. If it is empty, a repeat is out of turn.
	IdempotencyKey string `json:"idempotency_key,omitempty"`
}

// StepDetails may go with a step.
type StepDetails struct {
	// Time is when it happened, for an app that was offline. Zero, or a time in the future, means now. A time
	// before the ride's last step counts as that step's.
	Time time.Time `json:"time,omitzero" required:"false" doc:"When it happened, for an app that was offline. Now, unless given."`
}

// Cancellation ends a ride before its pickup. From its driver it hands the ride back
// for another vehicle; once they have arrived, it reports that the rider did not show.
type Cancellation struct {
	// ID is the ride's, and is needed. A ride that the caller may not see is [CodeNotFound].
	ID string `json:"id"`
	CancellationDetails
	// IdempotencyKey is any text of up to 256 bytes. A repeat with the same key gets the first answer, and changes
	// nothing. If it is empty, a repeat is out of turn.
	IdempotencyKey string `json:"idempotency_key,omitempty"`
}

// CancellationDetails may go with a cancellation.
type CancellationDetails struct {
	// Reason is text of up to 256 bytes for [Ride.Reason]. If it is empty, that says who cancelled. It is not
	// kept when a driver hands the ride back.
	Reason string `json:"reason,omitempty" doc:"Up to 256 bytes. Unless given, the ride's reason says who cancelled."`
	// IfState has the call refused with a 409 unless the ride is still in this state. Empty means any state
	// before the pickup.
	IfState RideState `json:"if_state,omitempty" doc:"Cancel only if the ride is still in this state, and else answer 409."`
	// Time is when it happened, for an app that was offline. Zero, or a time in the future, means now.
	Time time.Time `json:"time,omitzero" required:"false" doc:"When it happened, for an app that was offline. Now, unless given."`
}

// Abort is a dispatcher's word that a ride ends as cancelled, in whatever open state it is.
type Abort struct {
	// ID is the ride's, and is needed.
	ID string `json:"id"`
	AbortDetails
	// IdempotencyKey is any text of up to 256 bytes. A repeat with the same key gets the first answer, and changes
	// nothing. If it is empty, a repeat is out of turn.
	IdempotencyKey string `json:"idempotency_key,omitempty"`
}

// AbortDetails may go with an abort.
type AbortDetails struct {
	// Reason is text of up to 256 bytes for [Ride.Reason]. If it is empty, that says who aborted.
	Reason string `json:"reason,omitempty" doc:"Up to 256 bytes."`
	// Time is when it happened, for an app that was offline. Zero, or a time in the future, means now.
	Time time.Time `json:"time,omitzero" required:"false" doc:"When it happened, for an app that was offline. Now, unless given."`
}

// Assignment is a dispatcher's own choice of a vehicle for a ride that has not been picked up.
type Assignment struct {
	// ID is the ride's, and is needed. The ride must not have been picked up, and if its driver has arrived
	// it takes Force.
	ID string `json:"id"`
	AssignmentDetails
	// IdempotencyKey is any text of up to 256 bytes. A repeat with the same key gets the first answer, and changes
	// nothing. If it is empty, a repeat is out of turn.
	IdempotencyKey string `json:"idempotency_key,omitempty"`
}

// AssignmentDetails say which vehicle.
type AssignmentDetails struct {
	// Vehicle is the id of the chosen vehicle, and is needed. Naming the one that has the ride only pins it
	// there.
	Vehicle string `json:"vehicle"`
	// Force gives the ride a later promise if the vehicle cannot keep the present one; without it the call is
	// refused. Promises to other riders always hold.
	Force bool `json:"force,omitempty" doc:"If the vehicle cannot keep this ride's promise, make a later one. Those to other riders always hold."`
	// Time is taken, as with every step, and changes nothing: an assignment counts from when it arrives.
	Time time.Time `json:"time,omitzero" required:"false" doc:"Taken as with every step. An assignment counts from when it arrives."`
}

// RideQuery asks for the rides that the caller may see, the newest first.
type RideQuery struct {
	// State keeps the rides that are in any of these states. Empty means all, and an unknown state is refused.
	State []RideState `json:"state,omitempty" query:"state" doc:"Any of these."`
	// Vehicle keeps the rides of one vehicle. Empty means all; a driver only ever gets their own.
	Vehicle string `json:"vehicle,omitempty" query:"vehicle"`
	// Rider keeps the rides of one rider. Empty means all; a rider only ever gets their own.
	Rider string `json:"rider,omitempty" query:"rider"`
	// Since keeps the rides requested at or after this time. Zero means no bound.
	Since time.Time `json:"since,omitzero" query:"since" doc:"Requested at or after this."`
	// Until keeps the rides requested before this time. Zero means no bound.
	Until time.Time `json:"until,omitzero" query:"until" doc:"Requested before this."`
	// Trouble keeps the rides that are in trouble. False means all.
	Trouble bool `json:"trouble,omitempty" query:"trouble" doc:"Only those that are in trouble."`
	Page
}

// RideList is a page of rides.
type RideList struct {
	// Rides come the newest first. With none the list is empty, and not nil.
	Rides []Ride `json:"rides"`
	// Next is the [Page.Cursor] of the next page. It is empty on the last.
	Next string `json:"next" doc:"The cursor of the next page. Empty on the last."`
}
