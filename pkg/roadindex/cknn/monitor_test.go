package cknn_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
)

// world is a monitor beside a plain account of what it was told.
type world struct {
	t       *testing.T
	rng     *rand.Rand
	index   *roadindex.Index
	monitor *cknn.Monitor
	places  []roadindex.Place
	tags    []int
	trees   map[roadindex.Place]roadtest.Tree
	watches []*watched
}

type watched struct {
	*cknn.Watch
	query cknn.Query
	last  []cknn.Neighbor
}

func newWorld(t *testing.T, rng *rand.Rand, g *roadindex.Graph, objects int, opts cknn.Options) *world {
	index := roadtest.Prepare(t, g)
	w := &world{t: t, rng: rng, index: index, monitor: cknn.New(index.Weights(), opts)}
	t.Cleanup(w.monitor.Close)
	w.places, w.tags = make([]roadindex.Place, objects), make([]int, objects)
	w.trees = map[roadindex.Place]roadtest.Tree{}
	return w
}

func (w *world) anywhere() roadindex.Place { return roadtest.RandomPlace(w.rng, w.index.Graph()) }

// near returns a place on the same edge, or some way along a route from p.
func (w *world) near(p roadindex.Place) roadindex.Place {
	if p.Edge() != roadindex.NoEdge && w.rng.IntN(2) == 0 {
		return w.index.Graph().EdgePlace(p.Edge(), w.rng.Float64(), w.rng.IntN(2) == 0)
	}
	if route, err := w.index.Weights().Route(p, w.anywhere()); err == nil {
		return route.At(roadindex.Millis(w.rng.IntN(30_000)))
	}
	return w.anywhere()
}

func (w *world) query() cknn.Query {
	rng := w.rng
	q := cknn.Query{To: w.anywhere(), K: rng.IntN(8), Toward: rng.IntN(6) == 0}
	if rng.IntN(3) == 0 {
		q.Within = roadindex.Millis(10_000 * rng.IntN(12))
	}
	if tag := rng.IntN(9); tag < 3 {
		q.Filter = func(id cknn.ID) bool { return w.tags[id] == tag }
	}
	if rng.IntN(6) == 0 {
		q.Sector = cknn.Sector{Heading: 360 * rng.Float64(), Spread: 180 * rng.Float64()}
	}
	return q
}

func (w *world) put(id int, p roadindex.Place) {
	w.places[id] = p
	w.monitor.Put(cknn.ID(id), p)
}

// change does one thing that a fleet, its watchers or the traffic might do.
func (w *world) change() {
	rng := w.rng
	id, i := rng.IntN(len(w.places)), rng.IntN(len(w.watches)+1)
	switch dice := rng.IntN(100); {
	case dice < 40:
		w.put(id, w.near(w.places[id]))
	case dice < 55:
		w.put(id, w.anywhere())
	case dice < 65:
		w.places[id] = roadindex.Place{}
		w.monitor.Remove(cknn.ID(id))
	case dice < 78:
		w.tags[id] = rng.IntN(3)
		w.monitor.Touch(cknn.ID(id))
	case dice < 80:
		w.setTraffic()
	case dice < 85:
		q := w.query()
		w.want("a query", q, w.monitor.Nearest(nil, q))
	case dice < 88 || i == len(w.watches):
		w.watch()
	case dice < 97:
		w.creep(w.watches[i])
	case dice < 98:
		w.watches[i].query.To = roadindex.Place{}
		w.watches[i].Move(roadindex.Place{})
	default:
		w.watches[i].Stop()
		w.watches = slices.Delete(w.watches, i, i+1)
	}
}

func (w *world) creep(watch *watched) {
	watch.query.To = w.near(watch.query.To)
	watch.Move(watch.query.To)
}

func (w *world) setTraffic() {
	w.monitor.SetWeights(w.index.SetTraffic(roadtest.RandomTraffic(w.t, w.rng, w.index.Graph(), 1<<w.rng.IntN(7))))
	clear(w.trees)
	if w.rng.IntN(4) > 0 {
		if err := w.monitor.Wait(w.t.Context()); err != nil {
			w.t.Fatal(err)
		}
	}
}

