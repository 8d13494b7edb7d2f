package events

import "time"

// QuoteRide is the matcher's call that says what booking a ride now would bring. It stores and holds nothing.
var QuoteRide = call[RideRequest, Quote](Matcher, "quote", Rider, Dispatcher)

// Quote is a forecast, and no promise. The fields from Vehicle on are set if a vehicle is available.
type Quote struct {
	// Available says whether some vehicle could take the ride within its limits. If none could, the call still
	// succeeds.
	Available bool `json:"available" doc:"Whether some vehicle could take the ride within its limits."`
	// Pickup is on the road. With a walk it is the point that the vehicle found would use.
	Pickup Place `json:"pickup" doc:"On the road, where a vehicle may stop."`
	// Dropoff is on the road, and is chosen as Pickup is.
	Dropoff Place `json:"dropoff" doc:"On the road, where a vehicle may stop."`
	// DirectSeconds is the drive with no other stop. It is set even if no vehicle is available.
	DirectSeconds float64 `json:"direct_seconds"`
	// Time is when the quote was worked out. A booking a moment later may fare differently.
	Time time.Time `json:"time" doc:"When it was worked out."`

	// Vehicle is the one that would be asked first. It is empty for a rider, who is not told.
	Vehicle string `json:"vehicle,omitempty" doc:"The one that would be asked first. A rider is not told."`
	// PickupETA is when that vehicle would pick the rider up. It is zero if none is available.
	PickupETA time.Time `json:"pickup_eta,omitzero" required:"false"`
	// DropoffETA is when it would drop them off, unless more riders join. It is zero if none is available.
	DropoffETA time.Time `json:"dropoff_eta,omitzero" required:"false"`
}
