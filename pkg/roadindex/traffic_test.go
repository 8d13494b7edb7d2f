package roadindex_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
)

// link is a row of a plain list of roads, which knows nothing of edges, bends or places.
type link struct {
	from, to int
	time     roadindex.Millis
}

// floydWarshall returns all times between n nodes.
func floydWarshall(n int, links []link) [][]roadindex.Millis {
	times := make([][]roadindex.Millis, n)
	for i := range times {
		times[i] = slices.Repeat([]roadindex.Millis{roadindex.Unreachable}, n)
		times[i][i] = 0
	}
	for _, l := range links {
		times[l.from][l.to] = min(times[l.from][l.to], l.time)
	}
	for via := range n {
		for i := range n {
			for j := range n {
				times[i][j] = min(times[i][j], times[i][via].Plus(times[via][j]))
			}
		}
	}
	return times
}

// bentTown returns a ring of junctions with chords, each road with two bends, and its links.
// Every link has a time of its own, by a baseline.
func bentTown(t *testing.T, rng *rand.Rand, junctions int) (g *roadindex.Graph, nodes int, links []link) {
	t.Helper()
	var b roadindex.Builder
	add := func() roadindex.Vertex {
		nodes++
		return b.AddVertex(strconv.Itoa(nodes-1), roadtest.At(1000*rng.Float64(), 1000*rng.Float64()))
	}
	for range junctions {
		add()
	}
	for j := range 2 * junctions {
		road := []roadindex.Vertex{roadindex.Vertex(j % junctions), add(), add(), roadindex.Vertex((j + 1 + j/junctions*2) % junctions)}
		for range 1 + rng.IntN(2) {
			b.AddRoad(roadindex.Road{Vertices: road, Time: 1})
			for i := range road[1:] {
				links = append(links, link{int(road[i]), int(road[i+1]), roadindex.Millis(1000 * rng.IntN(30))})
			}
			slices.Reverse(road)
		}
	}
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return g, nodes, links
}

func report(t *testing.T, g *roadindex.Graph, links ...link) *roadindex.Report {
	t.Helper()
	r := g.NewReport()
	for _, l := range links {
		if err := r.SetTime(strconv.Itoa(l.from), strconv.Itoa(l.to), l.time); err != nil {
			t.Fatal(err)
		}
	}
	return r
}

func TestAfterAnyReportsTimesAreThoseOfTheChangedRoads(t *testing.T) {
	roadtest.Seeds(t, 20, func(t *testing.T, rng *rand.Rand) {
		g, nodes, usual := bentTown(t, rng, 7)
		index, baseline := roadtest.Prepare(t, g), report(t, g, usual...)
		baseline.Baseline = true
		inForce := make([]map[int]roadindex.Millis, 3) // by link
		for range 8 {
			changed := map[int]roadindex.Millis{}
			for range rng.IntN(12) { // none lifts the report
				changed[rng.IntN(len(usual))] = []roadindex.Millis{0, 500, 90_000, roadindex.Unreachable}[rng.IntN(4)]
			}
			inForce[rng.IntN(len(inForce))] = changed

			links, reports, named := slices.Clone(usual), []*roadindex.Report{baseline}, map[int]roadindex.Millis{}
			for _, r := range inForce {
				var rows []link
				for i, time := range r {
					named[i] = max(named[i], time)
					links[i].time, rows = named[i], append(rows, link{usual[i].from, usual[i].to, time})
				}
				reports = append(reports, report(t, g, rows...))
			}
			rng.Shuffle(len(reports), func(i, j int) { reports[i], reports[j] = reports[j], reports[i] })
			wantTimes(t, index.SetTraffic(reports...), floydWarshall(nodes, links))
		}
	})
}

func wantTimes(t *testing.T, w *roadindex.Weights, want [][]roadindex.Millis) {
	t.Helper()
	places := make([]roadindex.Place, len(want))
	for i := range places {
		places[i] = roadtest.Node(t, w.Graph(), strconv.Itoa(i))
	}
	for i, row := range w.Matrix(places, places) {
		if !slices.Equal(row, want[i]) {
			t.Fatalf("from node %d:\n got %v\nwant %v", i, row, want[i])
		}
	}
}

