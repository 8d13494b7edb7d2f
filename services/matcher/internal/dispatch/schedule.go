package dispatch

import (
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	// underWay is allowed for the rounding in the position of a vehicle on the move.
	underWay roadindex.Millis = 250
	// lateAfter is how far past its promise an ETA is before the ride is called late.
	lateAfter = 10 * time.Second
)

// schedule is a vehicle's plan as the planner sees it, worked out when needed.
type schedule struct {
	valid  bool  // of the stops
	jobs   []job // of each stop of firm
	origin roadindex.Origin
	from   roadindex.Place
	commute

	firm plan.Plan // what it has accepted
	held plan.Plan // that and its open offers, if there are any
}

// firm returns what a vehicle has accepted, timed from where it is now. Its place must be known.
func (s *State) firm(v *vehicle) *plan.Plan {
	sc := &v.schedule
	from, ready := s.setOut(v)
	sc.origin.Set(s.weights, from)
	start := sc.firm.Start()
	start.From, start.Doubt = &sc.origin, 2*v.course.doubt
	switch {
	case !sc.valid:
		s.reschedule(v, plan.Start{From: start.From, Ready: ready, Doubt: start.Doubt, Seats: v.Seats, Aboard: v.Seats - v.FreeSeats})
	case from != sc.from || ready != start.Ready:
		start.Ready = ready
		s.headHome(v, &start)
		sc.firm.Restart(start)
	default:
		return &sc.firm
	}
	sc.valid, sc.from = true, from
	s.hold(v)
	return &sc.firm
}

// held is firm with the open offers in it too, so that the next offer leaves room for them.
func (s *State) held(v *vehicle) *plan.Plan {
	firm := s.firm(v)
	if len(v.offers) == 0 {
		return firm
	}
	return &v.schedule.held
}

func (s *State) reschedule(v *vehicle, start plan.Start) {
	sc := &v.schedule
	stops := make([]*plan.Stop, len(v.Plan))
	sc.jobs = sc.jobs[:0]
	for i := range v.Plan {
		stop := &v.Plan[i]
		j := s.jobs[stop.Job()]
		sc.jobs, stops[i] = append(sc.jobs, j), j.planned(s, v, stop)
		if r, ok := j.(*ride); ok && stop.Kind == events.StopPickup && r.State == events.Arrived {
			start.Fixed = i + 1
		}
	}
	sc.commute = s.commuteOf(v)
	s.headHome(v, &start)
	sc.firm.Set(start, stops)
}

func (s *State) hold(v *vehicle) {
	if len(v.offers) == 0 {
		return
	}
	held := &v.schedule.held
	held.CopyFrom(&v.schedule.firm)
	for _, o := range v.offers {
		if at, ok := s.planner.Best(held, s.jobs[o.Job()].plan(s), plan.Unbounded); ok {
			held.Insert(at)
		}
	}
}

// describe returns the stops of a plan as messages have them.
func (s *State) describe(p *plan.Plan) []events.Stop {
	stops := make([]events.Stop, p.Len())
	for i := range stops {
		stops[i] = s.jobs[p.Stop(i).Request.ID].describe(s, p.Stop(i))
		stops[i].ETA = eta(p, i)
	}
	return stops
}

func (s *State) describePlace(p roadindex.Place) events.Place {
	return locate.Describe(s.weights.Graph(), p)
}

// eta returns when a stop is served, or the zero time if it cannot be reached.
func eta(p *plan.Plan, i int) time.Time {
	if at, reachable := p.Time(i); reachable {
		return at.Time()
	}
	return time.Time{}
}

// addETAs completes an event that has just been applied.
func (s *State) addETAs(e events.Event) {
	if e.Vehicle != nil {
		s.timeStops(s.vehicles[e.Vehicle.ID], e.Vehicle.Plan)
	}
	if e.Ride != nil {
		s.timeRide(e.Ride)
	}
	if e.Offer != nil && e.Offer.State == events.OfferOpen {
		e.Offer.Plan = s.describe(s.held(s.vehicles[e.Offer.Vehicle]))
	}
}

// timeStops sets the ETAs in a copy of a vehicle's plan.
func (s *State) timeStops(v *vehicle, stops []events.Stop) {
	for i := range stops {
		stops[i].ETA = (time.Time{})
		if !v.place.IsZero() {
			stops[i].ETA = eta(s.firm(v), i)
		}
	}
}

// timeRide sets the ETAs in a copy of a ride, and whether it is late. While its vehicle's
// position is unknown the last ones stand.
func (s *State) timeRide(r *events.Ride) {
	v := s.vehicles[r.Vehicle]
	if v == nil || v.place.IsZero() || r.State.Ended() {
		return
	}
	p := s.firm(v)
	if r.State == events.Offered {
		p = s.held(v)
	}
	for i := range p.Len() {
		stop := p.Stop(i)
		if stop.Request.ID != r.ID {
			continue
		}
		var when *time.Time
		if at := eta(p, i); !at.IsZero() {
			when = &at
		}
		if stop.Kind == plan.Pickup {
			r.PickupETA = when
		} else {
			r.DropoffETA = when
		}
	}
	r.Late = isLate(r)
}

func isLate(r *events.Ride) bool {
	misses := func(eta *time.Time, by time.Time) bool { return eta == nil || eta.Sub(by) > lateAfter }
	pickup := r.PickupETA
	if !r.ArrivedAt.IsZero() {
		pickup = &r.ArrivedAt // from then on it is the vehicle that waits
	}
	return misses(pickup, r.PickupBy) || misses(r.DropoffETA, r.DropoffBy.Add(-lastWalk(r)))
}
