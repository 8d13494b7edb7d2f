package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// oneStreet returns the arguments that calibrate a street of 1 km on some trips, and the file to be written.
func oneStreet(t *testing.T, trips string) (args []string, out string) {
	t.Helper()
	dir := t.TempDir()
	for name, content := range map[string]string{
		"nodes.csv": "id,lon,lat\n1,10,45\n2,10,45.009\n", "edges.csv": "from,to,meters\n1,2,1000\n2,1,1000\n", "trips.csv": trips,
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	out = filepath.Join(dir, "new", "speeds.csv")
	return []string{"map", "calibrate", "--map", dir, "--trips", filepath.Join(dir, "trips.csv"), "--out", out}, out
}

const timedTrips = "pickup_time,pickup_node,dropoff_node,duration_seconds\n"

func TestCalibrateWritesSpeedsAndCountsWhatItLeavesOut(t *testing.T) {
	args, out := oneStreet(t, timedTrips+strings.Repeat("08:00,1,2,300\n", 20)+"08:00,1,1,900\n08:00,1,2,\n")
	status, stdout, stderr := hailway(t, args...)
	if status != done {
		t.Fatalf("status %d: %s", status, stderr)
	}
	for _, want := range []string{"from 20 trips", "ends where it starts: 1", "no duration: 1", "on 4 trips held out", "before  60.0%", "after    0.0%"} {
		if !strings.Contains(stdout, want) {
			t.Errorf("%q is not in\n%s", want, stdout)
		}
	}
	if got := string(readFile(t, out)); !strings.HasPrefix(got, "1,2,12\n2,1,12") {
		t.Errorf("the file is %q", got)
	}
}

func TestCalibrateSaysWhyItCannot(t *testing.T) {
	for want, c := range map[string]struct {
		trips  string
		flags  []string
		status int
	}{
		"no trip has a duration": {"pickup_time,pickup_node,dropoff_node\n08:00,1,2\n", nil, failed},
		"only 1 of its 2 trips":  {timedTrips + "08:00,1,2,300\n08:00,2,2,300\n", nil, failed},
		"--holdout is 50":        {timedTrips, []string{"--holdout", "50"}, wrongCall},
		"must name a file":       {timedTrips, []string{"--out", t.TempDir()}, wrongCall},
	} {
		args, _ := oneStreet(t, c.trips)
		if status, _, stderr := hailway(t, append(args, c.flags...)...); status != c.status || !strings.Contains(stderr, want) {
			t.Errorf("want %q, got status %d: %s", want, status, stderr)
		}
	}
}

// streetTracks returns a table of ten drives up the street of oneStreet at 08:00, at 12 km/h, and ten at 14:00, at 24.
func streetTracks() string {
	rows := "id,time,lon,lat\n"
	for i := range 20 {
		start, step := time.Date(2030, time.January, 7, 8+6*(i/10), i, 0, 0, time.UTC), 30*time.Second/time.Duration(1+i/10)
		for n := range 11 {
			rows += fmt.Sprintf("van%d,%s,10,%.4f\n", i, start.Add(time.Duration(n)*step).Format(time.DateTime), 45+0.0009*float64(n))
		}
	}
	return rows
}

func TestCalibrateLearnsEachHourFromTracks(t *testing.T) {
	args, out := oneStreet(t, streetTracks()+"van0,soon,10,45\n")
	args[slices.Index(args, "--trips")] = "--tracks"
	status, stdout, stderr := hailway(t, args...)
	if status != done || !strings.Contains(stdout, "from 20 tracks") || !strings.Contains(stdout, "unreadable time: 1") {
		t.Fatalf("status %d: %s%s", status, stdout, stderr)
	}
	roads, err := mapfile.Open(args[slices.Index(args, "--map")+1], mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	g := roads.Car().Graph()
	baseline, _, err := traffic.LoadBaseline(g, out)
	if err != nil {
		t.Fatal(err)
	}
	for hour, want := range map[int]float64{8: 300, 14: 150} {
		w := roads.Car().Weigh(nil, baseline.Report(time.Date(2030, time.January, 8, hour, 0, 0, 0, time.UTC)))
		if got := w.Time(roadtest.Node(t, g, "1"), roadtest.Node(t, g, "2")).Seconds(); math.Abs(got/want-1) > 0.1 {
			t.Errorf("at %d:00 the street takes %v s, not %v", hour, got, want)
		}
	}
}

func TestCalibrateSaysWhatIsWrongWithTracks(t *testing.T) {
	for want, tracks := range map[string]string{
		"no column for vehicle":       "time,lon,lat\n2030-01-07 08:00,10,45\n",
		"names no vehicle":            "id,time,lon,lat\n,2030-01-07 08:00,10,45\n",
		"not a JSON list":             "timestamp,polyline\n1372636858,_p~iF\n",
		"they must lie on this map":   "id,time,lon,lat\na,2030-01-07 08:00,45,10\na,2030-01-07 08:01,45.009,10\n",
		"has a header but no fixes":   "id,time,lon,lat\n",
		"not a longitude and a latit": "id,time,lon,lat\na,2030-01-07 08:00,583960,4507523\n",
	} {
		args, _ := oneStreet(t, tracks)
		args[slices.Index(args, "--trips")] = "--tracks"
		if status, _, stderr := hailway(t, args...); status != failed || !strings.Contains(stderr, want) {
			t.Errorf("want %q, got status %d: %s", want, status, stderr)
		}
	}
}

func TestCalibrationPredictsUnseenTripsOnEachKindOfMap(t *testing.T) {
	for _, name := range []string{"manhattan.osm.pbf", "manhattan.graphml.gz", "manhattan-taxi-times"} {
		t.Run(name, func(t *testing.T) {
			roads, out := testenv.Shared(t, "data/maps/"+name), filepath.Join(t.TempDir(), "speeds.csv")
			status, stdout, stderr := hailway(t, "map", "calibrate", "--map", roads, "--out", out,
				"--trips", testenv.Shared(t, "data/trips/morning-2013-03-01.csv"), "--to", "08:20", "--holdout", "0.5")
			var after float64
			_, figures, _ := strings.Cut(stdout, "after")
			if _, err := fmt.Sscanf(figures, "%f%%", &after); status != done || err != nil || after > 25 {
				t.Fatalf("status %d: %s%s", status, stdout, stderr)
			}
			g, _, err := mapfile.Read(roads, mapfile.Options{})
			if err != nil {
				t.Fatal(err)
			}
			edges, err := traffic.ReadSpeeds(bytes.NewReader(readFile(t, out)), out)
			if err != nil || len(edges) < g.Edges()*9/10 {
				t.Fatalf("%d rows for %d edges: %v", len(edges), g.Edges(), err)
			}
			report := g.NewReport()
			for _, e := range edges {
				if err := report.SetSpeed(string(e.From), string(e.To), *e.KMH); err != nil || *e.KMH == 0 {
					t.Fatalf("%s to %s at %v km/h: %v", e.From, e.To, *e.KMH, err)
				}
			}
		})
	}
}
