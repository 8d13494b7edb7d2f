package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// area is a tree of the sites of a task, halved by position. By the triangle inequality the drives to and from
// a hub bound those of all the sites under it, so most of a large area is never looked at.
type area struct {
	hub             *Waypoint
	inward, outward roadindex.Millis // the longest drive from one of the sites to the hub, and back
	halves          []*area          // without the hub
}

func newArea(sites []*Waypoint) *area {
	spread := func(coordinate func(*Waypoint) float64) float64 {
		by := func(a, b *Waypoint) int { return cmp.Compare(coordinate(a), coordinate(b)) }
		return coordinate(slices.MaxFunc(sites, by)) - coordinate(slices.MinFunc(sites, by))
	}
	narrowing := math.Cos(sites[0].Place.Point().Lat * math.Pi / 180)
	along := func(s *Waypoint) float64 { return s.Place.Point().Lon * narrowing }
	if north := func(s *Waypoint) float64 { return s.Place.Point().Lat }; spread(north) > spread(along) {
		along = north
	}
	slices.SortStableFunc(sites, func(a, b *Waypoint) int { return cmp.Compare(along(a), along(b)) })

	middle := len(sites) / 2
	a := &area{hub: sites[middle]}
	for _, s := range sites {
		a.inward, a.outward = max(a.inward, s.from.TimeTo(&a.hub.to)), max(a.outward, a.hub.from.TimeTo(&s.to))
	}
	for _, half := range [...][]*Waypoint{sites[:middle], sites[middle+1:]} {
		if len(half) > 0 {
			a.halves = append(a.halves, newArea(half))
		}
	}
	return a
}

func (a *area) appendSites(sites []*Waypoint) []*Waypoint {
	for _, half := range a.halves {
		sites = half.appendSites(sites)
	}
	return append(sites, a.hub)
}

// placeTask tries the sites of a task in each gap.
func (pl *Planner) placeTask() {
	for gap := pl.plan.start.Fixed; gap <= pl.plan.stops; gap++ {
		pl.placeArea(pl.request.area, gap)
	}
}

// placeArea tries the hub of an area in one gap, and then its halves unless the hub shows that they cannot be better.
func (pl *Planner) placeArea(a *area, gap int) {
	p, hub := pl.plan, a.hub
	leave, _ := p.departure(gap)
	there, back, usual := p.drive(gap, hub), roadindex.Millis(0), roadindex.Millis(0)
	if gap < len(p.visits) {
		back, usual = hub.from.TimeTo(&p.visits[gap].to), p.visits[gap].leg
	}
	pl.trial = Insertion{Last: hub, lastGap: gap, last: drives{there, back}, lastAt: max(leave.After(there), hub.Earliest)}
	pl.consider()

	soonest := there - min(there, a.inward)
	onward := leave.After(max(soonest+back-min(back, a.outward), usual) + hub.Dwell)
	if leave.After(soonest) > p.deadline(hub.Stop) || !p.inTime(gap, onward) {
		return
	}
	if least, _ := pl.knockOn(p, gap, onward); least >= pl.best.Cost {
		return
	}
	for _, half := range a.halves {
		pl.placeArea(half, gap)
	}
}
