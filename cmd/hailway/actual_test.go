package main

import (
	"bytes"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
)

// jam slows each of the town's roads by up to 80%. It returns the speeds file, and an audit
// that knows those times from a map of its own.
func (w town) jam(t *testing.T) (speeds string, a audit) {
	t.Helper()
	rng, dir := roadtest.Rand(2), t.TempDir()
	edges := []string{"from,to,seconds"}
	for _, r := range readRows(t, filepath.Join(w.mapPath, "edges.csv")) {
		edges = append(edges, fmt.Sprintf("%s,%s,%.1f", r["from"], r["to"], r.number("seconds")*(1+0.8*rng.Float64())))
	}
	writeLines(t, dir, "nodes.csv", []string{string(readFile(t, w.mapPath, "nodes.csv"))})
	a = w.audit
	a.mapPath, a.mayBeLate = dir, true
	return writeLines(t, dir, "edges.csv", edges), a
}

func TestRidesOnUntoldRoadsPassTheAuditWithTheirWarmUpLeftOut(t *testing.T) {
	w := newTown(t)
	w.trips = w.trips[:300]
	speeds, a := w.jam(t)
	a.warmUp = 120
	dir := w.replay(t, "--vehicles", "30", "--walk", "100", "--actual-traffic", speeds, "--warm-up", "2m")
	a.check(t, dir)
	if s := readSummary(t, dir); s["broken_promises"] == 0 || s["offers_too_tight"] != 0 || s["warm_up_requests"] == 0 {
		t.Errorf("summary: %v", s)
	}
}

// avenue is a two-way road of ten blocks, each 100 m and 10 s by the map, with one vehicle at node 0.
type avenue struct {
	t   *testing.T
	dir string
}

func newAvenue(t *testing.T) avenue {
	t.Helper()
	a := avenue{t, t.TempDir()}
	nodes := []string{"id,lon,lat"}
	for n := range 11 {
		nodes = append(nodes, fmt.Sprint(n, ",", roadtest.At(100*float64(n), 0)))
	}
	writeLines(t, a.dir, "nodes.csv", nodes)
	writeLines(t, a.dir, "edges.csv", a.blocks("from,to,seconds", "10"))
	writeLines(t, a.dir, "fleet.csv", []string{"node", "0"})
	return a
}

// blocks returns a table with rows for each block in each direction, which end in the given cells.
func (avenue) blocks(header string, cells ...string) []string {
	lines := []string{header}
	for n := range 10 {
		for _, rest := range cells {
			lines = append(lines, fmt.Sprintf("%d,%d,%s", n, n+1, rest), fmt.Sprintf("%d,%d,%s", n+1, n, rest))
		}
	}
	return lines
}

func (a avenue) speeds(header string, cells ...string) string {
	return writeLines(a.t, a.t.TempDir(), "speeds.csv", a.blocks(header, cells...))
}

func (a avenue) args(trips []string, more ...string) []string {
	file := writeLines(a.t, a.t.TempDir(), "trips.csv", append([]string{"pickup_time,pickup_node,dropoff_node"}, trips...))
	return append([]string{"--map", a.dir, "--fleet", filepath.Join(a.dir, "fleet.csv"), "--vehicles", "1", "--trips", file}, more...)
}

// want replays some trips, checks the state, pickup_s, dropoff_s and direct_s of each, and returns the folder.
func (a avenue) want(args []string, rides ...string) string {
	a.t.Helper()
	dir := replay(a.t, args...)
	for i, r := range readRows(a.t, filepath.Join(dir, "rides.csv")) {
		if got := strings.Fields(r["state"] + " " + r["pickup_s"] + " " + r["dropoff_s"] + " " + r["direct_s"]); strings.Join(got, " ") != rides[i] {
			a.t.Errorf("row %d is %v, want %s", i+1, got, rides[i])
		}
	}
	return dir
}

func TestTheServicesAreToldOfTrafficAndNeverOfTheActualRoads(t *testing.T) {
	a := newAvenue(t)
	slow, trip := a.speeds("from,to,seconds", "50"), []string{"2024-05-06 08:00:00,8,10"}
	a.want(a.args(trip, "--traffic", slow), "unserved 100")
	a.want(a.args(trip, "--max-wait", "60", "--traffic", slow, "--actual-traffic", a.speeds("from,to,seconds", "10")), "unserved 20")
	dir := a.want(a.args(trip, "--actual-traffic", slow), "complete 400 500 100")
	if s := readSummary(t, dir); s["served_share"] != 1 || s["served_on_time_share"] != 0 || s["broken_promises"] != 1 {
		t.Errorf("summary: %v", s)
	}
}

