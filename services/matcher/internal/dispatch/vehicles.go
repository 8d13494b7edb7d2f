package dispatch

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const defaultSeats = 4

// vehicle is a stored vehicle, with what is known of it besides.
type vehicle struct {
	*events.Vehicle // never changed, only replaced

	number    int
	place     roadindex.Place // zero before the first position
	waitsAt   roadindex.Place // the stop at which its driver has said that it is, if any
	seen      plan.Instant
	heading   float64 // NaN if unknown, like speed
	speed     float64
	offers    []*offer // the open ones, oldest first
	schedule  schedule
	isStirred bool
}

// edit returns a copy of the stored vehicle, to be changed and emitted.
func (v *vehicle) edit() *events.Vehicle {
	next := *v.Vehicle
	next.Plan = slices.Clone(next.Plan)
	return &next
}

// available reports whether a vehicle can be given work.
func (s *State) available(v *vehicle) bool {
	return v.Online && !v.place.IsZero() && !s.silent(v.seen)
}

func (s *State) silent(since plan.Instant) bool {
	return plan.At(s.now)-since > plan.Instant(events.Silence/time.Millisecond)
}

// whereabouts returns where a vehicle is. The driver's word counts for more than the GPS.
func (v *vehicle) whereabouts() roadindex.Place {
	if v.waitsAt.IsZero() {
		return v.place
	}
	return v.waitsAt
}

// settle brings up to date where a vehicle is to be found, after an event has changed it or its rides.
func (s *State) settle(id string) {
	v := s.vehicles[id]
	if v == nil {
		return
	}
	v.waitsAt = roadindex.Place{}
	for _, stop := range v.Plan {
		if r := s.rides[stop.Ride]; stop.Kind == events.StopPickup && r.State == events.Arrived {
			v.waitsAt = r.pickup
			break
		}
	}
	s.relocate(v)
}

func (s *State) relocate(v *vehicle) {
	if v.Online {
		s.locator.Put(cknn.ID(v.number), v.whereabouts())
	} else {
		s.locator.Remove(cknn.ID(v.number))
	}
}

func (s *State) vehicle(c events.Caller, id string) (*vehicle, error) {
	id, err := vehicleID(c, id)
	if err != nil {
		return nil, err
	}
	if v := s.vehicles[id]; v != nil {
		return v, nil
	}
	return nil, events.NotFound("there is no vehicle %q", id)
}

// vehicleID returns which vehicle a caller means, if they may act for it.
func vehicleID(c events.Caller, id string) (string, error) {
	if c.Role == events.Driver {
		id = cmp.Or(id, c.ID)
	}
	if !c.Drives(id) {
		return "", events.Forbidden("%v may not act for vehicle %q", c, id)
	}
	return id, events.CheckID("a vehicle's id", id)
}

// PutVehicle adds a vehicle, or replaces its settings.
func (s *State) PutVehicle(c events.Caller, q events.VehicleRequest) (events.Vehicle, error) {
	id, err := vehicleID(c, q.ID)
	next := &events.Vehicle{
		ID: id, Seats: orElse(q.Seats, defaultSeats), Tags: append([]string{}, q.Tags...),
		Online: orElse(q.Online, true), AutoAccept: q.AutoAccept, Plan: []events.Stop{},
	}
	if err := cmp.Or(err, checkRange("seats", next.Seats, 0, maxSeats), checkTags(next.Tags)); err != nil {
		return events.Vehicle{}, err
	}
	if v := s.vehicles[id]; v != nil {
		if need := s.seatsNeeded(v, next.Online); next.Seats < need {
			return events.Vehicle{}, events.Conflict("vehicle %q needs %d seats for the rides that it has", id, need)
		}
		next.Plan, next.ReadyAt, next.Fences = slices.Clone(v.Plan), v.ReadyAt, v.Fences
		if next.Online {
			next.MoveTo = v.MoveTo
		}
	}
	s.countFreeSeats(next)
	s.emit(events.Event{Type: events.VehicleUpdated, Vehicle: next})
	v := s.vehicles[id]
	s.releaseUnfit(v)
	s.stir(v)
	return s.showVehicle(v), nil
}

