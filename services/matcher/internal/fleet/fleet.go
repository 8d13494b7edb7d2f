// Package fleet holds the vehicles: their settings, where each is and is reckoned to be between its fixes,
// whether it gets on, where it is going, and a commuter's journey. It keeps each one's stored plan, and knows nothing of the jobs in it.
package fleet

import (
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/services/matcher/internal/journal"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// Fleet is a region's vehicles, on the roads as they are now.
type Fleet struct {
	journal *journal.Journal
	weights *roadindex.Weights
	byID    map[string]*Vehicle
	all     []*Vehicle          // by number
	online  *cknn.Monitor       // finds the nearest of those that are online, by number
	atKerb  map[cell][]*Vehicle // those that report standing, by where they are
	// listeningSince is when positions began to come. No vehicle is held to have been silent before then.
	listeningSince time.Time
	silence        time.Duration // after which a vehicle with no sign of life gets no work
}

// Vehicle is a stored vehicle, with what its fixes say.
type Vehicle struct {
	*events.Vehicle // never changed, only replaced

	Number int // in order of arrival, from 0

	place          roadindex.Place // of its last fix; zero before the first
	seen           plan.Instant    // the time of that
	heading, speed float64         // NaN if unknown
	waitsAt        roadindex.Place // the stop at which its driver has said that it is, if any
	clockOffset    *float64        // of its device, in seconds
	course         course
	progress
}

// New returns a fleet with no vehicles.
func New(j *journal.Journal, w *roadindex.Weights, silence time.Duration) *Fleet {
	return &Fleet{silence: silence, journal: j, weights: w, byID: map[string]*Vehicle{}, atKerb: map[cell][]*Vehicle{},
		online: cknn.New(w, cknn.Options{}), listeningSince: j.Now()}
}

// Weights returns the times now in force.
func (f *Fleet) Weights() *roadindex.Weights { return f.weights }

// SetWeights puts other times in force.
func (f *Fleet) SetWeights(w *roadindex.Weights) {
	f.weights = w
	f.online.SetWeights(w)
}

// Get returns the vehicle with an id, or nil.
func (f *Fleet) Get(id string) *Vehicle { return f.byID[id] }

// All returns the vehicles by number. The caller must not change the list.
func (f *Fleet) All() []*Vehicle { return f.all }

// Apply stores the vehicle of an event.
func (f *Fleet) Apply(e *events.Event) (undo func()) {
	if e.Vehicle == nil {
		return nil
	}
	v := f.byID[e.Vehicle.ID]
	if v == nil {
		v = &Vehicle{Vehicle: e.Vehicle, Number: len(f.all)}
		f.byID[v.ID], f.all = v, append(f.all, v)
		return func() {
			delete(f.byID, v.ID)
			f.fileAtKerb(v, v.place, false)
			f.online.Remove(cknn.ID(v.Number))
			f.all = f.all[:v.Number]
		}
	}
	before := v.Vehicle
	f.set(v, e.Vehicle)
	return func() { f.set(v, before) }
}

func (f *Fleet) set(v *Vehicle, next *events.Vehicle) {
	if len(v.Plan) == 0 && len(next.Plan) > 0 || next.Online != v.Online {
		v.Excuse(plan.At(f.journal.Now()))
	}
	if v.Removed && !next.Removed { // it is added anew
		f.fileAtKerb(v, v.place, false)
		*v = Vehicle{Number: v.Number}
	}
	v.Vehicle = next
	f.index(v)
}

// Edit returns a copy of the stored vehicle, to be changed and emitted.
func (v *Vehicle) Edit() *events.Vehicle {
	next := *v.Vehicle
	next.Plan, next.Notices = slices.Clone(next.Plan), nil
	return &next
}

// Show returns a copy of a vehicle with its position.
func (f *Fleet) Show(v *Vehicle) *events.Vehicle {
	shown := v.Edit()
	shown.Notices = v.Notices
	if v.HasPosition() {
		shown.Position = &events.Fix{Place: f.describe(v.place), Time: v.seen.Time(), ClockOffsetSeconds: v.clockOffset}
		shown.Position.Heading, shown.Position.Speed = ifKnown(v.heading), ifKnown(v.speed)
	}
	return shown
}

func ifKnown(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}

// Send sets where an idle vehicle is asked to go, or with nil clears that.
func (f *Fleet) Send(v *Vehicle, to *events.Place) {
	next := v.Edit()
	next.MoveTo = to
	f.journal.Emit(events.Event{Type: events.VehicleSent, Vehicle: next})
}

// EndTrip clears where a vehicle is asked to go, once it is there.
func (f *Fleet) EndTrip(v *Vehicle) {
	if v.MoveTo != nil && v.place.Point().MetersTo(locate.Point(*v.MoveTo)) <= thereMeters {
		f.Send(v, nil)
	}
}

func (f *Fleet) describe(p roadindex.Place) events.Place {
	return locate.Describe(f.weights.Graph(), p)
}

func (f *Fleet) restore(p events.Place) roadindex.Place { return locate.Restore(f.weights.Graph(), p) }
