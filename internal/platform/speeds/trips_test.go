package speeds_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const townSize = 20

// monday is at 08:00.
var monday = time.Date(2030, time.January, 7, 8, 0, 0, 0, time.UTC)

// town is a map with the model's view of it.
type town struct {
	*roadindex.Index
	roads *speeds.Roads
}

func townOf(g *roadindex.Graph) town {
	index := must(roadindex.Prepare(g, roadindex.Options{}))
	return town{index, speeds.NewRoads(g, time.UTC, func(time.Time) *roadindex.Weights { return index.Weights() })}
}

// newTown returns a grid whose map says 36 km/h.
func newTown(t *testing.T) town { return townOf(roadtest.Grid(t, townSize, townSize)) }

// at returns the true times for a speed at each column.
func (n town) at(kmh func(column int) float64) *roadindex.Weights {
	factors := make([]float32, n.Graph().Edges())
	for e := range factors {
		from, _ := n.Graph().Ends(roadindex.Edge(e))
		factors[e] = float32(36 / kmh(int(from)%townSize))
	}
	return n.Weigh(factors)
}

func (n town) fit(t *testing.T, trips []speeds.Trip, hourly bool) *speeds.Profile {
	t.Helper()
	p := speeds.NewMemory(n.roads).Profile()
	if err := p.FitTrips(t.Context(), n.Index, trips, hourly); err != nil {
		t.Fatal(err)
	}
	return p
}

// loaded returns the times that users get at some time, by way of a file.
func (n town) loaded(t *testing.T, write func(io.Writer) error, at time.Time) *roadindex.Weights {
	t.Helper()
	var file bytes.Buffer
	if err := write(&file); err != nil {
		t.Fatal(err)
	}
	baseline, unknown, err := traffic.ReadBaseline(n.Graph(), &file, "speeds.csv")
	if err != nil || unknown > 0 {
		t.Fatalf("%d rows name no road: %v", unknown, err)
	}
	return n.Weigh(nil, baseline.Report(at))
}

// drive returns trips between random places of the town's southern rows, with their exact times.
func drive(truth *roadindex.Weights, rng *rand.Rand, count, rows int, start time.Time) (trips []speeds.Trip) {
	anywhere := func() roadindex.Place {
		return must(truth.Graph().Snap(roadtest.At(100*(townSize-1)*rng.Float64(), 100*float64(rows-1)*rng.Float64())))
	}
	for range count {
		from, to := anywhere(), anywhere()
		trips = append(trips, speeds.Trip{From: from, To: to, Start: start, Took: truth.Time(from, to).Duration()})
	}
	return trips
}

func measure(w *roadindex.Weights, trips []speeds.Trip) speeds.Accuracy {
	return speeds.Measure(trips, func(t speeds.Trip) roadindex.Millis { return w.Time(t.From, t.To) })
}

func wantKMH(t *testing.T, w *roadindex.Weights, from, to string, want float64) {
	t.Helper()
	r := must(w.Route(roadtest.Node(t, w.Graph(), from), roadtest.Node(t, w.Graph(), to)))
	if got := 3.6 * r.Meters / r.Time.Seconds(); math.Abs(got/want-1) > 0.15 {
		t.Errorf("from %s to %s is driven at %.1f km/h, not %v", from, to, got, want)
	}
}

func TestTrueSpeedsAreFoundThroughNoiseAndOutliers(t *testing.T) {
	n := newTown(t)
	truth := n.at(func(column int) float64 { return []float64{10, 25}[2*column/townSize] })
	rng := rand.New(rand.NewPCG(1, 1))
	trips := drive(truth, rng, 1500, townSize, monday)
	for i := range trips {
		factor := math.Exp(0.2 * rng.NormFloat64())
		if i%10 == 0 {
			factor = []float64{0.01, 3, 40}[i%3]
		}
		trips[i].Took = time.Duration(float64(trips[i].Took) * factor)
	}
	unseen := drive(truth, rng, 300, townSize, monday)
	before := measure(n.Weights(), unseen)
	w := n.loaded(t, n.fit(t, trips, false).WriteOSRM, monday)
	if after := measure(w, unseen); before.Error < 0.4 || after.Error > 0.05 || math.Abs(after.Bias) > 0.03 {
		t.Errorf("before %+v, after %+v", before, after)
	}
	wantKMH(t, w, "2_6", "7_12", 10)
	wantKMH(t, w, "12_6", "17_12", 25)
}

