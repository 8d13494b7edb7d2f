// Package dispatch decides which vehicle takes which ride.
//
// It is a function of state, command and time: it does no I/O, reads no clock, is
// handed its ids, and breaks ties by order of arrival. A command changes the State only
// through events, which wait in a journal until the caller has stored them, or
// rolls them back. Stored events rebuild the state with Apply, which decides nothing.
package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// Config is what a State depends on.
type Config struct {
	// Dwell is how long a vehicle stays at each stop.
	Dwell time.Duration
	// NewID returns an id that has never been used.
	NewID func() string
}

// State is a region's vehicles, rides and offers. It serves one goroutine.
type State struct {
	config  Config
	now     time.Time
	started time.Time
	weights *roadindex.Weights
	planner plan.Planner
	locator *cknn.Monitor // of the vehicles that are online, by number
	near    []cknn.Neighbor

	vehicles map[string]*vehicle
	fleet    []*vehicle // in order of arrival
	rides    map[string]*ride
	booked   []*ride // in order of arrival
	waiting  []*ride // those of them that are searching or offered
	offers   map[string]*offer
	receipts receipts

	journal []events.Event
	undo    []events.Event // for each event of the journal, what it replaced

	stirred  []*vehicle // those that may have come free since the last tick
	reviewAt time.Time
	reviewed *roadindex.Weights
}

// New returns a state with no vehicles, at a time and under weights.
func New(config Config, now time.Time, w *roadindex.Weights) *State {
	s := &State{
		config: config, started: now, reviewed: w, locator: cknn.New(w, cknn.Options{}),
		vehicles: map[string]*vehicle{}, rides: map[string]*ride{}, offers: map[string]*offer{},
		receipts: receipts{byKey: map[string]receipt{}},
	}
	s.Advance(now, w)
	return s
}

// Advance sets the time, which never runs backwards, and the weights for the commands that follow.
func (s *State) Advance(now time.Time, w *roadindex.Weights) {
	if now = plan.At(now).Time(); now.After(s.now) {
		s.now = now
	}
	if w == s.weights {
		return
	}
	s.weights = w
	s.locator.SetWeights(w)
	for _, r := range s.waiting {
		r.request = nil
	}
	for _, v := range s.fleet {
		for _, stop := range v.Plan {
			s.rides[stop.Ride].request = nil
		}
		v.schedule = schedule{}
	}
}

// Journal returns the events that are not yet stored.
func (s *State) Journal() []events.Event { return s.journal }

// Commit empties the journal, once it is stored.
func (s *State) Commit() {
	clear(s.journal)
	clear(s.undo)
	s.journal, s.undo = s.journal[:0], s.undo[:0]
}

// Rollback takes back the events of the journal.
func (s *State) Rollback() {
	for i, e := range slices.Backward(s.journal) {
		before := s.undo[i]
		if e.Receipt != nil {
			delete(s.receipts.byKey, e.Receipt.Key)
		}
		if e.Offer != nil {
			s.setOffer(e.Offer.ID, before.Offer)
		}
		if e.Vehicle != nil {
			s.setVehicle(e.Vehicle.ID, before.Vehicle)
		}
		if e.Ride != nil {
			s.setRide(e.Ride.ID, before.Ride)
		}
		s.settle(e.VehicleID())
	}
	s.Commit()
}

// emit applies a new event, fills in its ETAs, and adds it to the journal.
func (s *State) emit(e events.Event) {
	e.Time = s.now
	var before events.Event
	if e.Ride != nil && s.rides[e.Ride.ID] != nil {
		before.Ride = s.rides[e.Ride.ID].Ride
	}
	if e.Vehicle != nil && s.vehicles[e.Vehicle.ID] != nil {
		before.Vehicle = s.vehicles[e.Vehicle.ID].Vehicle
	}
	if e.Offer != nil && s.offers[e.Offer.ID] != nil {
		before.Offer = s.offers[e.Offer.ID].Offer
	}
	s.Apply(e)
	s.addETAs(e)
	s.journal, s.undo = append(s.journal, e), append(s.undo, before)
}

// Apply changes the state by an event, and keeps what the event points to.
func (s *State) Apply(e events.Event) {
	if e.Time.After(s.now) {
		s.now = e.Time
	}
	if e.Ride != nil {
		s.setRide(e.Ride.ID, e.Ride)
		s.rides[e.Ride.ID].noteRefusal(e)
	}
	if e.Vehicle != nil {
		s.setVehicle(e.Vehicle.ID, e.Vehicle)
	}
	if e.Offer != nil {
		s.setOffer(e.Offer.ID, e.Offer)
	}
	if e.Receipt != nil {
		s.receipts.add(*e.Receipt, e.Ride.ID, e.Time)
	}
	s.settle(e.VehicleID())
}

// setRide stores a ride, or with nil removes the newest.
func (s *State) setRide(id string, next *events.Ride) {
	r := s.rides[id]
	if r == nil {
		r = &ride{number: len(s.booked)}
		s.rides[id], s.booked = r, append(s.booked, r)
	} else {
		s.replan(r.Vehicle)
	}
	if next != nil && !next.State.Ended() && r.pickup.IsZero() {
		g := s.weights.Graph()
		r.pickup, r.dropoff = locate.Restore(g, next.Pickup), locate.Restore(g, next.Dropoff)
	}
	r.Ride, r.request = next, nil

	i, listed := slices.BinarySearchFunc(s.waiting, r, func(a, b *ride) int { return cmp.Compare(a.number, b.number) })
	switch waits := next != nil && r.isWaiting(); {
	case waits && !listed:
		s.waiting = slices.Insert(s.waiting, i, r)
	case !waits && listed:
		s.waiting = slices.Delete(s.waiting, i, i+1)
	}
	if next == nil {
		delete(s.rides, id)
		s.booked = s.booked[:len(s.booked)-1]
	}
}

// setVehicle stores a vehicle, or with nil removes the newest.
func (s *State) setVehicle(id string, next *events.Vehicle) {
	v := s.vehicles[id]
	switch {
	case next == nil:
		delete(s.vehicles, id)
		s.locator.Remove(cknn.ID(v.number))
		s.fleet = s.fleet[:len(s.fleet)-1]
		return
	case v == nil:
		v = &vehicle{number: len(s.fleet)}
		s.vehicles[id], s.fleet = v, append(s.fleet, v)
	}
	v.Vehicle = next
	s.replan(id)
}

// setOffer stores an offer, or with nil removes it.
func (s *State) setOffer(id string, next *events.Offer) {
	o := s.offers[id]
	if o == nil {
		o = &offer{}
		s.offers[id] = o
	} else if o.State == events.OfferOpen {
		v := s.vehicles[o.Vehicle]
		v.offers = slices.DeleteFunc(v.offers, func(open *offer) bool { return open == o })
		s.rides[o.Ride].offer = nil
		s.replan(o.Vehicle)
	}
	o.Offer = next
	if next == nil {
		delete(s.offers, id)
	} else if o.State == events.OfferOpen {
		v := s.vehicles[o.Vehicle]
		v.offers, s.rides[o.Ride].offer = append(v.offers, o), o
		s.replan(o.Vehicle)
	}
}

// replan has a vehicle's schedule worked out again when it is next needed.
func (s *State) replan(id string) {
	if v := s.vehicles[id]; v != nil {
		v.schedule.valid = false
	}
}
