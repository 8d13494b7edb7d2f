package events

import "time"

// Limits of the tracker.
const (
	// MaxFixes is the most fixes in one request.
	MaxFixes = 10_000
	// MaxK is the most results of a query for the nearest.
	MaxK = 1000
	// Silence is how old a vehicle's last sign of life may be before it is in no answer and gets no offer,
	// unless the server was given another time.
	Silence = 5 * time.Minute
)

// Fix is where a vehicle was at one moment. A position is a fix that has been put on the road.
// A fix with no Lon, Lat or Node is a heartbeat: it says that the vehicle is still where it was.
type Fix struct {
	// Vehicle is the vehicle's id. A driver may leave it empty, and may name no other. A fix of an unknown
	// vehicle is rejected.
	Vehicle string `json:"vehicle,omitempty" doc:"A driver may leave it out."`
	Place
	// Time is when the fix was taken. Zero means now. A fix older than the vehicle's last, or over a minute in
	// the future, is rejected, once a steady offset of the device's clock has been allowed for. In a position,
	// it is the time of the vehicle's last sign of life.
	Time time.Time `json:"time,omitzero" required:"false" doc:"Now, unless given."`
	// Speed is in metres a second. Nil or negative means unknown, and 0 that the vehicle stands.
	Speed *float64 `json:"speed,omitempty" doc:"In metres a second. Negative means unknown."`
	// Accuracy is how far off the fix may be, in metres. Nil or negative means unknown.
	Accuracy *float64 `json:"accuracy,omitempty" doc:"In metres."`
	// ClockOffsetSeconds is by how much the device's clock is ahead, which has been allowed for in Time. It is nil
	// unless the tracker has found a steady offset, and is ignored in what a device sends.
	ClockOffsetSeconds *float64 `json:"clock_offset_seconds,omitempty" doc:"In a vehicle's position: by how much its device's clock is steadily ahead, or if negative behind. It has been allowed for."`

	// Road is the roadindex.Place.Code of a position, which saves snapping it again. Only the binary form
	// carries it, and it is ignored if it does not fit the reader's map.
	Road uint64 `json:"-"`
}

// Fixes is a batch of fixes, or of positions.
type Fixes struct {
	// Fixes may be of many vehicles, and in any order. More than [MaxFixes] in a request is
	// [CodeTooManyItems].
	Fixes []Fix `json:"fixes"`
}

// FixesTaken says what became of a batch.
type FixesTaken struct {
	// Accepted is how many fixes were taken. The call succeeds even if it is 0.
	Accepted int `json:"accepted"`
	// Rejected has the others, in the order of the request. With none the list is empty, and not nil.
	Rejected []RejectedFix `json:"rejected"`
}

// RejectedFix is a fix that moved no vehicle.
type RejectedFix struct {
	// Index is the fix's place in the request, from 0.
	Index int `json:"index" doc:"In the request, from 0."`
	// Reason names the cause, for a person to read. Its wording may change.
	Reason string `json:"reason"`
	// SignOfLife is true for a heartbeat, a repeat of the last fix, or a coarse fix, which keep the vehicle
	// available where it was. By default the fix counted for nothing.
	SignOfLife bool `json:"sign_of_life,omitempty" doc:"It was a heartbeat, a repeat or a coarse fix, and keeps the vehicle available where it was."`
}

// NearestQuery asks for the vehicles with the shortest drive from their last fix to a place.
type NearestQuery struct {
	// To is where the vehicles would drive, and is needed. A vehicle with no way there is left out.
	To Place `json:"to"`
	VehicleFilter
}

// VehicleFilter says which vehicles count, and how many are wanted.
type VehicleFilter struct {
	// K is how many are wanted, from 1 to [MaxK]. Nil means 10, or MaxK if WithinSeconds is set.
	K *int `json:"k,omitempty" doc:"How many, up to 1,000. Unless given: 10, or 1,000 with within_seconds."`
	// WithinSeconds is the longest drive that counts, from 0 up. Nil means no limit.
	WithinSeconds *float64 `json:"within_seconds,omitempty"`
	// Tags are what a vehicle must have. With none, all vehicles count.
	Tags []string `json:"tags,omitempty" doc:"A vehicle must have them all."`
	// MinSeats is how many seats must be free now. With 0 a full vehicle counts too.
	MinSeats int `json:"min_seats,omitempty" doc:"Seats that must be free now."`
	// Toward keeps only the vehicles that are heading toward the place. By default their direction does not
	// matter.
	Toward bool `json:"toward,omitempty" doc:"Only vehicles that are heading toward the place."`
}

// NearestVehicles runs from the nearest to the farthest.
type NearestVehicles struct {
	// Vehicles are online, and have given a sign of life within [Silence]. There may be fewer than were wanted, or none.
	Vehicles []NearVehicle `json:"vehicles"`
}

// NearVehicle is a vehicle with its drive to the place that was asked about.
type NearVehicle struct {
	// ID is the vehicle's.
	ID string `json:"id"`
	// Seconds is the drive from its last fix, with the present traffic, and without the stops of its plan.
	Seconds float64 `json:"seconds"`
}
