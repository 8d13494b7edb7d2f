// Package dispatch runs the next hour: it offers rides and tasks to vehicles, keeps each vehicle's plan timed,
// takes the drivers' steps, and has the search for better plans done.
//
// It sees jobs and vehicles, and knows nothing of callers or paging. Like every room it does no I/O, reads no clock,
// is handed its ids, breaks ties by order of arrival, and changes what is stored only by events in the journal.
package dispatch

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/services/matcher/internal/booking"
	"github.com/hailway/hailway/services/matcher/internal/fleet"
	"github.com/hailway/hailway/services/matcher/internal/forecast"
	"github.com/hailway/hailway/services/matcher/internal/journal"
	"github.com/hailway/hailway/services/matcher/internal/plan"
	"github.com/hailway/hailway/services/matcher/internal/schedule"
	"github.com/hailway/hailway/services/matcher/internal/tasks"
)

// Config says how dispatch works.
type Config struct {
	// Effort scales the search for better plans. With 0 there is none, nor any looking ahead.
	Effort float64
	// OnTime is the share of rides that should keep their promises. With 0, plans keep no margin.
	OnTime float64
	// Rescue has waiting rides leave a vehicle that is stuck, boxed in or far too late. Without it that is only trouble.
	Rescue bool
	// NoShowWait is how long after the booked time a rider may still show.
	NoShowWait time.Duration
	// Paced spreads what falls due over several ticks, if it is much, since calls wait for a tick.
	// A simulation has no need, as its time stands still meanwhile.
	Paced bool
	// NewID returns an id that has never been used.
	NewID func() string
	// Reports returns a number that grows whenever an operator's report changes the weights. Without it, every change is one.
	Reports func() uint64
	// ObserveETA, if there is one, is told by how much each stop was later than was planned so far ahead.
	ObserveETA func(ahead, late time.Duration)
}

// Rooms are those on which dispatch rests. They must get each event before it does.
type Rooms struct {
	Journal  *journal.Journal
	Rides    *booking.Book
	Tasks    *tasks.Board
	Fleet    *fleet.Fleet
	Schedule *schedule.Schedule
	Offers   *Offers
}

// Dispatch is the open jobs of the next hour, and the vehicles' plans as the planner sees them.
type Dispatch struct {
	config Config
	Rooms
	timetables timetables
	planner    plan.Planner
	demand     forecast.Demand
	margins    *forecast.Margins

	jobs     map[string]job
	waiting  []job      // rides that have no vehicle, and all tasks, by number
	vehicles []*vehicle // by number

	near       []cknn.Neighbor // scratch space of a search for a vehicle
	backlogged bool            // bookings come faster than each can be tried on every vehicle
	changed    []*vehicle      // those that may have come free since the last tick
	noteworthy []*vehicle      // those whose positions since Observe may call for an event
	searching  int             // how many jobs wanted a vehicle at the last tick
	retryFrom  int             // the number of the job with which the next tick begins
	weighings  int             // how often the weights have changed
	review     review
	// When each chore is next due.
	takeOverAt, reoptimizeAt, rebalanceAt time.Time
}

// New returns a dispatch for rooms that are empty.
func New(config Config, rooms Rooms) *Dispatch {
	d := &Dispatch{config: config, Rooms: rooms, weighings: 1, jobs: map[string]job{}, margins: forecast.NewMargins(config.OnTime)}
	d.timetables = timetables{Rooms: rooms, planner: &d.planner, margins: d.margins, jobs: d.jobs}
	return d
}

// Advance follows the journal's clock, and sets the weights for the commands that follow. New weights leave every
// job and plan standing, to be timed again when it is next needed.
func (d *Dispatch) Advance(w *roadindex.Weights) {
	d.Schedule.HandOver(func(r *booking.Ride) { d.syncRide(r.ID) })
	if w == d.Fleet.Weights() {
		return
	}
	d.weighings++
	d.noteTraffic()
	d.Fleet.SetWeights(w)
	d.lookAhead()
	// Times are let go at once, or they would keep all the labels of the old weights in memory.
	for _, j := range d.jobs {
		j.forgetTimes()
	}
	for _, v := range d.vehicles {
		v.timetable = timetable{}
	}
}

// lookAhead sets what plans cost, by the demand that is expected.
func (d *Dispatch) lookAhead() {
	if d.config.Effort > 0 {
		d.planner.Policy = d.demand.Policy(d.Fleet.Weights(), d.Fleet.BusyShare())
	}
}

// Apply follows what an event has changed in the other rooms. Dispatch stores nothing of its own, so the same takes it back.
func (d *Dispatch) Apply(e *events.Event) (undo func()) {
	d.sync(e)
	return func() { d.sync(e) }
}

func (d *Dispatch) sync(e *events.Event) {
	d.syncFleet()
	if e.Ride != nil {
		d.syncRide(e.Ride.ID)
	}
	if e.Ride == nil && e.Offer != nil && e.Offer.Transfer {
		d.syncRide(e.Offer.Ride)
	}
	if e.Task != nil {
		d.syncTask(e.Task.ID)
	}
	if v := d.vehicle(e.VehicleID()); v != nil {
		v.timetable.valid = false
		d.Fleet.WaitAt(v.Vehicle, d.arrivedAt(v))
	}
}

// Complete fills in the ETAs of an event that has just been applied.
func (d *Dispatch) Complete(e *events.Event) {
	if e.Vehicle != nil {
		d.timetables.timeStops(d.vehicle(e.Vehicle.ID), e.Vehicle.Plan)
	}
	if e.Ride != nil {
		d.timetables.timeRide(d.vehicle(e.Ride.Vehicle), e.Ride)
	}
	if e.Offer != nil && e.Offer.State == events.OfferOpen {
		e.Offer.Plan = d.timetables.describe(d.timetables.held(d.vehicle(e.Offer.Vehicle)))
	}
}

// ShowRide returns a ride with its ETAs as they are now.
func (d *Dispatch) ShowRide(r *booking.Ride) events.Ride {
	shown := *r.Ride
	d.timetables.timeRide(d.vehicle(r.Vehicle), &shown)
	return shown
}

// ShowVehicle returns a vehicle with its position, and its ETAs as they are now.
func (d *Dispatch) ShowVehicle(v *fleet.Vehicle) events.Vehicle {
	shown := d.Fleet.Show(v)
	d.timetables.timeStops(d.vehicles[v.Number], shown.Plan)
	return *shown
}

func (r *Rooms) now() time.Time { return r.Journal.Now() }

func (r *Rooms) emit(e events.Event) { r.Journal.Emit(e) }
