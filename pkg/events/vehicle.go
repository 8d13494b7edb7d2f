package events

import "time"

// VehicleSettings are what a driver or a dispatcher says of a vehicle.
type VehicleSettings struct {
	Seats      *int     `json:"seats,omitempty" doc:"For riders; 4 unless given."`
	Tags       []string `json:"tags,omitempty" doc:"What it can do, such as wheelchair."`
	Online     *bool    `json:"online,omitempty" doc:"True unless given. Going offline hands back the rides that still wait."`
	AutoAccept bool     `json:"auto_accept,omitempty" doc:"It is given rides and tasks without an offer."`
	AutoMove   bool     `json:"auto_move,omitempty" doc:"It takes over another vehicle's ride without an offer, when that makes better plans."`

	Destination *Place   `json:"destination,omitempty" doc:"Makes it a commuter, who sets out from the last fix, or else the next, and goes offline on arrival."`
	Rho         *float64 `json:"rho,omitempty" doc:"A commuter's journey takes at most 1 + rho times the direct time; 0.25 unless given."`
}

// VehicleRequest adds a vehicle, or replaces all of its settings.
type VehicleRequest struct {
	ID string `json:"id,omitempty"`
	VehicleSettings
}

// Vehicle is a vehicle with its plan.
type Vehicle struct {
	ID         string   `json:"id"`
	Seats      int      `json:"seats"`
	FreeSeats  int      `json:"free_seats" doc:"Now. A private ride takes them all."`
	Tags       []string `json:"tags"`
	Online     bool     `json:"online"`
	AutoAccept bool     `json:"auto_accept"`
	AutoMove   bool     `json:"auto_move,omitempty"`

	Destination *Place   `json:"destination,omitempty"`
	Rho         *float64 `json:"rho,omitempty"`
	Journey     *Journey `json:"journey,omitempty" doc:"Once a commuter has set out."`

	Position *Fix      `json:"position" doc:"Its last fix, on the road. Null before the first, and in events."`
	Plan     []Stop    `json:"plan" doc:"The stops that it has still to make, in order."`
	MoveTo   *Place    `json:"move_to,omitempty" doc:"Where an idle vehicle is asked to go, as riders are expected there."`
	Fences   []string  `json:"fences,omitempty" doc:"Those that it is in."`
	ReadyAt  time.Time `json:"ready_at,omitzero" required:"false" doc:"When it is done at its last stop, if stops take time."`
}

// Journey is how far a commuter has come. Its time is that of driving and of stops, so a break costs nothing.
type Journey struct {
	Origin        Place   `json:"origin"`
	DirectSeconds float64 `json:"direct_seconds"`
	Passed        Place   `json:"passed" doc:"Where its plan last changed."`
	SpentSeconds  float64 `json:"spent_seconds" doc:"Until then."`
}

// VehicleList is a page of vehicles, in the order in which they were added.
type VehicleList struct {
	Vehicles []Vehicle `json:"vehicles"`
	Next     string    `json:"next,omitempty" doc:"The cursor of the next page, if there is one."`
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
	Kind         StopKind  `json:"kind" enum:"pickup,dropoff,task"`
	Ride         string    `json:"ride,omitempty"`
	Task         string    `json:"task,omitempty"`
	Place        Place     `json:"place"`
	Seats        int       `json:"seats,omitempty"`
	NotBefore    time.Time `json:"not_before,omitzero" required:"false" doc:"When the rider will be there, if that is later than they booked."`
	By           time.Time `json:"by" doc:"The promise."`
	ETA          time.Time `json:"eta,omitzero" required:"false" doc:"Absent while the vehicle's position is unknown, or there is no way."`
	DwellSeconds float64   `json:"dwell_seconds,omitempty"`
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
	ID           string     `json:"id"`
	State        OfferState `json:"state" enum:"open,accepted,declined,expired,withdrawn"`
	Vehicle      string     `json:"vehicle"`
	Ride         string     `json:"ride,omitempty"`
	Task         string     `json:"task,omitempty"`
	Transfer     bool       `json:"transfer,omitempty" doc:"The ride has another vehicle, which keeps it unless this one accepts."`
	ExpiresAt    time.Time  `json:"expires_at"`
	AddedSeconds float64    `json:"added_seconds" doc:"The driving that it adds."`
	Plan         []Stop     `json:"plan,omitempty" doc:"While it is open: the plan if this and all earlier offers are accepted."`
	Reason       string     `json:"reason,omitempty" doc:"Why it was withdrawn."`
}

// Job returns the id of the offer's ride or task.
func (o *Offer) Job() string { return o.Ride + o.Task }

// OfferList holds a vehicle's open offers, the oldest first.
type OfferList struct {
	Offers []Offer `json:"offers"`
}
