package cknn_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
)

// town returns a monitor with an object at each junction of a square grid, numbered row by row.
func town(t *testing.T, side int) (*roadindex.Index, *cknn.Monitor) {
	index := roadtest.Prepare(t, roadtest.Grid(t, side, side))
	monitor := cknn.New(index.Weights(), cknn.Options{})
	t.Cleanup(monitor.Close)
	for j := range side * side {
		monitor.Put(cknn.ID(j), index.Graph().JunctionPlace(roadindex.Junction(j)))
	}
	return index, monitor
}

func ids(answer []cknn.Neighbor) (list []cknn.ID) {
	for _, n := range answer {
		list = append(list, n.ID)
	}
	return list
}

func TestWhatHappensFarAwayDoesNotTouchAWatch(t *testing.T) {
	index, monitor := town(t, 30)
	g, asked := index.Graph(), 0
	monitor.Watch(cknn.Query{To: roadtest.Node(t, g, "2_2"), K: 3, Filter: func(cknn.ID) bool { asked++; return true }})
	if asked > 90 {
		t.Errorf("the first answer looked at %d objects of 900", asked)
	}
	asked = 0
	monitor.Put(899, roadtest.Node(t, g, "20_20"))
	monitor.Remove(898)
	jam := g.NewReport()
	if err := jam.SetSpeed("20_20", "21_20", 1); err != nil {
		t.Fatal(err)
	}
	monitor.SetWeights(index.SetTraffic(jam))
	if changed := monitor.Round(); len(changed) > 0 || asked > 0 || monitor.Len() != 899 {
		t.Errorf("%d answers changed, the filter was asked %d times, and %d objects are left", len(changed), asked, monitor.Len())
	}
}

func TestARareObjectIsFoundAcrossTheWholeMapAndFollowed(t *testing.T) {
	index, monitor := town(t, 60)
	g := index.Graph()
	watch := monitor.Watch(cknn.Query{To: roadtest.Node(t, g, "0_0"), K: 1, Filter: func(id cknn.ID) bool { return id == 3599 }})
	if got := watch.Answer(); !slices.Equal(got, []cknn.Neighbor{{ID: 3599, Time: 1_180_000}}) {
		t.Errorf("got %v", got)
	}
	monitor.Put(3599, roadtest.Node(t, g, "59_50"))
	monitor.Round()
	if !slices.Equal(watch.Answer(), []cknn.Neighbor{{ID: 3599, Time: 1_090_000}}) {
		t.Errorf("after its move, got %v", watch.Answer())
	}
}

func TestDirectionalQueries(t *testing.T) {
	index, monitor := town(t, 3)
	g := index.Graph()
	middle := roadtest.Node(t, g, "1_1")
	north := monitor.Nearest(nil, cknn.Query{To: middle, Sector: cknn.Sector{Heading: 0, Spread: 60}})
	if got := ids(north); !slices.Equal(got, []cknn.ID{4, 7, 6, 8}) {
		t.Errorf("to the north are %v", got)
	}
	for id, heading := range map[cknn.ID]float64{20: 90, 21: 270} {
		west, err := g.SnapWith(roadtest.At(50, 100), roadindex.Hint{Heading: heading, HasHeading: true})
		if err != nil {
			t.Fatal(err)
		}
		monitor.Put(id, west)
	}
	if got := ids(monitor.Nearest(nil, cknn.Query{To: middle, Toward: true})); !slices.Equal(got, []cknn.ID{4, 20}) {
		t.Errorf("there or heading there are %v", got)
	}
}

func TestAStoppedWatchIsToldOfNoMore(t *testing.T) {
	index, monitor := town(t, 3)
	watch := monitor.Watch(cknn.Query{To: roadtest.Node(t, index.Graph(), "0_0"), K: 1})
	monitor.Remove(0)
	watch.Stop()
	watch.Stop()
	if changed := monitor.Round(); len(changed) > 0 {
		t.Errorf("got %v", changed)
	}
}

func TestWatchesThatCreepThroughACrowdEqualDijkstra(t *testing.T) {
	inBothWays(t, 20, func(t *testing.T, rng *rand.Rand, opts cknn.Options) {
		g := roadtest.Grid(t, 9, 9)
		if rng.IntN(2) == 0 {
			g = roadtest.Random(t, rng, 60)
		}
		w := newWorld(t, rng, g, 150, opts)
		w.fill()
		for range 15 {
			for _, watch := range w.watches {
				w.creep(watch)
			}
			for range 5 {
				w.change()
			}
			w.round()
		}
	})
}
