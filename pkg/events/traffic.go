package events

import "time"

// TrafficLog is the name of the log of a region's traffic reports.
const TrafficLog = "traffic"

// TrafficReport gives new times to some roads.
type TrafficReport struct {
	// Edges replace those of an earlier report of the same name. One that the map lacks has the whole report
	// refused.
	Edges []TrafficEdge `json:"edges"`
	// ExpiresInSeconds is how long the report holds: above 0, and up to a year. Nil means until it is lifted.
	ExpiresInSeconds *float64 `json:"expires_in_seconds,omitempty" doc:"Unless given, it holds until it is lifted."`
}

// TrafficEdge is one direction of the road between two neighbouring nodes, with one of
// Seconds, KMH and Closed.
type TrafficEdge struct {
	// From is the node at which the edge begins. The way back is another edge, and stays as it is.
	From NodeID `json:"from"`
	// To is the node at which it ends, which must be the next along the road.
	To NodeID `json:"to"`
	// Seconds is the time to drive the edge, from 0 up. It is nil if KMH or Closed is given.
	Seconds *float64 `json:"seconds,omitempty"`
	// KMH is the speed on the edge, and 0 closes it. It is nil if Seconds or Closed is given.
	KMH *float64 `json:"kmh,omitempty" doc:"0 closes the road."`
	// Closed shuts the edge. It is refused together with Seconds or KMH.
	Closed bool `json:"closed,omitempty"`
}

// TrafficSummary describes a report that is in force.
type TrafficSummary struct {
	// Name is the one under which the report was put.
	Name string `json:"name"`
	// Edges is how many edges of this map the report names.
	Edges int `json:"edges" doc:"How many it names."`
	// Unknown is how many more it names that this map lacks. It is 0 unless the report came as a speed file,
	// or the map has changed.
	Unknown int `json:"unknown,omitempty" doc:"How many more it names that this map lacks."`
	// ExpiresAt is when the report ends. It is zero for one that holds until it is lifted.
	ExpiresAt time.Time `json:"expires_at,omitzero" required:"false"`
}
