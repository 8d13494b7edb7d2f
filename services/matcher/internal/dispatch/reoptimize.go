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
	reoptimizeEvery = 10 * time.Second
	// roundsPerRide is the effort of 1.
	roundsPerRide = 4.0
)

// Reoptimization is a search for better plans. Its Problem may be solved on any goroutine, while dispatch goes on.
type Reoptimization struct {
	Problem improve.Problem

	weights  *roadindex.Weights // under which it is solved
	vehicles []*vehicle         // as the Problem numbers them, like the rides
	stored   []*events.Vehicle  // as each was
	rides    []*ride
}

// Reoptimize returns the fleet as a problem to be solved, or nil if none is due.
func (d *Dispatch) Reoptimize() *Reoptimization {
	if d.config.Effort == 0 || !d.Journal.Due(&d.reoptimizeAt, reoptimizeEvery) {
		return nil
	}
	s := &Reoptimization{weights: d.Fleet.Weights(), Problem: improve.Problem{
		Policy: d.planner.Policy, Rounds: d.config.Effort * roundsPerRide, Seed: uint64(d.now().Unix()),
	}}
	index := map[string]int{}
	for _, v := range d.vehicles {
		if d.Fleet.Available(v.Vehicle) && !v.hasOffers() && !d.Fleet.OutOfTouch(v.Vehicle) && !d.timetables.firm(v).Blocked() {
			index[v.ID], s.vehicles = len(s.vehicles), append(s.vehicles, v)
		}
	}
	for i, v := range s.vehicles {
		for _, stop := range v.Plan {
			if r, ok := d.jobs[stop.Job()].(*ride); ok && begins(stop) && r.movable() {
				s.addRide(&d.Rooms, r, i, index)
			}
		}
	}
	for _, j := range d.waiting {
		if r, ok := j.(*ride); ok && r.vacancies() > 0 {
			s.addRide(&d.Rooms, r, improve.Nobody, index)
		}
	}
	if len(s.rides) == 0 {
		return nil
	}
	s.addVehicles()
	return s
}

func (s *Reoptimization) addRide(in *Rooms, r *ride, vehicle int, index map[string]int) {
	entry := improve.Ride{Request: r.request(in), Vehicle: vehicle}
	for _, f := range r.refusals {
		if i, ok := index[f.Vehicle]; ok && f.holds(in.now()) {
			entry.Refused = append(entry.Refused, i)
		}
	}
	s.rides, s.Problem.Rides = append(s.rides, r), append(s.Problem.Rides, entry)
}

func (s *Reoptimization) addVehicles() {
	s.Problem.Vehicles = make([]improve.Vehicle, len(s.vehicles))
	origins := make([]roadindex.Origin, len(s.vehicles)) // the vehicles' own move on
	for i, v := range s.vehicles {
		entry := &s.Problem.Vehicles[i]
		entry.At, entry.Flexible = v.Whereabouts().Point(), v.AutoAccept || v.AutoMove
		origins[i].Set(s.weights, v.timetable.from)
		entry.Plan.CopyFrom(&v.timetable.firm)
		entry.Plan.Detach(&origins[i])
		s.stored = append(s.stored, v.Vehicle.Vehicle)
	}
}

// Adopt makes those changes of a search that still hold, given all that has happened since it began, new weights included.
func (d *Dispatch) Adopt(s *Reoptimization, result improve.Result) {
	for _, c := range result.Changes {
		next, ok := d.recheck(s, c)
		if !ok {
			continue
		}
		d.replace(next)
		for _, m := range c.Offers {
			if r := s.rides[m.Ride]; d.jobs[r.ID] == r && r.vacancies() > 0 {
				d.offerToBest(r, d.among(r, s.vehicles[m.Vehicle]))
			}
		}
	}
	for _, m := range result.Transfers {
		if r, v := s.rides[m.Ride], s.vehicles[m.Vehicle]; d.jobs[r.ID] == r && r.movable() && r.Vehicle != v.ID && !v.hasOffers() {
			d.offerToBest(r, d.among(r, v))
		}
	}
}

// recheck returns the vehicles of a change with their new plans, if nothing of them or their rides has
// changed, every deadline holds from where they are now, and new weights have not turned the gain into a loss.
func (d *Dispatch) recheck(s *Reoptimization, c improve.Change) (next []*events.Vehicle, ok bool) {
	var draft plan.Plan
	reweighed, extra := s.weights != d.Fleet.Weights(), plan.Cost(0)
	for _, p := range c.Plans {
		v := s.vehicles[p.Vehicle]
		if v.Vehicle.Vehicle != s.stored[p.Vehicle] || v.hasOffers() || !d.Fleet.Available(v.Vehicle) {
			return nil, false
		}
		firm := d.timetables.firm(v)
		if fixed := firm.Start().Fixed; fixed > len(p.Stops) || !slices.Equal(firm.Stops()[:fixed], p.Stops[:fixed]) {
			return nil, false
		}
		stops, ok := d.retime(firm, p.Stops)
		if !ok {
			return nil, false
		}
		draft.Set(firm.Start(), stops)
		if draft.Blocked() || !draft.NoLaterThan(firm) {
			return nil, false
		}
		if reweighed {
			extra += d.planner.Cost(&draft) - d.planner.Cost(firm)
		}
		next = append(next, d.withPlan(v, d.timetables.describe(&draft)))
	}
	return next, !reweighed || extra <= c.Worth
}

// retime returns the stops of a new plan under the weights in force. Each must be in the vehicle's plan
// as it is, or be that of a ride which is unchanged and may move.
func (d *Dispatch) retime(firm *plan.Plan, stops []*plan.Stop) (timed []*plan.Waypoint, ok bool) {
	own := firm.Stops()
	for _, stop := range stops {
		if i := slices.Index(own, stop); i >= 0 {
			timed = append(timed, firm.Stop(i))
			continue
		}
		r, isRide := d.jobs[stop.Job.ID].(*ride)
		if !isRide || !r.movable() {
			return nil, false
		}
		request := r.request(&d.Rooms)
		ends := [...]*plan.Waypoint{request.Pickups[0], request.Dropoffs[0]}
		i := slices.IndexFunc(ends[:], func(end *plan.Waypoint) bool { return end.Stop == stop })
		if i < 0 {
			return nil, false
		}
		timed = append(timed, ends[i])
	}
	return timed, true
}

// replace gives vehicles their new plans, and tells the riders who have another vehicle.
func (d *Dispatch) replace(next []*events.Vehicle) {
	for _, v := range next {
		old := d.vehicle(v.ID)
		for _, stop := range old.Plan {
			if begins(stop) && !slices.ContainsFunc(v.Plan, func(kept events.Stop) bool { return sameStop(kept, stop) }) {
				v.Notices = append(v.Notices, d.notice(whyReassigned, stop.Job(), old))
			}
		}
		d.emitPlan(events.Event{Type: events.VehicleReplanned, Vehicle: v})
	}
	for _, v := range next {
		d.markChanged(d.vehicle(v.ID))
		for _, stop := range v.Plan {
			if r := d.Rides.Get(stop.Ride); r != nil && begins(stop) && r.Vehicle != v.ID {
				moved := r.Edit(events.Assigned)
				moved.Vehicle, moved.Trouble = v.ID, nil
				d.emit(events.Event{Type: events.RideMoved, Ride: moved})
			}
		}
	}
}
