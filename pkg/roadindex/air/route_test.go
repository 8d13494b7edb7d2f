package air_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air"
)

var bothMethods = []air.Method{air.NextRegion, air.EllipticBoundary}

func build(tb testing.TB, w *roadindex.Weights, opts air.Options) *air.Cycle {
	tb.Helper()
	cycle, err := air.Build(tb.Context(), w, opts)
	if err != nil {
		tb.Fatal(err)
	}
	return cycle
}

// trip is a question, with the places between which Dijkstra answers it. They are zero off the map.
type trip struct {
	name     string
	from, to roadindex.Place
	ask      func(context.Context, air.Client) (air.Route, error)
}

func nodeTrip(tb testing.TB, g *roadindex.Graph, from, to string) trip {
	return trip{from + " to " + to, roadtest.Node(tb, g, from), roadtest.Node(tb, g, to),
		func(ctx context.Context, c air.Client) (air.Route, error) { return c.RouteNodes(ctx, g, from, to) }}
}

// pointTrip snaps as POST /v1/route does.
func pointTrip(g *roadindex.Graph, from, to roadindex.Point) trip {
	a, b, _ := locate.Ends(g, events.At(from.Lon, from.Lat), events.At(to.Lon, to.Lat))
	return trip{fmt.Sprint(from, " to ", to), a, b,
		func(ctx context.Context, c air.Client) (air.Route, error) { return c.Route(ctx, from, to) }}
}

// around returns a point up to some metres east or west, and north or south, of another.
func around(rng *rand.Rand, p roadindex.Point, meters float64) roadindex.Point {
	degrees := 2 * meters / 111_000
	return roadindex.Point{Lon: p.Lon + degrees*(rng.Float64()-0.5), Lat: p.Lat + degrees*(rng.Float64()-0.5)}
}

func randomTrip(tb testing.TB, rng *rand.Rand, g *roadindex.Graph) trip {
	point := func() roadindex.Point {
		return around(rng, roadtest.RandomPlace(rng, g).Point(), []float64{0, 2, 40, 500}[rng.IntN(4)])
	}
	node := func() string {
		ids := g.NodeIDs(roadindex.Edge(rng.IntN(g.Edges())))
		if rng.IntN(2) == 0 {
			return ids[rng.IntN(len(ids))]
		}
		return g.JunctionID(roadindex.Junction(rng.IntN(g.Junctions())))
	}
	from := point()
	switch rng.IntN(4) {
	case 0:
		return nodeTrip(tb, g, node(), node())
	case 1: // mostly within one region, and often on one street
		return pointTrip(g, from, around(rng, from, 60))
	default:
		return pointTrip(g, from, point())
	}
}

// check fails the test unless an answer is Dijkstra's.
func (q trip) check(tb testing.TB, w *roadindex.Weights, route air.Route, err error) {
	tb.Helper()
	if q.from.IsZero() || q.to.IsZero() {
		if !errors.Is(err, roadindex.ErrOffMap) {
			tb.Fatalf("%s: got %v, want off the map", q.name, err)
		}
		return
	}
	want := roadtest.Time(w, q.from, q.to)
	if route.Time != want || (want == roadindex.Unreachable) != errors.Is(err, roadindex.ErrNoWay) {
		tb.Fatalf("%s: got %d ms and %v, want %d ms", q.name, route.Time, err, want)
	}
	if want < roadindex.Unreachable && (err != nil || route.Path[0] != q.from.Point() || route.Path[len(route.Path)-1] != q.to.Point()) {
		tb.Fatalf("%s: got %v and the path %v, want it from %v to %v", q.name, err, route.Path, q.from.Point(), q.to.Point())
	}
}

// checkBothClients asks with and without the memory bound, on the same channel.
func (q trip) checkBothClients(t *testing.T, w *roadindex.Weights, channel func() air.Channel) (plain, bound air.Route) {
	t.Helper()
	plain, err := q.ask(t.Context(), air.Client{Channel: channel()})
	q.check(t, w, plain, err)
	bound, err = q.ask(t.Context(), air.Client{Channel: channel(), MemoryBound: true})
	q.check(t, w, bound, err)
	if bound.PeakBytes > plain.PeakBytes {
		t.Fatalf("%s: the memory bound raised the peak from %d to %d bytes", q.name, plain.PeakBytes, bound.PeakBytes)
	}
	return plain, bound
}

