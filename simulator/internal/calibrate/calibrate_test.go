package calibrate_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/calibrate"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

const townSize = 20

// town returns a grid whose map says 36 km/h, and its true times for a speed at each column.
func town(t *testing.T, kmh func(column int) float64) (index *roadindex.Index, actual *roadindex.Weights) {
	g := roadtest.Grid(t, townSize, townSize)
	var speeds calibrate.Speeds
	for e := range roadindex.Edge(g.Edges()) {
		from, _ := g.Ends(e)
		ids := g.NodeIDs(e)
		speeds = append(speeds, calibrate.Speed{From: ids[0], To: ids[1], KMH: kmh(int(from) % townSize)})
	}
	return must(roadindex.Prepare(g, roadindex.Options{})), must(speeds.Apply(must(roadindex.Prepare(g, roadindex.Options{}))))
}

// drive returns trips between random places of the town's southern rows, with their exact times.
func drive(actual *roadindex.Weights, rng *rand.Rand, count, rows int) (trips []calibrate.Trip) {
	anywhere := func() roadindex.Place {
		return must(actual.Graph().Snap(roadtest.At(100*(townSize-1)*rng.Float64(), 100*float64(rows-1)*rng.Float64())))
	}
	for range count {
		from, to := anywhere(), anywhere()
		trips = append(trips, calibrate.Trip{From: from, To: to, Took: actual.Time(from, to).Duration()})
	}
	return trips
}

// loaded returns the times that users get from the speeds, by way of the file.
func loaded(t *testing.T, index *roadindex.Index, speeds calibrate.Speeds) *roadindex.Weights {
	t.Helper()
	var file bytes.Buffer
	if err := speeds.Write(&file); err != nil {
		t.Fatal(err)
	}
	report := index.Graph().NewReport()
	for _, e := range must(traffic.ReadSpeeds(&file, "speeds.csv")) {
		if err := report.SetSpeed(string(e.From), string(e.To), *e.KMH); err != nil {
			t.Fatal(err)
		}
	}
	return index.SetTraffic(report)
}

func wantKMH(t *testing.T, w *roadindex.Weights, from, to string, want float64) {
	t.Helper()
	r := must(w.Route(roadtest.Node(t, w.Graph(), from), roadtest.Node(t, w.Graph(), to)))
	if got := 3.6 * r.Meters / r.Time.Seconds(); math.Abs(got/want-1) > 0.15 {
		t.Errorf("from %s to %s is driven at %.1f km/h, not %v", from, to, got, want)
	}
}

func TestTrueSpeedsAreFoundThroughNoiseAndOutliers(t *testing.T) {
	index, actual := town(t, func(column int) float64 { return []float64{10, 25}[2*column/townSize] })
	rng := rand.New(rand.NewPCG(1, 1))
	trips := drive(actual, rng, 1500, townSize)
	for i := range trips {
		factor := math.Exp(0.2 * rng.NormFloat64())
		if i%10 == 0 {
			factor = []float64{0.01, 3, 40}[i%3]
		}
		trips[i].Took = time.Duration(float64(trips[i].Took) * factor)
	}
	unseen := drive(actual, rng, 300, townSize)
	before := calibrate.Measure(index.Weights(), unseen)
	w := loaded(t, index, must(calibrate.Learn(t.Context(), index, trips)))
	if after := calibrate.Measure(w, unseen); before.Error < 0.4 || after.Error > 0.05 || math.Abs(after.Bias) > 0.03 {
		t.Errorf("before %+v, after %+v", before, after)
	}
	wantKMH(t, w, "3_6", "3_12", 10)
	wantKMH(t, w, "16_6", "16_12", 25)
}

func TestRoadsThatNoTripUsedAreTimedLikeTheRest(t *testing.T) {
	index, actual := town(t, func(int) float64 { return 12 })
	w := loaded(t, index, must(calibrate.Learn(t.Context(), index, drive(actual, rand.New(rand.NewPCG(2, 2)), 50, 4))))
	wantKMH(t, w, "2_19", "12_19", 12)
}

func TestLearningLeavesTheMapAloneAndStopsWhenCancelled(t *testing.T) {
	index, actual := town(t, func(int) float64 { return 12 })
	trips := drive(actual, rand.New(rand.NewPCG(3, 3)), 20, townSize)
	must(calibrate.Learn(t.Context(), index, trips))
	wantKMH(t, index.Weights(), "0_0", "9_0", 36)

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := calibrate.Learn(ctx, index, trips); !errors.Is(err, context.Canceled) {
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
	index := must(roadindex.Prepare(must(b.Build()), roadindex.Options{}))

	var trips []calibrate.Trip
	node := func(id string) roadindex.Place { return roadtest.Node(t, index.Graph(), id) }
	for range 10 { // the roads take three times as long as the map says, and the turn does not
		trips = append(trips,
			calibrate.Trip{From: node(`a, "north"`), To: node("007"), Took: 150 * time.Second},
			calibrate.Trip{From: node(`a, "north"`), To: node("d"), Took: 320 * time.Second},
			calibrate.Trip{From: node("007"), To: node("d"), Took: 150 * time.Second})
	}
	speeds := must(calibrate.Learn(t.Context(), index, trips))
	w := loaded(t, index, speeds)
	for _, trip := range trips[:3] {
		if got := w.Time(trip.From, trip.To).Duration(); (got - trip.Took).Abs() > 3*time.Second {
			t.Errorf("a trip of %v is timed at %v", trip.Took, got)
		}
	}
	if len(speeds) != 5 {
		t.Errorf("want one row for each stretch with a length: %v", speeds)
	}
}
