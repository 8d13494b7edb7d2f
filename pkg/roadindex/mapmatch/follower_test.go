package mapmatch_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"
	"time"
	"unsafe"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

type vehicle struct {
	mapmatch.Follower
	t       *testing.T
	graph   *roadindex.Graph
	matcher *mapmatch.Matcher
}

func newVehicle(t *testing.T, g *roadindex.Graph) *vehicle {
	return &vehicle{t: t, graph: g, matcher: mapmatch.New(g)}
}

func (v *vehicle) follow(fix mapmatch.Fix) roadindex.Place {
	v.t.Helper()
	place, err := v.matcher.Follow(&v.Follower, fix)
	if err != nil {
		v.t.Fatalf("%v: %v", fix.Point, err)
	}
	return place
}

// driveEast goes along the southernmost street at 10 m/s, from 100 m at second 0 to 260 m at second 16.
func (v *vehicle) driveEast() {
	v.t.Helper()
	for second := 0; second <= 16; second += 4 {
		v.follow(fixAt(second, 100+10*float64(second), 2))
	}
}

func (v *vehicle) wantSnapped(fix mapmatch.Fix) {
	v.t.Helper()
	hint := roadindex.Hint{AnyRoad: true, Heading: fix.Heading, HasHeading: fix.HasHeading, Moving: fix.HasHeading && fix.Speed > 0}
	want, wantErr := v.graph.SnapWith(fix.Point, hint)
	if got, err := v.matcher.Follow(&v.Follower, fix); got != want || !errors.Is(err, wantErr) {
		v.t.Fatalf("%+v: got %v, %v; want %v, %v", fix, got.Point(), err, want.Point(), wantErr)
	}
}

func (v *vehicle) wantError(fix mapmatch.Fix, want error) {
	v.t.Helper()
	before := v.Place()
	if _, err := v.matcher.Follow(&v.Follower, fix); !errors.Is(err, want) || v.Place() != before {
		v.t.Fatalf("%v: got %v, at %v; want %v", fix.Point, err, v.Place().Point(), want)
	}
}

func TestFixesWithNoHistoryToGoByLandWhereTheySnap(t *testing.T) {
	roadtest.Seeds(t, 30, func(t *testing.T, rng *rand.Rand) {
		v := newVehicle(t, roadtest.Random(t, rng, 100))
		at := time.Unix(1_700_000_000, 0)
		for range 60 {
			fix := mapmatch.Fix{Point: roadtest.RandomPlace(rng, v.graph).Point()}
			fix.Heading, fix.HasHeading = 360*rng.Float64(), rng.IntN(2) == 0
			switch rng.IntN(3) {
			case 0: // after a long gap
				at = at.Add(time.Minute)
				fix.Point.Lat += 0.0002 * rng.Float64()
				fix.Speed, fix.HasSpeed = float64(rng.IntN(2)), true
			case 1: // very accurate
				at = at.Add(time.Second)
				fix.Accuracy, fix.Speed, fix.HasSpeed = 0.05, float64(rng.IntN(2)), true
			default: // put on a road by hand
				at = at.Add(time.Millisecond)
			}
			fix.Time = at
			v.wantSnapped(fix)
		}
	})
}

func TestAVehicleMovedByHandMoves(t *testing.T) {
	v := newVehicle(t, roadtest.Grid(t, 10, 10))
	v.driveEast()
	fix := fixAt(16, 840, 604)
	fix.Time = fix.Time.Add(time.Millisecond)
	v.wantSnapped(fix)
	for _, east := range []float64{40, 840, 760, 40} {
		v.wantSnapped(mapmatch.Fix{Point: roadtest.At(east, 304)})
	}
	for i, east := range []float64{440, 560, 680} { // by a slow client
		fix = fixAt(20, east, 304)
		fix.Time = fix.Time.Add(time.Duration(i) * 300 * time.Millisecond)
		v.wantSnapped(fix)
	}
}

func TestNoiseFlipsNeitherStreetNorDirection(t *testing.T) {
	roadtest.Seeds(t, 50, func(t *testing.T, rng *rand.Rand) {
		v := newVehicle(t, ladder(t, false))
		v.driveEast()
		for second := 20; second < 80; second += 4 {
			north := noisy(rng)
			if second == 40 {
				north = 24
			}
			if place := v.follow(fixAt(second, 100+10*float64(second)+noisy(rng), north)); place.Edge() != eastAB || !place.Directed() {
				t.Fatalf("second %d: on edge %d, directed %v", second, place.Edge(), place.Directed())
			}
		}
	})
}

