package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/internal/testkit/testenv"
)

// hailway runs a command to its end.
func hailway(t *testing.T, args ...string) (status int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	status = run(t.Context(), args, &out, &errs)
	return status, out.String(), errs.String()
}

// replay runs a replay that must work, and returns its folder.
func replay(t *testing.T, args ...string) string {
	t.Helper()
	dir := t.TempDir()
	if status, _, stderr := hailway(t, append([]string{"replay", "--out", dir}, args...)...); status != done {
		t.Fatalf("status %d: %s", status, stderr)
	}
	return dir
}

func readFile(t *testing.T, path ...string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// theHour returns the arguments that replay the Manhattan hour, and their audit.
func theHour(t *testing.T, more ...string) ([]string, audit) {
	t.Helper()
	a := audit{
		mapPath: testenv.Shared(t, "data/maps/manhattan-taxi-times"), fleet: testenv.Shared(t, "data/trips/fleet-2013-11-18.csv"),
		capacity: 4, maxWait: 300, maxDelay: 600,
	}
	return append([]string{"--map", a.mapPath, "--fleet", a.fleet, "--trips", testenv.Shared(t, "data/trips/hour-2013-11-18.csv")}, more...), a
}

func TestTheManhattanHourIsServedAndPassesItsAudit(t *testing.T) {
	args, a := theHour(t, "--vehicles", "1000")
	dir := replay(t, args...)
	a.check(t, dir)
	if s := readSummary(t, dir); s["requests"] != 15756 || s["served_share"] < 0.94 || s["direct_time_share"] < 0.935 || s["offers_too_tight"] > 10 {
		t.Errorf("summary: %v", s)
	}
}

func TestTheMorningKeepsEveryPromiseOnOpenStreetMap(t *testing.T) {
	a := audit{mapPath: testenv.Shared(t, "data/maps/manhattan.osm.pbf"), capacity: 4, maxWait: 300, maxDelay: 600, slack: 0.5}
	a.check(t, replay(t, "--map", a.mapPath, "--trips", testenv.Shared(t, "data/trips/morning-2013-03-01.csv"), "--to", "08:15", "--vehicles", "110"))
}

func TestEveryEraOfTaxiRecordsReplays(t *testing.T) {
	files, err := filepath.Glob(filepath.Join(testenv.Shared(t, "data/trips/schemas"), "*"))
	if err != nil || len(files) == 0 {
		t.Fatal(files, err)
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			roads := "data/maps/manhattan-taxi-times"
			if strings.Contains(file, "green") { // which may not be hailed in most of Manhattan
				roads = "data/maps/nyc-boroughs"
			}
			// Some of the files span a month, over which learning would take most of the time.
			s := readSummary(t, replay(t, "--map", testenv.Shared(t, roads), "--trips", file, "--vehicles", "20", "--learn=false",
				"--zones", testenv.Shared(t, "data/trips/taxi_zones/taxi_zones.shp")))
			if s["served"] == 0 || s["broken_promises"] != 0 {
				t.Errorf("summary: %v", s)
			}
		})
	}
}

// town is a grid of one-way streets with a busy half hour of trips, as files. It needs no sample data.
type town struct {
	audit
	trips []string // the rows of the file, in the order of time
}

const tripsHeader = "pickup_time,pickup_lon,pickup_lat,dropoff_lon,dropoff_lat,passengers"

func newTown(t *testing.T) town {
	t.Helper()
	const side = 14
	rng, dir := roadtest.Rand(1), t.TempDir()
	at := func(n int) string { return roadtest.At(120*float64(n%side), 120*float64(n/side)).String() }
	nodes, edges, fleet := []string{"id,lon,lat"}, []string{"from,to,seconds"}, []string{"lon,lat"}
	street := func(a, b, line int) {
		if line%2 == 0 || line%3 == 0 || line == side-1 {
			edges = append(edges, fmt.Sprintf("%d,%d,%d", a, b, 15+rng.IntN(20)))
		}
		if line%2 == 1 || line%3 == 0 {
			edges = append(edges, fmt.Sprintf("%d,%d,%d", b, a, 15+rng.IntN(20)))
		}
	}
	for n := range side * side {
		nodes, fleet = append(nodes, fmt.Sprint(n, ",", at(n))), append(fleet, at(rng.IntN(side*side)))
		if n%side > 0 {
			street(n-1, n, n/side)
		}
		if n >= side {
			street(n-side, n, n%side)
		}
	}
	w := town{audit: audit{mapPath: dir, fleet: writeLines(t, dir, "fleet.csv", fleet), capacity: 4, maxWait: 300, maxDelay: 600}}
	writeLines(t, dir, "nodes.csv", nodes)
	writeLines(t, dir, "edges.csv", edges)
	for second := 0; second < 1800; second += rng.IntN(6) {
		w.trips = append(w.trips, fmt.Sprintf("2024-05-06 08:%02d:%02d,%s,%s,%d",
			second/60, second%60, at(rng.IntN(side*side)), at(rng.IntN(side*side)), 1+max(0, rng.IntN(8)-5)))
	}
	return w
}

