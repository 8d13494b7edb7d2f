package events

import "time"

// VehicleSettings are what a driver or a dispatcher says of a vehicle.
type VehicleSettings struct {
	// Seats is the number for riders, from 0 to 100. Nil means 4. Fewer than the vehicle's rides need is
	// refused with a 409.
	Seats *int `json:"seats,omitempty" doc:"For riders; 4 unless given."`
	// Tags say what the vehicle can do, such as wheelchair: up to 32, of 1 to 64 bytes each. Leaving one out
	// hands back the waiting rides and the tasks that need it.
	Tags []string `json:"tags,omitempty" doc:"What it can do, such as wheelchair."`
	// Online makes the vehicle available. Nil means true. Going offline hands back its tasks and the rides
	// that still wait, except those that are Reserved; riders aboard stay.
	Online *bool `json:"online,omitempty" doc:"True unless given. Going offline hands back the rides that still wait."`
	// AutoAccept gives the vehicle rides and tasks without an offer. By default its driver is asked.
	AutoAccept bool `json:"auto_accept,omitempty" doc:"It is given rides and tasks without an offer."`
	// AutoMove lets the vehicle take over another's ride without an offer, when that makes better plans.
	// AutoAccept implies it.
	AutoMove bool `json:"auto_move,omitempty" doc:"It takes over another vehicle's ride without an offer, when that makes better plans."`

	// Destination makes the vehicle a commuter, who sets out from the last fix, or else the next, and goes
	// offline on arrival. Nil means none. Giving the same one again continues the journey.
	Destination *Place `json:"destination,omitempty" doc:"Makes it a commuter, who sets out from the last fix, or else the next, and goes offline on arrival."`
	// Rho keeps a commuter's journey within 1 + Rho times the direct time, from 0 to [MaxRho]. Nil means 0.25.
	// It is refused without a Destination.
	Rho *float64 `json:"rho,omitempty" doc:"A commuter's journey takes at most 1 + rho times the direct time; 0.25 unless given."`

	// Label is what riders and dispatchers call the vehicle, in up to 256 bytes. Nil keeps it, and empty clears it.
	Label *string `json:"label,omitempty" doc:"What riders and dispatchers call it. It stays unless given."`
	// Plate is its number plate. Nil keeps it, and empty clears it.
	Plate *string `json:"plate,omitempty" doc:"It stays unless given."`
	// DriverName is who drives it. Nil keeps it, and empty clears it.
	DriverName *string `json:"driver_name,omitempty" doc:"It stays unless given."`
	// Managed leaves its driver only Online, Destination and Rho: the rest stays, and asking for another value is
	// [CodeForbidden]. Nil keeps it; at first it is false. Only a dispatcher changes it.
	Managed *bool `json:"managed,omitempty" doc:"Its driver changes only online, destination and rho. It stays unless given."`
}

// VehicleRequest adds a vehicle, or replaces its settings.
type VehicleRequest struct {
	// ID is the vehicle's, as [CheckID] allows. A driver may leave it empty, and may name no other vehicle.
	ID string `json:"id,omitempty"`
	VehicleSettings
}

// VehiclePatch changes some of a vehicle's settings.
type VehiclePatch struct {
	// ID is the vehicle's, which must exist. A driver may leave it empty, and may name no other vehicle.
	ID string `json:"id,omitempty"`
	VehicleChanges
}

// VehicleChanges are as [VehicleSettings], but whatever is nil stays as it is.
type VehicleChanges struct {
	// Seats is from 0 to 100. Nil keeps it.
	Seats *int `json:"seats,omitempty"`
	// Tags replace all the vehicle's. Nil keeps them, and an empty list clears them.
	Tags *[]string `json:"tags,omitempty" doc:"They replace all that it has."`
	// Online is kept if nil.
	Online *bool `json:"online,omitempty"`
	// AutoAccept is kept if nil.
	AutoAccept *bool `json:"auto_accept,omitempty"`
	// AutoMove is kept if nil.
	AutoMove *bool `json:"auto_move,omitempty"`
	// Destination is kept if nil. The empty Place ends a commuter's journey.
	Destination *Place `json:"destination,omitempty" doc:"An empty object ends a commuter's journey."`
	// Rho is kept if nil, for as long as there is a destination.
	Rho *float64 `json:"rho,omitempty"`
	// Label is what riders and dispatchers call the vehicle, in up to 256 bytes. Nil keeps it, and empty clears it.
	Label *string `json:"label,omitempty" doc:"What riders and dispatchers call it. It stays unless given."`
	// Plate is its number plate. Nil keeps it, and empty clears it.
	Plate *string `json:"plate,omitempty" doc:"It stays unless given."`
	// DriverName is who drives it. Nil keeps it, and empty clears it.
	DriverName *string `json:"driver_name,omitempty" doc:"It stays unless given."`
	// Managed leaves its driver only Online, Destination and Rho: the rest stays, and asking for another value is
	// [CodeForbidden]. Nil keeps it; at first it is false. Only a dispatcher changes it.
	Managed *bool `json:"managed,omitempty" doc:"Its driver changes only online, destination and rho. It stays unless given."`
}

