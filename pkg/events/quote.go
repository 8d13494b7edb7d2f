package events

import "time"

// QuoteRide is the matcher's call that says what booking a ride now would bring. It stores and holds nothing.
var QuoteRide = call[RideRequest, Quote](Matcher, "quote", Rider, Dispatcher)

// Quote is a forecast, and no promise. The fields from Vehicle on are set if a vehicle is available.
type Quote struct {
	Available     bool      `json:"available" doc:"Whether some vehicle could take the ride within its limits."`
	Pickup        Place     `json:"pickup" doc:"On the road."`
	Dropoff       Place     `json:"dropoff" doc:"On the road."`
	DirectSeconds float64   `json:"direct_seconds"`
	Time          time.Time `json:"time" doc:"When it was worked out."`

	Vehicle    string    `json:"vehicle,omitempty" doc:"The one that would be asked first. A rider is not told."`
	PickupETA  time.Time `json:"pickup_eta,omitzero" required:"false"`
	DropoffETA time.Time `json:"dropoff_eta,omitzero" required:"false"`
}
