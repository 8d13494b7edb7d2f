package roam_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/pkg/roadindex/roam"
)

var methods = []roam.Method{roam.Auto, roam.Basic, roam.BIS, roam.Sketch}

func newFinder(t *testing.T, g *roadindex.Graph, cells int) *roam.Finder {
	f := roam.NewFinder(g, roam.Options{Cells: cells})
	t.Cleanup(f.Close)
	return f
}

// must returns a value that the test cannot go on without.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// randomArea returns a circle or a triangle around a junction, of up to some metres.
func randomArea(rng *rand.Rand, f *roam.Finder, g *roadindex.Graph, meters float64) *roam.Area {
	p := g.JunctionPoint(roadindex.Junction(rng.IntN(g.Junctions())))
	meters *= rng.Float64() * rng.Float64()
	d := (meters + 1) / 100_000
	switch rng.IntN(4) {
	case 0:
		return must(f.Circle(p, 0))
	case 1:
		return must(f.Polygon(orb.Polygon{{{p.Lon - d, p.Lat - d}, {p.Lon + 2*d, p.Lat}, {p.Lon, p.Lat + d}}}))
	default:
		return must(f.Circle(p, meters))
	}
}

// byDefinition returns the direct time, and the least of any route with a junction in
// the area. It runs a plain search over two copies of the graph: before the area, and after.
func byDefinition(w *roadindex.Weights, q roam.Query) (direct, through roadindex.Millis) {
	g, tree := w.Graph(), roadtest.From(w, q.From)
	if j, ok := q.From.Junction(); ok && q.Area.Contains(j) {
		return tree.To(q.To), tree.To(q.To)
	}
	after := slices.Repeat([]roadindex.Millis{roadindex.Unreachable}, g.Nodes())
	var queue []roadindex.Node
	for n := range roadindex.Node(g.Nodes()) {
		if q.Area.Contains(g.NodeJunction(n)) {
			after[n], queue = tree.Nodes[n], append(queue, n)
		}
	}
	for ; len(queue) > 0; queue = queue[1:] {
		for a, end := g.Out(queue[0]); a < end; a++ {
			if time := after[queue[0]].Plus(w.Arc(a)); time < after[g.Head(a)] {
				after[g.Head(a)], queue = time, append(queue, g.Head(a))
			}
		}
	}
	through = roadindex.Unreachable
	for _, entry := range w.Entries(nil, q.To) {
		through = min(through, after[entry.Node].Plus(entry.Time))
	}
	return tree.To(q.To), through
}

// wantDefinition asks by every method at rho = 0, on the limit, just either side of it, and further off.
func wantDefinition(t *testing.T, f *roam.Finder, w *roadindex.Weights, q roam.Query) {
	t.Helper()
	direct, through := byDefinition(w, q)
	feasibleAt := map[float64]bool{0: through == direct}
	for _, quarters := range []uint64{1, 2, 40} {
		feasibleAt[float64(quarters)/4] = through < roadindex.Unreachable && 4*uint64(through) <= (4+quarters)*uint64(direct)
	}
	if 0 < direct && direct < through && through < roadindex.Unreachable {
		rho := float64(through-direct) / float64(direct)
		feasibleAt[math.Nextafter(rho, 0)], feasibleAt[rho], feasibleAt[rho*(1+1e-9)] = false, true, true
	}
	for rho, feasible := range feasibleAt {
		q.Rho = rho
		for _, method := range methods {
			got, err := f.Find(w, method, q)
			if direct == roadindex.Unreachable && errors.Is(err, roadindex.ErrNoWay) {
				continue
			}
			if err != nil || got.Method != method || got.Direct != direct || got.Feasible != feasible {
				t.Fatalf("%v at rho %v: %+v, %v; want direct %d, through %d", method, rho, got, err, direct, through)
			}
			if feasible && (got.Time < through || got.Time > roam.Limit(direct, rho) || method == roam.Auto && got.Time != through) {
				t.Fatalf("%v at rho %v: takes %d; want direct %d, through %d", method, rho, got.Time, direct, through)
			}
			if feasible {
				wantRoute(t, w.Graph(), q, got)
			}
		}
	}
}

// wantRoute checks where a route goes. That its arcs join is checked as it is made.
func wantRoute(t *testing.T, g *roadindex.Graph, q roam.Query, got roam.Answer) {
	t.Helper()
	line := got.Route.Geometry()
	if got.Route.Time != got.Time || line[0] != q.From.Point() || line[len(line)-1] != q.To.Point() {
		t.Fatalf("%v: the route takes %d of %d, along %v", got.Method, got.Route.Time, got.Time, line)
	}
	if !q.Area.Contains(got.Via) || !slices.Contains(line, g.JunctionPoint(got.Via)) {
		t.Fatalf("%v: junction %d is not both in the area and on the route", got.Method, got.Via)
	}
}

func TestAllMethodsAgreeWithTheDefinitionBeforeAndAfterTraffic(t *testing.T) {
	roadtest.Seeds(t, 60, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 1+rng.IntN(400))
		index, f := roadtest.Prepare(t, g), newFinder(t, g, rng.IntN(24))
		for _, changes := range []int{0, 3, 60} {
			w := index.SetTraffic(roadtest.RandomTraffic(t, rng, g, changes))
			must(f.PrepareSketch(t.Context(), w))
			if changes < 60 { // the last round finds the labels empty
				must(0, w.FillLabels(t.Context()))
			}
			for i := range 10 {
				q := roam.Query{From: roadtest.RandomPlace(rng, g), To: roadtest.RandomPlace(rng, g), Area: randomArea(rng, f, g, 600)}
				if i == 0 {
					q.To = q.From
					q.Area = must(f.Circle(q.From.Point(), 3000))
				}
				wantDefinition(t, f, w, q)
			}
		}
	})
}

func TestAllMethodsAgreeWithTheDefinitionOnRealMaps(t *testing.T) {
	for _, name := range []string{"manhattan-taxi-times", "moscow.osm.gz"} {
		t.Run(name, func(t *testing.T) {
			g, _, err := mapfile.Read(testenv.Shared(t, "data/maps/"+name), mapfile.Options{})
			if err != nil {
				t.Fatal(err)
			}
			w, f, rng := roadtest.Prepare(t, g).Weights(), newFinder(t, g, 0), roadtest.Rand(1)
			must(f.PrepareSketch(t.Context(), w))
			for range 25 {
				wantDefinition(t, f, w, roam.Query{From: roadtest.RandomPlace(rng, g), To: roadtest.RandomPlace(rng, g), Area: randomArea(rng, f, g, 1500)})
			}
		})
	}
}