// Vehicle is a vehicle with its plan.
type Vehicle struct {
	// ID is the one under which the vehicle was added. It is also the subject of its driver's token.
	ID string `json:"id"`
	// Seats is the number for riders. With 0 the vehicle does only tasks.
	Seats int `json:"seats"`
	// FreeSeats are those that nobody aboard takes now, whatever is planned. With a private ride aboard it is
	// 0.
	FreeSeats int `json:"free_seats" doc:"Those that nobody aboard takes now. A private ride takes them all."`
	// Tags say what the vehicle can do. With none the list is empty, and not nil.
	Tags []string `json:"tags"`
	// Online is false for a vehicle that gets no work. It may still have riders aboard.
	Online bool `json:"online"`
	// AutoAccept is as in [VehicleSettings], and false by default.
	AutoAccept bool `json:"auto_accept"`
	// AutoMove is as in [VehicleSettings], and false by default.
	AutoMove bool `json:"auto_move,omitempty"`
	// Label is empty unless one was given.
	Label string `json:"label,omitempty"`
	// Plate is empty unless one was given.
	Plate string `json:"plate,omitempty"`
	// DriverName is empty unless one was given.
	DriverName string `json:"driver_name,omitempty"`
	// Managed is as in [VehicleSettings], and false by default.
	Managed bool `json:"managed,omitempty"`
	// Removed is set only in the event by which the vehicle is deleted. It is then offline, and has no plan.
	Removed bool `json:"removed,omitempty" doc:"Only in the event by which it is deleted."`

	// Destination is where a commuter is going, on the road. It is nil for any other vehicle.
	Destination *Place `json:"destination,omitempty"`
	// Rho is a commuter's detour limit. It is nil if Destination is.
	Rho *float64 `json:"rho,omitempty"`
	// Journey is nil until a commuter has set out, which takes a position.
	Journey *Journey `json:"journey,omitempty" doc:"Once a commuter has set out."`

	// Position is the last fix, on the road. It is nil before the first fix, and in events.
	Position *Fix `json:"position" doc:"Its last fix, on the road. Null before the first, and in events."`
	// Plan has the stops still to be made, in order, without those that are only offered. For an idle vehicle
	// it is empty, and not nil.
	Plan []Stop `json:"plan" doc:"The stops that it has still to make, in order."`
	// MoveTo is where an idle vehicle is asked to go, since riders are expected there. It is nil if there is
	// no such place, and is cleared when the vehicle gets a job.
	MoveTo *Place `json:"move_to,omitempty" doc:"Where an idle vehicle is asked to go, as riders are expected there."`
	// Fences are the ids of the fences that the vehicle is in. They are nil if it is in none.
	Fences []string `json:"fences,omitempty" doc:"The ids of the fences that it is in."`
	// ReadyAt is when the vehicle is done at the stop that it made last, and may be long past. It is zero if
	// stops take no time.
	ReadyAt time.Time `json:"ready_at,omitzero" required:"false" doc:"When it is done at its last stop, if stops take time."`
	// Trouble is nil unless the vehicle has stops to make, or has lost them, and is silent, stuck or has no way.
	Trouble *Trouble `json:"trouble,omitempty" doc:"It is silent, stuck or has no way, and gets no work meanwhile."`
	// Notices say why the plan has just changed, or ask the driver something. The next change replaces them.
	Notices []Notice `json:"notices,omitempty" doc:"Why the plan has just changed, or a question to the driver. The next change replaces them."`
}

// Journey is how far a commuter has come. Its time is that of driving and of stops, so a break costs nothing.
type Journey struct {
	// Origin is where the commuter set out. It stays for as long as the destination does.
	Origin Place `json:"origin"`
	// DirectSeconds is the drive from Origin to the destination, as it was timed on setting out. The detour
	// limit is reckoned from it.
	DirectSeconds float64 `json:"direct_seconds"`
	// Passed is where the vehicle was when its plan last changed. At first it is Origin.
	Passed Place `json:"passed" doc:"Where its plan last changed."`
	// SpentSeconds is the time of the drives and the stops up to Passed. At first it is 0.
	SpentSeconds float64 `json:"spent_seconds" doc:"The time of the drives and the stops up to passed."`
}

// VehicleList is a page of vehicles, in the order in which they were added.
type VehicleList struct {
	// Vehicles include those that are offline. With none the list is empty, and not nil.
	Vehicles []Vehicle `json:"vehicles"`
	// Next is the [Page.Cursor] of the next page. It is empty on the last.
	Next string `json:"next,omitempty" doc:"The cursor of the next page, if there is one."`
}

