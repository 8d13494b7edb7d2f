package outcome

import (
	"encoding/csv"
	"io"
	"strconv"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

// RescueWindow is how long after the stalled vehicle was due another must come, for the rider to count as picked up in time.
const RescueWindow = 10 * time.Minute

// IncidentKind says what went wrong.
type IncidentKind string

// What befalls a vehicle.
const (
	Stall     IncidentKind = "stall"
	WrongTurn IncidentKind = "wrong_turn"
	Outage    IncidentKind = "outage"
	Breakdown IncidentKind = "breakdown"
)

// What befalls a rider: to wait for a vehicle that has stalled, and to be aboard one that breaks down.
const (
	StalledRider   IncidentKind = "stalled_rider"
	BreakdownRider IncidentKind = "breakdown_rider"
)

// Incident is a row of incidents.csv. Its times count from the first request.
type Incident struct {
	Kind    IncidentKind
	Vehicle int
	At      time.Duration
	Place   roadindex.Point // of the vehicle

	// The rest is only for a rider.
	Row        int
	Due        time.Duration // the stalled vehicle's ETA
	PickedUpBy int           // the vehicle that came next, or 0
	PickedUp   time.Duration
}

// BadDay sums up what went wrong. A figure of zero is left out of summary.json.
type BadDay struct {
	Stalls        int `json:"stalls,omitempty"`
	StalledRiders int `json:"stalled_riders,omitempty"`
	// Of those riders: picked up by another vehicle within the RescueWindow, by another later, by the stalled one, and by none.
	StalledInTime int `json:"stalled_riders_in_time,omitempty"`
	StalledLater  int `json:"stalled_riders_later,omitempty"`
	StalledKept   int `json:"stalled_riders_kept,omitempty"`
	StalledLeft   int `json:"stalled_riders_left,omitempty"`

	WrongTurns       int `json:"wrong_turns,omitempty"`
	Outages          int `json:"outages,omitempty"`
	LateSteps        int `json:"late_steps,omitempty"`
	LateStepsRefused int `json:"late_steps_refused,omitempty"`
	UnrecordedRides  int `json:"unrecorded_rides,omitempty"`

	Breakdowns              int `json:"breakdowns,omitempty"`
	BreakdownRiders         int `json:"breakdown_riders,omitempty"`
	BreakdownRidersPickedUp int `json:"breakdown_riders_picked_up,omitempty"`

	OpenRides int `json:"open_rides,omitempty"`
}

// StalledInTimeShare returns the share of the riders of stalled vehicles whom another picked up in time.
func (b BadDay) StalledInTimeShare() float64 {
	return ratio(float64(b.StalledInTime), float64(b.StalledRiders))
}

func (r *Run) badDay() BadDay {
	b := BadDay{LateSteps: r.LateSteps, LateStepsRefused: r.LateStepsRefused, OpenRides: r.OpenRides}
	counts := map[int]bool{} // by row
	for i := range r.Rides {
		ride := &r.Rides[i]
		if len(r.Incidents) > 0 && r.Counts(ride) {
			counts[ride.Row] = true
		}
		if ride.Unrecorded && r.Counts(ride) {
			b.UnrecordedRides++
		}
	}
	for _, incident := range r.Incidents {
		if counts[incident.Row] || incident.Row == 0 && incident.At >= r.WarmUp {
			b.add(incident)
		}
	}
	return b
}

func (b *BadDay) add(incident *Incident) {
	switch incident.Kind {
	case Stall:
		b.Stalls++
	case WrongTurn:
		b.WrongTurns++
	case Outage:
		b.Outages++
	case Breakdown:
		b.Breakdowns++
	case BreakdownRider:
		b.BreakdownRiders++
		if incident.PickedUpBy != 0 {
			b.BreakdownRidersPickedUp++
		}
	case StalledRider:
		b.StalledRiders++
		switch {
		case incident.PickedUpBy == 0:
			b.StalledLeft++
		case incident.PickedUpBy == incident.Vehicle:
			b.StalledKept++
		case incident.PickedUp-incident.Due <= RescueWindow:
			b.StalledInTime++
		default:
			b.StalledLater++
		}
	}
}

// WriteIncidents writes incidents.csv.
func (r *Run) WriteIncidents(w io.Writer) error {
	rows := [][]string{{"kind", "vehicle", "time_s", "lon", "lat", "row", "due_s", "picked_up_by", "picked_up_s"}}
	for _, incident := range r.Incidents {
		var row, due, by, pickedUp string
		if incident.Row != 0 {
			row = strconv.Itoa(incident.Row)
		}
		if incident.Kind == StalledRider {
			due = seconds(incident.Due)
		}
		if incident.PickedUpBy != 0 {
			by, pickedUp = strconv.Itoa(incident.PickedUpBy), seconds(incident.PickedUp)
		}
		rows = append(rows, []string{
			string(incident.Kind), strconv.Itoa(incident.Vehicle), seconds(incident.At),
			degrees(incident.Place.Lon), degrees(incident.Place.Lat), row, due, by, pickedUp,
		})
	}
	return csv.NewWriter(w).WriteAll(rows)
}
