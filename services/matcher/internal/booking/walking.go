package booking

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	maxWalkMeters = 1000
	// mostOfTheWay keeps each walk to this share of the straight line, so that a short ride is still a ride.
	mostOfTheWay = 1.0 / 3
	// mostPoints bounds the choice at each end. More are thinned evenly, from the nearest to the farthest.
	mostPoints = 24
	// offRoadKMH is the pace between a door or a kerb and the nearest way for walking.
	offRoadKMH = 5
)

// walks is where a rider could get in and out. The first at each end is the stop at their door.
type walks struct {
	pickups, dropoffs []point
	setOut            time.Time // as the ride's job has it
}

type point struct {
	place  roadindex.Place
	time   roadindex.Millis
	meters float64
}

// ChoosesPoints reports whether a rider will walk, and has not yet been told where to.
func ChoosesPoints(r *events.Ride) bool { return r.Walk != nil && r.Walk.ThereAt.IsZero() }

// SetOutNow has a rider who has yet to be told where to walk set out now, and no longer when their job was last made.
func (b *Book) SetOutNow(r *Ride) {
	if ChoosesPoints(r.Ride) && (r.walks == nil || r.walks.setOut.Before(b.journal.Now())) {
		r.job = nil
	}
}

// lastWalk returns the walk from a ride's drop-off.
func lastWalk(r *events.Ride) time.Duration {
	if r.Walk == nil {
		return 0
	}
	return duration(r.Walk.FromDropoff.Seconds)
}

// door returns a place of a booking as it was given, with its position.
func (b *Book) door(p events.Place) events.Place {
	if place, err := b.config.Graph.NodePlace(string(p.Node)); err == nil {
		p.Lon, p.Lat = new(place.Point().Lon), new(place.Point().Lat)
	}
	return p
}

// walkingStops returns the stops that a rider who sets out now could use, made from those at the doors.
func (b *Book) walkingStops(r *Ride, pickup, dropoff *plan.Stop) (pickups, dropoffs []*plan.Stop) {
	if r.walks == nil {
		foot, err := b.config.Foot()
		if err != nil {
			return []*plan.Stop{pickup}, []*plan.Stop{dropoff} // until the map for walking is ready
		}
		from, to := r.Walk.Origin, r.Walk.Destination
		limit := min(r.Walk.MaxMeters, mostOfTheWay*locate.Point(from).MetersTo(locate.Point(to)))
		r.walks = &walks{pickups: b.pointsNear(foot, from, limit, true), dropoffs: b.pointsNear(foot, to, limit, false)}
	}
	r.walks.setOut = later(b.journal.Now(), r.PickupAt)
	for i, p := range r.walks.pickups {
		if there := plan.At(r.walks.setOut).After(p.time); i == 0 || there <= pickup.Promise {
			pickups = append(pickups, &plan.Stop{Place: p.place, Earliest: there, Promise: pickup.Promise, Dwell: pickup.Dwell, Walk: p.time})
		}
	}
	for _, p := range r.walks.dropoffs {
		dropoffs = append(dropoffs, &plan.Stop{Place: p.place, Promise: dropoff.Promise - plan.Instant(p.time), Dwell: dropoff.Dwell, Walk: p.time})
	}
	return pickups, dropoffs
}

// pointsNear returns the stop at a door, which like that of any ride takes no walk, and the
// junctions within so many metres on foot from the door, or to it.
func (b *Book) pointsNear(foot *roadindex.Weights, door events.Place, limit float64, outward bool) []point {
	g, center := b.config.Graph, locate.Point(door)
	points := []point{{place: locate.Restore(g, door)}}
	area, err := b.config.Areas.Circle(center, limit)
	if err != nil {
		return points
	}
	for _, j := range area.Stops() {
		place := g.JunctionPlace(j)
		from, to := center, place.Point()
		if !outward {
			from, to = to, from
		}
		if p, ok := walkBetween(foot, from, to); ok && p.meters <= limit && place != points[0].place {
			p.place = place
			points = append(points, p)
		}
	}
	slices.SortStableFunc(points[1:], func(a, b point) int { return cmp.Compare(a.time, b.time) })
	if n := len(points); n > mostPoints {
		for i := range mostPoints {
			points[i] = points[i*(n-1)/(mostPoints-1)]
		}
		points = points[:mostPoints]
	}
	return points
}

func walkBetween(foot *roadindex.Weights, from, to roadindex.Point) (point, bool) {
	a, errA := foot.Graph().Snap(from)
	b, errB := foot.Graph().Snap(to)
	if errA != nil || errB != nil {
		return point{}, false
	}
	route, err := foot.Route(a, b)
	if err != nil {
		return point{}, false
	}
	offRoad := from.MetersTo(a.Point()) + b.Point().MetersTo(to)
	return point{time: route.Time.Plus(roadindex.AtSpeed(offRoad, offRoadKMH)), meters: route.Meters + offRoad}, true
}

// SetPoints writes into the next state of a ride where an insertion has its rider get in and out.
func (b *Book) SetPoints(r *Ride, next *events.Ride, at plan.Insertion) {
	if !ChoosesPoints(next) {
		return
	}
	walk, known := *next.Walk, cmp.Or(r.walks, &walks{})
	describe := func(stop *plan.Waypoint, points []point) (events.Place, events.Stroll) {
		way := events.Stroll{Seconds: stop.Walk.Seconds()}
		if i := slices.IndexFunc(points, func(p point) bool { return p.place == stop.Place }); i >= 0 {
			way.Meters = math.Floor(points[i].meters*10) / 10
		}
		return locate.Describe(b.config.Graph, stop.Place), way
	}
	next.Pickup, walk.ToPickup = describe(at.First, known.pickups)
	next.Dropoff, walk.FromDropoff = describe(at.Last, known.dropoffs)
	next.Walk = &walk
}
