package events

// MaxRho is the greatest detour limit.
const MaxRho = 10

// DetourQuery asks whether a journey can pass through an area, and take at most 1 + Rho times as long.
type DetourQuery struct {
	From    Place   `json:"from"`
	To      Place   `json:"to"`
	Rho     float64 `json:"rho" doc:"From 0 to 10; 0.25 allows a quarter more time."`
	Area    Area    `json:"area"`
	Method  string  `json:"method,omitempty" enum:"auto,basic,bis,sketch" doc:"All agree on whether it can. auto, the default, gives the shortest such route."`
	Profile Profile `json:"profile,omitempty" enum:"car,foot"`
}

// Detour is the answer to a DetourQuery. The fields from Seconds on are set if it is feasible.
type Detour struct {
	Feasible      bool        `json:"feasible"`
	DirectSeconds float64     `json:"direct_seconds"`
	Method        string      `json:"method" doc:"The one that answered: auto stands in while the sketch is built or repaired."`
	Seconds       *float64    `json:"seconds,omitempty"`
	Via           *Place      `json:"via,omitempty" doc:"A junction of the route in the area."`
	Geometry      *LineString `json:"geometry,omitempty"`
}
