package osrm

import (
	"cmp"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// farthestMeters is how far a coordinate may be from its road, where OSRM has no limit.
	farthestMeters = 5000
	// decimals is how exactly coordinates are written.
	decimals = 6
)

// waypoint is a coordinate on its road.
type waypoint struct {
	asked roadindex.Point
	place roadindex.Place
}

func (w waypoint) meters() float64 { return w.asked.MetersTo(w.place.Point()) }

func (q *query) snapAll() ([]waypoint, error) {
	all := make([]waypoint, len(q.points))
	for i, p := range q.points {
		place, err := q.snap(i)
		if err != nil {
			return nil, err
		}
		all[i] = waypoint{p, q.approach(i, place)}
	}
	return all, nil
}

// snap puts a coordinate where Hailway's own routes would, unless its bearing or radius rules that out.
func (q *query) snap(i int) (place roadindex.Place, err error) {
	p, radius := q.points[i], q.radius(i)
	if q.bearing(i) == nil {
		if place, err = q.g.SnapWith(p, roadindex.Hint{AnyRoad: q.snapping == "any"}); err != nil {
			place, err = q.g.SnapWith(p, roadindex.Hint{AnyRoad: true, Meters: radius})
		}
		if err != nil {
			return place, refuse(noSegment, "coordinate %d: %v", i, err)
		}
		if radius == farthestMeters || p.MetersTo(place.Point()) <= radius {
			return place, nil
		}
	}
	found := q.candidates(i, func(found []roadindex.Candidate) bool { return slices.ContainsFunc(found, q.isMain) })
	if len(found) == 0 {
		return place, q.nothingNear(i)
	}
	return found[max(0, slices.IndexFunc(found, q.isMain))].Place, nil
}

func (q *query) isMain(c roadindex.Candidate) bool { return q.g.Main(c.Place.Edge()) }

func (q *query) radius(i int) float64 {
	if given := item(q.radiuses, i); given != nil {
		return min(*given, farthestMeters)
	}
	return farthestMeters
}

// bearing returns nil if all directions will do.
func (q *query) bearing(i int) *bearing {
	if b := item(q.bearings, i); b != nil && b.within < 180 {
		return b
	}
	return nil
}

// allows compares whole degrees, as OSRM does.
func (b *bearing) allows(heading float64) bool {
	return b == nil || math.Abs(turnBetween(b.degrees, math.Round(heading))) <= b.within
}

func (q *query) nothingNear(i int) error {
	if q.bearing(i) != nil {
		return refuse(noSegment, "coordinate %d: %v has no road with its bearing within %g m", i, q.points[i], min(q.radius(i), roadindex.SnapMeters))
	}
	return refuse(noSegment, "coordinate %d: %v has no road within %g m", i, q.points[i], q.radius(i))
}

// candidates returns the roads that suit a coordinate's bearing and radius, the nearest first.
// It looks further until it has enough. A place is directed unless both directions suit.
func (q *query) candidates(i int, enough func([]roadindex.Candidate) bool) (found []roadindex.Candidate) {
	b := q.bearing(i)
	for _, radius := range [...]float64{40, roadindex.SnapMeters} {
		near := q.g.Candidates(found[:0], q.points[i], min(radius, q.radius(i)))
		found = near[:0]
		for _, c := range near {
			twin := q.g.Twin(c.Place.Edge())
			bothWays := twin != roadindex.NoEdge && b.allows(c.Heading+180)
			if !b.allows(c.Heading) || bothWays && twin < c.Place.Edge() {
				continue
			}
			if bothWays {
				c.Place = q.g.Undirected(c.Place)
			}
			found = append(found, c)
		}
		slices.SortStableFunc(found, func(a, b roadindex.Candidate) int { return cmp.Compare(a.Meters, b.Meters) })
		if enough(found) {
			break
		}
	}
	return found
}

// approach picks the direction of a two-way road that has the coordinate on the side asked for.
func (q *query) approach(i int, place roadindex.Place) roadindex.Place {
	const onTheRoad = 0.2 // metres
	side := item(q.approaches, i)
	if side != "curb" && side != "opposite" || place.Edge() == roadindex.NoEdge || place.Directed() ||
		place.Point().MetersTo(q.points[i]) < onTheRoad {
		return place
	}
	both := directions(q.g, place)
	heading, _ := q.g.Heading(both[0])
	onTheRight := turnBetween(heading, place.Point().HeadingTo(q.points[i])) > 0
	if atTheKerb := onTheRight != q.g.KeepsLeft(); atTheKerb == (side == "curb") {
		return both[0]
	}
	return both[1]
}

// directions returns the ways of passing a place, each as a directed place.
func directions(g *roadindex.Graph, p roadindex.Place) (all []roadindex.Place) {
	if j, ok := p.Junction(); ok {
		const pastTheEnd = 2
		entering, _ := edgesAt(g, j)
		for _, e := range entering {
			all = append(all, g.EdgePlace(e, pastTheEnd, true))
		}
		return all
	}
	if p.Directed() {
		return []roadindex.Place{p}
	}
	share := g.MetersInto(p) / max(g.Meters(p.Edge()), 1e-9)
	return []roadindex.Place{g.EdgePlace(p.Edge(), share, true), g.EdgePlace(g.Twin(p.Edge()), 1-share, true)}
}

// nameAt returns the name of a place's street or, at a junction, of one of them.
func nameAt(g *roadindex.Graph, p roadindex.Place) string {
	j, ok := p.Junction()
	if !ok {
		return g.Name(p.Edge())
	}
	entering, leaving := edgesAt(g, j)
	for _, e := range append(leaving, entering...) {
		if name := g.Name(e); name != "" {
			return name
		}
	}
	return ""
}

// openWaypoint writes a waypoint but for its closing bracket.
func (q *query) openWaypoint(w waypoint) {
	q.out.Raw(`{"location":`).Point(w.place.Point(), decimals).Raw(`"name":`).String(nameAt(q.g, w.place)).Raw(`"distance":`).Number(w.meters(), 2)
	if !q.noHints {
		q.out.Raw(`"hint":""`)
	}
}

func (q *query) writeWaypoints(key string, all []waypoint) {
	if q.skipWaypoints {
		return
	}
	q.out.Raw(key).Raw("[")
	for _, w := range all {
		q.openWaypoint(w)
		q.out.Close("}")
	}
	q.out.Close("]")
}
