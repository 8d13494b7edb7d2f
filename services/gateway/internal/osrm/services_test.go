package osrm_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/roadindex"
)

func TestATablePicksScalesAndFallsBack(t *testing.T) {
	s := st.Start(t, st.Options{Graph: roadtest.Grid(t, 4, 1)})
	s.Admin.Put("/v1/traffic/works", "1_0,2_0,0\n").OK()
	points := at(0, 0, 100, 0, 300, 40)
	got := ask(s, "table", points+"?sources=0&destinations=2;1")
	if len(got.Durations) != 1 || got.Durations[0][0] != nil || *got.Durations[0][1] != 10 || got.Distances != nil || len(got.Sources) != 1 || got.Destinations[0].Distance != 40 {
		t.Errorf("the table is %+v", got)
	}
	got = ask(s, "table", points+"?annotations=distance&sources=all")
	if got.Durations != nil || *got.Distances[2][0] != 300 {
		t.Errorf("the distances are %+v", got)
	}
	for coordinate, meters := range map[string]float64{"input": 302.7, "snapped": 300} {
		got = ask(s, "table", points+"?sources=0&annotations=true&scale_factor=2&fallback_speed=5&fallback_coordinate="+coordinate)
		wantNear(t, "the straight line", *got.Distances[0][2], meters, 0.1)
		wantNear(t, "its time", *got.Durations[0][2], 2*meters/5, 0.1)
		if *got.Durations[0][1] != 20 || !slices.Equal(got.FallbackCells, [][2]int{{0, 2}}) {
			t.Errorf("the table is %+v", got)
		}
	}
}

func TestNearestListsRoadsByDistance(t *testing.T) {
	m := roadtest.Draw(t, `
		A----B
		 p   |
		     |
		     |
		D----C`, roadtest.Way("AB", "name=Top"), roadtest.Way("BC", "name=Side"), roadtest.Way("CD", "name=Foot", "oneway=yes"))
	s := st.Start(t, st.Options{Map: m.Map})
	for options, want := range map[string]string{
		"": "Top", "number=9": "Top Foot Side", "number=9&radiuses=35": "Top Foot", "number=9&bearings=90,10": "Top", "bearings=0,10": "Side",
	} {
		var names []string
		for _, w := range ask(s, "nearest", letters(m, "p")+"?"+options).Waypoints {
			names = append(names, w.Name)
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("%s finds %s, want %s", options, got, want)
		}
	}
	w := ask(s, "nearest", letters(m, "p")+"?bearings=270,10").Waypoints[0]
	wantNear(t, "the distance", w.Distance, 10, 0.02)
	if !slices.Equal(w.Nodes, []int{'B', 'A'}) {
		t.Errorf("the waypoint is %+v", w)
	}
}

func TestAMatchHasALegBetweenEachTwoTracepoints(t *testing.T) {
	s := st.Start(t, st.Options{})
	track := at(30, 6, 80, -7, 77, 2, 130, 9, 5000, 5000, 180, -5, 207, 30, 194, 80, 206, 130, 198, 170)
	got := ask(s, "match", track+inFull+"&timestamps=0;5;6;10;12;15;20;25;30;35")
	r := got.Matchings[0]
	wantWhole(t, r)
	wantNear(t, "the distance", r.Distance, 340, 1)
	wantNear(t, "the duration", r.Duration, 34, 0.1)
	if len(got.Matchings) != 1 || len(r.Legs) != 8 || got.Tracepoints[4] != nil || *got.Tracepoints[9].Index != 8 || r.Confidence < 0.7 || r.Confidence > 0.9 {
		t.Fatalf("the match is %+v", got)
	}
	wantNear(t, "the leg round the corner", r.Legs[4].Distance, 50, 1)

	got = ask(s, "match", track+inFull+"&waypoints=0;9&tidy=true")
	if legs := got.Matchings[0].Legs; len(legs) != 1 || len(legs[0].Steps) != 3 || legs[0].Steps[1].Maneuver.Modifier != "left" || got.Tracepoints[1].Index != nil {
		t.Errorf("with two waypoints the match is %+v", got)
	}
	const pause = "?timestamps=0;5;6;10;12;15;920;925;930;935"
	got = ask(s, "match", track+pause)
	if len(got.Matchings) != 2 || got.Tracepoints[6].Matching != 1 || *got.Tracepoints[6].Index != 0 {
		t.Errorf("with a pause the match is %+v", got)
	}
	got = ask(s, "match", track+pause+"&gaps=ignore")
	if len(got.Matchings) != 1 {
		t.Errorf("with the pause ignored the match is %+v", got)
	}
}

func TestNoisyTracksGiveWholeMatchings(t *testing.T) {
	s, rng := st.Start(t, st.Options{}), roadtest.Rand(1)
	for range 30 {
		var track []roadindex.Point
		for x, y := 400.0, 400.0; len(track) < 40; x, y = x+rng.NormFloat64()*25, y+rng.NormFloat64()*25 { // with stands and U-turns
			track = append(track, roadtest.At(x, y))
		}
		for _, r := range ask(s, "match", list(track)+inFull).Matchings {
			wantWhole(t, r)
		}
	}
}

