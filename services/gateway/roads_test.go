package gateway_test

import (
	"math"
	"math/rand/v2"
	"net/http"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

type route struct {
	Seconds, Meters float64
	Geometry        events.LineString
}

func findRoute(s *st.Server, from, to events.Place) route {
	return st.Read[route](s.Admin.Post("/v1/route", st.JSON{"from": from, "to": to}))
}

func TestARouteRunsBetweenPlacesAlongTheRoads(t *testing.T) {
	s := st.Start(t, st.Options{})
	r := findRoute(s, st.At(50, 8), st.Node("2_1"))
	line := r.Geometry.Coordinates
	if math.Abs(r.Seconds-25) > 0.01 || math.Abs(r.Meters-250) > 0.5 || r.Geometry.Type != "LineString" || len(line) != 4 || line[0][1] != 45 {
		t.Errorf("the route is %+v", r)
	}
	if same := findRoute(s, st.Node("1_1"), st.Node("1_1")); same.Seconds != 0 || len(same.Geometry.Coordinates) < 2 {
		t.Errorf("the route that goes nowhere is %+v", same)
	}
	walk := st.Read[route](s.Admin.Post("/v1/route", st.JSON{"from": st.Node("0_0"), "to": st.Node("1_0"), "profile": "foot"}))
	if math.Abs(walk.Seconds-72) > 0.1 {
		t.Errorf("100 m on foot take %v s", walk.Seconds)
	}
}

func TestAHeadingPicksTheSideOfTheRoad(t *testing.T) {
	s := st.Start(t, st.Options{})
	from := st.At(120, 0)
	for heading, want := range map[float64]float64{270: 2, 90: 18} {
		from.Heading = &heading
		if got := findRoute(s, from, st.Node("1_0")).Seconds; math.Abs(got-want) > 0.01 {
			t.Errorf("heading %v it takes %v s, want %v", heading, got, want)
		}
	}
}

func TestAPlaceThatIsNotOnTheMapIsRefused(t *testing.T) {
	s := st.Start(t, st.Options{})
	findRoute(s, st.At(-240, 0), st.Node("1_0"))
	for words, place := range map[string]any{
		"250 m":       st.At(-260, 0),
		"swapped":     events.At(45.001, 10.001),
		"nowhere":     st.Node("nowhere"),
		"lon and lat": st.JSON{"lon": 10},
		"heading":     st.JSON{"lon": 10, "lat": 45, "heading": 400},
	} {
		s.Admin.Post("/v1/route", st.JSON{"from": st.Node("0_0"), "to": place}).WantProblem(http.StatusUnprocessableEntity, words)
		s.Admin.Post("/v1/matrix", st.JSON{"sources": []any{st.Node("0_0"), place}, "targets": []any{st.Node("0_0")}}).
			WantProblem(http.StatusUnprocessableEntity, "sources[1]")
	}
}

func TestMatricesAndRoutesEqualDijkstras(t *testing.T) {
	roadtest.Seeds(t, 3, func(t *testing.T, rng *rand.Rand) {
		s := st.Start(t, st.Options{Graph: roadtest.Random(t, rng, 60)})
		w := s.Map.Car().Weights()
		var asked []any
		var places []roadindex.Place
		for _, id := range rng.Perm(60)[:20] {
			if place, err := w.Graph().NodePlace(strconv.Itoa(id)); err == nil {
				asked, places = append(asked, st.JSON{"node": id}), append(places, place) // an id may be a number
			}
		}
		got := st.Read[struct{ Seconds [][]*float64 }](s.Admin.Post("/v1/matrix", st.JSON{"sources": asked, "targets": asked})).Seconds
		for i, from := range places {
			for j, to := range places {
				want := roadtest.Time(w, from, to)
				if cell := got[i][j]; (cell == nil) != (want == roadindex.Unreachable) || cell != nil && *cell != want.Seconds() {
					t.Fatalf("cell %d, %d is not %d ms", i, j, want)
				}
			}
			answer := s.Admin.Post("/v1/route", st.JSON{"from": asked[i], "to": asked[0]})
			if got[i][0] == nil {
				answer.WantProblem(http.StatusUnprocessableEntity, "no ")
			} else if r := st.Read[route](answer); r.Seconds != *got[i][0] {
				t.Errorf("route %d takes %v s, and its cell %v", i, r.Seconds, *got[i][0])
			}
		}
	})
}

func TestATrackIsMatchedInTheOrderOfItsTimes(t *testing.T) {
	s := st.Start(t, st.Options{})
	var fixes []events.Fix
	for i, p := range [][2]float64{{30, 6}, {80, -7}, {130, 9}, {180, -5}, {207, 30}, {194, 80}, {206, 130}, {198, 170}} {
		fixes = append(fixes, events.Fix{Place: st.At(p[0], p[1]), Time: st.Epoch.Add(time.Duration(5*i) * time.Second)})
	}
	fixes[1], fixes[6] = fixes[6], fixes[1]
	got := st.Read[struct {
		Nodes    []string
		Meters   float64
		Geometry events.LineString
		Places   []*events.Place
	}](s.Rider("ann").Post("/v1/match", events.Fixes{Fixes: fixes}))
	start := slices.Index(got.Nodes, "1_0")
	if start < 0 || !slices.Equal(got.Nodes[start:][:3], []string{"1_0", "2_0", "2_1"}) || math.Abs(got.Meters-340) > 2 || *got.Places[6].Lat != 45 {
		t.Errorf("the match is %+v", got)
	}

	s.Admin.Post("/v1/match", events.Fixes{Fixes: fixes[:1]}).WantProblem(http.StatusUnprocessableEntity, "two fixes")
	s.Admin.Post("/v1/match", `{"fixes": [{"lon": 10, "lat": 45}, {"lon": 10}]}`).WantProblem(http.StatusUnprocessableEntity, "fixes[1]")
	s.Admin.Post("/v1/match", `{"fixes": [{"lon": 45, "lat": 10}, {"lon": 45, "lat": 10.001}]}`).WantProblem(http.StatusUnprocessableEntity, "swapped")
}
