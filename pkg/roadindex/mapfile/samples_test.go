package mapfile_test

import (
	"cmp"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

func readSample(t *testing.T, name string) (*roadindex.Graph, mapfile.Info) {
	t.Helper()
	g, info, err := mapfile.Read(testenv.Shared(t, "data/maps/"+name), mapfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return g, info
}

// wantExact checks an index against Dijkstra's algorithm, between n places and n others.
func wantExact(t *testing.T, x *roadindex.Index, n int) {
	t.Helper()
	if x.Graph().Edges() == 0 {
		return
	}
	rng, w := roadtest.Rand(1), x.Weights()
	for range n {
		from := roadtest.RandomPlace(rng, x.Graph())
		tree := roadtest.From(w, from)
		for range n {
			if to := roadtest.RandomPlace(rng, x.Graph()); w.Time(from, to) != tree.To(to) {
				t.Fatalf("%v to %v takes %d ms, and by Dijkstra %d", from.Point(), to.Point(), w.Time(from, to), tree.To(to))
			}
		}
	}
}

func TestEverySampleMapLoads(t *testing.T) {
	// The counts of the formats that have their own are those that their publishers give.
	for name, want := range map[string]mapfile.Info{
		"manhattan.osm.pbf":          {Format: "osm-pbf"},
		"midtown.osm.pbf":            {Format: "osm-pbf"},
		"monaco.osm.pbf":             {Format: "osm-pbf"},
		"porto.osm.pbf":              {Format: "osm-pbf"},
		"moscow.osm.gz":              {Format: "osm-xml"},
		"manhattan.graphml.gz":       {Format: "graphml", Nodes: 4676, Edges: 10_382},
		"manhattan-taxi-times":       {Format: "csv", Nodes: 4091, Edges: 9452},
		"nyc-boroughs":               {Format: "csv", Nodes: 56_099, Edges: 141_174},
		"dimacs/USA-road-t.NY.gr.gz": {Format: "dimacs", Nodes: 264_346, Edges: 733_846},
		"dimacs/USA-road-d.NY.gr.gz": {Format: "dimacs", Nodes: 264_346, Edges: 733_846},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, info := readSample(t, name)
			wantSize(t, info, want.Format, cmp.Or(want.Nodes, info.Nodes), cmp.Or(want.Edges, info.Edges))
			if info.MainEdges < info.Edges*4/5 {
				t.Errorf("only %d of %d edges hang together", info.MainEdges, info.Edges)
			}
		})
	}
}

func TestTimesOnARealMapEqualDijkstras(t *testing.T) {
	m := open(t, testenv.Shared(t, "data/maps/monaco.osm.pbf"), mapfile.Options{})
	wantExact(t, m.Car(), 30)
	foot, err := m.Foot()
	if err != nil {
		t.Fatal(err)
	}
	wantExact(t, foot, 30)
}

func TestPickupsInManhattanGoToTheStreet(t *testing.T) {
	g, _ := readSample(t, "manhattan.osm.pbf")
	for _, c := range [...]struct {
		point             roadindex.Point
		offGround, street string
	}{
		{roadindex.Point{Lon: -73.993289, Lat: 40.712334}, "Manhattan Bridge", "Madison Street"},
		{roadindex.Point{Lon: -73.969847, Lat: 40.748898}, "1st Avenue Tunnel", "1st Avenue"},
		{roadindex.Point{Lon: -73.981285, Lat: 40.747167}, "Park Avenue Tunnel", "Park Avenue"},
	} {
		stop, _ := g.Snap(c.point)
		if right := g.Candidates(nil, c.point, 1); len(right) == 0 || g.Name(right[0].Place.Edge()) != c.offGround {
			t.Errorf("%v is not on %s", c.point, c.offGround)
		}
		if stop.Edge() == roadindex.NoEdge || g.Name(stop.Edge()) != c.street {
			t.Errorf("a stop by %s at %v goes to %v, want %s", c.offGround, c.point, stop.Point(), c.street)
		}
	}
}
