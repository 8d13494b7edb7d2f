// Package board keeps what a dispatcher watches: each vehicle's position and state, the rides
// and tasks of the last hour, and figures on them. A [Viewer] turns that into frames, each of
// which holds only what has changed since the one before.
package board

import (
	"math"
	"sync"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// Memory is how long an ended ride or task is kept, and how far back the figures reach.
const Memory = time.Hour

// Board is safe for concurrent use.
type Board struct {
	// Silence is after how long a vehicle is shown as silent. It may be changed before the board is used.
	Silence time.Duration

	street func(events.Place) string

	mu       sync.Mutex
	version  uint64 // grows with each change of a ride or a task
	numbers  map[string]int
	vehicles []vehicle
	rides    map[string]*ride
	tasks    map[string]*task
}

type vehicle struct {
	VehicleRow
	at   position
	seen time.Time
	// hasClockOffset is set if seen has been corrected for a wrong clock.
	hasClockOffset bool
}

// position is in millionths of a degree, with a heading in whole degrees.
type position struct{ lon, lat, heading int32 }

type task struct {
	*events.Task
	version uint64
}

// New returns an empty board. street gives the name of the street at a place.
func New(street func(events.Place) string) *Board {
	return &Board{Silence: events.Silence, street: street, numbers: map[string]int{}, rides: map[string]*ride{}, tasks: map[string]*task{}}
}

// Apply takes in an event, with its id in the streams, or 0 if it only shows a present state.
func (b *Board) Apply(id uint64, e *events.Event) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.version++
	if e.Vehicle != nil {
		b.putVehicle(e.Vehicle)
	}
	if e.Ride != nil {
		b.putRide(id, e.Ride)
	}
	if e.Task != nil {
		b.tasks[e.Task.ID] = &task{e.Task, b.version}
	}
}

// Move takes in positions.
func (b *Board) Move(positions []events.Fix) {
	b.mu.Lock()
	defer b.mu.Unlock()
	for i := range positions {
		b.vehicle(positions[i].Vehicle).move(&positions[i])
	}
}

// Forget drops what had ended more than Memory before a time.
func (b *Board) Forget(now time.Time) {
	b.mu.Lock()
	defer b.mu.Unlock()
	old := func(ended time.Time) bool { return !ended.IsZero() && now.Sub(ended) > Memory }
	for id, r := range b.rides {
		if old(r.EndedAt) {
			delete(b.rides, id)
		}
	}
	for id, t := range b.tasks {
		if old(t.EndedAt) {
			delete(b.tasks, id)
		}
	}
}

// vehicle adds the vehicle if need be, as its first position may overtake the event that made it.
func (b *Board) vehicle(id string) *vehicle {
	n, known := b.numbers[id]
	if !known {
		n = len(b.vehicles)
		b.numbers[id], b.vehicles = n, append(b.vehicles, vehicle{VehicleRow: VehicleRow{Number: n, ID: id, State: offline}})
	}
	return &b.vehicles[n]
}

func (b *Board) putVehicle(from *events.Vehicle) {
	v := b.vehicle(from.ID)
	if v.Removed && !from.Removed { // until now its number has kept a late position from bringing it back
		delete(b.numbers, from.ID)
		v = b.vehicle(from.ID)
	}
	v.Label, v.Plate, v.DriverName = from.Label, from.Plate, from.DriverName
	v.Trouble, v.Removed = troubleOf(from.Trouble), from.Removed
	v.Seats, v.Taken, v.State = from.Seats, from.Seats-from.FreeSeats, stateOf(from)
	if from.Position != nil {
		v.move(from.Position)
	}
}

func (v *vehicle) move(f *events.Fix) {
	// A position's time goes back when the tracker finds that its device's clock is fast.
	clockFound := f.ClockOffsetSeconds != nil && !v.hasClockOffset
	if f.Lon == nil || f.Lat == nil || f.Time.Before(v.seen) && !clockFound {
		return
	}
	v.hasClockOffset = f.ClockOffsetSeconds != nil
	v.seen, v.at.lon, v.at.lat = f.Time, int32(math.Round(*f.Lon*1e6)), int32(math.Round(*f.Lat*1e6))
	if f.Heading != nil {
		v.at.heading = int32(math.Round(*f.Heading)+360) % 360
	}
}

// The states of a vehicle.
const (
	offline  = "offline"
	silent   = "silent"
	idle     = "idle"
	fetching = "fetching"
	carrying = "carrying"
	working  = "working"
)

func stateOf(v *events.Vehicle) string {
	switch {
	case v.FreeSeats < v.Seats:
		return carrying
	case !v.Online:
		return offline
	case len(v.Plan) == 0:
		return idle
	}
	switch v.Plan[0].Kind {
	case events.StopTask:
		return working
	case events.StopPickup, events.StopDropoff:
		return fetching
	default: // a kind that a newer matcher has brought
		return working
	}
}
