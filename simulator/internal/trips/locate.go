package trips

import (
	"math/rand/v2"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/trips/zones"
)

// A locator turns the positions in rows into places on the roads.
type locator struct {
	graph  *roadindex.Graph
	zones  *zoneRoads // nil without --zones
	seed   uint64
	random rand.PCG
}

func newLocator(g *roadindex.Graph, opts Options) (*locator, error) {
	l := &locator{graph: g, seed: opts.Seed}
	if opts.Zones != "" {
		set, err := zones.Read(opts.Zones, opts.Table)
		if err != nil {
			return nil, err
		}
		l.zones = newZoneRoads(g, set)
	}
	return l, nil
}

// startRow makes what is drawn from now on depend on the seed and the row alone.
func (l *locator) startRow(row int) {
	const golden = 0x9e3779b97f4a7c15 // spreads neighbouring rows over all the bits
	l.random.Seed(l.seed, uint64(row)*golden)
}

// locate returns the place of a position in the current row, by the most exact
// form that is filled in.
func (l *locator) locate(r rows, p position) (roadindex.Place, *fault) {
	var at roadindex.Point
	var err error
	switch {
	case !r.Empty(p.lon) && !r.Empty(p.lat):
		if at.Lon, err = r.Degrees(p.lon); err == nil {
			at.Lat, err = r.Degrees(p.lat)
		}
	case !r.Empty(p.point):
		at.Lon, at.Lat, err = r.Point(p.point)
	case !r.Empty(p.node):
		place, err := l.graph.NodePlace(r.Text(p.node))
		if err != nil {
			return place, faultf(OffMap, "%s %v", p.name, err)
		}
		return place, nil
	case r.Empty(p.zone) && r.Short() != nil:
		return roadindex.Place{}, faultf(BrokenRow, "%s", table.Cause(r.Short()))
	case r.Empty(p.zone):
		return roadindex.Place{}, faultf(NoPosition, "%s has no value", p.firstEmpty(r))
	case l.zones == nil:
		return roadindex.Place{}, faultf(NoPosition, "%s has only a zone; %s", p.name, adviceOnZones)
	default:
		return l.zones.pick(p.name, zones.ID(r.Text(p.zone)), rand.New(&l.random))
	}
	if err != nil {
		return roadindex.Place{}, faultf(BadPosition, "%s", table.Cause(err))
	}
	place, err := l.graph.Snap(at)
	switch {
	case err == nil:
		return place, nil
	case at.Lon == 0 || at.Lat == 0:
		return place, faultf(AtZero, "%s is at %v,%v, as recorded when there is no GPS fix", p.name, at.Lon, at.Lat)
	}
	return place, faultf(OffMap, "%s %v", p.name, err)
}