func writeLines(t *testing.T, dir, name string, lines []string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func (w town) replay(t *testing.T, more ...string) string {
	t.Helper()
	trips := writeLines(t, t.TempDir(), "trips.csv", append([]string{tripsHeader}, w.trips...))
	return replay(t, append([]string{"--map", w.mapPath, "--fleet", w.fleet, "--trips", trips}, more...)...)
}

func TestAReplayIsTheSameTwice(t *testing.T) {
	w := newTown(t)
	w.trips = w.trips[:400]
	speeds, _ := w.jam(t)
	args := strings.Fields("--vehicles 60 --walk 150 --tasks 10 --commuters 10 --decline-rate 0.1 --gps-noise 10 --fix-interval 4")
	args = append(args, "--actual-traffic", speeds, "--actual-spread", "0.2")
	if !bytes.Equal(readFile(t, w.replay(t, args...), "rides.csv"), readFile(t, w.replay(t, args...), "rides.csv")) {
		t.Error("the two rides.csv differ")
	}
}

func TestCuttingTheTripsShortChangesNothingBeforeTheCut(t *testing.T) {
	w := newTown(t)
	whole := readRows(t, filepath.Join(w.replay(t, "--vehicles", "60"), "rides.csv"))
	w.trips = w.trips[:len(w.trips)*2/3]
	cut, compared := whole[len(w.trips)].number("requested_s"), 0
	for i, short := range readRows(t, filepath.Join(w.replay(t, "--vehicles", "60"), "rides.csv")) {
		for _, column := range []string{"pickup_s", "dropoff_s"} {
			before := func(r row) bool { return r[column] != "" && r.number(column) < cut }
			if !before(whole[i]) && !before(short) {
				continue
			}
			compared++
			if whole[i][column] != short[column] || whole[i]["vehicle"] != short["vehicle"] {
				t.Fatalf("with all trips: %v\ncut short: %v", whole[i], short)
			}
		}
	}
	if compared < len(w.trips) {
		t.Errorf("only %d stops came before the cut", compared)
	}
}

func TestPartiesDwellsPrivateRidesAndBookingsAheadPassTheAudit(t *testing.T) {
	w := newTown(t)
	w.dwell = 20
	dir := w.replay(t, strings.Fields("--vehicles 90 --dwell 20 --private-share 0.15 --ahead-share 0.2 --no-show-rate 0.03 --decline-rate 0.1")...)
	w.check(t, dir)
	rides := readRows(t, filepath.Join(dir, "rides.csv"))
	for name, is := range map[string]func(row) bool{
		"party":        func(r row) bool { return r["state"] == "complete" && r.number("seats") > 1 },
		"private ride": func(r row) bool { return r["state"] == "complete" && r["shared"] == "false" },
		"booked ahead": func(r row) bool { return r["state"] == "complete" && r.number("booked_s") < r.number("requested_s") },
		"no-show":      func(r row) bool { return strings.Contains(r["reason"], "did not show") },
	} {
		if !slices.ContainsFunc(rides, is) {
			t.Errorf("there was no %s", name)
		}
	}
}

func TestSearchingAndWalkingEachServeMore(t *testing.T) {
	w := newTown(t)
	served := 0.0
	for _, flags := range []string{"--effort 0", "--effort 1", "--effort 1 --walk 200"} {
		dir := w.replay(t, append(strings.Fields(flags), "--vehicles", "32")...)
		w.check(t, dir)
		before := served
		served = readSummary(t, dir)["served"]
		if served <= before {
			t.Errorf("%s serves %v, after %v", flags, served, before)
		}
	}
}

func TestTasksAndCommutersCostNoRiderAPromise(t *testing.T) {
	w := newTown(t)
	dir := w.replay(t, "--vehicles", "70", "--tasks", "40", "--commuters", "40")
	w.check(t, dir)
	if s := readSummary(t, dir); s["tasks"] != 40 || s["tasks_done"] < 35 || s["commuter_rides"] == 0 {
		t.Errorf("summary: %v", s)
	}
}

func TestDriversWhoDeclineEverythingServeNobody(t *testing.T) {
	w := newTown(t)
	w.trips = w.trips[:40]
	if s := readSummary(t, w.replay(t, "--vehicles", "10", "--decline-rate", "1")); s["served"] != 0 || s["requests"] != 40 {
		t.Errorf("summary: %v", s)
	}
}

func TestRowsKeepTheFilesOrderAndYearsOfQuietCostNoTime(t *testing.T) {
	w := newTown(t)
	w.trips = []string{
		strings.Replace(w.trips[0], "2024-05", "2024-11", 1),
		"2024-05-06 08:00:00,0,0,0,0,1",
		w.trips[0],
	}
	var got []string
	for _, r := range readRows(t, filepath.Join(w.replay(t, "--vehicles", "100"), "rides.csv")) {
		got = append(got, r["row"]+" "+r["state"]+" "+r["requested_s"])
	}
	if want := []string{"1 complete 15897600", "2 skipped ", "3 complete 0"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