// seatsNeeded returns the most seats that the riders of a vehicle take at once: all
// those of its plan, or only those aboard.
func (s *State) seatsNeeded(v *vehicle, wholePlan bool) int {
	load, _ := s.aboard(v.Plan)
	most := load
	for _, stop := range v.Plan {
		if stop.Kind == events.StopDropoff {
			load -= stop.Seats
		} else if load += stop.Seats; wholePlan {
			most = max(most, load)
		}
	}
	return most
}

// aboard returns the seats that the riders in a vehicle take, and whether they ride
// privately. They are those whom its plan drops off without picking them up.
func (s *State) aboard(stops []events.Stop) (seats int, private bool) {
	for i, stop := range stops {
		picksUp := func(other events.Stop) bool { return other.Ride == stop.Ride }
		if stop.Kind == events.StopDropoff && !slices.ContainsFunc(stops[:i], picksUp) {
			seats, private = seats+stop.Seats, private || !s.rides[stop.Ride].Shared
		}
	}
	return seats, private
}

func (s *State) countFreeSeats(v *events.Vehicle) {
	seats, private := s.aboard(v.Plan)
	if v.FreeSeats = v.Seats - seats; private {
		v.FreeSeats = 0
	}
}

// releaseUnfit takes from a vehicle the offers and the waiting rides that it can no longer serve.
func (s *State) releaseUnfit(v *vehicle) {
	unfit := func(r *ride) bool { return !v.Online || !r.suits(v) }
	for _, o := range slices.Clone(v.offers) {
		if unfit(s.rides[o.Ride]) {
			s.closeOffer(o, events.OfferWithdrawn, "the vehicle went offline, or no longer suits the ride")
		}
	}
	s.handBackAll(v, unfit)
}

// Move takes in the tracker's positions.
func (s *State) Move(positions []events.Fix) {
	for i := range positions {
		p := &positions[i]
		v := s.vehicles[p.Vehicle]
		if v == nil {
			continue
		}
		place := locate.Position(s.weights.Graph(), p)
		if !s.available(v) || place != v.place && len(v.Plan) == 0 && v.MoveTo == nil {
			s.stir(v)
		}
		v.place, v.seen = place, plan.At(p.Time)
		s.relocate(v)
		v.heading, v.speed = orElse(p.Heading, math.NaN()), orElse(p.Speed, math.NaN())
	}
}

// stir has the next tick try the searching rides on a vehicle.
func (s *State) stir(v *vehicle) {
	if !v.isStirred {
		v.isStirred, s.stirred = true, append(s.stirred, v)
	}
}

// GetVehicle returns a vehicle, with its position and its ETAs as they are now.
func (s *State) GetVehicle(c events.Caller, ref events.Ref) (events.Vehicle, error) {
	v, err := s.vehicle(c, ref.ID)
	if err != nil {
		return events.Vehicle{}, err
	}
	return s.showVehicle(v), nil
}

// ListVehicles returns a page of the fleet.
func (s *State) ListVehicles(_ events.Caller, page events.Page) (events.VehicleList, error) {
	first, limit, err := readPage(page, 0)
	if err != nil {
		return events.VehicleList{}, err
	}
	list := events.VehicleList{Vehicles: []events.Vehicle{}}
	for _, v := range s.fleet[min(first, len(s.fleet)):] {
		if len(list.Vehicles) == limit {
			list.Next = cursor(v.number)
			break
		}
		list.Vehicles = append(list.Vehicles, s.showVehicle(v))
	}
	return list, nil
}

func (s *State) showVehicle(v *vehicle) events.Vehicle {
	shown := v.edit()
	s.timeStops(v, shown.Plan)
	if !v.place.IsZero() {
		shown.Position = &events.Fix{Place: locate.Describe(s.weights.Graph(), v.place), Time: v.seen.Time()}
		shown.Position.Heading, shown.Position.Speed = ifKnown(v.heading), ifKnown(v.speed)
	}
	return *shown
}

func ifKnown(x float64) *float64 {
	if math.IsNaN(x) {
		return nil
	}
	return &x
}
