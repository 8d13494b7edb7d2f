package dispatch

import (
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/fleet"
	"github.com/hailway/hailway/services/matcher/internal/forecast"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// timetable is a vehicle's stored plan as the planner sees it, under the weights in force. It is worked out when needed.
type timetable struct {
	valid   bool             // no event has touched the vehicle since its stops were read
	from    roadindex.Place  // where it sets out
	origin  roadindex.Origin // the same, ready for queries
	commute fleet.Commute

	firm plan.Plan // what it has accepted
	held plan.Plan // that and its open offers, if there are any
}

// timetables turns stored plans into timed ones, and back. It changes nothing that is stored.
type timetables struct {
	Rooms
	planner *plan.Planner
	margins *forecast.Margins
	jobs    map[string]job
}

// firm returns what a vehicle has accepted, timed from where it is now. Its place must be known.
func (ts *timetables) firm(v *vehicle) *plan.Plan {
	t := &v.timetable
	from, ready := ts.Fleet.SetOut(v.Vehicle)
	start := t.firm.Start()
	margin, _ := ts.margins.Margin()
	if t.valid && from == t.from && ready == start.Ready && margin == start.Margin {
		return &t.firm
	}
	t.origin.Set(ts.Fleet.Weights(), from)
	start.From, start.Ready, start.Doubt, start.Margin = &t.origin, ready, v.Doubt(), margin
	start.IsAt = ts.Fleet.IsAt(v.Vehicle)
	if t.valid {
		ts.limitJourney(v, &start)
		t.firm.Restart(start)
	} else {
		ts.read(v, start)
	}
	t.valid, t.from = true, from
	ts.hold(v)
	return &t.firm
}

// held is firm with the open offers in it too, so that the next offer leaves room for them.
func (ts *timetables) held(v *vehicle) *plan.Plan {
	firm := ts.firm(v)
	if !v.hasOffers() {
		return firm
	}
	return &v.timetable.held
}

// read makes a vehicle's firm plan of its stored one.
func (ts *timetables) read(v *vehicle, start plan.Start) {
	t := &v.timetable
	start.Seats, start.Tags, start.Aboard, start.Fixed, start.Destination = v.Seats, v.Tags, ts.aboard(v.Plan), 0, nil
	stops := make([]*plan.Waypoint, len(v.Plan))
	for i := range v.Plan {
		stops[i] = ts.waypoint(v, &v.Plan[i])
		if ts.hasArrived(&v.Plan[i]) {
			start.Fixed = i + 1
		}
	}
	t.commute = ts.Fleet.CommuteOf(v.Vehicle)
	if t.commute.Destination != nil {
		start.Destination = t.commute.Destination.Under(ts.Fleet.Weights())
	}
	ts.limitJourney(v, &start)
	t.firm.Set(start, stops)
}

// waypoint returns a stored stop as the planner sees it.
func (ts *timetables) waypoint(v *vehicle, stop *events.Stop) *plan.Waypoint {
	switch stop.Kind {
	case events.StopPickup:
		return ts.jobs[stop.Ride].(*ride).asBooked(&ts.Rooms).Pickups[0]
	case events.StopDropoff:
		return ts.jobs[stop.Ride].(*ride).asBooked(&ts.Rooms).Dropoffs[0]
	case events.StopTask:
		return ts.jobs[stop.Task].(*task).site(&ts.Rooms, v.ID, stop.Place)
	}
	panic("dispatch: a stop of the unknown kind " + stop.Kind)
}

// limitJourney has a commuter's plan end within what is left of their limit.
func (ts *timetables) limitJourney(v *vehicle, start *plan.Start) {
	if start.Destination != nil {
		start.ArriveBy = ts.Fleet.ArriveBy(v.Vehicle, v.timetable.commute, start.Ready)
	}
}

func (ts *timetables) hold(v *vehicle) {
	if !v.hasOffers() {
		return
	}
	held := &v.timetable.held
	held.CopyFrom(&v.timetable.firm)
	for _, o := range *v.offers {
		if at, ok := ts.planner.Best(held, ts.jobs[o.Job()].request(&ts.Rooms), plan.Unbounded); ok {
			held.Insert(at)
		}
	}
}

// describe returns the stops of a plan as messages have them.
func (ts *timetables) describe(p *plan.Plan) []events.Stop {
	stops := make([]events.Stop, p.Len())
	for i := range stops {
		stops[i] = ts.describeStop(p.Stop(i).Stop)
		stops[i].ETA = eta(p, i)
	}
	return stops
}

func (ts *timetables) describeStop(stop *plan.Stop) events.Stop {
	switch stop.Kind {
	case plan.Pickup:
		return ts.Rides.DescribePickup(ts.Rides.Get(stop.Job.ID), stop)
	case plan.Dropoff:
		return ts.Rides.DescribeDropoff(ts.Rides.Get(stop.Job.ID), stop)
	case plan.Task:
		return ts.Tasks.Describe(ts.Tasks.Get(stop.Job.ID), stop)
	case plan.Destination: // is a setting of the vehicle, and in no stored plan
	}
	panic("dispatch: a stop that no stored plan has")
}
