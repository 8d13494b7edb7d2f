package tracker_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// learningTown is 12 by 12 junctions, whose blocks take 10 s by the map.
type learningTown struct {
	*st.Server
	*st.Traffic
	t   *testing.T
	own *roadindex.Weights
}

func newLearningTown(t *testing.T, vans int) learningTown {
	s := st.Start(t, st.Options{Graph: roadtest.Grid(t, 12, 12), Learn: true})
	return learningTown{s, s.NewTraffic(vans), t, s.Map.Car().Weights()}
}

func everywhere(slowdown float64) func(roadindex.Edge) float64 {
	return func(roadindex.Edge) float64 { return slowdown }
}

// slowdown returns how many times as long as by the map the services take all journeys between some junctions to be.
func (n learningTown) slowdown() float64 {
	g, now := n.own.Graph(), n.Map.Car().Weights()
	before, after := 0.0, 0.0
	for i := range 200 {
		from, to := g.JunctionPlace(roadindex.Junction(i*7%g.Junctions())), g.JunctionPlace(roadindex.Junction(i*i%g.Junctions()))
		before, after = before+n.own.Time(from, to).Seconds(), after+now.Time(from, to).Seconds()
	}
	return after / before
}

func (n learningTown) wantSlowdown(want, within float64) {
	n.t.Helper()
	if got := n.slowdown(); math.Abs(got/want-1) > within {
		n.t.Errorf("journeys are timed %.3f times as long as by the map, and take %.3f times as long", got, want)
	}
}

// driveUnchanged drives on, and wants the very weights that the map began with at each round.
func (n learningTown) driveUnchanged(d time.Duration) {
	n.t.Helper()
	for range d / (30 * time.Second) {
		n.Drive(30 * time.Second)
		if w := n.Map.Car().Weights(); w != n.own {
			n.t.Fatalf("at %s, %d edges have other times", n.Now().Format(time.TimeOnly), len(w.EdgesChangedSince(n.own)))
		}
	}
}

// worstEdge returns by what share the time of some edge differs most from the map's.
func (n learningTown) worstEdge() (worst float64) {
	for a := range roadindex.Arc(n.own.Graph().Arcs()) {
		worst = max(worst, math.Abs(n.Map.Car().Weights().Arc(a).Seconds()/n.own.Arc(a).Seconds()-1))
	}
	return worst
}

type receiver struct {
	interval time.Duration
	noise    float64
}

// equip gives the vans a receiver. With sparse fixes they drive rounds, as no fix would show one turning back at a random goal.
func (r receiver) equip(n learningTown) {
	n.Interval, n.Noise = r.interval, r.noise
	for i, v := range n.Vans {
		near, far := i%3, 11-i%4
		if r.interval > 10*time.Second {
			v.Round = []string{fmt.Sprint(near, "_", near), fmt.Sprint(far, "_", near), fmt.Sprint(far, "_", far), fmt.Sprint(near, "_", far)}
		}
	}
}

var receivers = []receiver{{5 * time.Second, 0}, {4 * time.Second, 10}, {15 * time.Second, 5}, {time.Minute, 10}}

func TestTenVansLearnASlowTownWithinHalfAnHour(t *testing.T) {
	for _, r := range receivers {
		t.Run(fmt.Sprintf("every %v to %v m", r.interval, r.noise), func(t *testing.T) {
			n := newLearningTown(t, 10)
			r.equip(n)
			n.Slowdown = everywhere(1.4)
			n.Drive(30 * time.Minute)
			n.wantSlowdown(1.4, 0.04)
		})
	}
}

func TestATownThatTurnsSlowIsLearnedAnew(t *testing.T) {
	n := newLearningTown(t, 10)
	n.driveUnchanged(20 * time.Minute)
	n.Slowdown = everywhere(1.67)
	n.Drive(30 * time.Minute)
	n.wantSlowdown(1.67, 0.04)
}

func TestWaitingAtLightsCounts(t *testing.T) {
	n := newLearningTown(t, 20)
	n.Noise = 5
	n.Wait = func(rng *rand.Rand) float64 { return max(0, 80*rng.Float64()-40) } // half are red, for a mean of 10 s
	n.Drive(40 * time.Minute)
	n.wantSlowdown(2, 0.08)
}

func TestWhereTheMapIsRightTheWeightsStayTheSame(t *testing.T) {
	for _, r := range receivers {
		t.Run(fmt.Sprintf("every %v to %v m", r.interval, r.noise), func(t *testing.T) {
			n := newLearningTown(t, 10)
			r.equip(n)
			if r.noise > 0 { // which can hide a turn back, and the first drives have none to be compared with
				n.Drive(5 * time.Minute)
				n.wantSlowdown(1, 0)
				n.own = n.Map.Car().Weights()
			}
			n.driveUnchanged(20 * time.Minute)
		})
	}
}

