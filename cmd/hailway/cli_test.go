package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/pkg/events"
)

// twoStops writes a map of one street, with the given rows of edges, and returns its folder.
func twoStops(t *testing.T, edges string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"nodes.csv": "id,lon,lat\na,10,45\nb,10.005,45\n", "edges.csv": "from,to,seconds\n" + edges} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

const bothWays = "a,b,40\nb,a,40\n"

func wantExit(t *testing.T, want int, words string, args ...string) {
	t.Helper()
	if status, stdout, stderr := hailway(t, args...); status != want || stdout != "" || !strings.Contains(stderr, words) {
		t.Errorf("%v: status %d, output %q, errors %q; want status %d and %q", args, status, stdout, stderr, want, words)
	}
}

func TestAWrongCallExitsWithTwoAndLeavesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	for line, words := range map[string]string{
		"":                                        "name a command",
		"sevre":                                   `"serve"`,
		"map info":                                "arg",
		"serve --colour":                          "--colour",
		"serve --data d":                          "--map",
		"serve --map m":                           "--data",
		"serve --map m --data d --listen 80":      "--listen",
		"serve --map m --data d --region a.b":     "--region",
		"serve --map m --data d --dwell soon":     "--dwell",
		"serve --map m --data d --tls-cert c":     "--tls-key",
		"serve --map m --data d --origins a.org":  "--origins",
		"serve --map m --data d --rate-burst 0":   "--rate-burst",
		"serve --map m --data d --nats-callout":   "needs --nats",
		"key rotate":                              "--key-file",
		"token --data d --role admin --region *":  "--region",
		"token --data d --role king":              "king",
		"token --data d --role driver":            "--subject",
		"token --data d --role rider --ttl -5":    "--ttl",
		"token --data d --role rider --subject *": "--subject",
		"demo --trips t":                          "--map",
		"demo --speed 0":                          "--speed",
		"replay --map m --trips t --out o":        "--vehicles",
	} {
		wantExit(t, wrongCall, words, strings.Fields(line)...)
	}
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestAMissingFileOrABrokenRowExitsWithOneAndLeavesNothing(t *testing.T) {
	good, broken := twoStops(t, bothWays), twoStops(t, "a,b,40\nb,a,slow\n")
	t.Chdir(t.TempDir())
	for path, words := range map[string]string{"lost.osm.pbf": "lost.osm.pbf", broken: "edges.csv, row"} {
		wantExit(t, failed, words, "map", "info", path)
		wantExit(t, failed, words, "serve", "--map", path, "--data", "d", "--listen", "127.0.0.1:0")
	}
	wantExit(t, failed, "lost.csv", "replay", "--map", good, "--trips", "lost.csv", "--vehicles", "1", "--out", "o")
	if left, _ := os.ReadDir("."); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestHelpAndTheVersionAreResults(t *testing.T) {
	for _, flag := range []string{"--help", "--version"} {
		if status, stdout, stderr := hailway(t, flag); status != done || !strings.Contains(stdout, "hailway") || stderr != "" {
			t.Errorf("%s: status %d, output %q, errors %q", flag, status, stdout, stderr)
		}
	}
}

func TestTheEnvironmentGivesTheFlagsThatTheCommandLineLacks(t *testing.T) {
	dir := t.TempDir()
	t.Setenv("HAILWAY_DATA", dir)
	t.Setenv("HAILWAY_ROLE", "admin")
	t.Setenv("HAILWAY_TTL", "600")
	_, stdout, _ := hailway(t, "token", "--role", "rider", "--subject", "ann")
	key, err := auth.OpenKey(dir)
	if err != nil {
		t.Fatal(err)
	}
	grant, err := key.Verify(strings.TrimSuffix(stdout, "\n"))
	caller, expires := grant.Caller, grant.Expires
	if err != nil || caller != (events.Caller{Role: events.Rider, ID: "ann"}) || time.Until(expires).Round(time.Minute) != 10*time.Minute {
		t.Errorf("%q is of %v until %v: %v", stdout, caller, expires, err)
	}
	t.Setenv("HAILWAY_MAX_WAIT", "soon")
	wantExit(t, wrongCall, "HAILWAY_MAX_WAIT", "replay")
}
