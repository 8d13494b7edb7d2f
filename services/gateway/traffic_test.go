package gateway_test

import (
	"math"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func report(from, to, field string, value any) st.JSON {
	return st.JSON{"edges": []st.JSON{{"from": from, "to": to, field: value}}}
}

// street starts a map of one street, from 0_0 to 3_0, with no way round.
func street(t *testing.T) *st.Server { return st.Start(t, st.Options{Graph: roadtest.Grid(t, 4, 1)}) }

var closed = math.Inf(1)

func wantTime(t *testing.T, s *st.Server, from, to string, want float64) {
	t.Helper()
	answer := s.Admin.Post("/v1/matrix", st.JSON{"sources": []any{st.Node(from)}, "targets": []any{st.Node(to)}})
	got := closed
	if cell := st.Read[struct{ Seconds [][]*float64 }](answer).Seconds[0][0]; cell != nil {
		got = *cell
	}
	if math.Abs(got-want) > 0.05 {
		t.Errorf("%s to %s takes %v s, want %v", from, to, got, want)
	}
}

func TestAReportReplacesTheTimeOfOneDirection(t *testing.T) {
	s := street(t)
	for _, c := range []struct {
		field string
		value any
		want  float64
	}{{"seconds", 45, 45}, {"seconds", 2, 2}, {"kmh", 18, 20}, {"kmh", 0, closed}, {"seconds", 0, 0}, {"closed", true, closed}} {
		s.Dispatcher.Put("/v1/traffic/works", report("0_0", "1_0", c.field, c.value)).OK()
		wantTime(t, s, "0_0", "1_0", c.want)
		wantTime(t, s, "1_0", "0_0", 10)
	}
	s.Dispatcher.Delete("/v1/traffic/works").Want(http.StatusNoContent)
	wantTime(t, s, "0_0", "1_0", 10)
	s.Dispatcher.Delete("/v1/traffic/works").WantProblem(http.StatusNotFound, "works")
}

func TestOfTwoReportsTheSlowerHoldsAndEachIsLiftedAlone(t *testing.T) {
	s := street(t)
	s.Dispatcher.Put("/v1/traffic/jam", report("0_0", "1_0", "seconds", 60)).OK()
	s.Dispatcher.Put("/v1/traffic/clear", report("0_0", "1_0", "seconds", 5)).OK()
	wantTime(t, s, "0_0", "1_0", 60)
	s.Dispatcher.Delete("/v1/traffic/jam").OK()
	wantTime(t, s, "0_0", "1_0", 5)

	s.Dispatcher.Put("/v1/traffic/fire", report("1_0", "2_0", "closed", true)).OK()
	s.Dispatcher.Put("/v1/traffic/flood", report("2_0", "3_0", "closed", true)).OK()
	s.Dispatcher.Delete("/v1/traffic/fire").OK()
	wantTime(t, s, "1_0", "2_0", 10)
	wantTime(t, s, "2_0", "3_0", closed)
}

func TestReportsSurviveARestartAndExpireOnTime(t *testing.T) {
	s := street(t)
	brief := report("0_0", "1_0", "seconds", 60)
	brief["expires_in_seconds"] = 100
	s.Dispatcher.Put("/v1/traffic/brief", brief).OK()
	s.Dispatcher.Put("/v1/traffic/lasting", report("1_0", "2_0", "seconds", 30)).OK()
	s.Dispatcher.Put("/v1/traffic/lifted", report("2_0", "3_0", "closed", true)).OK()
	s.Dispatcher.Delete("/v1/traffic/lifted").OK()

	s.Advance(99 * time.Second)
	s.Restart()
	wantTime(t, s, "0_0", "3_0", 100)
	s.Advance(time.Second)
	wantTime(t, s, "0_0", "3_0", 50)
	s.Restart()
	wantTime(t, s, "0_0", "3_0", 50)
	if list := st.Read[struct{ Reports []events.TrafficSummary }](s.Dispatcher.Get("/v1/traffic")).Reports; len(list) != 1 || list[0].Name != "lasting" {
		t.Errorf("in force: %+v", list)
	}
	s.Dispatcher.Get("/v1/traffic/brief").WantProblem(http.StatusNotFound, "brief")
}

func TestASpeedFileMayNameRoadsThatTheMapLacks(t *testing.T) {
	s := street(t)
	csv := s.Dispatcher.With("Content-Type", "text/csv")
	const rows = "0_0,1_0,18\n1_0,2_0,9,1.5,a comment\n77,78,50\n"
	for _, file := range []string{rows, gzipped(rows)} {
		if got := st.Read[events.TrafficSummary](csv.Put("/v1/traffic/feed?expires_in_seconds=60", file)); got.Edges != 2 || got.Unknown != 1 {
			t.Errorf("the summary is %+v", got)
		}
		wantTime(t, s, "0_0", "2_0", 60)
		s.Advance(time.Minute)
		wantTime(t, s, "0_0", "2_0", 20)
	}
}

func TestABadReportLeavesTheOldOneInForce(t *testing.T) {
	s := street(t)
	s.Dispatcher.Put("/v1/traffic/jam", report("0_0", "1_0", "seconds", 60)).OK()
	const good = `{"from": "0_0", "to": "1_0", "seconds": 1}`
	for body, words := range map[string]string{
		`{"edges": [` + good + `, {"from": "0_0", "to": "9_9", "seconds": 1}]}`: "edges[1]",
		`{"edges": [{"from": "0_0", "to": "2_0", "seconds": 1}]}`:               "edges[0]",
		`{"edges": [{"from": "0_0", "to": "1_0"}]}`:                             "one of seconds, kmh and closed",
		`{"edges": [{"from": "0_0", "to": "1_0", "seconds": 1, "kmh": 5}]}`:     "one of seconds, kmh and closed",
		`{"edges": [{"from": "0_0", "to": "1_0", "kmh": -5}]}`:                  "negative",
		`{"edges": [{"from": "0_0", "to": "1_0", "mph": 5}]}`:                   "mph",
		`{"edges": [` + good + `], "expires_in_seconds": -1}`:                   "expires_in_seconds",
		`{"edges": []}`:              "no edges",
		"0_0,1_0,18\n1_0,2_0,fast\n": "fast",
		"77,78,50\n":                 "none of the 1 rows",
	} {
		s.Dispatcher.Put("/v1/traffic/jam", body).WantProblem(http.StatusUnprocessableEntity, words)
	}
	wantTime(t, s, "0_0", "1_0", 60)
}

func TestAReportLargerThanAMessageSurvivesARestart(t *testing.T) {
	s := street(t)
	s.Dispatcher.Put("/v1/traffic/feed", strings.Repeat("0_0,1_0,18\n", 40_000)+"1_0,2_0,9\n").OK()
	s.Restart()
	wantTime(t, s, "0_0", "2_0", 60)
	if stored := s.Dispatcher.Get("/v1/traffic/feed").OK(); len(stored.Body) < 1<<20 {
		t.Errorf("the report takes only %d bytes", len(stored.Body))
	}
}

// rushHour restarts a street's server in New York, where its clock shows Monday 03:00, with speeds by the hour.
func rushHour(t *testing.T) *st.Server {
	t.Helper()
	s := street(t)
	const file = "from,to,hour,seconds,days\n0_0,1_0,3,15,\n0_0,1_0,4,40,mon-fri\n0_0,1_0,22,closed,\n"
	baseline, _, err := traffic.ReadBaseline(s.Map.Car().Graph(), strings.NewReader(file), "speeds.csv")
	if err != nil {
		t.Fatal(err)
	}
	zone, err := time.LoadLocation("America/New_York")
	if err != nil {
		t.Fatal(err)
	}
	s.Restart(func(c *stack.Config) { c.Baseline, c.Zone = baseline, zone })
	return s
}

func TestARouteOrMatrixIsTimedByTheHourInWhichItSetsOut(t *testing.T) {
	s := rushHour(t)
	works := report("0_0", "1_0", "seconds", 99)
	works["expires_in_seconds"] = 600
	s.Dispatcher.Put("/v1/traffic/works", works).OK()
	rider, from, to := s.Rider("ann"), st.Node("0_0"), st.Node("1_0")
	for at, want := range map[string]float64{
		"2030-01-07T08:09:59Z":      99,
		"2030-01-07T08:10:00Z":      15,
		"2030-01-07T04:00:00-05:00": 40,
		"2030-07-01T08:59:59Z":      40,
		"2030-01-12T04:00:00-05:00": 10,
	} {
		route := st.Read[struct{ Seconds float64 }](rider.Post("/v1/route", st.JSON{"from": from, "to": to, "depart_at": at}))
		matrix := st.Read[struct{ Seconds [][]float64 }](rider.Post("/v1/matrix", st.JSON{"sources": []any{from}, "targets": []any{to}, "depart_at": at}))
		if route.Seconds != want || matrix.Seconds[0][0] != want {
			t.Errorf("at %s the route takes %v s and the matrix has %v, want %v", at, route.Seconds, matrix.Seconds, want)
		}
	}
	for at, words := range map[any]string{
		"2030-01-07T22:30:00-05:00": "no way by road",
		"2030-01-07T08:00:00":       "with its offset",
		"":                          "RFC 3339",
		"0001-01-01T00:00:00Z":      "the year 1,",
		1894003200:                  "depart_at must be a string",
	} {
		rider.Post("/v1/route", st.JSON{"from": from, "to": to, "depart_at": at}).WantProblem(http.StatusUnprocessableEntity, words)
	}
	s.Advance(time.Hour)
	wantTime(t, s, "0_0", "1_0", 40)
}
