package osrm_test

import (
	"fmt"
	"math/rand/v2"
	"net/http"
	"net/url"
	"slices"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/roadindex"
)

// randomPoints returns points on the roads, exactly as a URL gives them.
func randomPoints(t *testing.T, rng *rand.Rand, g *roadindex.Graph, n int) (points []roadindex.Point, places []roadindex.Place) {
	for range n {
		p := g.EdgePlace(roadindex.Edge(rng.IntN(g.Edges())), float64(rng.IntN(4))/3, false).Point()
		place, err := g.Snap(p)
		if err != nil {
			t.Fatal(err)
		}
		points, places = append(points, p), append(places, place)
	}
	return points, places
}

func TestRoutesAndTablesEqualDijkstras(t *testing.T) {
	roadtest.Seeds(t, 4, func(t *testing.T, rng *rand.Rand) {
		s := st.Start(t, st.Options{Graph: roadtest.Random(t, rng, 80)})
		w := s.Map.Car().Weights()
		points, places := randomPoints(t, rng, w.Graph(), 8)
		table := ask(s, "table", list(points)+"?annotations=distance,duration")
		for i := range points {
			for j := range points {
				want, cell := roadtest.Time(w, places[i], places[j]), table.Durations[i][j]
				response := s.Admin.Get("/route/v1/car/" + list([]roadindex.Point{points[i], points[j]}) + inFull)
				if want == roadindex.Unreachable {
					wantCode(t, response, "NoRoute", "no way")
					if cell != nil || table.Distances[i][j] != nil {
						t.Errorf("cell %d, %d has a way", i, j)
					}
					continue
				}
				r := st.Read[answer](response).Routes[0]
				wantWhole(t, r)
				if r.Duration != want.Seconds() || *cell != r.Duration || *table.Distances[i][j] != r.Distance {
					t.Errorf("%d to %d takes %d ms; its route is %v s and %v m, and its cell %v s", i, j, want, r.Duration, r.Distance, *cell)
				}
			}
		}
		for range 20 {
			points, _ = randomPoints(t, rng, w.Graph(), 4)
			if response := s.Admin.Get("/route/v1/car/" + list(points) + inFull + "&waypoints=0;2;3"); response.Status == http.StatusOK {
				wantWhole(t, st.Read[answer](response).Routes[0])
			} else {
				wantCode(t, response, "NoRoute", "no way")
			}
		}
	})
}

func TestARouteDrivesOnThroughAViaPointUnlessItMayTurn(t *testing.T) {
	s := st.Start(t, st.Options{})
	thereAndBack := at(10, 0, 40, 0, 40, 0, 20, 0)
	for options, want := range map[string]float64{"": 17, "?continue_straight=true": 17, "?continue_straight=false": 5} {
		got := ask(s, "route", thereAndBack+options)
		wantNear(t, "the time with "+options, got.Routes[0].Duration, want, 0.01)
		if len(got.Routes[0].Legs) != 3 || len(got.Waypoints) != 4 {
			t.Errorf("%s: the answer is %+v", options, got)
		}
	}
	silent := ask(s, "route", thereAndBack+inFull+"&waypoints=0;3&continue_straight=false")
	if legs := silent.Routes[0].Legs; len(legs) != 1 || len(silent.Waypoints) != 2 || legs[0].Steps[1].Maneuver.Modifier != "uturn" {
		t.Errorf("with two waypoints the answer is %+v", silent)
	}
	walk := st.Read[answer](s.Admin.Get("/route/v1/foot/" + thereAndBack + inFull)).Routes[0]
	wantNear(t, "the walk", walk.Duration, 36, 0.1)
	if walk.Legs[0].Steps[0].Mode != "walking" {
		t.Errorf("the walk is %+v", walk)
	}
}

