package tracker

import (
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// event is what the tracker reads of an events.Event.
type event struct {
	Type    events.EventType `json:"type"`
	Time    time.Time        `json:"time"`
	Vehicle *profile         `json:"vehicle"`
	Ride    *struct {
		Vehicle    string    `json:"vehicle"`
		ArrivedAt  time.Time `json:"arrived_at"`
		PickedUpAt time.Time `json:"picked_up_at"`
		EndedAt    time.Time `json:"ended_at"`
	} `json:"ride"`
}

// work is where a vehicle is to go. It tells standing for work from standing in traffic.
type work struct {
	Plan []struct {
		Place roadindex.Point `json:"place"`
	} `json:"plan"`
	MoveTo  roadindex.Point `json:"move_to"`
	ReadyAt time.Time       `json:"ready_at"`
}

func (w *work) hasStops() bool { return len(w.Plan) > 0 }

// goals returns the places at which the vehicle is expected to stand, the next first.
func (w *work) goals() []roadindex.Point {
	goals := make([]roadindex.Point, 0, len(w.Plan)+1)
	for _, stop := range w.Plan {
		goals = append(goals, stop.Place)
	}
	if w.MoveTo != (roadindex.Point{}) {
		goals = append(goals, w.MoveTo)
	}
	return goals
}

// stepTime returns when the driver made the step of a ride that an event tells of, or the zero time.
func (e *event) stepTime() time.Time {
	switch {
	case e.Ride == nil:
	case e.Type == events.Arrived.Event():
		return e.Ride.ArrivedAt
	case e.Type == events.Onboard.Event():
		return e.Ride.PickedUpAt
	case e.Type == events.Complete.Event():
		return e.Ride.EndedAt
	}
	return time.Time{}
}

// noteStops tells a vehicle's trail of an event that has yet to be applied.
func (s *Service) noteStops(e *event) {
	var v *vehicle
	step := e.stepTime()
	if e.Vehicle != nil {
		v = s.vehicles[e.Vehicle.ID]
	} else if !step.IsZero() {
		v = s.vehicles[e.Ride.Vehicle]
	}
	if v == nil {
		return
	}
	v.trail.mu.Lock()
	defer v.trail.mu.Unlock()
	if e.Vehicle == nil {
		v.trail.Halt(step, step)
		return
	}
	before, after := v.goals(), e.Vehicle.goals()
	switch {
	case !step.IsZero():
		v.trail.Halt(step, slices.MaxFunc([]time.Time{step, e.Vehicle.ReadyAt}, time.Time.Compare))
	case v.Online != e.Vehicle.Online,
		!v.hasStops() && !slices.Equal(before, after),      // it may have been waiting for work
		v.hasStops() && !slices.Contains(after, before[0]): // or at a stop that is now done with
		v.trail.Halt(e.Time, e.Time)
	}
	v.trail.Plan(after)
}
