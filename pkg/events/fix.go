package events

import "time"

// Limits of the tracker.
const (
	// MaxFixes is the most fixes in one request.
	MaxFixes = 10_000
	// MaxK is the most results of a query for the nearest.
	MaxK = 1000
	// Silence is how old a vehicle's last fix may be before it is in no answer and gets no offer.
	Silence = 5 * time.Minute
)

// Fix is where a vehicle was at one moment. A position is a fix that has been put on the road.
type Fix struct {
	Vehicle string `json:"vehicle,omitempty" doc:"A driver may leave it out."`
	Place
	Time     time.Time `json:"time,omitzero" required:"false" doc:"Now, unless given."`
	Speed    *float64  `json:"speed,omitempty" doc:"In metres a second. Negative means unknown."`
	Accuracy *float64  `json:"accuracy,omitempty" doc:"In metres."`

	// Road is the roadindex.Place.Code of a position, which saves snapping it again.
	Road uint64 `json:"-"`
}

// Fixes is a batch of fixes, or of positions.
type Fixes struct {
	Fixes []Fix `json:"fixes"`
}

// FixesTaken says what became of a batch.
type FixesTaken struct {
	Accepted int           `json:"accepted"`
	Rejected []RejectedFix `json:"rejected"`
}

// RejectedFix is a fix that moved no vehicle.
type RejectedFix struct {
	Index  int    `json:"index" doc:"In the request, from 0."`
	Reason string `json:"reason"`
}

// NearestQuery asks for the vehicles with the shortest drive from their last fix to a place.
type NearestQuery struct {
	To Place `json:"to"`
	VehicleFilter
}

// VehicleFilter says which vehicles count, and how many are wanted.
type VehicleFilter struct {
	K             *int     `json:"k,omitempty" doc:"How many, up to 1,000. Unless given: 10, or 1,000 with within_seconds."`
	WithinSeconds *float64 `json:"within_seconds,omitempty"`
	Tags          []string `json:"tags,omitempty" doc:"A vehicle must have them all."`
	MinSeats      int      `json:"min_seats,omitempty" doc:"Seats that must be free now."`
	Toward        bool     `json:"toward,omitempty" doc:"Only vehicles that are heading toward the place."`
}

// NearestVehicles runs from the nearest to the farthest.
type NearestVehicles struct {
	Vehicles []NearVehicle `json:"vehicles"`
}

// NearVehicle is a vehicle with its drive to the place that was asked about.
type NearVehicle struct {
	ID      string  `json:"id"`
	Seconds float64 `json:"seconds"`
}
