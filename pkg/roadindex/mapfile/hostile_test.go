package mapfile_test

import (
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func TestEveryCutOffFileIsRefused(t *testing.T) {
	path := write(t, "town.gr", "", "town.co", threeCoordinates)
	for _, whole := range []string{pbf(message(1, smallBlock)), untidyOSM, smallGraphML, gzipped(untidyOSM), gzipped(threeArcs)} {
		for end := len(whole) - 1; end >= 0; end -= 7 {
			overwrite(t, path, whole[:end])
			wantRefused(t, path, "town.gr")
		}
	}
}

func TestHugeClaimsAndEndlessGzipsAreRefusedInLittleMemory(t *testing.T) {
	const megabyte = 1 << 20
	endless := func(head, repeated string) string {
		return gzipped(head) + strings.Repeat(gzipped(strings.Repeat(repeated, megabyte/len(repeated))), 200)
	}
	for name, c := range map[string]struct{ path, want string }{
		"a billion nodes": {write(t, "a.gr", "p sp 1000000000 1\n", "a.co", "p aux sp co 1000000000\nv 1000000000 0 0\n"), "claims 1000000000 nodes"},
		"a billion arcs":  {write(t, "a.gr", "p sp 3 1000000000\n", "a.co", threeCoordinates), "claims 1000000000 arcs"},
		"a huge block":    {write(t, "a", pbf(zlibBlob(smallBlock, 1<<30))), "claims 1073741824 bytes"},
		"a huge header":   {write(t, "a", pbf()+"\x7f\xff\xff\xff"), "claims 2147483647 bytes"},
		"endless blocks":  {write(t, "a", pbf(slices.Repeat([][]byte{zlibBlob(message(99, make([]byte, megabyte)), megabyte+5)}, 200)...)), "expands"},
		"endless XML":     {write(t, "a", endless("<osm>", " ")), "longer than"},
		"endless GraphML": {write(t, "a", endless("<graphml><node id='", "9")), "longer than"},
		"an endless way":  {write(t, "a", endless("<osm><way id='1'>", "<nd ref='1'/>"+strings.Repeat(" ", 1000))), "expands"},
		"endless nesting": {write(t, "a", endless("<osm>", "<a>")), "nested"},
		"endless DIMACS":  {write(t, "a.gr", endless("p sp 3 1\n", "c and so on\n"), "a.co", threeCoordinates), "expands"},
		"a huge junction": {write(t, "a", strings.Replace(untidyOSM, `<nd ref="4"/>`, strings.Repeat(`<nd ref="4"/><nd ref="3"/>`, 10_000), 1)), "roads meet at node 3"},
		"endless CSV":     {csvFolder(t, endless(threeNodes, "9"), "from,to,seconds\n"), "longer than"},
	} {
		t.Run(name, func(t *testing.T) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			wantRefused(t, c.path, c.want)
			runtime.ReadMemStats(&after)
			if allocated := (after.TotalAlloc - before.TotalAlloc) / megabyte; allocated > 150 {
				t.Errorf("refusing it allocated %d MB", allocated)
			}
		})
	}
}

// openOrRefuse checks that a file gets an error that says where it is, or else gives exact indexes.
func openOrRefuse(t *testing.T, path string) {
	t.Helper()
	m, err := mapfile.Open(path, mapfile.Options{})
	if err != nil {
		wantError(t, err, filepath.Dir(path))
		return
	}
	if foot, err := m.Foot(); err == nil {
		wantExact(t, foot, 3)
	}
	wantExact(t, m.Car(), 3)
}

// fuzzFiles fuzzes the content of two files in one folder, of which the map is the first, or the folder.
func fuzzFiles(f *testing.F, mapName, first, second string) {
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, a, b string) {
		overwrite(t, filepath.Join(dir, first), a)
		overwrite(t, filepath.Join(dir, second), b)
		openOrRefuse(t, filepath.Join(dir, mapName))
	})
}

func fuzzFile(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed)
	}
	path := filepath.Join(f.TempDir(), "town")
	f.Fuzz(func(t *testing.T, content string) {
		overwrite(t, path, content)
		openOrRefuse(t, path)
	})
}

func FuzzPBF(f *testing.F) {
	fuzzFile(f, pbf(message(1, smallBlock)), pbf(zlibBlob(smallBlock, len(smallBlock))))
}

// FuzzPBFBlock frames its input, so that mutations reach the elements and not just the lengths around them.
func FuzzPBFBlock(f *testing.F) {
	f.Add(smallBlock)
	path := filepath.Join(f.TempDir(), "town")
	f.Fuzz(func(t *testing.T, block []byte) {
		overwrite(t, path, pbf(message(1, block)))
		openOrRefuse(t, path)
	})
}

func FuzzOSMXML(f *testing.F) {
	drawn := roadtest.Draw(f, dividedRoad, roadtest.Restrict("AB BE EF", "restriction=only_u_turn"),
		roadtest.Way("CD", "access=private", "maxspeed=DE:zone:30"), roadtest.Tag("v", "barrier=gate"))
	fuzzFile(f, untidyOSM, contentOf(f, drawn.Path))
}

func FuzzGraphML(f *testing.F) { fuzzFile(f, smallGraphML) }

func FuzzDIMACS(f *testing.F) {
	f.Add(threeArcs, threeCoordinates)
	fuzzFiles(f, "town.gr", "town.gr", "town.co")
}

func FuzzCSV(f *testing.F) {
	f.Add(threeNodes, "from,to,seconds,meters,kmh\na,b,1,,\nb,c,,20,30\nc,a,,0,\n")
	fuzzFiles(f, ".", "nodes.csv", "edges.csv")
}
