package simulator

import (
	"maps"
	"net/http"
	"time"

	"github.com/hailway/hailway/internal/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/outcome"
)

// periods is about how many parts a run is divided into for its plots.
const periods = 120

// recorder notes what really happens, which is not always what the services believe.
type recorder struct {
	run      *outcome.Run
	start    time.Time
	capacity int
	byRow    map[int]*outcome.Ride
	byID     map[string]*outcome.Ride // those booked and not dropped off
	waiting  map[string]time.Time     // those not picked up, with their promise
}

func newRecorder(s *Scenario, settings Settings, start time.Time, span time.Duration) *recorder {
	r := &recorder{
		start: start, capacity: settings.Capacity,
		byRow: map[int]*outcome.Ride{}, byID: map[string]*outcome.Ride{}, waiting: map[string]time.Time{},
		run: &outcome.Run{
			Vehicles: settings.Vehicles, MaxWait: settings.MaxWait, MaxDelay: settings.MaxDelay, Start: s.Start(),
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

func (r *recorder) booked(q request, b booking) {
	ride := r.byRow[q.Row]
	if hasStatus(b.err, http.StatusUnprocessableEntity) {
		ride.Reason, ride.Detail = "refused", b.err.Error()
		return
	}
	ride.State, ride.Reason, ride.Requested = outcome.Unserved, "no vehicle could come in time", q.at.Sub(r.start)
	if b.err != nil {
		ride.Reason, ride.Pickup, ride.Dropoff = "the server was too busy", q.Pickup.Point(), q.Dropoff.Point()
		return
	}
	if ride.Seats > r.capacity {
		ride.Reason = "the party is larger than a vehicle"
	}
	ride.Direct = roadindex.Seconds(b.ride.DirectSeconds).Duration()
	ride.Pickup, ride.Dropoff = locate.Point(b.ride.Pickup), locate.Point(b.ride.Dropoff)
	r.byID[b.ride.ID], r.waiting[b.ride.ID] = ride, b.ride.PickupBy
}

func (r *recorder) drove(d *driver, from, to time.Time) {
	r.run.Driving.Add(from.Sub(r.start), to.Sub(r.start), d.aboard)
}

func (r *recorder) served(d *driver, s stop) {
	ride := r.byID[s.Ride]
	switch {
	case ride == nil: // someone else booked it
	case s.Kind == events.StopPickup:
		ride.PickedUp, ride.Pickup = d.now.Sub(r.start), s.place.Point()
		delete(r.waiting, s.Ride)
	default:
		ride.DroppedOff, ride.Dropoff = d.now.Sub(r.start), s.place.Point()
		ride.State, ride.Vehicle, ride.Reason = outcome.Complete, d.number, ""
		delete(r.byID, s.Ride)
	}
}

// anyWaiting reports whether some rider may still be picked up in time.
func (r *recorder) anyWaiting(now time.Time) bool {
	maps.DeleteFunc(r.waiting, func(_ string, by time.Time) bool { return now.After(by) })
	return len(r.waiting) > 0
}
