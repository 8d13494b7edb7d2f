package dispatch

import (
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/improve"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	rethinkEvery = 10 * time.Second
	// roundsPerRide is the effort of 1.
	roundsPerRide = 4.0
)

// Rethink is a search for better plans. Its Problem may be solved on any goroutine, while the State goes on.
type Rethink struct {
	Problem improve.Problem

	weights  *roadindex.Weights
	vehicles []*vehicle
	stored   []*events.Vehicle // as each was
	rides    []*ride
}

// Rethink returns the fleet as a problem to be solved, or nil if none is due.
func (s *State) Rethink() *Rethink {
	if s.config.Effort == 0 || !s.due(&s.searchAt, rethinkEvery) {
		return nil
	}
	t := &Rethink{weights: s.weights, Problem: improve.Problem{
		Policy: s.planner.Policy, Rounds: s.config.Effort * roundsPerRide, Seed: uint64(s.now.Unix()),
	}}
	index := map[string]int{}
	for _, v := range s.fleet {
		if s.available(v) && len(v.offers) == 0 && !s.firm(v).Blocked() {
			index[v.ID], t.vehicles = len(t.vehicles), append(t.vehicles, v)
		}
	}
	for i, v := range t.vehicles {
		for k, j := range v.schedule.jobs {
			if r, ok := j.(*ride); ok && v.Plan[k].Kind == events.StopPickup && r.movable() {
				s.addRide(t, r, v.schedule.firm.Stop(k).Request, i, index)
			}
		}
	}
	for _, j := range s.waiting {
		if r, ok := j.(*ride); ok && r.vacancies() > 0 && !s.now.Before(r.searchFrom()) {
			s.addRide(t, r, r.plan(s), improve.Nobody, index)
		}
	}
	if len(t.rides) == 0 {
		return nil
	}
	s.addVehicles(t)
	return t
}

func (s *State) addRide(t *Rethink, r *ride, request *plan.Request, vehicle int, index map[string]int) {
	entry := improve.Ride{Request: request, Vehicle: vehicle, Tags: r.Tags}
	for _, f := range r.refusals {
		if i, ok := index[f.Vehicle]; ok && f.holds(s.now) {
			entry.Refused = append(entry.Refused, i)
		}
	}
	t.rides, t.Problem.Rides = append(t.rides, r), append(t.Problem.Rides, entry)
}

func (s *State) addVehicles(t *Rethink) {
	t.Problem.Vehicles = make([]improve.Vehicle, len(t.vehicles))
	origins := make([]roadindex.Origin, len(t.vehicles)) // the vehicles' own move on
	for i, v := range t.vehicles {
		entry := &t.Problem.Vehicles[i]
		entry.At, entry.Tags, entry.Flexible = v.whereabouts().Point(), v.Tags, v.AutoAccept || v.AutoMove
		origins[i].Set(s.weights, v.schedule.from)
		entry.Plan.CopyFrom(&v.schedule.firm)
		entry.Plan.Detach(&origins[i])
		t.stored = append(t.stored, v.Vehicle)
	}
}

// Adopt makes those changes of a search that still hold, given all that has happened since it began.
func (s *State) Adopt(t *Rethink, result improve.Result) {
	if t.weights != s.weights {
		return
	}
	for _, c := range result.Changes {
		if next, ok := s.recheck(t, c); ok {
			s.replace(t, c, next)
			for _, m := range c.Offers {
				if r := t.rides[m.Ride]; s.jobs[r.ID] == r && r.vacancies() > 0 {
					s.offerToBest(r, s.among(r, t.vehicles[m.Vehicle:][:1]))
				}
			}
		}
	}
	for _, m := range result.Transfers {
		if r, v := t.rides[m.Ride], t.vehicles[m.Vehicle]; r.movable() && r.Vehicle != v.ID && len(v.offers) == 0 {
			s.offerToBest(r, s.among(r, []*vehicle{v}))
		}
	}
}

// recheck returns the vehicles of a change with their new plans, if nothing of them or their
// rides has changed, and every promise holds from where they are now.
func (s *State) recheck(t *Rethink, c improve.Change) (next []*events.Vehicle, ok bool) {
	var draft plan.Plan
	for _, p := range c.Plans {
		v := t.vehicles[p.Vehicle]
		if v.Vehicle != t.stored[p.Vehicle] || len(v.offers) > 0 || !s.available(v) {
			return nil, false
		}
		firm := s.firm(v)
		if fixed := firm.Start().Fixed; fixed > len(p.Stops) || !slices.Equal(firm.Stops()[:fixed], p.Stops[:fixed]) {
			return nil, false
		}
		for _, stop := range p.Stops {
			if r := s.ride(stop.Request.ID); r != nil && (r.request != stop.Request || r.Vehicle != v.ID && !r.movable()) {
				return nil, false
			}
		}
		draft.Set(firm.Start(), p.Stops)
		if !draft.NoWorseThan(firm) {
			return nil, false
		}
		next = append(next, s.withPlan(v, s.describe(&draft)))
	}
	return next, true
}

// replace gives vehicles their new plans, and tells the riders who have another vehicle.
func (s *State) replace(t *Rethink, c improve.Change, next []*events.Vehicle) {
	for _, v := range next {
		s.emit(events.Event{Type: events.VehicleReplanned, Vehicle: v})
	}
	for i, v := range next {
		s.stir(t.vehicles[c.Plans[i].Vehicle])
		for _, stop := range v.Plan {
			if r := s.ride(stop.Ride); stop.Kind == events.StopPickup && r.Vehicle != v.ID {
				moved := r.edit(events.Assigned)
				moved.Vehicle = v.ID
				s.emit(events.Event{Type: events.RideMoved, Ride: moved})
			}
		}
	}
}
