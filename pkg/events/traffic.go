package events

import "time"

// TrafficLog is the name of the log of a region's traffic reports.
const TrafficLog = "traffic"

// TrafficReport gives new times to some roads.
type TrafficReport struct {
	Edges            []TrafficEdge `json:"edges"`
	ExpiresInSeconds *float64      `json:"expires_in_seconds,omitempty" doc:"Unless given, it holds until it is lifted."`
}

// TrafficEdge is one direction of the road between two neighbouring nodes, with one of
// Seconds, KMH and Closed.
type TrafficEdge struct {
	From    NodeID   `json:"from"`
	To      NodeID   `json:"to"`
	Seconds *float64 `json:"seconds,omitempty"`
	KMH     *float64 `json:"kmh,omitempty" doc:"0 closes the road."`
	Closed  bool     `json:"closed,omitempty"`
}

// TrafficSummary describes a report that is in force.
type TrafficSummary struct {
	Name      string    `json:"name"`
	Edges     int       `json:"edges" doc:"How many it names."`
	Unknown   int       `json:"unknown,omitempty" doc:"How many more it names that this map lacks."`
	ExpiresAt time.Time `json:"expires_at,omitzero" required:"false"`
}
