package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// area is a tree of stops, halved by position. By the triangle inequality the drives to and from
// a hub bound those of all the stops under it, so most of a large area is never looked at.
type area struct {
	hub             *Stop
	inward, outward roadindex.Millis // the longest drive from one of the stops to the hub, and back
	halves          []*area          // without the hub
}

// NewErrand returns the request to make any one of the stops, which it reorders. There must be one at least.
func NewErrand(w *roadindex.Weights, id string, stops []*Stop) *Request {
	r := &Request{ID: id}
	for _, s := range stops {
		s.prepare(w, r, Errand)
	}
	r.area = newArea(stops)
	return r
}

func newArea(stops []*Stop) *area {
	spread := func(coordinate func(*Stop) float64) float64 {
		by := func(a, b *Stop) int { return cmp.Compare(coordinate(a), coordinate(b)) }
		return coordinate(slices.MaxFunc(stops, by)) - coordinate(slices.MinFunc(stops, by))
	}
	narrowing := math.Cos(stops[0].Place.Point().Lat * math.Pi / 180)
	along := func(s *Stop) float64 { return s.Place.Point().Lon * narrowing }
	if north := func(s *Stop) float64 { return s.Place.Point().Lat }; spread(north) > spread(along) {
		along = north
	}
	slices.SortStableFunc(stops, func(a, b *Stop) int { return cmp.Compare(along(a), along(b)) })

	middle := len(stops) / 2
	a := &area{hub: stops[middle]}
	for _, s := range stops {
		a.inward, a.outward = max(a.inward, s.from.TimeTo(&a.hub.to)), max(a.outward, a.hub.from.TimeTo(&s.to))
	}
	for _, half := range [...][]*Stop{stops[:middle], stops[middle+1:]} {
		if len(half) > 0 {
			a.halves = append(a.halves, newArea(half))
		}
	}
	return a
}

func (pl *Planner) placeErrand() {
	for gap := pl.plan.start.Fixed; gap <= pl.plan.stops; gap++ {
		pl.enter(pl.request.area, gap)
	}
}

// enter tries the stops of an area in one gap of the plan.
func (pl *Planner) enter(a *area, gap int) {
	p, hub := pl.plan, a.hub
	leave, _ := p.departure(gap)
	there, back, usual := p.origin(gap).TimeTo(&hub.to), roadindex.Millis(0), roadindex.Millis(0)
	if gap < len(p.visits) {
		back, usual = hub.from.TimeTo(&p.visits[gap].to), p.visits[gap].leg
	}
	if leave.After(there) <= hub.Latest && there+back < roadindex.Unreachable {
		pl.finish(Insertion{Last: hub, lastGap: gap, last: drives{there, back}}, leave.After(there+hub.Dwell).After(back))
	}

	soonest := there - min(there, a.inward)
	shortest := max(soonest+back-min(back, a.outward), usual)
	if leave.After(soonest) > hub.Latest || !pl.couldPay(gap, leave.After(shortest+hub.Dwell)) {
		return
	}
	for _, half := range a.halves {
		pl.enter(half, gap)
	}
}

// couldPay reports whether an errand after which the vehicle goes on with a gap's stop, or is
// free, at the given instant would be the best so far.
func (pl *Planner) couldPay(gap int, clock Instant) bool {
	best := pl.best
	pl.finish(Insertion{lastGap: gap}, clock)
	better := pl.best.Cost < best.Cost
	pl.best = best
	return better
}
