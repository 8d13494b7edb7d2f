package osrm_test

import (
	"encoding/json"
	"fmt"
	"math"
	"net/http"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/roadindex"
)

// answer is what any service may say.
type answer struct {
	Code, Message                    string
	Routes, Matchings                []route
	Waypoints, Sources, Destinations []waypoint
	Tracepoints                      []*waypoint
	Durations, Distances             [][]*float64
	FallbackCells                    [][2]int `json:"fallback_speed_cells"`
}

type waypoint struct {
	Location [2]float64
	Name     string
	Distance float64
	Nodes    []int
	Matching int  `json:"matchings_index"`
	Index    *int `json:"waypoint_index"`
}

// way is what routes, legs and steps have in common.
type way struct {
	Distance, Duration float64
	Geometry           json.RawMessage
}

// line returns a geometry that is GeoJSON.
func (w way) line() [][2]float64 {
	var line struct{ Coordinates [][2]float64 }
	_ = json.Unmarshal(w.Geometry, &line) // or else it has no points
	return line.Coordinates
}

type route struct {
	way
	Legs       []leg
	Confidence float64
}

type leg struct {
	way
	Summary    string
	Steps      []step
	Annotation struct {
		Distance, Duration, Speed []float64
		Nodes, Datasources        []int
	}
}

type step struct {
	way
	Name, Mode string
	Side       string `json:"driving_side"`
	Maneuver   struct {
		Type, Modifier string
		Exit           int
		Location       [2]float64
		Before         int `json:"bearing_before"`
		After          int `json:"bearing_after"`
	}
	Intersections []struct {
		Bearings []int
		Entry    []bool
		In, Out  *int
	}
}

// at returns coordinates from pairs of metres east and north, as roadtest.At takes them.
func at(meters ...float64) string {
	var points []roadindex.Point
	for i := 0; i < len(meters); i += 2 {
		points = append(points, roadtest.At(meters[i], meters[i+1]))
	}
	return list(points)
}

// letters returns the coordinates of some letters of a drawing.
func letters(m *roadtest.Drawing, names string) string {
	var points []roadindex.Point
	for _, name := range names {
		points = append(points, m.Point(string(name)))
	}
	return list(points)
}

func list(points []roadindex.Point) string {
	var pairs []string
	for _, p := range points {
		pairs = append(pairs, fmt.Sprintf("%.7f,%.7f", p.Lon, p.Lat))
	}
	return strings.Join(pairs, ";")
}

func ask(s *st.Server, service, request string) answer {
	return st.Read[answer](s.Admin.Get("/" + service + "/v1/driving/" + request))
}

func wantNear(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %v, want %v", what, got, want)
	}
}

func wantCode(t *testing.T, r *st.Response, code, words string) {
	t.Helper()
	var got answer
	if err := json.Unmarshal(r.Body, &got); err != nil || r.Status != http.StatusBadRequest || got.Code != code || !strings.Contains(got.Message, words) {
		t.Errorf("status %d: %.300s\nwant %s, with %q", r.Status, r.Body, code, words)
	}
}

func sum(numbers []float64) (total float64) {
	for _, x := range numbers {
		total += x
	}
	return total
}

// wantWhole checks that a route's legs, steps, annotations and full GeoJSON line all tell of one way.
func wantWhole(t *testing.T, r route) {
	t.Helper()
	var legs way
	stretches := 0
	for _, l := range r.Legs {
		var steps way
		for i, s := range l.Steps {
			steps.Distance, steps.Duration = steps.Distance+s.Distance, steps.Duration+s.Duration
			if first, last := i == 0, i == len(l.Steps)-1; first != (s.Maneuver.Type == "depart") || last != (s.Maneuver.Type == "arrive") {
				t.Errorf("step %d of %d is %+v", i, len(l.Steps), s.Maneuver)
			}
			if s.line()[0] != s.Maneuver.Location || i > 0 && l.Steps[i-1].line()[len(l.Steps[i-1].line())-1] != s.Maneuver.Location {
				t.Errorf("step %d does not begin where the one before ends", i)
			}
			for _, x := range s.Intersections {
				if len(x.Entry) != len(x.Bearings) || x.Out != nil && !x.Entry[*x.Out] || x.In != nil && *x.In >= len(x.Bearings) {
					t.Errorf("step %d passes %+v", i, x)
				}
			}
		}
		a := l.Annotation
		wantNear(t, "the steps' distance", steps.Distance, l.Distance, 0.1*float64(len(l.Steps)))
		wantNear(t, "the steps' duration", steps.Duration, l.Duration, 1e-6)
		wantNear(t, "the annotated distance", sum(a.Distance), l.Distance, 0.1+0.01*float64(len(a.Distance)))
		if sum(a.Duration) > l.Duration+1e-6 || len(a.Distance) > 0 && len(a.Nodes) != len(a.Distance)+1 {
			t.Errorf("a leg of %v s has the annotation %+v", l.Duration, a)
		}
		legs.Distance, legs.Duration, stretches = legs.Distance+l.Distance, legs.Duration+l.Duration, stretches+max(1, len(a.Distance))
	}
	wantNear(t, "the legs' distance", legs.Distance, r.Distance, 0.1*float64(len(r.Legs)))
	wantNear(t, "the legs' duration", legs.Duration, r.Duration, 1e-6)
	if len(r.line()) != stretches+1 {
		t.Errorf("the line has %d points for %d stretches", len(r.line()), stretches)
	}
}

const inFull = "?steps=true&annotations=true&overview=full&geometries=geojson"
