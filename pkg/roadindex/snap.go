package roadindex

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
)

// SnapMeters is how far from a point its road may be.
const SnapMeters = 250

// ErrOffMap is wrapped by the error for a point with no road within SnapMeters.
var ErrOffMap = errors.New("off the map")

const (
	// junctionMeters is how close to a junction a point is that junction.
	junctionMeters = 1
	// A road fits a heading if it runs within headingDegrees of it, and lies at most
	// headingMeters further off than the nearest road: across a wide median, but not a block away.
	headingDegrees = 45
	headingMeters  = 40
	// metersPerDegreeOff weighs a road's angle to the heading against its distance.
	metersPerDegreeOff = 0.05
)

// Hint is what is known of a point besides its position. The zero Hint asks for a
// stop: a place to get in or out, reached from either direction.
type Hint struct {
	// Heading, in degrees clockwise from north, picks the road and the direction on
	// it. It counts if HasHeading is set, and is ignored if it fits no road.
	Heading    float64
	HasHeading bool
	// AnyRoad also allows the roads on which nobody may stop.
	AnyRoad bool
	// Moving, with a heading that fits, keeps a point on its edge however near a junction it is.
	Moving bool
	// Meters, if more than SnapMeters, is how far to look where no road is that near.
	// The work grows with its square.
	Meters float64
}

// Snap returns the nearest place at which a vehicle may stop.
func (g *Graph) Snap(p Point) (Place, error) { return g.SnapWith(p, Hint{}) }

// SnapWith returns the nearest place that suits the hint. It keeps to the main
// network if that comes within SnapMeters. A point within a metre of junctions is
// the nearest of them.
func (g *Graph) SnapWith(p Point, hint Hint) (Place, error) {
	if !p.Valid() {
		return Place{}, g.offMap(p, max(SnapMeters, hint.Meters))
	}
	need := stoppable
	if hint.AnyRoad {
		need = 0
	}
	var room [48]approach
	var near []approach
	for _, radius := range [...]float64{2 * junctionMeters, headingMeters + 10, SnapMeters} {
		near = g.grid.near(room[:0], p, radius)
		if place, ok := g.choose(near, p, hint, need|onMainNetwork, radius); ok {
			return place, nil
		}
	}
	if place, ok := g.choose(near, p, hint, need, SnapMeters); ok {
		return place, nil
	}
	for radius := float64(SnapMeters); radius < hint.Meters && g.metersOutside(p) <= hint.Meters; {
		radius = min(2*radius, hint.Meters)
		far := g.grid.near(nil, p, radius)
		for _, need := range [...]edgeTraits{need | onMainNetwork, need} {
			if place, ok := g.choose(far, p, hint, need, radius); ok {
				return place, nil
			}
		}
	}
	if len(near) > 0 {
		return Place{}, offMapError(fmt.Sprintf("%v has only motorways and tunnels within %d m, where nobody may stop", p, SnapMeters))
	}
	return Place{}, g.offMap(p, max(SnapMeters, hint.Meters))
}

// choose picks among the segments within radius that have the needed traits. It
// fails if there is none, or if a better one may lie beyond a radius that can still grow.
func (g *Graph) choose(near []approach, p Point, hint Hint, need edgeTraits, radius float64) (Place, bool) {
	var nearest *approach
	for i := range near {
		if a := &near[i]; g.eitherWay(a.edge, need) && (nearest == nil || a.meters < nearest.meters) {
			nearest = a
		}
	}
	if nearest == nil {
		return Place{}, false
	}
	at, directed := position{nearest.edge, nearest.offset()}, false
	if hint.HasHeading {
		reach := nearest.meters + headingMeters
		fit, cost := g.bestFit(near, hint.Heading, need, reach)
		if min(cost, reach) > radius && radius < SnapMeters {
			return Place{}, false
		}
		if fit.edge != NoEdge {
			at, directed = fit, true
		}
	}
	place := g.edgePlace(at.edge, at.offset, directed)
	if directed && hint.Moving {
		return place, true
	}
	best := nearestJunction{g: g, to: p, meters: junctionMeters}
	for _, a := range near {
		if a.meters <= junctionMeters && g.eitherWay(a.edge, need) {
			best.tryEnds(a.edge)
		}
	}
	if !best.found {
		best.to = place.Point()
		best.tryEnds(at.edge)
	}
	if best.found {
		return g.JunctionPlace(best.junction), true
	}
	return place, true
}

