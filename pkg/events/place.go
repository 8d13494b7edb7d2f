package events

import (
	"bytes"
	"encoding/json"
	"fmt"
)

// Place is a position, or a node of the map. A place that a service has put on the
// road has its position, and also its node if it is a junction.
type Place struct {
	// Lon is the longitude in degrees, in WGS 84. It is needed unless Node is given; 0 is a longitude, and nil
	// is none.
	Lon *float64 `json:"lon,omitempty" example:"-73.99"`
	// Lat is the latitude, as Lon is the longitude.
	Lat *float64 `json:"lat,omitempty" example:"40.75"`
	// Heading is in degrees clockwise from north, and picks the side of the road. Nil means either side.
	Heading *float64 `json:"heading,omitempty" doc:"Degrees clockwise from north. It picks the side of the road."`
	// Node is a node of a road, by its id in the map file. If it is set, a request's Lon and Lat are ignored,
	// and an id that the map lacks is [CodeUnknownNode].
	Node NodeID `json:"node,omitempty" doc:"A node of a road, by its id in the map file, instead of lon and lat."`
}

// At returns the place at a longitude and a latitude.
func At(lon, lat float64) Place { return Place{Lon: &lon, Lat: &lat} }

// NodeID is the id of a node in the map file. In JSON it is a string, and may be sent as a number.
type NodeID string

// UnmarshalJSON reads a string or a number.
func (n *NodeID) UnmarshalJSON(data []byte) error {
	if len(data) > 0 && (data[0] == '-' || '0' <= data[0] && data[0] <= '9') {
		*n = NodeID(data)
		return nil
	}
	if digits := bytes.Trim(data, `"`); len(digits)+2 == len(data) && len(bytes.TrimLeft(digits, "0123456789")) == 0 {
		*n = NodeID(digits) // as most are, and a traffic report has many
		return nil
	}
	if err := json.Unmarshal(data, (*string)(n)); err != nil {
		return fmt.Errorf("a node's id is a string or a number, not %.40s", data)
	}
	return nil
}

// Profile is a way of travelling: "car", which is also what "" means, or "foot".
type Profile string

// The profiles.
const (
	Car  Profile = "car"
	Foot Profile = "foot"
)

// LineString is a line in GeoJSON.
type LineString struct {
	// Type is always "LineString".
	Type string `json:"type" enum:"LineString"`
	// Coordinates are the points in order, each with its longitude first.
	Coordinates [][2]float64 `json:"coordinates" doc:"Longitude and latitude."`
}
