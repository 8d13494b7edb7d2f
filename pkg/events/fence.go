package events

import (
	"encoding/json"
	"time"
)

// FenceLog is the name of the log of a region's fences.
const FenceLog = "fences"

// Fence is an area whose boundary vehicles are seen to cross.
type Fence struct {
	// ID is the fence's, as [CheckID] allows. Putting an id again replaces its fence.
	ID string `json:"id"`
	// Geometry is a GeoJSON Polygon or MultiPolygon, bare or as a Feature. It is needed to put a fence, and is
	// empty in a [FenceList].
	Geometry json.RawMessage `json:"geometry,omitempty" doc:"A GeoJSON Polygon or MultiPolygon, bare or as a Feature."`
	// Vehicles are the ids of those in the fence now. A request's are ignored, and a FenceList has none.
	Vehicles []string `json:"vehicles,omitempty" doc:"The ids of the vehicles in it now."`
}

// FenceList names the fences, in the order of their ids.
type FenceList struct {
	// Fences have only their ids. With none the list is empty, and not nil.
	Fences []Fence `json:"fences"`
}

// Crossing is a vehicle that has entered or left a fence.
type Crossing struct {
	// Fence is the fence's id. It may have been deleted since.
	Fence string `json:"fence"`
	// Vehicle is the vehicle's id.
	Vehicle string `json:"vehicle"`
	// Inside is true on entering, and false on leaving.
	Inside bool `json:"inside"`
	// Place is that of the fix that showed the crossing, and so is not on the boundary.
	Place Place `json:"place" doc:"That of the fix that showed the crossing."`
	// Time is that of the same fix. With a backlog of fixes it is well before the event's.
	Time time.Time `json:"time" doc:"That of the fix that showed the crossing."`
	// Removed is set if the fence was deleted with the vehicle in it. The streams then tell of no leaving.
	Removed bool `json:"removed,omitempty" hidden:"true"`
}

// Crossings is what the tracker hands the matcher to be logged. Those that are there already are ignored.
type Crossings struct {
	// Crossings come in the order in which they were seen.
	Crossings []Crossing `json:"crossings"`
}
