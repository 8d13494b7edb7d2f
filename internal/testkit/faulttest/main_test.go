//go:build unix

package faulttest

import (
	"context"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/hailway/hailway/internal/testkit/rig"
	"github.com/hailway/hailway/internal/testkit/roadtest"
)

var programs = flag.String("programs", "", "the folder in which hailway and nats-server are built, and kept for the next run")

func TestMain(m *testing.M) {
	flag.Parse()
	if *programs == "" {
		dir, err := os.MkdirTemp("", "hailway-programs-")
		if err != nil {
			panic(err)
		}
		defer os.RemoveAll(dir)
		*programs = dir
	}
	m.Run()
}

var hailwayProgram, natsProgram = program(rig.Hailway), program(rig.NATS)

// program returns a function that gives the path of a program, which is built once.
func program(name string) func(*testing.T) string {
	build := sync.OnceValues(func() (string, error) { return rig.Build(context.Background(), *programs, name) })
	return func(t *testing.T) string {
		t.Helper()
		path, err := build()
		must(t, err)
		return path
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// start runs a program until the test ends, and shows its log if that has failed.
func start(t *testing.T, name string, args ...string) *rig.Process {
	t.Helper()
	p, err := rig.Start(filepath.Join(t.ArtifactDir(), name+".log"), args...)
	must(t, err)
	t.Cleanup(func() {
		p.Kill()
		if t.Failed() {
			t.Logf("%s:\n%s", name, p.Tail())
		}
	})
	return p
}

func token(t *testing.T, dir string) string {
	t.Helper()
	token, err := rig.Token(hailwayProgram(t), dir, "admin", "test")
	must(t, err)
	return token
}

// townSide is how many junctions each street has.
const townSide = 10

func node(x, y int) string { return fmt.Sprintf("%d_%d", x, y) }

// town writes a map like that of roadtest.Grid, and returns its folder.
func town(t *testing.T) string {
	nodes, edges := []string{"id,lon,lat"}, []string{"from,to,seconds"}
	street := func(a, b string) { edges = append(edges, a+","+b+",10", b+","+a+",10") }
	for x := range townSide {
		for y := range townSide {
			p := roadtest.At(100*float64(x), 100*float64(y))
			nodes = append(nodes, fmt.Sprintf("%s,%f,%f", node(x, y), p.Lon, p.Lat))
			if x > 0 {
				street(node(x-1, y), node(x, y))
				street(node(y, x-1), node(y, x))
			}
		}
	}
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "nodes.csv"), []byte(strings.Join(nodes, "\n")), 0o600))
	must(t, os.WriteFile(filepath.Join(dir, "edges.csv"), []byte(strings.Join(edges, "\n")), 0o600))
	return dir
}