func (w *world) watch() {
	q := w.query()
	watch := w.monitor.Watch(q)
	w.want("a new watch", q, watch.Answer())
	w.watches = append(w.watches, &watched{watch, q, slices.Clone(watch.Answer())})
}

// round checks every answer, and that just the changed ones are told.
func (w *world) round() {
	got := w.monitor.Round()
	var changed []*cknn.Watch
	for _, watch := range w.watches {
		w.want("a watch", watch.query, watch.Answer())
		if !slices.Equal(watch.last, watch.Answer()) {
			watch.last, changed = slices.Clone(watch.Answer()), append(changed, watch.Watch)
		}
	}
	if !slices.Equal(got, changed) {
		w.t.Fatalf("the round told of %d watches, and %d changed", len(got), len(changed))
	}
}

func (w *world) want(what string, q cknn.Query, got []cknn.Neighbor) {
	w.t.Helper()
	var want []cknn.Neighbor
	for id, p := range w.places {
		if p.IsZero() || q.Filter != nil && !q.Filter(cknn.ID(id)) || !w.facing(q, p) {
			continue
		}
		if _, ok := w.trees[p]; !ok {
			w.trees[p] = roadtest.From(w.index.Weights(), p)
		}
		if time := w.trees[p].To(q.To); time < roadindex.Unreachable && (q.Within == 0 || time <= q.Within) {
			want = append(want, cknn.Neighbor{ID: cknn.ID(id), Time: time})
		}
	}
	slices.SortStableFunc(want, func(a, b cknn.Neighbor) int { return cmp.Compare(a.Time, b.Time) })
	if q.K > 0 {
		want = want[:min(q.K, len(want))]
	}
	if !slices.Equal(got, want) {
		w.t.Fatalf("%s %+v:\n got %v\nwant %v", what, q, got, want)
	}
}

func (w *world) facing(q cknn.Query, p roadindex.Place) bool {
	from, to := p.Point(), q.To.Point()
	off := func(a, b float64) float64 { return math.Abs(math.Remainder(a-b, 360)) }
	heading, directed := w.index.Graph().Heading(p)
	return from.MetersTo(to) <= 1 ||
		(!q.Toward || directed && off(heading, from.HeadingTo(to)) <= 90) &&
			(q.Sector.Spread == 0 || off(q.Sector.Heading, to.HeadingTo(from)) <= q.Sector.Spread)
}

func (w *world) fill() {
	w.watch()
	for id := range w.places {
		w.put(id, w.anywhere())
	}
	for range 6 {
		w.watch()
	}
}

// live fills the world, changes it, and nearly empties it, so that the grid grows and shrinks.
func (w *world) live() {
	w.fill()
	for range 15 {
		for range w.rng.IntN(20) {
			w.change()
		}
		w.round()
	}
	for id := range len(w.places) * 3 / 4 {
		w.put(id, roadindex.Place{})
	}
	w.round()
}

func inBothWays(t *testing.T, seeds int, test func(t *testing.T, rng *rand.Rand, opts cknn.Options)) {
	t.Helper()
	for name, aStar := range map[string]bool{"labels": false, "astar": true} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			roadtest.Seeds(t, seeds, func(t *testing.T, rng *rand.Rand) {
				test(t, rng, cknn.Options{AStar: aStar, CellScale: []float64{0, 0, 0.25, 3}[rng.IntN(4)]})
			})
		})
	}
}

func TestWatchesEqualDijkstraAfterEveryRoundOnRandomGraphs(t *testing.T) {
	inBothWays(t, 50, func(t *testing.T, rng *rand.Rand, opts cknn.Options) {
		newWorld(t, rng, roadtest.Random(t, rng, 1+rng.IntN(200)), 1+rng.IntN(120), opts).live()
	})
}

// Random graphs have roads that take no time, where the straight line rules nothing out.
func TestWatchesEqualDijkstraWhereTheStraightLinePrunes(t *testing.T) {
	inBothWays(t, 15, func(t *testing.T, rng *rand.Rand, opts cknn.Options) {
		newWorld(t, rng, roadtest.Grid(t, 2+rng.IntN(14), 2+rng.IntN(14)), 1+rng.IntN(120), opts).live()
	})
}