func TestRoadsThatNoTripUsedAreTimedLikeTheRest(t *testing.T) {
	n := newTown(t)
	trips := drive(n.at(func(int) float64 { return 12 }), rand.New(rand.NewPCG(2, 2)), 50, 4, monday)
	wantKMH(t, n.loaded(t, n.fit(t, trips, false).WriteOSRM, monday), "2_19", "12_19", 12)
}

func TestTripsTeachEachHourItsOwnSpeeds(t *testing.T) {
	n, rng := newTown(t), rand.New(rand.NewPCG(4, 4))
	var trips []speeds.Trip
	for hours, kmh := range []float64{10, 20, 30} {
		trips = append(trips, drive(n.at(func(int) float64 { return kmh }), rng, 100, townSize, monday.Add(time.Duration(hours)*time.Hour))...)
	}
	p := n.fit(t, trips, true)
	for after, kmh := range map[time.Duration]float64{0: 10, 2 * time.Hour: 30, 24 * time.Hour: 10, 5 * 24 * time.Hour: 10, 12 * time.Hour: 20} {
		wantKMH(t, n.loaded(t, p.WriteHourly, monday.Add(after)), "3_3", "15_15", kmh)
	}
}

func TestFittingLeavesTheMapAloneAndStopsWhenCancelled(t *testing.T) {
	n := newTown(t)
	trips, before := drive(n.at(func(int) float64 { return 12 }), rand.New(rand.NewPCG(3, 3)), 20, townSize, monday), n.Weights()
	p := n.fit(t, trips, true)
	if n.Weights() != before {
		t.Error("the index has other weights")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := p.FitTrips(ctx, n.Index, trips, false); !errors.Is(err, context.Canceled) {
		t.Errorf("the error is %v", err)
	}
}

func TestTheFileHoldsForOddRoadsAndTurnCosts(t *testing.T) {
	var b roadindex.Builder
	at := func(id string, east, north float64) roadindex.Vertex {
		return b.AddVertex(id, roadtest.At(east, north))
	}
	road := func(seconds float64, vertices ...roadindex.Vertex) {
		b.AddRoad(roadindex.Road{Vertices: vertices, Time: roadindex.Seconds(seconds)})
	}
	a, c, d, e := at(`a, "north"`, 0, 0), at("007", 500, 0), at("d", 1000, 0), at("e", 1000, 0)
	road(100, a, c)                                   // a lane,
	road(50, a, at("", 250, 400), c)                  // and beside it a longer road that is faster
	road(50, c, at("bend", 750, 10), d)               // two rows
	road(0, d, e)                                     // no length and no time
	road(30, e, at("", 1100, 0), at("", 1100, 99), e) // a loop
	road(100, e, at("", 500, -200), a)
	b.SetTurnTimes(func(_, _ roadindex.Edge) roadindex.Millis { return 20_000 })
	n := townOf(must(b.Build()))

	var trips []speeds.Trip
	node := func(id string) roadindex.Place { return roadtest.Node(t, n.Graph(), id) }
	for range 10 { // the roads take three times as long as the map says, and the turn does not
		trips = append(trips,
			speeds.Trip{From: node(`a, "north"`), To: node("007"), Start: monday, Took: 150 * time.Second},
			speeds.Trip{From: node(`a, "north"`), To: node("d"), Start: monday, Took: 320 * time.Second},
			speeds.Trip{From: node("007"), To: node("d"), Start: monday, Took: 150 * time.Second})
	}
	p := n.fit(t, trips, true)
	for _, write := range []func(io.Writer) error{p.WriteOSRM, p.WriteHourly} {
		w := n.loaded(t, write, monday)
		for _, trip := range trips[:3] {
			if got := w.Time(trip.From, trip.To).Duration(); (got - trip.Took).Abs() > 3*time.Second {
				t.Errorf("a trip of %v is timed at %v", trip.Took, got)
			}
		}
	}
	if p.Stretches() != 5 {
		t.Errorf("%d stretches have a speed, and 5 have a length", p.Stretches())
	}
}