func TestKilometresAreCountedEmptyAndForEachRider(t *testing.T) {
	a := newAvenue(t)
	trips := []string{"2024-05-06 08:00:00,3,10", "2024-05-06 08:00:00,5,10"}
	dir := replay(t, a.args(trips)...)
	if s := readSummary(t, dir); s["vehicle_km"] != 1 || s["empty_km"] != 0.3 || s["rider_km"] != 1.2 {
		t.Errorf("summary: %v", s)
	}
	if got := string(readFile(t, dir, "vehicles.csv")); got != "vehicle,rides,driving_s,km,empty_km\n1,2,100,1,0.3\n" {
		t.Errorf("vehicles.csv is\n%s", got)
	}
	trips[1] = "2024-05-06 08:00:25,5,10"
	dir = replay(t, a.args(trips, "--warm-up", "25")...)
	if got := string(readFile(t, dir, "vehicles.csv")); !strings.HasSuffix(got, "\n1,1,75,0.75,0.05\n") {
		t.Errorf("after a warm-up, vehicles.csv is\n%s", got)
	}
	wantExit(t, failed, "leaves no request to count", append([]string{"replay", "--out", t.TempDir()}, a.args(trips, "--warm-up", "26")...)...)
}

func TestDriversChangeSpeedOnTheLocalHour(t *testing.T) {
	a := newAvenue(t)
	hourly := a.speeds("from,to,hour,seconds", "7,10", "8,20")
	for _, c := range []struct{ written, flags string }{
		{"2024-05-06 07:59:15", ""},
		{"2024-05-06T07:59:15+05:45", ""},
		{"2024-05-06 07:59:15", "--timezone America/New_York"},
		{"2024-05-06T02:29:15Z", "--timezone Asia/Kolkata"},
	} {
		args := a.args([]string{c.written + ",0,10"}, strings.Fields(c.flags)...)
		a.want(append(args, "--actual-traffic", hourly), "complete 0 155 100") // 450 m before eight, and 550 m after
		// The services keep the same hours: by seven's times, and no other's, the vehicle is too far away.
		args = a.args([]string{c.written + ",1,2"}, strings.Fields(c.flags)...)
		a.want(append(args, "--max-wait", "15", "--traffic", a.speeds("from,to,hour,seconds", "7,40")), "unserved 40")
	}
}

func TestARoadThatIsReallyClosedStrandsNoReplay(t *testing.T) {
	a := newAvenue(t)
	closed := writeLines(t, t.TempDir(), "closed.csv", []string{"from,to,kmh", "4,5,0"})
	trips := []string{"2024-05-06 08:00:00,2,8", "2024-05-06 08:00:00,8,9", "2024-05-06 08:10:00,0,2"}
	a.want(a.args(trips, "--actual-traffic", closed), "skipped", "unserved 10", "complete 600 620 20")
}

func TestSpreadIsLogNormalWithAMeanOfOneAndFollowsTheSeed(t *testing.T) {
	a := newAvenue(t)
	var trips []string
	for i := range 400 { // there and back, each from where the last one ended
		trips = append(trips, fmt.Sprintf("%d,%d,%d", 1714982400+600*i, i%2, 1-i%2))
	}
	args := a.args(trips, "--actual-spread", "0.5", "--max-delay", "1h")
	dir := replay(t, args...)
	var sum, logs, squares float64
	for _, r := range readRows(t, filepath.Join(dir, "rides.csv")) {
		factor := (r.number("dropoff_s") - r.number("pickup_s")) / r.number("direct_s")
		log := math.Log(factor)
		sum, logs, squares = sum+factor, logs+log, squares+log*log
	}
	n := float64(len(trips))
	if mean, sigma := sum/n, math.Sqrt(squares/n-logs*logs/(n*n)); math.Abs(mean-1) > 0.07 || math.Abs(sigma-0.5) > 0.05 {
		t.Errorf("the factors have a mean of %.3f and a sigma of %.3f", mean, sigma)
	}
	rides := func(seed string) []byte {
		return readFile(t, replay(t, a.args(trips[:3], "--actual-spread", "0.5", "--seed", seed)...), "rides.csv")
	}
	if bytes.Equal(rides("1"), rides("2")) {
		t.Error("two seeds give the same rides")
	}
}

func TestAReplayAgainstAServerDrivesTheActualRoads(t *testing.T) {
	a, data := newAvenue(t), t.TempDir()
	url := startDaemon(t, "serve", "--map", a.dir, "--data", data, "--listen", "127.0.0.1:0").await(printedURL)
	dir := replay(t, a.args([]string{"2024-05-06 08:00:00,0,0", "2024-05-06 08:00:10,0,4"},
		"--server", url, "--token", newToken(t, data, "dispatcher"), "--speed", "20",
		"--actual-traffic", a.speeds("from,to,seconds", "0.1"), "--actual-spread", "0.01", "--warm-up", "5s")...)
	ride, s := readRows(t, filepath.Join(dir, "rides.csv"))[1], readSummary(t, dir)
	took := ride.number("dropoff_s") - ride.number("pickup_s")
	if ride["direct_s"] != "0.4" || math.Abs(took-0.4) > 0.02 || s["requests"] != 1 || s["on_time_share"] != 1 {
		t.Errorf("the ride is %v, and the summary %v", ride, s)
	}
}
