package fleet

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
func (v *Vehicle) goal() *events.Place {
	if len(v.Plan) > 0 {
		return &v.Plan[0].Place
	}
	if v.Destination != nil {
		return v.Destination
	}
	return v.MoveTo
}

// drives reports whether a vehicle was on the move at its last fix, and not merely creeping.
func (v *Vehicle) drives() bool { return v.speed > 0 && v.kerbMeters == 0 }

// steer sets a vehicle's course by a position that it has just been given.
func (f *Fleet) steer(v *Vehicle, accuracy float64) {
	next := course{from: v.place, since: v.seen}
	if v.drives() && accuracy >= 1 {
		next.doubt = roadindex.Millis(min(doubtfulSpan*accuracy/v.speed*1000, mostDoubt))
		if c := &v.course; c.route != nil && v.seen-c.since <= longestReckoning {
			expected, end := c.at(v.seen), c.route.At(c.route.Time)
			if expected.Point().MetersTo(v.place.Point()) <= astraySpan*accuracy &&
				f.weights.Time(v.place, end) > f.weights.Time(expected, end).Plus(astray) {
				next.from = expected // near a junction, noise has put it on a side street
			}
		}
	}
	v.course = next
}

// SetOut returns the first place from which a vehicle can surely be sent another way, and when it can leave there.
func (f *Fleet) SetOut(v *Vehicle) (roadindex.Place, plan.Instant) {
	now, c := plan.At(f.journal.Now()), &v.course
	ready := max(now, plan.At(v.ReadyAt))
	switch {
	case !v.waitsAt.IsZero():
		return v.waitsAt, ready
	case v.drives() && ready == now && (now > v.seen || c.doubt > 0):
		return f.reckon(v)
	case v.place.Directed():
		return v.place, ready.After(underWay)
	}
	return v.place, ready
}

// reckon is SetOut for a vehicle that was moving at its last fix.
func (f *Fleet) reckon(v *Vehicle) (roadindex.Place, plan.Instant) {
	c, goal, now := &v.course, v.goal(), plan.At(f.journal.Now())
	until := min(now, v.seen+longestReckoning)
	if c.route != nil && (goal == nil || locate.Point(*goal) != c.goal || c.weights != f.weights) {
		c.from, c.since, c.route = c.at(until), max(c.since, until), nil // it has turned just now
	}
	if c.route == nil && goal != nil {
		c.weights, c.goal = f.weights, locate.Point(*goal)
		c.route, _ = f.weights.Route(c.from, f.restore(*goal)) // with no way, it stays
	}
	if c.route == nil {
		return c.from, now.After(underWay + c.doubt)
	}
	ahead := min(max(c.since.After(c.route.Time)-until, 0), plan.Instant(c.doubt))
	return c.at(until + ahead), (now + ahead).After(underWay + c.doubt)
}

// Doubt returns by how much noise in a vehicle's position can make it seem late.
func (v *Vehicle) Doubt() roadindex.Millis { return 2 * v.course.doubt }

// StopAt notes in the next state of a vehicle that it has made a stop at the given time, and stays for a while.
// Unless a fix has come since, it is reckoned to drive on from there.
func (f *Fleet) StopAt(next *events.Vehicle, v *Vehicle, place roadindex.Place, at time.Time, dwell time.Duration) {
	if dwell > 0 {
		next.ReadyAt = at.Add(dwell)
	}
	if leave := plan.At(at.Add(dwell)); leave > v.seen {
		v.course = course{from: place, since: leave}
	}
	v.Excuse(plan.At(f.journal.Now().Add(dwell)))
	v.driven = true
	f.Pass(next, v, place, dwell)
}
