// Package testenv finds what some tests need beyond Go itself. Where a thing is
// absent the test skips with a message, or fails if CI is set.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Shared returns the path of a file or folder of real sample data, which lies
// under $HAILWAY_SHARED, or else under ../shared from the project's root.
func Shared(tb testing.TB, name string) string {
	tb.Helper()
	dir := os.Getenv("HAILWAY_SHARED")
	if dir == "" {
		dir = filepath.Join(Root(tb), "..", "shared")
	}
	path := filepath.Join(dir, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		absent(tb, "needs sample data (set HAILWAY_SHARED to its folder): "+err.Error())
	}
	return path
}

// Program returns the path of an installed program.
func Program(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		absent(tb, "needs "+name+" on PATH")
	}
	return path
}

// NodeModules returns $HAILWAY_NODE_MODULES, a folder in which npm has installed some packages.
func NodeModules(tb testing.TB, packages ...string) string {
	tb.Helper()
	dir := os.Getenv("HAILWAY_NODE_MODULES")
	for _, name := range packages {
		if _, err := os.Stat(filepath.Join(dir, name)); dir == "" || err != nil {
			absent(tb, "needs "+name+" from npm (set HAILWAY_NODE_MODULES to its node_modules, as .ci/run does)")
		}
	}
	return dir
}

// Root returns the folder that holds go.mod.
func Root(tb testing.TB) string {
	tb.Helper()
	dir, err := os.Getwd()
	if err != nil {
		tb.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			tb.Fatal("no go.mod above the working directory")
		}
		dir = parent
	}
}

func absent(tb testing.TB, why string) {
	tb.Helper()
	if os.Getenv("CI") != "" {
		tb.Fatal(why)
	}
	tb.Skip(why)
}
