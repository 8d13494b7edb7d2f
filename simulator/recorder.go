package simulator

import (
	"maps"
	"net/http"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/outcome"
)

// periods is about how many parts a run is divided into for its plots.
const periods = 120

// recorder notes what really happens, which is not always what the services believe. A nil one notes nothing.
type recorder struct {
	run      *outcome.Run
	start    time.Time
	capacity int
	walking  bool
	byRow    map[int]*outcome.Ride
	byID     map[string]*outcome.Ride
	waiting  map[string]time.Time // rides not picked up and tasks not done, with their last moment
}

func newRecorder(s *Scenario, settings Settings, start time.Time, speed float64) *recorder {
	span := time.Duration(float64(s.span()) / speed)
	r := &recorder{
		start: start, capacity: settings.Capacity, walking: settings.WalkMeters > 0,
		byRow: map[int]*outcome.Ride{}, byID: map[string]*outcome.Ride{}, waiting: map[string]time.Time{},
		run: &outcome.Run{
			Vehicles: settings.Vehicles, MaxWait: settings.MaxWait, MaxDelay: settings.MaxDelay, Start: s.Start(),
			WarmUp:  time.Duration(float64(settings.WarmUp) / speed),
			Rides:   make([]outcome.Ride, len(s.trips)),
			Driving: outcome.Driving{Period: max(time.Minute, (span / periods).Round(time.Minute))},
		},
	}
	for i, t := range s.trips {
		ride := &r.run.Rides[i]
		*ride = outcome.Ride{Row: t.Row, State: outcome.Skipped, Seats: t.Seats, Reason: string(t.Skipped), Detail: t.Detail}
		r.byRow[t.Row] = ride
	}
	return r
}

// booked notes the answer to a request, whose direct time on the actual roads is given.
func (r *recorder) booked(q request, direct roadindex.Millis, booked *events.Ride, err error) {
	if r == nil {
		return
	}
	ride := r.byRow[q.Row]
	if hasStatus(err, http.StatusUnprocessableEntity) {
		ride.Reason, ride.Detail = "refused", err.Error()
		return
	}
	if direct == roadindex.Unreachable { // so no delay can be counted, and drivers decline it
		ride.Reason = "no way on the actual roads"
		return
	}
	ride.State, ride.Reason, ride.Private = outcome.Unserved, "no vehicle could come in time", q.private
	ride.Requested, ride.Booked = q.wanted.Sub(r.start), q.asked.Sub(r.start)
	ride.Pickup, ride.Dropoff = q.Pickup.Point(), q.Dropoff.Point()
	ride.Direct = direct.Duration()
	if err != nil {
		ride.Reason = "the server was too busy"
		return
	}
	if ride.Seats > r.capacity {
		ride.Reason = "the party is larger than a vehicle"
	}
	ride.DirectTold = seconds(booked.DirectSeconds)
	ride.PickupTold.By, ride.DropoffTold.By = booked.PickupBy.Sub(r.start), booked.DropoffBy.Sub(r.start)
	r.byID[booked.ID], r.waiting[booked.ID] = ride, booked.PickupBy
}

func seconds(s float64) time.Duration { return roadindex.Seconds(s).Duration() }

func (r *recorder) posted(t *events.Task) {
	if r != nil {
		r.run.Tasks++
		r.waiting[t.ID] = t.Deadline
	}
}

func (r *recorder) commuted() {
	if r != nil {
		r.run.Commuters++
	}
}

func (r *recorder) undrivableOffer() {
	if r != nil {
		r.run.Declined++
	}
}

// accepted notes the ETAs with which a ride gets a vehicle. One that only changes vehicles keeps its first.
func (r *recorder) accepted(o events.Offer) {
	if r == nil || o.Transfer || r.byID[o.Ride] == nil {
		return
	}
	ride := r.byID[o.Ride]
	for _, s := range o.Plan {
		if s.Ride != o.Ride || s.ETA.IsZero() {
			continue
		}
		told := &ride.DropoffTold
		if s.Kind == events.StopPickup {
			told = &ride.PickupTold
		}
		told.ETA, told.HasETA = s.ETA.Sub(r.start), true
	}
}

func (r *recorder) drove(d *driver, from, to time.Time, meters float64) {
	if r != nil {
		r.run.AddDrive(d.number, from.Sub(r.start), to.Sub(r.start), meters, d.aboard)
	}
}

func (r *recorder) missed(s stop) {
	if r != nil && r.byID[s.Ride] != nil {
		r.byID[s.Ride].Reason = "the rider did not show"
		delete(r.waiting, s.Ride)
	}
}

func (r *recorder) served(d *driver, s stop) {
	if r == nil {
		return
	}
	delete(r.waiting, s.Job())
	switch ride := r.byID[s.Ride]; {
	case ride == nil: // a task, or a ride that someone else booked
	case s.Kind == events.StopPickup:
		ride.PickedUp, ride.Pickup = d.now.Sub(r.start), s.place.Point()
		ride.Reason = "the rider was picked up, and never reached the drop-off" // unless they do
	default:
		ride.DroppedOff, ride.Dropoff = d.now.Sub(r.start), s.place.Point()
		ride.State, ride.Vehicle, ride.Reason = outcome.Complete, d.number, ""
	}
}

// answered notes what only the answer to a driver's step tells: how a rider walked, and whether a task counted.
func (r *recorder) answered(step message, answer reply) {
	switch {
	case r == nil || answer.err != nil:
	case step.endpoint.Verb == events.CompleteTask.Verb:
		r.run.TasksDone++
	case step.endpoint.Verb == events.DropOff.Verb && r.walking:
		var ended events.Ride
		if bus.Decode(answer.data, &ended) == nil && ended.Walk != nil && r.byID[ended.ID] != nil {
			ride := r.byID[ended.ID]
			ride.WalkTo, ride.WalkFrom = seconds(ended.Walk.ToPickup.Seconds), seconds(ended.Walk.FromDropoff.Seconds)
		}
	}
}

// anyWaiting reports whether some rider may still be picked up, or some task done, in time.
func (r *recorder) anyWaiting(now time.Time) bool {
	maps.DeleteFunc(r.waiting, func(_ string, by time.Time) bool { return now.After(by) })
	return len(r.waiting) > 0
}
