// Package journal is the one way in which the matcher's rooms change: by events, which wait here
// until they are stored, or are rolled back. Stored events rebuild the rooms through the same [Room.Apply],
// which decides nothing. The journal also has the time, since every event carries it.
package journal

import (
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// Room is a part of the matcher's state.
type Room interface {
	// Apply changes the room by an event, and may keep what that points to. It returns how to take
	// the change back, or nil if there was none.
	Apply(e *events.Event) (undo func())
}

// Journal holds the events that wait to be stored. It serves one goroutine.
type Journal struct {
	now      time.Time
	rooms    []Room
	complete func(*events.Event)

	pending []events.Event
	undos   []func() // for each pending event, one for each room

	arrivals int // how many rides and tasks there have been
	stored   int // and how many before the first pending event
}

// New returns a journal at a time.
func New(now time.Time) *Journal {
	j := new(Journal)
	j.Advance(now)
	return j
}

// Connect gives the journal its rooms. They get each event in this order, and take it back in this order too, so
// a room may rest on those before it. complete may fill in what follows from a new event once all have applied it.
func (j *Journal) Connect(complete func(*events.Event), rooms ...Room) {
	j.complete, j.rooms = complete, rooms
}

// Now returns the time, in whole milliseconds.
func (j *Journal) Now() time.Time { return j.now }

// Advance sets the time, which never runs backwards.
func (j *Journal) Advance(now time.Time) {
	now = time.UnixMilli(now.UnixMilli()).UTC()
	if now.After(j.now) {
		j.now = now
	}
}

// Due reports whether a chore's time has come, and if so sets the next: a multiple of its period.
func (j *Journal) Due(at *time.Time, period time.Duration) bool {
	if j.now.Before(*at) {
		return false
	}
	*at = j.now.Truncate(period).Add(period)
	return true
}

// Emit applies a new event, and keeps it to be stored.
func (j *Journal) Emit(e events.Event) {
	if len(j.pending) == 0 {
		j.stored = j.arrivals
	}
	e.Time = j.now
	for _, room := range j.rooms {
		j.undos = append(j.undos, room.Apply(&e))
	}
	j.complete(&e)
	j.pending = append(j.pending, e)
}

// Amend adds to the last pending event what is known only once its command is done, and concerns one room alone.
func (j *Journal) Amend(room Room, add func(*events.Event)) {
	e := &j.pending[len(j.pending)-1]
	add(e)
	j.undos[len(j.undos)-len(j.rooms)+slices.Index(j.rooms, room)] = room.Apply(e)
}

// Replay applies an event that is stored already. Nothing may be pending.
func (j *Journal) Replay(e events.Event) {
	if e.Time.After(j.now) {
		j.now = e.Time
	}
	for _, room := range j.rooms {
		room.Apply(&e)
	}
}

// Pending returns the events that are not yet stored.
func (j *Journal) Pending() []events.Event { return j.pending }

// Commit forgets the pending events, once they are stored.
func (j *Journal) Commit() {
	clear(j.pending)
	clear(j.undos)
	j.pending, j.undos = j.pending[:0], j.undos[:0]
}

// Rollback takes back the pending events, the last first.
func (j *Journal) Rollback() {
	for i := range slices.Backward(j.pending) {
		for _, undo := range j.undos[i*len(j.rooms):][:len(j.rooms)] {
			if undo != nil {
				undo()
			}
		}
		j.arrivals = j.stored
	}
	j.Commit()
}

// NextNumber returns the number of a ride or a task that has just arrived. The two share one order, from 1.
func (j *Journal) NextNumber() int {
	j.arrivals++
	return j.arrivals
}

// Arrivals returns the last number that was given out.
func (j *Journal) Arrivals() int { return j.arrivals }

// SetArrivals sets that, for a state that is loaded from a checkpoint.
func (j *Journal) SetArrivals(n int) { j.arrivals = n }
