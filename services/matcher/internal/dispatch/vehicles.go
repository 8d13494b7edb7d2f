package dispatch

import (
	"cmp"
	"math"
	"slices"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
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
	course    course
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
		Online: orElse(q.Online, true), AutoAccept: q.AutoAccept, AutoMove: q.AutoMove, Plan: []events.Stop{},
	}
	if err := cmp.Or(err, checkRange("seats", next.Seats, 0, maxSeats), checkTags(next.Tags), s.setDestination(next, q.VehicleSettings)); err != nil {
		return events.Vehicle{}, err
	}
	if v := s.vehicles[id]; v != nil {
		if need := s.seatsNeeded(v, next.Online); next.Seats < need {
			return events.Vehicle{}, events.Conflict("vehicle %q needs %d seats for the rides that it has", id, need)
		}
		next.Plan, next.ReadyAt, next.Fences = slices.Clone(v.Plan), v.ReadyAt, v.Fences
		if next.Online && next.Destination == nil {
			next.MoveTo = v.MoveTo
		}
	}
	s.countFreeSeats(next)
	s.emit(events.Event{Type: events.VehicleUpdated, Vehicle: next})
	v := s.vehicles[id]
	s.releaseUnfit(v)
	s.followCommuter(v)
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
			seats, private = seats+stop.Seats, private || !s.ride(stop.Ride).Shared
		}
	}
	return seats, private
}

func (s *State) countFreeSeats(v *events.Vehicle) {
	seats, private := s.aboard(v.Plan)
	v.FreeSeats = v.Seats - seats
	if private {
		v.FreeSeats = 0
	}
}

// releaseUnfit takes from a vehicle the offers and the jobs not yet begun that it can no longer do.
func (s *State) releaseUnfit(v *vehicle) {
	unfit := func(j job) bool {
		if t, ok := j.(*task); ok {
			return !v.Online || !v.hasTags(t.Tags)
		}
		return !v.Online || !j.suits(v)
	}
	for _, o := range slices.Clone(v.offers) {
		if unfit(s.jobs[o.Job()]) {
			s.passOn(o, events.OfferWithdrawn, "the vehicle went offline, or is no longer of the kind needed")
		}
	}
	s.releaseAll(v, unfit)
}

// releaseAll takes from a vehicle the chosen ones of its tasks, and of its rides that are not picked up.
func (s *State) releaseAll(v *vehicle, chosen func(job) bool) {
	for _, stop := range v.Plan {
		if j := s.jobs[stop.Job()]; stop.Kind != events.StopDropoff && chosen(j) {
			j.release(s, v)
		}
	}
}

// without returns a copy of a vehicle that lacks a job's stops, or only those of the given kinds.
func (s *State) without(v *vehicle, job string, kinds ...events.StopKind) *events.Vehicle {
	return s.withPlan(v, slices.DeleteFunc(slices.Clone(v.Plan), func(stop events.Stop) bool {
		return stop.Job() == job && (len(kinds) == 0 || slices.Contains(kinds, stop.Kind))
	}))
}

// withPlan returns a copy of a vehicle with other stops.
func (s *State) withPlan(v *vehicle, stops []events.Stop) *events.Vehicle {
	next := *v.Vehicle
	next.Plan, next.MoveTo = stops, nil
	s.countFreeSeats(&next)
	s.pass(&next, v.whereabouts(), 0)
	return &next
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
