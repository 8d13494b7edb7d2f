package speeds

import (
	"cmp"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// A grouping divides the edges into groups that share a factor.
type grouping struct {
	// spread is how far the logarithm of a group's factor is expected to lie from zero, where the
	// evidence cannot tell that itself.
	spread float64
	// Edges are in one group if they agree in all that is set here.
	meters                float64 // the side of the squares that they lie in
	kind, street, heading bool
}

// groupings go from the broad to the fine.
var groupings = [...]grouping{
	{spread: 3}, // the whole map
	{spread: 0.25, kind: true},
	{spread: 0.1, meters: 8000},
	{spread: 0.1, heading: true},
	{spread: 0.1, meters: 4000, kind: true},
	{spread: 0.1, meters: 2000},
	{spread: 0.1, meters: 2000, heading: true},
	{spread: 0.1, meters: 1000},
	{spread: 0.1, street: true},
	{spread: 0.1, meters: 500},
	{spread: 0.1, meters: 1000, street: true, heading: true},
	{spread: 0.15, meters: 250, kind: true, heading: true},
}

// broadGroupings counts those, at the start of the list, that no one incident can move.
const broadGroupings = 3

// holdsWholeStreets reports whether the groups are so large that each has long runs of several streets.
func (by grouping) holdsWholeStreets() bool {
	return !by.street && (by.meters == 0 || by.meters > 1000)
}

// traits are what a grouping can tell edges apart by.
type traits struct {
	east, north int32
	street      int32
	kind        kind
	heading     int8 // in eighths of a circle
}

// kind stands in for the class of a road, which not every map has.
type kind struct {
	speed             int8 // in steps of about a fifth
	oneWay, stoppable bool
}

// groups are those of one map. They are numbered through all the groupings, and the first is the whole map.
type groups struct {
	of       [][len(groupings)]int32   // by edge
	first    [len(groupings) + 1]int32 // the number at which each grouping's begin
	street   []int32                   // by edge
	byStreet []roadindex.Edge          // all edges, with those of a street together
}

func (s *groups) count() int { return int(s.first[len(groupings)]) }

// newGroups takes the seconds of each edge, which tell its kind.
func newGroups(g *roadindex.Graph, seconds []float32) *groups {
	s := &groups{of: make([][len(groupings)]int32, g.Edges()), street: findStreets(g), byStreet: make([]roadindex.Edge, g.Edges())}
	corner, _ := g.Bounds()
	all := make([]traits, g.Edges())
	for e := range roadindex.Edge(g.Edges()) {
		all[e] = traitsOf(g, e, float64(seconds[e]), corner)
		all[e].street, s.byStreet[e] = s.street[e], e
	}
	slices.SortStableFunc(s.byStreet, func(a, b roadindex.Edge) int { return cmp.Compare(s.street[a], s.street[b]) })
	for i, by := range groupings {
		known := map[traits]int32{}
		for e, t := range all {
			key := by.key(t)
			group, ok := known[key]
			if !ok {
				group = s.first[i] + int32(len(known))
				known[key] = group
			}
			s.of[e][i] = group
		}
		s.first[i+1] = s.first[i] + int32(len(known))
	}
	return s
}

// traitsOf places an edge by its middle, in metres from the map's south-west corner.
func traitsOf(g *roadindex.Graph, e roadindex.Edge, seconds float64, corner roadindex.Point) traits {
	from, to := g.Ends(e)
	a, b := g.JunctionPoint(from), g.JunctionPoint(to)
	west := roadindex.Point{Lon: corner.Lon, Lat: (a.Lat + b.Lat) / 2}
	speed := max(g.Meters(e), 1e-3) / max(seconds, 1e-3)
	return traits{
		east:    int32(west.MetersTo(roadindex.Point{Lon: (a.Lon + b.Lon) / 2, Lat: west.Lat})),
		north:   int32(corner.MetersTo(west)),
		kind:    kind{int8(math.Round(5 * math.Log(speed))), g.Twin(e) == roadindex.NoEdge, g.Stoppable(e)},
		heading: int8(math.Round(a.HeadingTo(b)/45)) % 8,
	}
}

func (by grouping) key(t traits) (key traits) {
	if by.meters > 0 {
		// Each grid is shifted, so that the borders of different sizes of square do not fall together.
		side := int32(by.meters)
		key.east, key.north = (t.east+side/3)/side, (t.north+side/3)/side
	}
	if by.kind {
		key.kind = t.kind
	}
	if by.street {
		key.street = t.street
	}
	if by.heading {
		key.heading = t.heading
	}
	return key
}