func TestBearingsRadiusesAndApproachesChooseTheRoad(t *testing.T) {
	s := st.Start(t, st.Options{})
	trip := at(120, 8, 100, 100) // from the north side of a street, near a corner
	for options, want := range map[string]float64{
		"":                          12,
		"bearings=270,10;":          12,
		"bearings=90,45;":           28,
		"bearings=90,180;":          12,
		"bearings=0,20;":            9.2,
		"radiuses=9;unlimited":      12,
		"approaches=curb;":          12,
		"approaches=opposite;":      28,
		"hints=;&alternatives=2":    12,
		"snapping=any&exclude=none": 12,
	} {
		wantNear(t, "the time with "+options, ask(s, "route", trip+"?"+options).Routes[0].Duration, want, 0.01)
	}
	for _, options := range []string{"radiuses=7;", "bearings=0,20;&radiuses=15;", "bearings=45,10;"} {
		wantCode(t, s.Admin.Get("/route/v1/driving/"+trip+"?"+options), "NoSegment", "coordinate 0")
	}
	wantNear(t, "the way to a far road", ask(s, "route", at(-3000, 100, 0, 0)).Waypoints[0].Distance, 3000, 1)
	wantCode(t, s.Admin.Get("/route/v1/driving/"+at(0, 0, -6000, 100)), "NoSegment", "coordinate 1")
}

func TestLinesComeAndGoInEveryEncoding(t *testing.T) {
	s := st.Start(t, st.Options{Graph: roadtest.Grid(t, 6, 1)})
	// 10,45 to 10.00509,45: the junctions 0_0 and 4_0, by the rules of Google's format.
	const five, six = "_atqG_c`|@?y^", "_sqytA_gjaR?}|H"
	trip := at(0, 0, 400, 0)
	for request, want := range map[string]string{
		trip:                                     `"` + five + `"`,
		trip + ".json?geometries=polyline6":      `"` + six + `"`,
		trip + "?geometries=geojson":             `{"type":"LineString","coordinates":[[10,45],[10.005087,45]]}`,
		trip + "?overview=false":                 "",
		trip + "?overview=by_legs":               "",
		url.PathEscape("polyline(" + five + ")"): `"` + five + `"`,
		url.PathEscape("polyline6(" + six + ")"): `"` + five + `"`,
	} {
		if got := ask(s, "route", request).Routes[0].Geometry; string(got) != want {
			t.Errorf("%s has the line %s, want %s", request, got, want)
		}
	}
	full, byLegs := ask(s, "route", trip+"?overview=full&geometries=geojson"), ask(s, "route", trip+"?overview=by_legs&geometries=geojson&skip_waypoints=true")
	if line := full.Routes[0].line(); len(line) != 5 || !slices.Equal(line, byLegs.Routes[0].Legs[0].line()) || byLegs.Waypoints != nil {
		t.Errorf("in full it is %+v, and by legs %+v", full, byLegs)
	}
}

func TestASimplifiedLineKeepsItsCornersAndItsDeadEnds(t *testing.T) {
	s := st.Start(t, st.Options{})
	for trip, points := range map[string]int{at(0, 0, 500, 0, 500, 300): 3, at(0, 0, 500, 0, 200, 0): 3, at(0, 0, 300, 0, 300, 300, 0, 300, 0, 0): 5, at(0, 0, 0, 0): 2} {
		if line := ask(s, "route", trip+"?geometries=geojson").Routes[0].line(); len(line) != points {
			t.Errorf("%s has the line %v, want %d points", trip, line, points)
		}
	}
}

func TestAnnotationsNameTheNodesAndFollowTraffic(t *testing.T) {
	m := roadtest.Draw(t, `A-p-b---c-q-D`)
	s := st.Start(t, st.Options{Map: m.Map})
	s.Admin.Put("/v1/traffic/jam", m.ID("b")+","+m.ID("c")+",9\n").OK()
	halfway := func(a, b string) roadindex.Point {
		return roadindex.Point{Lon: (m.Point(a).Lon + m.Point(b).Lon) / 2, Lat: m.Point(a).Lat}
	}
	got := ask(s, "route", list([]roadindex.Point{halfway("p", "b"), halfway("c", "q")})+"?annotations=nodes,speed,datasources").Routes[0].Legs[0].Annotation
	if want := "{[] [] [10 2.5 10] [112 98 99 113] [0 1 0]}"; fmt.Sprint(got) != want {
		t.Errorf("the annotation is %v, want %s", got, want)
	}
}
