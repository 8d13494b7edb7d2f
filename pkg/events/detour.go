package events

// MaxRho is the greatest detour limit.
const MaxRho = 10

// DetourQuery asks whether a journey can pass through an area, and take at most 1 + Rho times as long.
type DetourQuery struct {
	// From is where the journey begins, and is needed.
	From Place `json:"from"`
	// To is where it ends, and is needed.
	To Place `json:"to"`
	// Rho is the detour limit, from 0 to [MaxRho]: 0.25 allows a quarter more time, and 0 no detour.
	Rho float64 `json:"rho" doc:"From 0 to 10; 0.25 allows a quarter more time."`
	// Area is what the route must pass through, and is needed. One with no junction in it is refused.
	Area Area `json:"area"`
	// Method is auto, basic, bis or sketch. All agree on whether a route exists. Empty means auto, which gives
	// the shortest.
	Method string `json:"method,omitempty" enum:"auto,basic,bis,sketch" doc:"All agree on whether it can. auto, the default, gives the shortest such route."`
	// Profile is the way of travelling. Empty means [Car].
	Profile Profile `json:"profile,omitempty" enum:"car,foot"`
}

// Detour is the answer to a DetourQuery. The fields from Seconds on are set if it is feasible.
type Detour struct {
	// Feasible says whether such a route exists. If none does, the call still succeeds.
	Feasible bool `json:"feasible"`
	// DirectSeconds is the time of the quickest route, through the area or not. It is always set.
	DirectSeconds float64 `json:"direct_seconds"`
	// Method is the one that answered. It is auto, whatever was asked, while the sketch is built or repaired.
	Method string `json:"method" doc:"The one that answered: auto stands in while the sketch is built or repaired."`
	// Seconds is the time of the route through the area. It is nil unless Feasible.
	Seconds *float64 `json:"seconds,omitempty"`
	// Via is a junction of that route in the area. It is nil unless Feasible.
	Via *Place `json:"via,omitempty" doc:"A junction of the route in the area."`
	// Geometry is the whole route. It is nil unless Feasible.
	Geometry *LineString `json:"geometry,omitempty"`
}
