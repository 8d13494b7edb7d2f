package osrm

import (
	"cmp"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// request is all that a client asks. The zero value of a field is OSRM's default.
type request struct {
	service *Service
	profile events.Profile
	points  []roadindex.Point

	// Each of these is empty, or has an item for each point.
	bearings   []*bearing
	radiuses   []*float64
	approaches []string
	hints      []string
	timestamps []int

	snapping               string
	noHints, skipWaypoints bool

	steps                bool
	annotations          []string
	geometries, overview string
	continueStraight     string
	waypoints            []int

	sources, destinations []int
	fallbackSpeed, scale  float64
	fallbackCoordinate    string

	number int
	gaps   string
}

// bearing is the directions within some degrees of one.
type bearing struct{ degrees, within float64 }

// item returns what a list has for a point, or the default if there is no list.
func item[T any](list []T, i int) (value T) {
	if len(list) > 0 {
		value = list[i]
	}
	return value
}

func (q *request) read(s *Service, r *http.Request, body []byte) (err error) {
	q.service = s
	if q.profile, err = profileOf(r.PathValue("profile")); err != nil {
		return err
	}
	if r.Method == http.MethodPost {
		err = q.readBody(body)
	} else {
		err = q.readCoordinates(r.PathValue("coordinates"))
	}
	if err := cmp.Or(err, q.readQuery(r.URL.RawQuery)); err != nil {
		return err
	}
	return q.check()
}

// profileOf takes any name, as OSRM does, but those that a car's route would plainly not suit.
func profileOf(name string) (events.Profile, error) {
	switch strings.ToLower(name) {
	case "foot", "walking", "walk", "pedestrian":
		return events.Foot, nil
	case "bike", "bicycle", "cycling":
		return "", refuse(invalidValue, "the profile %s is not supported; use driving or foot", name)
	}
	return events.Car, nil
}

// readQuery does not use url.ParseQuery, which refuses semicolons.
func (q *request) readQuery(text string) error {
	for pair := range strings.SplitSeq(text, "&") {
		name, escaped, _ := strings.Cut(pair, "=")
		if pair == "" || name == "token" {
			continue
		}
		value, err := url.PathUnescape(escaped)
		if err != nil {
			return refuse(invalidQuery, "%.40s: %v", name, err)
		}
		if err := q.set(name, value); err != nil {
			return err
		}
	}
	return nil
}

func (q *request) check() error {
	n, s := len(q.points), q.service
	switch {
	case n < s.fewest:
		return refuse(invalidOptions, "%s needs %d coordinates or more, and has %d", s.Name, s.fewest, n)
	case n > 1 && s.most == 1:
		return refuse(invalidOptions, "%s takes one coordinate, and has %d", s.Name, n)
	case n > s.most:
		return refuse(tooBig, "%s takes up to %d coordinates, and has %d", s.Name, s.most, n)
	}
	if i := slices.IndexFunc(q.points, func(p roadindex.Point) bool { return !p.Valid() }); i >= 0 {
		return refuse(invalidValue, "coordinate %d, %v, is not a longitude and a latitude", i, q.points[i])
	}
	for _, list := range [...]struct {
		name  string
		items int
	}{
		{"bearings", len(q.bearings)}, {"radiuses", len(q.radiuses)}, {"approaches", len(q.approaches)},
		{"hints", len(q.hints)}, {"timestamps", len(q.timestamps)},
	} {
		if list.items > 0 && list.items != n {
			return refuse(invalidOptions, "%s has %d items for %d coordinates", list.name, list.items, n)
		}
	}
	if i := slices.IndexFunc(q.bearings, func(b *bearing) bool { return b != nil && (b.degrees > 360 || b.within > 180) }); i >= 0 {
		return refuse(invalidOptions, "bearings: item %d must be 0 to 360 degrees, with a range of 0 to 180", i)
	}
	return cmp.Or(checkIndexes("sources", q.sources, n), checkIndexes("destinations", q.destinations, n), q.checkWaypoints())
}

func checkIndexes(name string, indexes []int, coordinates int) error {
	if len(indexes) > 0 && slices.Max(indexes) >= coordinates {
		return refuse(invalidOptions, "%s names coordinate %d, and the last is %d", name, slices.Max(indexes), coordinates-1)
	}
	return nil
}

func (q *request) checkWaypoints() error {
	n := len(q.waypoints)
	if err := checkIndexes("waypoints", q.waypoints, len(q.points)); err != nil || n == 0 {
		return err
	}
	if q.waypoints[0] != 0 || q.waypoints[n-1] != len(q.points)-1 ||
		!slices.IsSorted(q.waypoints) || len(slices.Compact(slices.Clone(q.waypoints))) < n {
		return refuse(invalidValue, "waypoints must rise from the first coordinate to the last")
	}
	return nil
}

// isWaypoint reports whether a leg ends or begins at a point.
func (q *request) isWaypoint(i int) bool {
	_, listed := slices.BinarySearch(q.waypoints, i)
	return listed || len(q.waypoints) == 0
}

func (q *request) annotates(what string) bool { return slices.Contains(q.annotations, what) }
