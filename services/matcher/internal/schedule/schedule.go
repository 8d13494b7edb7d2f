// Package schedule holds the rides for later, apart from those of the next hour. They steer nothing today:
// no search looks at them, no vehicle is sent toward them, and no plan lists them.
//
// One with no vehicle is handed to dispatch when its search must begin. One that a dispatcher has given to a vehicle is
// reserved: it stays that vehicle's, online or not, until dispatch can put it into the plan or its search must begin.
package schedule

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/booking"
	"github.com/hailway/hailway/services/matcher/internal/fleet"
	"github.com/hailway/hailway/services/matcher/internal/journal"
)

const (
	// searchLead is how long before its time a ride for later begins to search.
	searchLead = 10 * time.Minute
	// LastHour is how long before its time a ride is in its vehicle's plan, and its driver's word counts.
	LastHour = time.Hour
	// LongestApproach is how long before its time a ride may be in the plan of a vehicle that is far from it.
	LongestApproach = 4 * time.Hour
)

// Schedule is the rides for later.
type Schedule struct {
	journal   *journal.Journal
	book      *booking.Book
	fleet     *fleet.Fleet
	weightsAt func(time.Time) *roadindex.Weights // nil if all hours are alike
	// Both are in the order of their times.
	unassigned, reserved []*booking.Ride
}

// New returns an empty schedule for the rides of a book, which must get each event first.
func New(j *journal.Journal, book *booking.Book, f *fleet.Fleet, weightsAt func(time.Time) *roadindex.Weights) *Schedule {
	return &Schedule{journal: j, book: book, fleet: f, weightsAt: weightsAt}
}

// WeightsAt returns the times for a ride that sets out at a time: those in force, unless it is still to come.
func (s *Schedule) WeightsAt(at time.Time) *roadindex.Weights {
	if s.weightsAt == nil || !at.After(s.journal.Now()) {
		return s.fleet.Weights()
	}
	return s.weightsAt(at)
}

// SearchFrom returns when a ride begins to look for a vehicle. For a ride of the moment that is its booking.
func SearchFrom(r *events.Ride) time.Time {
	if from := r.PickupAt.Add(-searchLead); from.After(r.RequestedAt) {
		return from
	}
	return r.RequestedAt
}

// IsForLater reports whether a ride's search has yet to begin.
func (s *Schedule) IsForLater(r *booking.Ride) bool { return s.IsFurther(r, searchLead) }

// IsFurther reports whether a ride's time is more than so far ahead.
func (s *Schedule) IsFurther(r *booking.Ride, than time.Duration) bool {
	return r.PickupAt.After(s.journal.Now().Add(than))
}

// Holds reports whether a ride waits here, and is not yet dispatch's.
func (s *Schedule) Holds(r *booking.Ride) bool {
	return r.Reserved || r.State == events.Searching && s.IsForLater(r)
}

// Apply files the ride of an event.
func (s *Schedule) Apply(e *events.Event) (undo func()) {
	if e.Ride == nil || e.Ride.PickupAt.IsZero() {
		return nil
	}
	r := s.book.Get(e.Ride.ID)
	s.file(r)
	return func() { s.file(r) }
}

func (s *Schedule) file(r *booking.Ride) {
	held := s.book.Get(r.ID) == r && s.Holds(r) // its booking may have been rolled back
	s.unassigned = withOrWithout(s.unassigned, r, held && !r.Reserved)
	s.reserved = withOrWithout(s.reserved, r, held && r.Reserved)
}

func withOrWithout(rides []*booking.Ride, r *booking.Ride, with bool) []*booking.Ride {
	i, listed := slices.BinarySearchFunc(rides, r, func(a, b *booking.Ride) int {
		return cmp.Or(a.PickupAt.Compare(b.PickupAt), cmp.Compare(a.Number, b.Number))
	})
	switch {
	case with && !listed:
		return slices.Insert(rides, i, r)
	case !with && listed:
		return slices.Delete(rides, i, i+1)
	}
	return rides
}

// HandOver gives up the rides with no vehicle whose search must now begin.
func (s *Schedule) HandOver(take func(*booking.Ride)) {
	for len(s.unassigned) > 0 && !s.IsForLater(s.unassigned[0]) {
		r := s.unassigned[0]
		s.unassigned[0], s.unassigned = nil, s.unassigned[1:]
		take(r)
	}
}

// Approaching returns the reserved rides for which a vehicle may soon have to set out, the first first.
func (s *Schedule) Approaching() []*booking.Ride {
	end := slices.IndexFunc(s.reserved, func(r *booking.Ride) bool { return s.IsFurther(r, LongestApproach) })
	if end < 0 {
		end = len(s.reserved)
	}
	return slices.Clone(s.reserved[:end])
}

// IsDue reports whether a reserved ride belongs in the plan of a vehicle that is some drive away from it.
func (s *Schedule) IsDue(r *booking.Ride, drive time.Duration) bool {
	return !s.IsFurther(r, max(LastHour, drive+searchLead))
}

// ReservedFor returns the rides that are reserved for a vehicle.
func (s *Schedule) ReservedFor(vehicle string) []*booking.Ride {
	return slices.DeleteFunc(slices.Clone(s.reserved), func(r *booking.Ride) bool { return r.Vehicle != vehicle })
}