func TestAStandingVehicleNeverGoesBackAlongItsStreet(t *testing.T) {
	roadtest.Seeds(t, 40, func(t *testing.T, rng *rand.Rand) {
		v, tellsSpeed := newVehicle(t, ladder(t, rng.IntN(2) == 0)), rng.IntN(2) == 0
		v.driveEast()
		for second := 20; second < 400; second += 4 {
			before, fix := v.graph.MetersInto(v.Place()), fixAt(second, 300+noisy(rng), -1-math.Abs(noisy(rng)))
			fix.HasSpeed = tellsSpeed
			place := v.follow(fix)
			if into := v.graph.MetersInto(place); place.Edge() != eastAB || !place.Directed() || into < before || math.Abs(into-300) > 26 {
				t.Fatalf("second %d: from %.0f m to %.0f m along edge %d", second, before, into, place.Edge())
			}
		}
	})
}

func TestAParkedVehicleHasNoDirectionUntilItDrives(t *testing.T) {
	v := newVehicle(t, ladder(t, false))
	for i, east := range []float64{500, 508, 495, 503, 490, 505} {
		if v.follow(fixAt(4*i, east, -3)).Directed() {
			t.Fatalf("fix %d has a direction", i)
		}
	}
	v.follow(fixAt(24, 460, -3))
	if place := v.follow(fixAt(28, 420, -3)); !place.Directed() || place.Edge() != v.graph.Twin(eastAB) {
		t.Errorf("on edge %d, directed %v", place.Edge(), place.Directed())
	}
}

func TestARealUTurnIsFollowed(t *testing.T) {
	v := newVehicle(t, ladder(t, false))
	v.driveEast()
	v.follow(fixAt(20, 220, -3))
	if place := v.follow(fixAt(24, 180, -3)); place.Edge() != v.graph.Twin(eastAB) {
		t.Errorf("without a heading: on edge %d", place.Edge())
	}
	fix := fixAt(28, 200, -3)
	fix.Heading, fix.HasHeading = 90, true
	if place := v.follow(fix); place.Edge() != eastAB {
		t.Errorf("with a heading: on edge %d", place.Edge())
	}
}

func TestAFixExactlyOnARoadStaysOnIt(t *testing.T) {
	for _, fix := range []mapmatch.Fix{fixAt(20, 300, 30), fixAt(20, 250, 0), fixAt(40, 0, 30)} {
		v := newVehicle(t, ladder(t, true))
		v.driveEast()
		v.wantSnapped(fix)
	}
}

func TestAWildFixIsDroppedAndARealJumpBelieved(t *testing.T) {
	v := newVehicle(t, roadtest.Grid(t, 40, 40))
	v.driveEast()
	v.wantError(fixAt(17, 3000, 3002), mapmatch.ErrWild)
	v.wantError(fixAt(18, 3000, 3002), mapmatch.ErrWild)
	v.wantError(fixAt(19, 50, 3002), mapmatch.ErrWild)
	if place := v.follow(fixAt(20, 320, 2)); place.Point().MetersTo(roadtest.At(320, 0)) > 1 {
		t.Errorf("back on its track, it is at %v", place.Point())
	}
	v.wantError(fixAt(21, 3010, 3002), mapmatch.ErrWild)
	v.wantError(fixAt(22, 3020, 3002), mapmatch.ErrWild)
	v.wantSnapped(fixAt(23, 3030, 3002))
}

func TestNoFixIsWildAgainstASingleOne(t *testing.T) {
	v := newVehicle(t, roadtest.Grid(t, 40, 40))
	v.wantSnapped(fixAt(0, 3030, 3002))
	v.wantSnapped(fixAt(4, 30, 2))
}

func TestAFixOffTheMapLeavesTheVehicleWhereItWas(t *testing.T) {
	v := newVehicle(t, ladder(t, false))
	v.wantError(fixAt(0, 500, -300), roadindex.ErrOffMap)
	v.driveEast()
	v.wantError(fixAt(20, 300, -300), roadindex.ErrOffMap)
	v.wantError(fixAt(21, math.NaN(), 0), roadindex.ErrOffMap)
	v.wantSnapped(fixAt(24, 300, -200))
}

func TestAResetForgetsTheTrack(t *testing.T) {
	v := newVehicle(t, ladder(t, true))
	v.driveEast()
	northern := v.graph.EdgePlace(2, 0.1, true)
	v.matcher.Reset(&v.Follower, northern, fixAt(17, 0, 0).Time)
	if v.Place() != northern {
		t.Fatalf("it is at %v", v.Place().Point())
	}
	if place := v.follow(fixAt(21, 860, 12)); place.Edge() != northern.Edge() {
		t.Errorf("it went on along edge %d", place.Edge())
	}
}

func BenchmarkFollow(b *testing.B) {
	matcher, rng := mapmatch.New(roadtest.Grid(b, 100, 3)), roadtest.Rand(1)
	fixes := make([]mapmatch.Fix, 240)
	for i := range fixes {
		fixes[i] = fixAt(4*i, 40*float64(i)+noisy(rng), 100+noisy(rng))
	}
	var follower mapmatch.Follower
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		if i%len(fixes) == 0 {
			follower = mapmatch.Follower{}
		}
		if _, err := matcher.Follow(&follower, fixes[i%len(fixes)]); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(unsafe.Sizeof(follower)), "B/vehicle")
}