func TestRoutesEqualDijkstraUnderLoss(t *testing.T) {
	noWay, folded := 0, 0
	roadtest.Seeds(t, 30, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 20+rng.IntN(300))
		w := roadtest.Prepare(t, g).SetTraffic(roadtest.RandomTraffic(t, rng, g, rng.IntN(60)))
		for _, method := range bothMethods {
			cycle := build(t, w, air.Options{Method: method, Regions: 1 << rng.IntN(7)})
			for range 20 {
				loss, seed := 0.05*float64(rng.IntN(3)), rng.Uint64()
				plain, bound := randomTrip(t, rng, g).checkBothClients(t, w, func() air.Channel { return air.NewSimulator(cycle, loss, seed) })
				if plain.Time == roadindex.Unreachable {
					noWay++
				}
				if bound.PeakBytes < plain.PeakBytes {
					folded++
				}
			}
		}
	})
	if noWay == 0 || folded == 0 {
		t.Errorf("%d trips had no way and %d were folded; the maps must give some of each", noWay, folded)
	}
}

func TestRoutesEqualDijkstraFromEveryMomentOfTuningIn(t *testing.T) {
	roadtest.Seeds(t, 4, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 100)
		w := roadtest.Prepare(t, g).Weights()
		for _, method := range bothMethods {
			cycle, q := build(t, w, air.Options{Method: method, Regions: 16}), randomTrip(t, rng, g)
			for moment := range cycle.Len() {
				q.checkBothClients(t, w, func() air.Channel { return &tape{cycle: cycle, position: moment} })
			}
		}
	})
}

func TestARouteWithinOneRegionMayLeaveIt(t *testing.T) {
	g := roadtest.Grid(t, 8, 8)
	wall := g.NewReport()
	for y := range 7 { // the only way east is along the northern edge
		if err := wall.SetTime(fmt.Sprintf("0_%d", y), fmt.Sprintf("1_%d", y), roadindex.Unreachable); err != nil {
			t.Fatal(err)
		}
	}
	w := roadtest.Prepare(t, g).SetTraffic(wall)
	for _, method := range bothMethods {
		cycle := build(t, w, air.Options{Method: method, Regions: 16})
		route, _ := nodeTrip(t, g, "0_0", "1_0").checkBothClients(t, w, func() air.Channel { return air.NewSimulator(cycle, 0.1, 1) })
		if route.Time != 150_000 {
			t.Errorf("%s: %d ms, want 15 blocks", method, route.Time)
		}
	}
}

func TestThePathIsThatOfTheFastestRoute(t *testing.T) {
	roadtest.Seeds(t, 10, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 200)
		unlike := g.NewReport() // times without ties, so that there is one fastest route
		for e := range roadindex.Edge(g.Edges()) {
			for ids := g.NodeIDs(e); len(ids) > 1; ids = ids[1:] {
				if err := unlike.SetTime(ids[0], ids[1], roadindex.Millis(1000+rng.IntN(900_000))); err != nil {
					t.Fatal(err)
				}
			}
		}
		w := roadtest.Prepare(t, g).SetTraffic(unlike)
		cycle := build(t, w, air.Options{Method: bothMethods[rng.IntN(2)], Regions: 16})
		for seed := range uint64(30) {
			q := randomTrip(t, rng, g)
			plain, bound := q.checkBothClients(t, w, func() air.Channel { return air.NewSimulator(cycle, 0, seed) })
			if want, err := w.Route(q.from, q.to); err == nil && (!slices.Equal(plain.Path, want.Geometry()) || !slices.Equal(bound.Path, plain.Path)) {
				t.Fatalf("%s: the paths are\n%v and\n%v, want\n%v", q.name, plain.Path, bound.Path, want.Geometry())
			}
		}
	})
}

func TestJunctionsOnOnePointAreToldApart(t *testing.T) {
	var b roadindex.Builder
	for i := range roadindex.Vertex(12) { // a chain that comes back to each of three points four times
		b.AddVertex(strconv.Itoa(int(i)), roadtest.At(300*float64(i%3), 300*float64(i%3)))
		if i > 0 {
			b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{i - 1, i}, Time: 1000})
		}
	}
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	w := roadtest.Prepare(t, g).Weights()
	cycle := build(t, w, air.Options{Regions: 8})
	channel := func() air.Channel { return air.NewSimulator(cycle, 0, 1) }
	for pair := range 12 * 12 {
		nodeTrip(t, g, strconv.Itoa(pair/12), strconv.Itoa(pair%12)).checkBothClients(t, w, channel)
	}
	pointTrip(g, roadtest.At(0, 0), roadtest.At(600, 600)).checkBothClients(t, w, channel)
}
