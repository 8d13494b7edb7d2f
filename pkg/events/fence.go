package events

import (
	"encoding/json"
	"time"
)

// FenceLog is the name of the log of a region's fences.
const FenceLog = "fences"

// Fence is an area whose boundary vehicles are seen to cross.
type Fence struct {
	ID       string          `json:"id"`
	Geometry json.RawMessage `json:"geometry,omitempty" doc:"A GeoJSON Polygon or MultiPolygon, bare or as a Feature."`
	Vehicles []string        `json:"vehicles,omitempty" doc:"Those in it now."`
}

// FenceList names the fences, in the order of their ids.
type FenceList struct {
	Fences []Fence `json:"fences"`
}

// Crossing is a vehicle that has entered or left a fence.
type Crossing struct {
	Fence   string    `json:"fence"`
	Vehicle string    `json:"vehicle"`
	Inside  bool      `json:"inside"`
	Place   Place     `json:"place" doc:"Of the fix that showed it."`
	Time    time.Time `json:"time" doc:"Of that fix."`
	// Removed is set where it was the fence that went. No vehicle is then said to leave.
	Removed bool `json:"removed,omitempty" hidden:"true"`
}

// Crossings is what the tracker hands the matcher to be logged. Those that are there already are ignored.
type Crossings struct {
	Crossings []Crossing `json:"crossings"`
}
