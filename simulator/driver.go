package simulator

import (
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// remembered is how many of its last stops a driver knows to have made, as a plan that
// was sent before the news of them may still list them.
const remembered = 8

// driver is a simulated vehicle. It makes the stops of its plan in order, by the fastest route.
type driver struct {
	number int
	id     string

	now     time.Time
	place   roadindex.Place
	readyAt time.Time
	aboard  int

	stops   []stop
	made    []stopKey
	arrived time.Time       // at the first stop, if it has
	home    roadindex.Place // a commuter's destination
	offline bool
	moveTo  roadindex.Place // where it goes while it has no stops

	takenOver bool // a user answers its offers, and says when its stops are made

	route      *roadindex.Route // to its goal
	weights    *roadindex.Weights
	covered    float64 // metres of the route
	departed   time.Time
	spread     spread
	droveUntil time.Time // tells a start from a standstill from a new route on the move

	gps
	mishaps
}

type stop struct {
	events.Stop
	place roadindex.Place
}

type stopKey struct {
	kind events.StopKind
	job  string
}

func keyOf(s events.Stop) stopKey { return stopKey{s.Kind, s.Job()} }

func (s stop) is(other stop) bool { return keyOf(s.Stop) == keyOf(other.Stop) }

// observer is told what drivers do.
type observer interface {
	setOut(d *driver)
	drove(d *driver, from, to time.Time, meters float64)
	arrived(d *driver, s stop)
	// absent reports whether the rider of a pickup is not there, and if so when the driver gives up.
	absent(d *driver, s stop) (giveUpAt time.Time, absent bool)
	missed(d *driver, s stop)
	served(d *driver, s stop)
}

// goal returns where the driver is going, or the zero Place.
func (d *driver) goal() roadindex.Place {
	if !d.astray.IsZero() {
		return d.astray
	}
	if len(d.stops) > 0 {
		return d.stops[0].place
	}
	if !d.home.IsZero() {
		return d.home
	}
	return d.moveTo
}

func (d *driver) moving() bool { return d.route != nil && d.now.After(d.departed) }

// follow takes on a new plan.
func (d *driver) follow(g *roadindex.Graph, v *events.Vehicle) {
	goal, before := d.goal(), d.stops
	d.stops = d.unmade(g, v.Plan)
	for _, dropoff := range slices.Backward(d.unheard) {
		if !slices.ContainsFunc(d.stops, dropoff.is) {
			d.stops = slices.Insert(d.stops, 0, dropoff)
		}
	}
	if len(d.stops) == 0 {
		d.astray = roadindex.Place{}
	}
	if len(d.stops) == 0 || len(before) == 0 || keyOf(d.stops[0].Stop) != keyOf(before[0].Stop) {
		d.arrived = time.Time{}
	}
	d.home, d.offline = (roadindex.Place{}), !v.Online && len(d.stops) == 0
	if v.Destination != nil {
		d.home = locate.Restore(g, *v.Destination)
	}
	switch {
	case len(d.stops) > 0 || d.offline || v.Destination != nil:
		d.moveTo = roadindex.Place{}
	case v.MoveTo != nil:
		d.moveTo = locate.Restore(g, *v.MoveTo)
	case len(before) > 0 && d.moving() && d.place.Directed(): // it does not stop in the road
		_, next := g.Ends(d.place.Edge())
		d.moveTo = g.JunctionPlace(next)
	}
	if d.goal() != goal {
		d.route = nil
	}
}

// unmade returns the stops of a plan that the driver has yet to make.
func (d *driver) unmade(g *roadindex.Graph, plan []events.Stop) []stop {
	stops := make([]stop, 0, len(plan))
	for _, s := range plan {
		if !slices.Contains(d.made, keyOf(s)) {
			stops = append(stops, stop{Stop: s, place: locate.Restore(g, s.Place)})
		}
	}
	return stops
}

// hasWay reports whether the actual roads lead to every stop of an offered plan. How long that
// takes is not the driver's concern: keeping promises is the matcher's job.
func (d *driver) hasWay(w *roadindex.Weights, plan []events.Stop) bool {
	place := d.place
	for _, s := range d.unmade(w.Graph(), plan) {
		if w.Time(place, s.place) == roadindex.Unreachable {
			return false
		}
		place = s.place
	}
	return true
}

func dwell(s stop) time.Duration { return seconds(s.DwellSeconds) }

// advance moves the driver on to a time.
func (d *driver) advance(w *roadindex.Weights, until time.Time, o observer) {
	if d.stalled() {
		d.now = later(d.now, earlier(until, d.stalledUntil))
	}
	for !d.stalled() && d.reach(w, until, o) {
		if !d.astray.IsZero() {
			d.astray = roadindex.Place{}
			continue
		}
		if len(d.stops) == 0 {
			d.moveTo, d.home = roadindex.Place{}, roadindex.Place{}
			break
		}
		if d.takenOver || !d.serve(until, o) {
			break
		}
	}
	d.now = later(d.now, until)
}

// isHairPast reports whether the driver has passed a place by less than a fix can tell. Nobody goes round the block for that.
func (d *driver) isHairPast(w *roadindex.Weights, place roadindex.Place) bool {
	return d.place.Point().MetersTo(place.Point()) <= exactMeters && w.Time(place, d.place) < w.Time(d.place, place)
}

// reach drives toward the goal, and reports whether the driver is there by the given time.
func (d *driver) reach(w *roadindex.Weights, until time.Time, o observer) bool {
	if d.goal().IsZero() {
		return false
	}
	if d.route == nil || d.weights != w {
		d.weights, d.departed, d.covered = w, later(d.now, d.readyAt), 0
		if d.isHairPast(w, d.goal()) {
			d.place = d.goal()
		}
		d.route, _ = w.Route(d.place, d.goal())
		if d.route == nil {
			return false // it waits for the road to open
		}
		d.spread.draw(d.goal())
	}
	arrival, before := d.arrival(), d.place
	end := earlier(arrival, until)
	if start := later(d.now, d.departed); !end.Before(start) {
		if start.Equal(d.departed) && end.After(start) && !d.droveUntil.Equal(start) {
			d.now = start
			o.setOut(d)
		}
		progress := d.progress(end)
		covered := d.route.MetersAt(progress)
		o.drove(d, start, end, covered-d.covered)
		d.now, d.place, d.covered = end, d.route.At(progress), covered
		if end.After(start) {
			d.droveUntil = end
		}
	}
	if arrival.After(until) {
		return false
	}
	if len(d.stops) == 0 {
		d.place = parked(w.Graph(), before, d.route.Edges(), d.place)
	}
	d.route = nil
	return true
}

// arrival returns when the driver reaches the end of the route.
func (d *driver) arrival() time.Time {
	millis := math.Round(float64(d.route.Time) * d.spread.factor())
	return d.departed.Add(time.Duration(millis) * time.Millisecond)
}

// progress returns how far along the route the driver is at a time, in the route's own time.
func (d *driver) progress(at time.Time) roadindex.Millis {
	if !at.Before(d.arrival()) {
		return d.route.Time
	}
	return roadindex.Millis(float64(max(0, at.Sub(d.departed).Milliseconds())) / d.spread.factor())
}

// parked returns where a vehicle stands that has come from a place, over some edges, to another.
// Where turns have a cost or a ban it still faces the way it came, or a halt would spare it both.
func parked(g *roadindex.Graph, from roadindex.Place, edges []roadindex.Edge, to roadindex.Place) roadindex.Place {
	if to.Directed() || g.Nodes() == g.Junctions() {
		return to
	}
	if len(edges) == 0 {
		return from
	}
	last, share := edges[len(edges)-1], 1.0
	switch along := to.Edge(); along {
	case roadindex.NoEdge:
	case last:
		share = g.MetersInto(to) / g.Meters(along)
	default: // it came along the twin
		share = 1 - g.MetersInto(to)/g.Meters(along)
	}
	return g.EdgePlace(last, share, true)
}

// serve makes the stop at which the driver stands, unless it is only done after the given time.
func (d *driver) serve(until time.Time, o observer) bool {
	s := d.stops[0]
	if d.arrived.IsZero() {
		d.arrived = d.now
		if s.Kind == events.StopPickup {
			o.arrived(d, s)
		}
	}
	if giveUpAt, absent := o.absent(d, s); absent {
		return d.giveUp(giveUpAt, until, o)
	}
	done, stay := s.NotBefore, dwell(s)
	if s.Kind == events.StopTask { // its result comes at the end
		done, stay = d.arrived.Add(stay), 0
	}
	if done.After(until) {
		return false
	}
	d.now = later(d.now, done)
	if s.Kind == events.StopPickup {
		d.aboard += s.Seats
	} else {
		d.aboard = max(0, d.aboard-s.Seats) // they may have got in before the simulation began
	}
	d.stops, d.arrived, d.readyAt = d.stops[1:], time.Time{}, d.now.Add(stay)
	d.remember(s)
	d.trackUnheard(s)
	o.served(d, s)
	return true
}

// trackUnheard keeps the drop-offs of the riders who get in during an outage, until they are made.
func (d *driver) trackUnheard(made stop) {
	d.unheard = slices.DeleteFunc(d.unheard, made.is)
	if made.Kind != events.StopPickup || !d.inOutage() {
		return
	}
	for _, s := range d.stops {
		if s.Ride == made.Ride {
			d.unheard = append(d.unheard, s)
		}
	}
}

// giveUp takes the ride of the first stop out of the plan at a time, unless that is after the other.
func (d *driver) giveUp(at, until time.Time, o observer) bool {
	if at.After(until) {
		return false
	}
	d.now, d.arrived = later(d.now, at), time.Time{}
	o.missed(d, d.stops[0])
	job := d.stops[0].Job()
	d.stops = slices.DeleteFunc(d.stops, func(s stop) bool {
		if s.Job() == job {
			d.remember(s)
		}
		return s.Job() == job
	})
	return true
}

func (d *driver) remember(s stop) {
	d.made = append(d.made[max(0, len(d.made)-remembered):], keyOf(s.Stop))
}
