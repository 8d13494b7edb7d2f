package locate

import (
	"errors"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
)

// Area returns the junctions of an area. A centre that is given as a node gets its position too.
func Area(g *roadindex.Graph, finder *roam.Finder, a *events.Area) (area *roam.Area, err error) {
	circle := a.Center != nil || a.RadiusMeters != nil
	switch hasPolygon := len(a.Polygon) > 0 && string(a.Polygon) != "null"; {
	case circle && !hasPolygon && a.Center != nil && a.RadiusMeters != nil:
		area, err = inCircle(g, finder, a)
	case hasPolygon && !circle:
		var parts []orb.Polygon
		if parts, err = Polygons(a.Polygon); err == nil {
			area, err = finder.Polygon(parts...)
		}
	default:
		err = errors.New("give either center and radius_meters, or polygon")
	}
	if err != nil {
		return nil, Code(err).Errorf("area: %v", err)
	}
	return area, nil
}

func inCircle(g *roadindex.Graph, finder *roam.Finder, a *events.Area) (*roam.Area, error) {
	center := *a.Center
	if center.Node != "" {
		if place, err := g.NodePlace(string(center.Node)); err == nil {
			center.Lon, center.Lat = new(place.Point().Lon), new(place.Point().Lat)
		} else if Check(center) != nil {
			return nil, err
		}
	}
	if err := Check(center); err != nil {
		return nil, err
	}
	a.Center = &center
	area, err := finder.Circle(Point(center), *a.RadiusMeters)
	if err != nil && !errors.Is(err, roam.ErrRadius) {
		if _, off := g.SnapWith(Point(center), roadindex.Hint{AnyRoad: true}); off != nil {
			return nil, fmt.Errorf("%w: its center %w", err, off)
		}
	}
	return area, err
}