func TestAPostMeansWhatItsGetDoes(t *testing.T) {
	s := st.Start(t, st.Options{})
	const points, inURL = `"coordinates": [[10.0003, 45], [10.002, 45.0009]]`, "10.0003,45;10.002,45.0009?"
	for _, c := range []struct{ service, members, query string }{
		{"route", `"steps": true, "bearings": [[270, 20], null], "annotations": ["nodes", "speed"], "format": "json"`, "steps=true&bearings=270,20;&annotations=nodes,speed"},
		{"table", `"sources": [1], "radiuses": ["unlimited", 50], "scale_factor": 1.5`, "sources=1&radiuses=unlimited;50&scale_factor=1.5"},
		{"match", `"timestamps": [1700000000, 1700000030], "overview": false`, "timestamps=1700000000;1700000030&overview=false"},
	} {
		path := "/" + c.service + "/v1/driving"
		if post, get := s.Admin.Post(path, "{"+points+","+c.members+"}").OK(), s.Admin.Get(path+"/"+inURL+c.query).OK(); string(post.Body) != string(get.Body) {
			t.Errorf("the POST gives %s, and the GET %s", post.Body, get.Body)
		}
	}
	wantCode(t, s.Admin.Post("/route/v1/driving", "{"+points+`, "avoid": "tolls"}`), "InvalidQuery", "avoid")
	wantCode(t, s.Admin.Post("/route/v1/driving", "["), "InvalidQuery", "JSON")
	wantCode(t, s.Admin.Post("/nearest/v1/driving", "{"+points+"}"), "NotImplemented", "POST")
}

func TestABadRequestGetsOSRMsCodeAndItsCause(t *testing.T) {
	s := st.Start(t, st.Options{})
	const two = "/v1/driving/10,45;10.001,45"
	many := func(n int) string { return "/v1/driving/10,45" + strings.Repeat(";10,45", n-1) }
	for _, c := range [][3]string{
		{"/trip" + two, "InvalidService", "trip"},
		{"/route/v2/driving/10,45;10,45", "InvalidVersion", "v2"},
		{"/route/v1/driving/", "InvalidUrl", "COORDINATES"},
		{"/route/v1/driving/10,45;x", "InvalidQuery", "coordinate 1"},
		{"/route/v1/driving/10,45;NaN,45", "InvalidQuery", "coordinate 1"},
		{"/route/v1/driving/polyline(_atqG_c)", "InvalidQuery", "polyline"},
		{"/route/v1/driving/10,45", "InvalidOptions", "2 coordinates"},
		{"/route/v1/driving/10,45;10,95", "InvalidValue", "coordinate 1"},
		{"/route/v1/driving/45,10;45,10", "NoSegment", "swapped"},
		{"/route/v1/bike/10,45;10,45", "InvalidValue", "bike"},
		{"/route" + two + ".flatbuffers", "NotImplemented", "flatbuffers"},
		{"/route" + two + "?exclude=toll", "InvalidValue", "exclude"},
		{"/route" + two + "?sources=0", "InvalidQuery", "sources"},
		{"/route" + two + "?steps=yes", "InvalidQuery", "true or false"},
		{"/route" + two + "?radiuses=5", "InvalidOptions", "radiuses"},
		{"/route" + two + "?radiuses=-5;5", "InvalidQuery", "radiuses"},
		{"/route" + two + "?bearings=400,10;", "InvalidOptions", "bearings"},
		{"/route" + two + "?waypoints=1;0", "InvalidValue", "waypoints"},
		{"/route" + many(1001), "TooBig", "1000"},
		{"/table" + two + "?sources=2", "InvalidOptions", "sources"},
		{"/table" + two + "?annotations=speed", "InvalidQuery", "annotations"},
		{"/table" + many(1001), "TooBig", "1000000"},
		{"/table" + many(501) + "?annotations=distance", "TooBig", "250000"},
		{"/nearest" + two, "InvalidOptions", "one coordinate"},
		{"/nearest" + many(1) + "?number=1001", "TooBig", "1000"},
		{"/match" + two + "?timestamps=9;1", "InvalidValue", "timestamps"},
		{"/match" + two + "?approaches=curb;curb", "InvalidQuery", "approaches"},
		{"/match/v1/driving/45,10;45,10.001", "NoMatch", "swapped"},
	} {
		wantCode(t, s.Admin.Get(c[0]), c[1], c[2])
	}
}

func TestTheTokenComesEitherWayUnlessTheRoutesAreOpen(t *testing.T) {
	path := "/route/v1/driving/" + at(0, 0, 100, 0) + "?hints=;"
	s := st.Start(t, st.Options{})
	nobody := st.NewClient(t, s.URL, "")
	s.Rider("ann").Get(path).OK()
	for _, r := range []*st.Response{
		nobody.Get(path + "&token=" + s.Rider("ann").Token).OK(),
		nobody.Get(path).Want(http.StatusUnauthorized),
		nobody.Do(http.MethodOptions, path, nil).Want(http.StatusNoContent),
	} {
		if r.Header.Get("Access-Control-Allow-Origin") != "*" {
			t.Errorf("a page cannot read the answer %d", r.Status)
		}
	}

	s = st.Start(t, st.Options{OpenOSRM: true})
	nobody = st.NewClient(t, s.URL, "")
	if r := nobody.Get("/table/v1/driving/10,45" + strings.Repeat(";10.001,45", 99)).OK(); r.Header.Get("Content-Length") == "" {
		t.Error("a long answer comes in chunks")
	}
	nobody.Post("/v1/route", st.JSON{"from": st.Node("0_0"), "to": st.Node("1_0")}).Want(http.StatusUnauthorized)
}
