// Package locate turns the places of messages into places on the road, and back.
package locate

import (
	"errors"
	"math"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// Stop returns where a vehicle would stop for a place. Its error calls the place by what.
func Stop(g *roadindex.Graph, what string, p events.Place) (roadindex.Place, error) {
	return find(g, what, p, roadindex.Hint{})
}

// Anywhere is Stop for a query, which may be about a vehicle under way: a place with a
// heading, or with no other road near it, can be on a motorway or in a tunnel.
func Anywhere(g *roadindex.Graph, what string, p events.Place) (roadindex.Place, error) {
	if p.Heading == nil {
		if place, err := Stop(g, what, p); err == nil {
			return place, nil
		}
	}
	return find(g, what, p, roadindex.Hint{AnyRoad: true})
}

func find(g *roadindex.Graph, what string, p events.Place, hint roadindex.Hint) (place roadindex.Place, err error) {
	if p.Node != "" {
		place, err = g.NodePlace(string(p.Node))
	} else if err = Check(p); err == nil {
		if p.Heading != nil {
			hint.Heading, hint.HasHeading = *p.Heading, true
		}
		place, err = g.SnapWith(Point(p), hint)
	}
	if err != nil {
		return place, Code(err).Errorf("%s: %v", what, err)
	}
	return place, nil
}

// Code returns the code for a place that could not be found on the map.
func Code(err error) events.Code {
	switch {
	case errors.Is(err, roadindex.ErrOffMap):
		return events.CodeOffMap
	case errors.Is(err, roadindex.ErrUnknownNode):
		return events.CodeUnknownNode
	}
	return events.CodeInvalid
}

// Check returns an error unless a place has a position, and a heading only if that is an angle.
func Check(p events.Place) error {
	if p.Lon == nil || p.Lat == nil {
		return errors.New("a place needs lon and lat, or a node")
	}
	if p.Heading != nil && !(math.Abs(*p.Heading) <= 360) {
		return errors.New("heading must be from 0 to 360 degrees")
	}
	return nil
}

// Point returns the position of a place that has one.
func Point(p events.Place) roadindex.Point { return roadindex.Point{Lon: *p.Lon, Lat: *p.Lat} }

// Describe returns a place on the road as a message has it.
func Describe(g *roadindex.Graph, place roadindex.Place) events.Place {
	p := events.At(place.Point().Lon, place.Point().Lat)
	if j, ok := place.Junction(); ok {
		p.Node = events.NodeID(g.JunctionID(j))
	} else if heading, ok := g.Heading(place); ok {
		p.Heading = new(math.Round(heading*10) / 10)
	}
	return p
}

// Restore returns the place that Describe described, perhaps on an older map. It is
// the zero Place if this map has no road there.
func Restore(g *roadindex.Graph, p events.Place) roadindex.Place {
	if place, err := g.NodePlace(string(p.Node)); err == nil {
		if Check(p) != nil || place.Point().MetersTo(Point(p)) <= roadindex.SnapMeters {
			return place
		}
	}
	if Check(p) != nil {
		return roadindex.Place{}
	}
	p.Node = ""
	// A stop lies on a motorway only if it was named by its node, and then exactly on it.
	stop, err := Stop(g, "", p)
	if err != nil || stop.Point().MetersTo(Point(p)) > 1 {
		if place, err := find(g, "", p, roadindex.Hint{AnyRoad: true}); err == nil && place.Point().MetersTo(Point(p)) < 0.05 {
			return place
		}
	}
	return stop
}

// Position returns the place of a position that the tracker has published.
func Position(g *roadindex.Graph, f *events.Fix) roadindex.Place {
	if place, ok := g.Decode(f.Road); ok && Check(f.Place) == nil && place.Point() == Point(f.Place) {
		return place
	}
	return Restore(g, f.Place) // the tracker has another map
}