func TestAJamIsRoutedRoundWithinFiveMinutesAndForgottenWithinAnHour(t *testing.T) {
	for name, lights := range map[string]float64{"on even roads": 0, "among lights": 6} {
		t.Run(name, func(t *testing.T) {
			n := newLearningTown(t, 24)
			g := n.own.Graph()
			onAvenue := func(e roadindex.Edge) bool {
				return !slices.ContainsFunc(g.NodeIDs(e), func(id string) bool { return !strings.HasPrefix(id, "5_") })
			}
			avenueBlocks := func() (blocks int) {
				route, _ := n.Map.Car().Weights().Route(roadtest.Node(t, g, "5_1"), roadtest.Node(t, g, "5_10"))
				return len(slices.DeleteFunc(route.Edges(), func(e roadindex.Edge) bool { return !onAvenue(e) }))
			}
			n.Noise, n.Wait = lights, func(rng *rand.Rand) float64 { return lights * max(0, 4*rng.Float64()-2) }
			for i, v := range n.Vans[:12] {
				v.Round = []string{fmt.Sprint("5_", i), fmt.Sprint("5_", 11*(i%2)), fmt.Sprint("5_", 11-11*(i%2))}
			}
			n.Drive(20 * time.Minute)
			usual := n.slowdown()

			n.Slowdown = func(e roadindex.Edge) float64 { return map[bool]float64{true: 4, false: 1}[onAvenue(e)] }
			n.Drive(5 * time.Minute)
			if blocks := avenueBlocks(); blocks > 1 {
				t.Errorf("after five minutes the route keeps to %d blocks of the avenue", blocks)
			}
			n.wantSlowdown(usual, 0.08)
			n.Drive(10 * time.Minute)

			n.Slowdown, n.Vans = nil, n.Vans[12:] // and those who would see that it has ended go home
			for _, v := range n.Vans {
				v.Round = []string{"0_0", "3_11", "1_4"}
			}
			n.Drive(time.Hour)
			if blocks := avenueBlocks(); blocks < 8 {
				t.Errorf("an hour after the jam the route keeps to %d blocks of the avenue", blocks)
			}
		})
	}
}

func TestParkedCabsTeachNothing(t *testing.T) {
	for _, noise := range []float64{0, 10} {
		n := newLearningTown(t, 12)
		n.Noise = noise
		for _, minutes := range []time.Duration{3, 15} {
			n.driveUnchanged(3 * time.Minute)
			for _, v := range n.Vans[:8] {
				v.Stands = true
			}
			n.driveUnchanged(minutes * time.Minute)
			for _, v := range n.Vans {
				v.Stands = false
			}
		}
		n.driveUnchanged(3 * time.Minute)
	}
}

// Every van stops for a minute, which at a light would count.
func TestStopsForRidersAndBreaksTeachNothing(t *testing.T) {
	n := newLearningTown(t, 6)
	stand := func(during func(*st.Van)) {
		for _, v := range n.Vans {
			v.Stands = true
		}
		n.driveUnchanged(30 * time.Second)
		for _, v := range n.Vans {
			during(v)
		}
		n.driveUnchanged(30 * time.Second)
		for _, v := range n.Vans {
			v.Stands = false
		}
	}
	for range 4 {
		n.driveUnchanged(time.Minute)
		stand(func(v *st.Van) {
			n.Dispatcher.Put("/v1/vehicles/"+v.ID, st.JSON{"auto_accept": true, "tags": []string{v.ID}}).OK()
			ride := n.Book("0_0", "9_9", st.JSON{"tags": []string{v.ID}, "max_wait_seconds": 900, "max_delay_seconds": 900})
			n.Step(ride.ID, "arrive", "pickup", "dropoff")
		})
		n.driveUnchanged(time.Minute)
		stand(func(v *st.Van) {
			n.Dispatcher.Put("/v1/vehicles/"+v.ID, st.JSON{"online": false}).OK()
			n.Dispatcher.Put("/v1/vehicles/"+v.ID, st.JSON{}).OK()
		})
	}
	n.driveUnchanged(2 * time.Minute)
}