// StopKind says what happens at a stop.
type StopKind string

// The kinds of stop.
const (
	StopPickup  StopKind = "pickup"
	StopDropoff StopKind = "dropoff"
	StopTask    StopKind = "task"
)

// Stop is one step of a plan.
type Stop struct {
	// Kind says what happens here. Later releases may add kinds, for operators who use the features that bring
	// them.
	Kind StopKind `json:"kind" enum:"pickup,dropoff,task"`
	// Ride is the id of the ride of a pickup or a drop-off. It is empty for a task.
	Ride string `json:"ride,omitempty"`
	// Task is the id of the task that is done here. It is empty for a ride.
	Task string `json:"task,omitempty"`
	// Place is on the road. For a task it is the junction of the area that suits the plan best.
	Place Place `json:"place"`
	// Seats is how many riders get in or out. It is 0 for a task.
	Seats int `json:"seats,omitempty"`
	// NotBefore is when the rider will be at a pickup, having booked ahead or having to walk. A vehicle that
	// is early waits. It is zero at every other stop.
	NotBefore time.Time `json:"not_before,omitzero" required:"false" doc:"When the rider will be at a pickup, having booked ahead or having to walk. A vehicle that is early waits."`
	// By is the latest arrival that keeps the promise: the ride's PickupBy, its DropoffBy less any walk, or
	// the task's Deadline less its DwellSeconds.
	By time.Time `json:"by" doc:"The latest arrival that keeps the promise: the ride's pickup_by, its dropoff_by less any walk, or the task's deadline less its dwell_seconds."`
	// ETA is when the stop is expected to be made. It is zero while the vehicle's position is unknown, or
	// there is no way.
	ETA time.Time `json:"eta,omitzero" required:"false" doc:"Absent while the vehicle's position is unknown, or there is no way."`
	// DwellSeconds is how long the stop takes: the task's own time or, for a ride, the server's, which is 0 by
	// default.
	DwellSeconds float64 `json:"dwell_seconds,omitempty"`
}

// Job returns the id of the stop's ride or task.
func (s *Stop) Job() string { return s.Ride + s.Task }

// OfferState is where an offer stands.
type OfferState string

// An offer is open, and then ends in one of the other states.
const (
	OfferOpen     OfferState = "open"
	OfferAccepted OfferState = "accepted"
	OfferDeclined OfferState = "declined"
	// OfferExpired was not answered in time.
	OfferExpired OfferState = "expired"
	// OfferWithdrawn no longer holds: the job has ended, or the vehicle cannot keep the promise any more.
	OfferWithdrawn OfferState = "withdrawn"
)

// Offer asks a driver to take on a ride or a task.
type Offer struct {
	// ID is given by the matcher. A job that is offered again has a new one.
	ID string `json:"id"`
	// State changes once, from [OfferOpen] to one of the others.
	State OfferState `json:"state" enum:"open,accepted,declined,expired,withdrawn"`
	// Vehicle is the id of the vehicle that is asked. It may hold other open offers too.
	Vehicle string `json:"vehicle"`
	// Ride is the id of the ride on offer. It is empty for a task.
	Ride string `json:"ride,omitempty"`
	// Task is the id of the task on offer. It is empty for a ride.
	Task string `json:"task,omitempty"`
	// Transfer is set if the ride has another vehicle, which keeps it unless this one accepts.
	Transfer bool `json:"transfer,omitempty" doc:"The ride has another vehicle, which keeps it unless this one accepts."`
	// ExpiresAt is 15 seconds after the offer was made. A later answer is [CodeOfferLapsed].
	ExpiresAt time.Time `json:"expires_at"`
	// AddedSeconds is how much later the vehicle will be free, as it was timed when the offer was made: the
	// driving that the job adds, with its stops and any waiting. It is never negative.
	AddedSeconds float64 `json:"added_seconds" doc:"How much later the vehicle will be free: the driving that it adds, with its stops and any waiting."`
	// Plan is what the vehicle's plan would be if this and all its earlier offers were accepted. It is nil
	// once the offer has ended.
	Plan []Stop `json:"plan,omitempty" doc:"While it is open: the plan if this and all earlier offers are accepted."`
	// Reason says, for a person to read, why the offer was withdrawn. It is empty while the offer is open.
	Reason string `json:"reason,omitempty" doc:"Why it was withdrawn."`
}

// Job returns the id of the offer's ride or task.
func (o *Offer) Job() string { return o.Ride + o.Task }

// OfferList holds a vehicle's open offers, the oldest first.
type OfferList struct {
	// Offers come the oldest first. With none the list is empty, and not nil.
	Offers []Offer `json:"offers"`
}
