package simulator

import (
	"bytes"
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
	byID     map[string]*party
	waiting  map[string]time.Time // rides not picked up and tasks not done, with their last moment
	// overdue are the rides whose end no driver may report, and since when: those that are
	// past their promise, were left by a breakdown, or had a step refused.
	overdue map[string]time.Time
	askedAt time.Time // when those were last looked up
}

// party is the riders of a booked ride, and where they really are.
type party struct {
	*outcome.Ride
	carrier   *driver             // nil unless they are aboard
	leftAt    *roadindex.Point    // where a breakdown last put them out
	letDown   bool                // they have waited for a driver who stalled
	incidents []*outcome.Incident // that their next pickup ends
}

const noVehicle = "no vehicle could come in time"

func newRecorder(s *Scenario, settings Settings, start time.Time, speed float64) *recorder {
	span := time.Duration(float64(s.span()) / speed)
	r := &recorder{
		start: start, capacity: settings.Capacity, walking: settings.WalkMeters > 0,
		byRow: map[int]*outcome.Ride{}, byID: map[string]*party{}, waiting: map[string]time.Time{}, overdue: map[string]time.Time{},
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
	ride.State, ride.Reason, ride.Private = outcome.Unserved, noVehicle, q.private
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
	r.byID[booked.ID], r.waiting[booked.ID] = &party{Ride: ride}, booked.PickupBy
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
// It returns the ride's row, and whether no driver has accepted the ride before.
func (r *recorder) accepted(o events.Offer) (row int, first bool) {
	if r == nil || r.byID[o.Ride] == nil || r.byID[o.Ride].Accepted {
		return 0, false
	}
	ride := r.byID[o.Ride]
	ride.Accepted = true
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
	return ride.Row, true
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

// waitsAt reports whether the rider of a pickup is there. One whom someone else has booked always is.
func (r *recorder) waitsAt(s stop) bool {
	return r == nil || r.byID[s.Ride] == nil || r.byID[s.Ride].waitsAt(s)
}

func (r *recorder) served(d *driver, s stop) {
	if r == nil {
		return
	}
	delete(r.waiting, s.Job())
	switch p := r.byID[s.Ride]; {
	case p == nil: // a task, or a ride that someone else booked
	case s.Kind == events.StopPickup:
		p.board(d, s, d.now.Sub(r.start))
	case p.carrier == d:
		p.DroppedOff, p.Dropoff, p.carrier = d.now.Sub(r.start), s.place.Point(), nil
		p.State, p.Vehicle, p.Reason = outcome.Complete, d.number, ""
	}
}

// answered notes what only the answer to a driver's step tells: whether it counted, and how its ride went.
func (r *recorder) answered(s step, answer reply, now time.Time) {
	if r == nil {
		return
	}
	if s.late && now.Sub(r.start) >= r.run.WarmUp {
		r.run.LateSteps++
		if answer.err != nil {
			r.run.LateStepsRefused++
		}
	}
	switch p, verb := r.byID[s.ride], s.endpoint.Verb; {
	case verb == events.CompleteTask.Verb && answer.err == nil:
		r.run.TasksDone++
	case p == nil:
	case answer.err != nil:
		p.Unrecorded = p.Unrecorded || verb == events.DropOff.Verb
		r.watch(s.ride, now)
	case verb == events.CancelRide.Verb:
		r.watch(s.ride, now)
	case verb == events.PickUp.Verb && p.carrier != nil:
		delete(r.overdue, s.ride)
	case verb == events.DropOff.Verb:
		delete(r.overdue, s.ride)
		r.completed(p, answer.data)
	}
}

// completed notes how a rider walked, and whether the ride was rescued. Most answers have neither, and are not decoded.
func (r *recorder) completed(p *party, answer []byte) {
	if !r.walking && !bytes.Contains(answer, []byte(`"rescues"`)) {
		return
	}
	var ended events.Ride
	if bus.Decode(answer, &ended) != nil {
		return
	}
	p.Rescued = ended.Rescues > 0
	if ended.Walk != nil {
		p.WalkTo, p.WalkFrom = seconds(ended.Walk.ToPickup.Seconds), seconds(ended.Walk.FromDropoff.Seconds)
	}
}

// anyWaiting reports whether some rider may still be picked up, or some task done, in time.
func (r *recorder) anyWaiting() bool { return len(r.waiting) > 0 }