func (g *Graph) has(e Edge, need edgeTraits) bool { return e != NoEdge && g.traits[e]&need == need }

func (g *Graph) eitherWay(e Edge, need edgeTraits) bool {
	return g.has(e, need) || g.has(g.twin[e], need)
}

// bestFit returns the position within reach that fits a heading best, or one on NoEdge.
func (g *Graph) bestFit(near []approach, degrees float64, need edgeTraits, reach float64) (best position, cost float64) {
	best, cost = position{edge: NoEdge}, math.Inf(1)
	for _, a := range near {
		if a.meters > reach || a.meters > cost || a.from == a.to {
			continue
		}
		at, off := position{a.edge, a.offset()}, angleBetween(degrees, heading(a.east, a.north))
		if off > 90 {
			at, off = position{g.twin[a.edge], g.end(a.edge) - at.offset}, 180-off
		}
		if off > headingDegrees || !g.has(at.edge, need) {
			continue
		}
		c := a.meters + off*metersPerDegreeOff
		if at.offset == 0 {
			c += 0.01 // on the spot of a junction, a vehicle has yet to cross it
		}
		if c < cost {
			best, cost = at, c
		}
	}
	return best, cost
}

type nearestJunction struct {
	g        *Graph
	to       Point
	meters   float64
	junction Junction
	found    bool
}

func (n *nearestJunction) tryEnds(e Edge) {
	from, to := n.g.ends(e)
	for _, j := range [...]Junction{from, to} {
		at := n.g.JunctionPoint(j)
		if math.Abs(at.Lat-n.to.Lat)*metersPerDegree > junctionMeters {
			continue
		}
		if meters := n.to.MetersTo(at); meters < n.meters || meters == n.meters && (!n.found || j < n.junction) {
			n.meters, n.junction, n.found = meters, j, true
		}
	}
}

// Candidate is a place near a point.
type Candidate struct {
	Place   Place   // directed
	Meters  float64 // from the point
	Heading float64 // of the road there
}

// Candidates appends the nearest place on each edge within a radius of p, of at most
// SnapMeters, in no particular order. Both directions of a road are there, and roads of all kinds.
func (g *Graph) Candidates(found []Candidate, p Point, radius float64) []Candidate {
	if !p.Valid() {
		return found
	}
	var room [48]approach
	near := g.grid.near(room[:0], p, min(radius, SnapMeters))
	kept := near[:0]
	for _, a := range near {
		i := slices.IndexFunc(kept, func(k approach) bool { return k.edge == a.edge })
		if i < 0 {
			kept = append(kept, a)
		} else if a.meters < kept[i].meters {
			kept[i] = a
		}
	}
	for _, a := range kept {
		c := Candidate{g.edgePlace(a.edge, a.offset(), true), a.meters, heading(a.east, a.north)}
		found = append(found, c)
		if twin := g.twin[a.edge]; twin != NoEdge {
			c.Place.code = placeCode(oneWay, uint32(twin), g.end(twin)-a.offset())
			c.Heading = opposite(c.Heading)
			found = append(found, c)
		}
	}
	return found
}

// offMapError is ErrOffMap with its cause.
type offMapError string

func (e offMapError) Error() string { return string(e) }
func (offMapError) Unwrap() error   { return ErrOffMap }

func (g *Graph) offMap(p Point, meters float64) error {
	cause := fmt.Sprintf("%v has no road within %g m", p, meters)
	if !p.Valid() {
		cause = fmt.Sprintf("%v is not a longitude and a latitude", p)
	} else if km := g.metersOutside(p) / 1000; km >= 1 {
		cause = fmt.Sprintf("%v is %s km from the map", p, withCommas(int(km+0.5)))
	}
	if swapped := (Point{Lon: p.Lat, Lat: p.Lon}); swapped.Valid() &&
		g.metersOutside(swapped) <= SnapMeters && !(g.metersOutside(p) <= SnapMeters) {
		cause += "; longitude and latitude look swapped"
	}
	return offMapError(cause)
}

// metersOutside returns the distance from p to the bounds of the map.
func (g *Graph) metersOutside(p Point) float64 {
	low, high := g.Bounds()
	return p.MetersTo(Point{min(max(p.Lon, low.Lon), high.Lon), min(max(p.Lat, low.Lat), high.Lat)})
}

func withCommas(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", withCommas(n/1000), n%1000)
}
