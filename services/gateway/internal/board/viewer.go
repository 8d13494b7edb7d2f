package board

import (
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// recent is how many of the rides that have ended a first frame holds.
const recent = 200

// FleetFrame is what has changed since the frame before. A stream's first frame has everything.
type FleetFrame struct {
	Time     time.Time      `json:"time" doc:"On the server's clock."`
	Vehicles []VehicleRow   `json:"vehicles,omitempty" doc:"Those that are new, or have changed."`
	Moves    []int32        `json:"moves,omitempty" doc:"Four numbers for each vehicle that has moved: its number, how far east and north in millionths of a degree (at first from 0, 0), and its heading."`
	Rides    []RideRow      `json:"rides,omitempty"`
	Tasks    []*events.Task `json:"tasks,omitempty"`
	Figures  *Figures       `json:"figures,omitempty" doc:"Every few seconds."`
	Traffic  bool           `json:"traffic,omitempty" doc:"The times of the roads have changed."`
}

// VehicleRow is as much of a vehicle as a map shows.
type VehicleRow struct {
	Number int    `json:"number" doc:"It holds for this stream."`
	ID     string `json:"id"`
	State  string `json:"state" enum:"offline,silent,idle,fetching,carrying,working"`
	Seats  int    `json:"seats"`
	Taken  int    `json:"taken" doc:"Seats."`

	Label      string         `json:"label,omitempty"`
	Plate      string         `json:"plate,omitempty"`
	DriverName string         `json:"driver_name,omitempty"`
	Trouble    events.Trouble `json:"trouble,omitzero" required:"false"`
	Removed    bool           `json:"removed,omitempty" doc:"It has been deleted. If it is added again, it has another number."`
}

// Viewer remembers what one client has been sent. It serves one goroutine.
type Viewer struct {
	board    *Board
	version  uint64
	vehicles []vehicle
}

// NewViewer returns a viewer that has seen nothing.
func (b *Board) NewViewer() *Viewer { return &Viewer{board: b} }

// Next returns the changes since it was last called.
func (v *Viewer) Next(now time.Time) FleetFrame {
	b := v.board
	b.mu.Lock()
	defer b.mu.Unlock()
	frame := FleetFrame{Time: now}
	v.addVehicles(&frame)
	if v.version == b.version {
		return frame
	}
	var ended []RideRow
	for _, r := range b.rides {
		switch {
		case r.version <= v.version:
		case v.version == 0 && r.State.Ended():
			ended = append(ended, r.RideRow)
		default:
			frame.Rides = append(frame.Rides, r.RideRow)
		}
	}
	slices.SortFunc(ended, func(p, q RideRow) int { return q.EndedAt.Compare(p.EndedAt) })
	frame.Rides = append(frame.Rides, ended[:min(len(ended), recent)]...)
	for _, t := range b.tasks {
		if t.version > v.version {
			frame.Tasks = append(frame.Tasks, t.Task)
		}
	}
	v.version = b.version
	return frame
}

func (v *Viewer) addVehicles(frame *FleetFrame) {
	v.vehicles = append(v.vehicles, make([]vehicle, len(v.board.vehicles)-len(v.vehicles))...)
	for n, is := range v.board.vehicles {
		if is.State != offline && frame.Time.Sub(is.seen) > v.board.Silence {
			is.State = silent
		}
		was := &v.vehicles[n]
		if is.Removed && (was.ID == "" || was.Removed) {
			continue
		}
		if is.VehicleRow != was.VehicleRow {
			frame.Vehicles = append(frame.Vehicles, is.VehicleRow)
		}
		if is.at != was.at && !is.Removed {
			frame.Moves = append(frame.Moves, int32(n), is.at.lon-was.at.lon, is.at.lat-was.at.lat, is.at.heading)
		}
		*was = is
	}
}
