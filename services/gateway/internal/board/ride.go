package board

import (
	"cmp"
	"math"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// RideRow is as much of a ride as a list shows.
type RideRow struct {
	ID       string           `json:"id"`
	State    events.RideState `json:"state"`
	Vehicle  string           `json:"vehicle,omitempty"`
	Rider    string           `json:"rider,omitempty"`
	From     string           `json:"from" doc:"The street of the pickup, if it has a name."`
	To       string           `json:"to" doc:"The street of the drop-off."`
	Pickup   [2]float64       `json:"pickup" doc:"Longitude and latitude."`
	Since    time.Time        `json:"since" doc:"From when its wait counts."`
	ETA      time.Time        `json:"eta,omitzero" required:"false" doc:"At its next stop."`
	EndedAt  time.Time        `json:"ended_at,omitzero" required:"false"`
	Late     bool             `json:"late,omitempty"`
	Reserved bool             `json:"reserved,omitempty" doc:"It is assigned for later, and not yet in its vehicle's plan."`
	Trouble  events.Trouble   `json:"trouble,omitzero" required:"false"`
	After    uint64           `json:"after,omitempty,string" doc:"A Last-Event-ID that its own events follow, if one is known."`
}

type ride struct {
	RideRow
	version  uint64
	seats    int
	dropoff  [2]float64 // for which To was looked up
	pickedUp time.Time
	renewed  bool // its first promise was broken, whatever becomes of the later one
}

func (b *Board) putRide(id uint64, from *events.Ride) {
	r := b.rides[from.ID]
	if r == nil {
		r = &ride{RideRow: RideRow{ID: from.ID, Rider: from.Rider, After: max(id, 1) - 1}, seats: from.Seats}
		b.rides[from.ID] = r
	}
	before := r.RideRow
	pickup, dropoff := pointOf(from.Pickup), pointOf(from.Dropoff)
	if pickup != r.Pickup || dropoff != r.dropoff {
		r.Pickup, r.From = pickup, b.street(from.Pickup)
		r.dropoff, r.To = dropoff, b.street(from.Dropoff)
	}
	r.Reserved, r.Trouble = from.Reserved, troubleOf(from.Trouble)
	r.State, r.Vehicle, r.Late, r.renewed = from.State, from.Vehicle, from.Late, from.Renewed
	r.Since, r.pickedUp, r.EndedAt, r.ETA = cmp.Or(from.PickupAt, from.RequestedAt), from.PickedUpAt, from.EndedAt, time.Time{}
	eta := from.PickupETA
	if from.State == events.Onboard {
		eta = from.DropoffETA
	}
	if eta != nil && !from.State.Ended() {
		r.ETA = eta.Round(time.Second)
	}
	if r.RideRow != before {
		r.version = b.version
	}
}

func pointOf(p events.Place) [2]float64 {
	return [2]float64{math.Round(*p.Lon*1e6) / 1e6, math.Round(*p.Lat*1e6) / 1e6}
}

// troubleOf returns a copy, so that rows can be compared by value.
func troubleOf(t *events.Trouble) events.Trouble {
	if t == nil {
		return events.Trouble{}
	}
	return *t
}