func TestALongStopNearAPickupTeachesNothingThoughTheDriverTellsOfItLate(t *testing.T) {
	n := newLearningTown(t, 6)
	for range 4 {
		n.driveUnchanged(time.Minute)
		var rides []events.Ride
		for _, v := range n.Vans {
			n.Dispatcher.Put("/v1/vehicles/"+v.ID, st.JSON{"auto_accept": true, "tags": []string{v.ID}}).OK()
			rides = append(rides, n.Book("0_0", "9_9", st.JSON{"tags": []string{v.ID}, "max_wait_seconds": 900, "max_delay_seconds": 900}))
		}
		n.driveUnchanged(time.Minute)
		for _, v := range n.Vans {
			v.Stands = true
			rides = append(rides, n.Book("0_0", "9_9", st.JSON{"pickup": n.Place(v), "tags": []string{v.ID}, "max_wait_seconds": 3000, "max_delay_seconds": 3000}))
		}
		n.driveUnchanged(90 * time.Second)
		for _, v := range n.Vans {
			v.Stands = false
		}
		n.driveUnchanged(2 * time.Minute)
		for _, ride := range rides {
			n.Step(ride.ID, "arrive", "pickup", "dropoff")
		}
	}
}

func TestAPhoneThatJumpsAndCoarseFixesTeachNothing(t *testing.T) {
	n := newLearningTown(t, 8)
	rng := rand.New(rand.NewPCG(2, 2))
	anywhere := func() events.Place { return st.At(1100*rng.Float64(), 1100*rng.Float64()) }
	n.Noise = 5
	for _, v := range n.Vans[:2] {
		v.Tamper = func(f *events.Fix) {
			if rng.IntN(6) == 0 {
				f.Place = anywhere()
			}
		}
	}
	for _, v := range n.Vans[2:4] {
		v.Tamper = func(f *events.Fix) {
			if f.Time.Minute()%3 == 0 { // by the cell tower
				f.Place, f.Accuracy = st.At(math.Round(rng.Float64()*2)*100, 500), new(400.0)
			}
		}
	}
	n.Drive(20 * time.Minute)
	n.wantSlowdown(1, 0.01)
	if worst := n.worstEdge(); worst > 0.1 {
		t.Errorf("an edge's time is off by %.0f%%", 100*worst)
	}
}

func TestOneDriverWhoCrawlsTeachesNothingFalse(t *testing.T) {
	for name, round := range map[string][]string{"all over town": nil, "up and down one street": {"4_5", "7_5"}} {
		for _, slowdown := range []float64{1.6, 5} {
			t.Run(fmt.Sprint(name, " ", slowdown), func(t *testing.T) {
				n := newLearningTown(t, 10)
				n.Vans[0].Slowdown, n.Vans[0].Round = slowdown, round
				for range 30 {
					n.Drive(time.Minute)
					if worst := n.worstEdge(); worst > 0.1 {
						t.Fatalf("at %s an edge's time is off by %.0f%%", n.Now().Format(time.TimeOnly), 100*worst)
					}
				}
			})
		}
	}
}

func TestABacklogTeachesItsOwnHour(t *testing.T) {
	n := newLearningTown(t, 10)
	n.Slowdown = everywhere(1.5)
	n.Interval = 10 * time.Second
	n.Advance(20 * time.Minute)
	late := func(f *events.Fix) { f.Time = f.Time.Add(-4*24*time.Hour + 5*time.Hour) } // Thursday at 13:00
	for _, v := range n.Vans {
		v.Tamper = late
	}
	n.Report()
	for _, v := range n.Vans {
		v.Stands, v.Tamper = true, nil
	}
	n.driveUnchanged(time.Minute)
	n.Rest(5 * time.Hour)
	n.Drive(time.Minute)
	n.wantSlowdown(1.5, 0.04)
}

func TestOneDriveSettlesAnEdgeWhereDrivesAgree(t *testing.T) {
	n := newLearningTown(t, 30)
	rng := rand.New(rand.NewPCG(3, 3))
	truth := make([]float32, n.own.Graph().Edges())
	for e := range truth {
		truth[e] = float32(2 * math.Exp(0.35*rng.NormFloat64()))
	}
	n.Interval, n.Slowdown = 2*time.Second, func(e roadindex.Edge) float64 { return float64(truth[e]) }
	n.Drive(15 * time.Minute)
	now, _ := n.Stack.Speeds.Compare()
	var errors []float64
	for e := range truth {
		errors = append(errors, math.Abs(float64(now[e]/truth[e])-1))
	}
	slices.Sort(errors)
	if median := errors[len(errors)/2]; median > 0.05 {
		t.Errorf("the median edge is off by %.1f%%, of some 24%% by the town's factor alone", 100*median)
	}
}

func TestTheNextTrackerGoesOnFromWhatWasLearned(t *testing.T) {
	n := newLearningTown(t, 10)
	n.Slowdown = everywhere(1.5)
	n.Drive(5 * time.Minute)
	n.Restart()
	n.wantSlowdown(1.5, 0.02)
	n.Drive(15 * time.Minute)
	n.wantSlowdown(1.5, 0.02)
	n.Slowdown = everywhere(2.5)
	n.Drive(30 * time.Minute)
	n.wantSlowdown(2.5, 0.05)
}
