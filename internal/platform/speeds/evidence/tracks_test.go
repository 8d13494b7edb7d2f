package evidence_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/internal/platform/speeds/evidence"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

// signalledStreet has ten blocks of 100 m and 10 s, with a turn cost of 8 s at each junction.
func signalledStreet(t *testing.T) *roadindex.Index {
	var b roadindex.Builder
	for x := range 11 {
		v := b.AddVertex("", roadtest.At(100*float64(x), 0))
		if x > 0 {
			b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{v - 1, v}, Time: 10_000})
		}
	}
	b.SetTurnTimes(func(_, _ roadindex.Edge) roadindex.Millis { return 8_000 })
	g, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	index, err := roadindex.Prepare(g, roadindex.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return index
}

func TestTurnCostsAreTakenOffAndNoiseGivesNoBias(t *testing.T) {
	index, start := signalledStreet(t), time.Date(2030, time.January, 7, 8, 0, 0, 0, time.UTC)
	g := index.Graph()
	roads := speeds.NewRoads(g, nil, func(time.Time) *roadindex.Weights { return index.Weights() })
	for _, factor := range []float32{1, 2} {
		for _, noise := range []float64{0.05, 10} {
			route, err := index.Weigh(slices.Repeat([]float32{factor}, g.Edges())).Route(g.JunctionPlace(0), g.JunctionPlace(10))
			if err != nil {
				t.Fatal(err)
			}
			rng, tracks := rand.New(rand.NewPCG(1, 1)), make([]evidence.Track, 30)
			for i := range tracks {
				tracks[i].Vehicle = i
				for elapsed := roadindex.Millis(rng.IntN(4000)); elapsed < route.Time; elapsed += 4000 {
					east := route.At(elapsed).Point().MetersTo(roadtest.At(0, 0))
					tracks[i].Fixes = append(tracks[i].Fixes, mapmatch.Fix{
						Point: roadtest.At(east+noise*rng.NormFloat64(), noise*rng.NormFloat64()), Accuracy: noise,
						Time: start.Add(time.Duration(i)*time.Minute + elapsed.Duration()),
					})
				}
			}
			profile, _, err := evidence.LearnTracks(t.Context(), roads, index, tracks)
			if err != nil {
				t.Fatal(err)
			}
			learned := index.Weigh(profile.Factors(start)).Time(g.JunctionPlace(0), g.JunctionPlace(10))
			if math.Abs(learned.Seconds()/route.Time.Seconds()-1) > 0.025 {
				t.Errorf("with %v m of noise, a street of %v is timed at %v", noise, route.Time.Duration(), learned.Duration())
			}
		}
	}
}
