package dispatch

import (
	"math"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// Move takes in the tracker's positions.
func (s *State) Move(positions []events.Fix) {
	for i := range positions {
		p := &positions[i]
		v := s.vehicles[p.Vehicle]
		if v == nil {
			continue
		}
		place := locate.Position(s.weights.Graph(), p)
		if !s.available(v) || place != v.place && v.idle() {
			s.stir(v)
		}
		v.place, v.seen = place, plan.At(p.Time)
		s.relocate(v)
		if v.Destination != nil {
			s.commuting = append(s.commuting, v)
		}
		v.heading, v.speed = orElse(p.Heading, math.NaN()), orElse(p.Speed, math.NaN())
		s.steer(v, orElse(p.Accuracy, 0))
	}
}

// stir has the next tick try the searching rides on a vehicle.
func (s *State) stir(v *vehicle) {
	if !v.isStirred {
		v.isStirred, s.stirred = true, append(s.stirred, v)
	}
}

// available reports whether a vehicle can be given work.
func (s *State) available(v *vehicle) bool {
	return v.Online && s.located(v) && (v.Destination == nil || v.Journey != nil)
}

// located reports whether it is known where a vehicle is.
func (s *State) located(v *vehicle) bool { return !v.place.IsZero() && !s.silent(v.seen) }

// idle reports whether a vehicle has nothing to do and nowhere to go.
func (v *vehicle) idle() bool { return v.unoccupied() && v.MoveTo == nil }

func (v *vehicle) unoccupied() bool {
	return len(v.Plan) == 0 && len(v.offers) == 0 && v.Destination == nil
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
		if r := s.ride(stop.Ride); stop.Kind == events.StopPickup && r.State == events.Arrived {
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