func TestReportsThatComeAndGoKeepAllSnapshotsExact(t *testing.T) {
	roadtest.Seeds(t, 30, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 30+rng.IntN(200))
		index, places := roadtest.Prepare(t, g), randomPlaces(rng, g, 6)
		reports, snapshots := []*roadindex.Report{g.NewReport(), g.NewReport(), g.NewReport()}, []*roadindex.Weights{index.Weights()}
		for range 10 {
			size := []int{1, 3, 6, 60}[rng.IntN(4)] // a few changes are followed one by one, and many are not
			reports[rng.IntN(len(reports))] = roadtest.RandomTraffic(t, rng, g, size)
			w, old := index.SetTraffic(reports...), snapshots[len(snapshots)-1]
			edges := w.EdgesChangedSince(old)
			for _, a := range w.ChangedSince(old) {
				if !slices.Contains(edges, g.ArcEdge(a)) {
					t.Fatalf("arc %d has changed, but its edge is not among %v", a, edges)
				}
			}
			snapshots = append(snapshots, w)
		}
		for _, w := range snapshots {
			wantDijkstra(t, w, places, places)
		}
	})
}

func TestQueriesStayExactWhileTrafficChangesAndLabelsFill(t *testing.T) {
	g, rng := roadtest.Grid(t, 50, 50), roadtest.Rand(1)
	index, reports := roadtest.Prepare(t, g), make([]*roadindex.Report, 8)
	for i := range reports {
		reports[i] = roadtest.RandomTraffic(t, rng, g, 1+i*i)
	}
	var updates errgroup.Group
	var done atomic.Bool
	updates.Go(func() (err error) {
		defer done.Store(true)
		for i := range reports {
			err = errors.Join(err, index.SetTraffic(reports[:i+1]...).FillLabels(t.Context()))
		}
		return err
	})
	for last := false; !last; {
		last = done.Load()
		wantDijkstra(t, index.Weights(), randomPlaces(rng, g, 1), randomPlaces(rng, g, 10))
	}
	if err := updates.Wait(); err != nil {
		t.Fatal(err)
	}
}

func TestAFillThatIsCalledOffCanBeDoneLater(t *testing.T) {
	g, rng := roadtest.Grid(t, 10, 10), roadtest.Rand(1)
	w := roadtest.Prepare(t, g).SetTraffic(roadtest.RandomTraffic(t, rng, g, 5))
	ended, end := context.WithCancel(t.Context())
	end()
	if err := w.FillLabels(ended); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	places := randomPlaces(rng, g, 10)
	wantDijkstra(t, w, places, places)
	if err := w.FillLabels(t.Context()); err != nil {
		t.Fatal(err)
	}
	wantDijkstra(t, w, places, places)
}

func TestOldWeightsKeepTheirAnswers(t *testing.T) {
	index := roadtest.Prepare(t, roadtest.Grid(t, 3, 1))
	g, old := index.Graph(), index.Weights()
	closure := g.NewReport()
	if err := closure.SetSpeed("0_0", "1_0", 0); err != nil {
		t.Fatal(err)
	}
	from, to := roadtest.Node(t, g, "0_0"), roadtest.Node(t, g, "2_0")
	if now, before := index.SetTraffic(closure).Time(from, to), old.Time(from, to); now != roadindex.Unreachable || before != 20_000 {
		t.Errorf("now %d, before %d", now, before)
	}
}

func TestAVehicleInAClosedStreetDrivesOutAndNoneDrivesIn(t *testing.T) {
	index := roadtest.Prepare(t, roadtest.Grid(t, 2, 1))
	g := index.Graph()
	closure := g.NewReport()
	if err := errors.Join(closure.SetSpeed("0_0", "1_0", 0), closure.SetSpeed("1_0", "0_0", 0)); err != nil {
		t.Fatal(err)
	}
	w, inside, end := index.SetTraffic(closure), g.EdgePlace(0, 0.5, false), roadtest.Node(t, g, "1_0")
	if out, in := w.Time(inside, end), w.Time(end, inside); out != 5000 || in != roadindex.Unreachable {
		t.Errorf("out %d, in %d", out, in)
	}
}

func TestAReportNamesWhatTheMapLacks(t *testing.T) {
	r := roadtest.Grid(t, 3, 1).NewReport()
	if err := r.SetTime("0_0", "9_9", 1); !errors.Is(err, roadindex.ErrUnknownNode) {
		t.Errorf("an unknown node: %v", err)
	}
	if err := r.SetTime("0_0", "2_0", 1); !errors.Is(err, roadindex.ErrNoEdge) {
		t.Errorf("nodes that are no neighbours: %v", err)
	}
}
