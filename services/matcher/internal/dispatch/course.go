package dispatch

import (
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	// longestReckoning is for how long after its last fix a vehicle is taken to drive on.
	longestReckoning plan.Instant = 15_000
	// A vehicle may be doubtfulSpan times the accuracy of its fix further on or behind, but by no more than mostDoubt.
	doubtfulSpan, mostDoubt = 1.5, 4000
	// A fix that makes the way longer by astray is not believed while the route passes within astraySpan times its accuracy.
	astray, astraySpan = 10_000, 3
)

// course is where a moving vehicle is reckoned to be between its fixes: on the fastest route to its goal.
type course struct {
	from  roadindex.Place
	since plan.Instant
	doubt roadindex.Millis // the drive by which from may be off

	// Found when needed.
	route   *roadindex.Route
	weights *roadindex.Weights
	goal    roadindex.Point
}

func (c *course) at(t plan.Instant) roadindex.Place {
	if c.route == nil {
		return c.from
	}
	return c.route.At(roadindex.Millis(max(t-c.since, 0)))
}

// goal returns where a vehicle is going, or nil.
func (v *vehicle) goal() *events.Place {
	if len(v.Plan) > 0 {
		return &v.Plan[0].Place
	}
	if v.Destination != nil {
		return v.Destination
	}
	return v.MoveTo
}

// steer sets a vehicle's course by a position that it has just been given.
func (s *State) steer(v *vehicle, accuracy float64) {
	next := course{from: v.place, since: v.seen}
	if v.speed > 0 && accuracy >= 1 {
		next.doubt = roadindex.Millis(min(doubtfulSpan*accuracy/v.speed*1000, mostDoubt))
		if c := &v.course; c.route != nil && c.weights == s.weights && v.seen-c.since <= longestReckoning {
			expected, end := c.at(v.seen), c.route.At(c.route.Time)
			if expected.Point().MetersTo(v.place.Point()) <= astraySpan*accuracy &&
				s.weights.Time(v.place, end) > s.weights.Time(expected, end).Plus(astray) {
				next.from = expected // near a junction, noise has put it on a side street
			}
		}
	}
	v.course = next
}

// setOut returns the first place from which a vehicle can surely be sent another way, and when it can leave there.
func (s *State) setOut(v *vehicle) (roadindex.Place, plan.Instant) {
	now, c := plan.At(s.now), &v.course
	ready := max(now, plan.At(v.ReadyAt))
	switch {
	case !v.waitsAt.IsZero():
		return v.waitsAt, ready
	case v.speed > 0 && ready == now && (now > v.seen || c.doubt > 0):
		return s.reckon(v)
	case v.place.Directed():
		return v.place, ready.After(underWay)
	}
	return v.place, ready
}

// reckon is setOut for a vehicle that was moving at its last fix.
func (s *State) reckon(v *vehicle) (roadindex.Place, plan.Instant) {
	c, goal, now := &v.course, v.goal(), plan.At(s.now)
	until := min(now, v.seen+longestReckoning)
	if c.route != nil && (goal == nil || locate.Point(*goal) != c.goal || c.weights != s.weights) {
		c.from, c.since, c.route = c.at(until), max(c.since, until), nil // it has turned just now
	}
	if c.route == nil && goal != nil {
		c.weights, c.goal = s.weights, locate.Point(*goal)
		c.route, _ = s.weights.Route(c.from, locate.Restore(s.weights.Graph(), *goal)) // with no way, it stays
	}
	if c.route == nil {
		return c.from, now.After(underWay + c.doubt)
	}
	ahead := min(max(c.since.After(c.route.Time)-until, 0), plan.Instant(c.doubt))
	return c.at(until + ahead), (now + ahead).After(underWay + c.doubt)
}

// leave sets the course of a vehicle that its driver says has left a stop, unless a fix has come since.
func (v *vehicle) leave(stop roadindex.Place, at plan.Instant) {
	if at > v.seen {
		v.course = course{from: stop, since: at}
	}
}
