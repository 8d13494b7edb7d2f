package mapfile_test

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// write puts files, given as name and content, into a new folder, and returns the path of the first.
func write(tb testing.TB, files ...string) string {
	tb.Helper()
	dir := tb.TempDir()
	for i := 0; i < len(files); i += 2 {
		overwrite(tb, filepath.Join(dir, files[i]), files[i+1])
	}
	return filepath.Join(dir, files[0])
}

func overwrite(tb testing.TB, path, content string) {
	tb.Helper()
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		tb.Fatal(err)
	}
}

func contentOf(tb testing.TB, path string) string {
	tb.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		tb.Fatal(err)
	}
	return string(content)
}

func gzipped(content string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write([]byte(content)) // a buffer takes all
	w.Close()
	return packed.String()
}

func open(tb testing.TB, path string, opts mapfile.Options) *mapfile.Map {
	tb.Helper()
	m, err := mapfile.Open(path, opts)
	if err != nil {
		tb.Fatal(err)
	}
	return m
}

func wantError(t *testing.T, err error, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if err == nil || !strings.Contains(err.Error(), part) {
			t.Errorf("the error is %v, want one with %q", err, part)
		}
	}
}

func wantRefused(t *testing.T, path string, parts ...string) {
	t.Helper()
	_, _, err := mapfile.Read(path, mapfile.Options{})
	wantError(t, err, parts...)
}

func wantMillis(t *testing.T, x *roadindex.Index, from, to string, want roadindex.Millis) {
	t.Helper()
	if got := x.Weights().Time(roadtest.Node(t, x.Graph(), from), roadtest.Node(t, x.Graph(), to)); got != want {
		t.Errorf("%s to %s takes %d ms, want %d", from, to, got, want)
	}
}

func wantSize(t *testing.T, info mapfile.Info, format string, nodes, edges int) {
	t.Helper()
	if info.Format != format || info.Nodes != nodes || info.Edges != edges {
		t.Errorf("the map is %s with %d nodes and %d edges, want %s with %d and %d", info.Format, info.Nodes, info.Edges, format, nodes, edges)
	}
}

func wantLeftOut(t *testing.T, info mapfile.Info, what, reason string, count int) {
	t.Helper()
	for _, l := range info.LeftOut {
		if l.What == what && strings.Contains(l.Reason, reason) && l.Count == count {
			return
		}
	}
	t.Errorf("left out are %v, want %d %s for %q", info.LeftOut, count, what, reason)
}

func TestWhatIsNoMapIsNamed(t *testing.T) {
	for content, want := range map[string]string{
		"":                         "empty",
		"id,lon,lat\n1,2,3\n":      "not a map",
		"<!DOCTYPE html><html>404": "web page",
		"BZh91AY&SY":               "unpack it",
		threeCoordinates:           "name the .gr file",
	} {
		wantRefused(t, write(t, "city.osm.pbf", content), "city.osm.pbf", want)
	}
	wantRefused(t, filepath.Join(t.TempDir(), "nowhere"), "nowhere", "does not exist")
	wantRefused(t, t.TempDir(), "no nodes.csv")
}
