package trips

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/trips/zones"
)

// zoneRoads draws places inside zones, evenly along the roads on which one may stop.
type zoneRoads struct {
	graph     *roadindex.Graph
	set       zones.Set
	roads     []road
	stretches map[*zones.Zone][]stretch // of the zones used so far
}

type road struct {
	edge  roadindex.Edge
	bound orb.Bound
}

// A stretch is a short piece of a road whose middle is in a zone.
type stretch struct {
	edge       roadindex.Edge
	from, span float64 // as shares of the edge
	metersUpTo float64 // the length of the zone's stretches up to and with this one
}

func newZoneRoads(g *roadindex.Graph, set zones.Set) *zoneRoads {
	z := &zoneRoads{graph: g, set: set, stretches: map[*zones.Zone][]stretch{}}
	usable := func(e roadindex.Edge) bool { return g.Main(e) && g.Stoppable(e) }
	for e := range roadindex.Edge(g.Edges()) {
		if twin := g.Twin(e); !usable(e) || twin < e && usable(twin) { // a two-way street counts once
			continue
		}
		var line orb.LineString
		for _, p := range g.Shape(e) {
			line = append(line, orb.Point{p.Lon, p.Lat})
		}
		z.roads = append(z.roads, road{e, line.Bound()})
	}
	return z
}

// pick draws a place in a zone for the named end of a trip.
func (z *zoneRoads) pick(end, id string, random *rand.Rand) (roadindex.Place, *fault) {
	zone := z.set[id]
	if zone == nil {
		return roadindex.Place{}, faultf(UnknownZone, "%s zone %.60s has no shape in --zones", end, id)
	}
	stretches, known := z.stretches[zone]
	if !known {
		stretches = z.cutRoads(zone)
		z.stretches[zone] = stretches
	}
	if len(stretches) == 0 {
		return roadindex.Place{}, faultf(RoadlessZone, "%s zone %s has no road on the map", end, id)
	}
	meters := random.Float64() * stretches[len(stretches)-1].metersUpTo
	i, _ := slices.BinarySearchFunc(stretches, meters, func(s stretch, meters float64) int { return cmp.Compare(s.metersUpTo, meters) })
	place, inside := z.placeOn(stretches[i], random.Float64(), zone)
	if !inside { // the stretch crosses the border
		place, _ = z.placeOn(stretches[i], 0.5, zone)
	}
	return place, nil
}

func (z *zoneRoads) cutRoads(zone *zones.Zone) (stretches []stretch) {
	const stretchMeters, mostPerRoad = 25, 1000
	total := 0.0
	for _, r := range z.roads {
		if !r.bound.Intersects(zone.Bound) {
			continue
		}
		meters := z.graph.Meters(r.edge)
		count := int(min(meters/stretchMeters+1, mostPerRoad))
		span := 1 / float64(count)
		for i := range count {
			s := stretch{r.edge, float64(i) * span, span, total + meters*span}
			if _, inside := z.placeOn(s, 0.5, zone); inside {
				stretches, total = append(stretches, s), s.metersUpTo
			}
		}
	}
	return stretches
}

// placeOn returns the place at a share of a stretch, just as its coordinates would give it.
func (z *zoneRoads) placeOn(s stretch, share float64, zone *zones.Zone) (place roadindex.Place, inside bool) {
	place, err := z.graph.Snap(z.graph.EdgePlace(s.edge, s.from+share*s.span, false).Point())
	at := place.Point()
	return place, err == nil && zone.Contains(orb.Point{at.Lon, at.Lat})
}
