package locate

import (
	"strconv"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// defaultK is how many results a query gets that sets no limit of its own.
const defaultK = 10

// Weights returns the times now in force for a profile.
func Weights(m *mapfile.Map, profile events.Profile) (*roadindex.Weights, error) {
	switch profile {
	case "", events.Car:
		return m.Car().Weights(), nil
	case events.Foot:
		index, err := m.Foot()
		if err != nil {
			return nil, events.Invalid("the map cannot be walked: %v", err)
		}
		return index.Weights(), nil
	}
	return nil, events.Invalid("profile %.80q is neither car nor foot", profile)
}

// Patience returns how long to wait for a query that otherwise has so long. The first
// on foot has the map prepared for walking.
func Patience(profile events.Profile, usual time.Duration) time.Duration {
	if profile == events.Foot {
		return usual + 2*time.Minute
	}
	return usual
}

// Ends returns the places "from" and "to" of a query.
func Ends(g *roadindex.Graph, from, to events.Place) (a, b roadindex.Place, err error) {
	if a, err = Anywhere(g, "from", from); err == nil {
		b, err = Anywhere(g, "to", to)
	}
	return a, b, err
}

// All returns the places of a list of a query. Its error says which one has no road.
func All(g *roadindex.Graph, list string, places []events.Place) ([]roadindex.Place, error) {
	found := make([]roadindex.Place, len(places))
	for i, p := range places {
		var err error
		if found[i], err = Anywhere(g, list, p); err != nil {
			_, err = Anywhere(g, list+"["+strconv.Itoa(i)+"]", p)
			return nil, err
		}
	}
	return found, nil
}

// Limits returns how many results a query wants, and how far they may be, which is
// Unreachable if it does not say.
func Limits(k *int, withinSeconds *float64) (count int, within roadindex.Millis, err error) {
	count, within = defaultK, roadindex.Unreachable
	if withinSeconds != nil {
		if !(*withinSeconds >= 0) {
			return 0, 0, events.Invalid("within_seconds cannot be negative")
		}
		count, within = events.MaxK, roadindex.Seconds(*withinSeconds)
	}
	if k != nil {
		count = *k
	}
	if count < 1 || count > events.MaxK {
		return 0, 0, events.Invalid("k is %d, and must be from 1 to %d", count, events.MaxK)
	}
	return count, within, nil
}

// Line returns points as GeoJSON.
func Line(points []roadindex.Point) events.LineString {
	line := events.LineString{Type: "LineString", Coordinates: make([][2]float64, len(points))}
	for i, p := range points {
		line.Coordinates[i] = [2]float64{p.Lon, p.Lat}
	}
	return line
}
