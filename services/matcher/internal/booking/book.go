// Package booking holds what riders have asked for and were promised: the [Book] of all rides that are
// in memory, the checks of a new ride's terms, and each ride as a job for the planner.
// It knows nothing of vehicles.
package booking

import (
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
	"github.com/hailway/hailway/services/matcher/internal/journal"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// Config is what a Book depends on.
type Config struct {
	Graph *roadindex.Graph
	// Dwell is how long a vehicle stays at each pickup and drop-off.
	Dwell time.Duration
	// Areas finds the junctions near a door, and Foot returns the times on foot, or why there are none.
	Areas *roam.Finder
	Foot  func() (*roadindex.Weights, error)
}

// Book is the rides that are open, and those that have ended and are not yet retired.
type Book struct {
	config  Config
	journal *journal.Journal
	byID    map[string]*Ride
	all     []*Ride // by number
}

// Ride is a stored ride, with what follows from it.
type Ride struct {
	*events.Ride // never changed, only replaced

	Number int // in order of arrival
	// From and To are its pickup and drop-off on this map. They are zero if it has no road there, and once the ride has ended.
	From, To roadindex.Place

	job   *plan.Job // made when needed, and kept while the terms stay
	walks *walks    // likewise
}

// New returns an empty book.
func New(config Config, j *journal.Journal) *Book {
	return &Book{config: config, journal: j, byID: map[string]*Ride{}}
}

// Dwell returns how long a vehicle stays at each pickup and drop-off.
func (b *Book) Dwell() time.Duration { return b.config.Dwell }

// Get returns the ride with an id, or nil.
func (b *Book) Get(id string) *Ride { return b.byID[id] }

// All returns the rides in their order of arrival. The caller must not change the list.
func (b *Book) All() []*Ride { return b.all }

// Apply stores the ride of an event.
func (b *Book) Apply(e *events.Event) (undo func()) {
	if e.Ride == nil {
		return nil
	}
	r := b.byID[e.Ride.ID]
	if r == nil {
		r = b.Draft(e.Ride)
		r.Number = b.journal.NextNumber()
		b.byID[r.ID], b.all = r, append(b.all, r)
		return func() {
			delete(b.byID, r.ID)
			b.all = b.all[:len(b.all)-1]
		}
	}
	before := r.Ride
	b.set(r, e.Ride)
	return func() { b.set(r, before) }
}

// Draft returns a ride with some terms that is in no book, such as that of a quote.
func (b *Book) Draft(terms *events.Ride) *Ride {
	r := &Ride{Ride: terms}
	b.set(r, terms)
	return r
}

func (b *Book) set(r *Ride, next *events.Ride) {
	if next.State.Ended() {
		*r = Ride{Ride: next, Number: r.Number}
		return
	}
	moved := locate.Point(r.Pickup) != locate.Point(next.Pickup) || locate.Point(r.Dropoff) != locate.Point(next.Dropoff)
	if !sameTerms(r.Ride, next) || moved && !ChoosesPoints(next) {
		r.job = nil
	}
	if r.From.IsZero() || moved {
		r.From, r.To = locate.Restore(b.config.Graph, next.Pickup), locate.Restore(b.config.Graph, next.Dropoff)
	}
	r.Ride = next
}

// sameTerms reports whether the planner would see no difference between two states of a ride.
func sameTerms(a, b *events.Ride) bool {
	return a.PickupBy.Equal(b.PickupBy) && a.DropoffBy.Equal(b.DropoffBy) && ChoosesPoints(a) == ChoosesPoints(b)
}

// Retire forgets the rides that have ended, and are chosen by their ids.
func (b *Book) Retire(chosen map[string]bool) {
	for id := range chosen {
		delete(b.byID, id)
	}
	b.all = slices.DeleteFunc(b.all, func(r *Ride) bool { return r.State.Ended() && chosen[r.ID] })
}

// Edit returns a copy of the stored ride in a given state, to be changed and emitted.
func (r *Ride) Edit(state events.RideState) *events.Ride {
	next := *r.Ride
	next.State, next.Reserved = state, r.Reserved && state == events.Assigned
	if state != r.State {
		next.Trouble = nil // until the next review finds it again
	}
	if state == events.Searching || state == events.Assigned {
		next.ArrivedAt, next.NoShowFrom = time.Time{}, time.Time{}
	}
	if state == events.Searching {
		next.Vehicle, next.PickupETA, next.DropoffETA = "", nil, nil
		next.Late, next.Pinned = false, false
	}
	return &next
}

// LacksVehicle reports whether the ride is open, and no vehicle has taken it.
func (r *Ride) LacksVehicle() bool { return r.State == events.Searching || r.State == events.Offered }

// HasLostVehicle reports whether the ride lacks a vehicle, and had one.
func (r *Ride) HasLostVehicle() bool {
	return r.LacksVehicle() && r.Notice != nil && r.Notice.Vehicle != ""
}

// MayBeReclaimedBy reports whether a vehicle lost the ride only for not being heard from or not moving, and no other
// has arrived for it. Its driver may well have picked the rider up, with no network.
func (r *Ride) MayBeReclaimedBy(vehicle string) bool {
	n := r.Notice
	return n != nil && n.Vehicle == vehicle && (n.Cause == events.CauseSilent || n.Cause == events.CauseStuck) &&
		(r.LacksVehicle() || r.State == events.Assigned && r.Vehicle != vehicle)
}

// AwaitsPickup reports whether the ride has a vehicle that has yet to take the rider in.
func (r *Ride) AwaitsPickup() bool { return r.State == events.Assigned || r.State == events.Arrived }

// OffMap reports whether this map has no road for a stop that the ride has still to make.
func (r *Ride) OffMap() bool {
	return !r.State.Ended() && (r.From.IsZero() && r.State != events.Onboard || r.To.IsZero())
}
