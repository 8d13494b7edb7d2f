package main

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testenv"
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
	if s := readSummary(t, dir); s["requests"] != 15756 || s["served_share"] < 0.9 || s["offers_too_tight"] > 10 {
		t.Errorf("summary: %v", s)
	}
}

func TestAReplayIsTheSameTwice(t *testing.T) {
	args, _ := theHour(t, "--vehicles", "300", "--to", "16:06")
	if !bytes.Equal(readFile(t, replay(t, args...), "rides.csv"), readFile(t, replay(t, args...), "rides.csv")) {
		t.Error("the two rides.csv differ")
	}
}
