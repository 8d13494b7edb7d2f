package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
)

func TestPeersTimingsGiveRatiosAndAFaultNamesItsRow(t *testing.T) {
	for text, want := range map[string]string{
		"work,peer,seconds\nroute,A,30e-6\nroute,B,5e-6\ntime,A,1": "3x (A, 30µs); 0.5x (B, 5µs)",
		"work,peer,seconds\nroute,A,1\nrout,A,1":                   `row 3: the work "rout" is none of`,
		"work,peer,seconds\nroute,A,30µs":                          `row 2: "30µs" is not a time in seconds`,
		"route,A,1":                                                "the first row must be work,peer,seconds",
	} {
		path := filepath.Join(t.TempDir(), "peers.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		peers, err := readPeerTimings(path)
		got := peers.beside(workRoute, 10*time.Microsecond)
		if err != nil {
			got = err.Error()
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestMirroredCopiesOfAMapAreOneNetwork(t *testing.T) {
	g, err := mirrored(roadtest.Prepare(t, roadtest.Grid(t, 6, 6)).Weights(), 3, 2)
	if err != nil {
		t.Fatal(err)
	}
	if g.Nodes() != 6*36 {
		t.Fatalf("%d nodes", g.Nodes())
	}
	for n, time := range roadtest.From(roadtest.Prepare(t, g).Weights(), g.JunctionPlace(0)).Nodes {
		if time == roadindex.Unreachable {
			t.Fatalf("node %d is cut off", n)
		}
	}
}
