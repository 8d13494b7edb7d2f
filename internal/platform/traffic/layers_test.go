package traffic

import (
	"context"
	"fmt"
	"log/slog"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// rig is a keeper with a clock of its own, which starts on Monday at 08:00.
type rig struct {
	*Keeper
	t     *testing.T
	index *roadindex.Index
	now   atomic.Int64
}

func startRig(t *testing.T, index *roadindex.Index, file, zone string) *rig {
	t.Helper()
	logger := slog.New(slog.DiscardHandler)
	server := must(bus.StartServer(bus.ServerConfig{Dir: t.TempDir(), Logger: logger}))
	t.Cleanup(server.Close)
	r := &rig{t: t, index: index}
	r.now.Store(monday.Add(8 * time.Hour).UnixNano())
	config := Config{
		Conn: must(server.Connect("test")), Region: events.DefaultRegion, Index: index,
		Zone: must(time.LoadLocation(zone)), Clock: r.in(0), Logger: logger,
	}
	if file != "" {
		config.Baseline = baseline(t, index.Graph(), file)
	}
	r.Keeper = must(Start(t.Context(), config))
	t.Cleanup(r.Stop)
	return r
}

func (r *rig) in(d time.Duration) func() time.Time {
	return func() time.Time { return time.Unix(0, r.now.Load()).Add(d) }
}

func (r *rig) after(d time.Duration) *roadindex.Weights { return r.At(r.in(d)()) }

func (r *rig) wait(d time.Duration) {
	r.now.Add(int64(d))
	must(0, r.CatchUp(r.t.Context()))
}

// report gives the first block a time, for a while or with 0 for good.
func (r *rig) report(name string, seconds float64, lasts time.Duration) {
	report := events.TrafficReport{Edges: []events.TrafficEdge{{From: "0_0", To: "1_0", Seconds: &seconds}}}
	if lasts > 0 {
		report.ExpiresInSeconds = new(lasts.Seconds())
	}
	must(r.Put(r.t.Context(), name, report, false))
}

type learnedFunc func(time.Time) []float32

func (f learnedFunc) Factors(at time.Time) []float32 { return f(at) }

func (r *rig) learn(factor float32) {
	r.SetLearned(learnedFunc(func(time.Time) []float32 { return slices.Repeat([]float32{factor}, r.index.Graph().Edges()) }))
}

const rushHours = "from,to,hour,seconds\n0_0,1_0,8,20\n0_0,1_0,9,30\n0_0,1_0,10,closed\n"

func TestEachLayerReplacesTheOneBefore(t *testing.T) {
	r := startRig(t, street(t), rushHours, "UTC")
	wantBlock(t, "the file", r.index.Weights(), 20)
	r.learn(1.5)
	wantBlock(t, "learned", r.index.Weights(), 30)
	wantBlock(t, "learned, next hour", r.after(time.Hour), 45)
	wantBlock(t, "learned, on the map", r.after(3*time.Hour), 15)
	r.report("clear", 5, 0)
	wantBlock(t, "reported", r.index.Weights(), 5)
	wantBlock(t, "the base", r.Base(r.in(0)()), 20)
	must(0, r.Lift(t.Context(), "clear"))
	r.SetLearned(nil)
	wantBlock(t, "wiped", r.index.Weights(), 20)
	wantBlock(t, "wiped, next hour", r.after(time.Hour), 30)
}

func TestOnlyAReportOpensARoadAndLearningClosesNone(t *testing.T) {
	r := startRig(t, street(t), rushHours, "UTC")
	for factor, want := range map[float32]float64{0.1: 2, 0: 20, -1: 20, float32(math.NaN()): 20, float32(math.Inf(1)): 24 * 60 * 60} {
		r.learn(factor)
		wantBlock(t, fmt.Sprint("open, by ", factor), r.index.Weights(), want)
		wantBlock(t, fmt.Sprint("closed, by ", factor), r.after(2*time.Hour), closed)
	}
	r.report("open", 12, 0)
	wantBlock(t, "opened", r.after(2*time.Hour), 12)
}

func TestAReportCountsOnlyForDeparturesBeforeItEnds(t *testing.T) {
	r := startRig(t, street(t), "", "UTC")
	r.report("always", 40, 0)
	r.report("long", 50, 90*time.Minute)
	r.report("short", 60, 10*time.Minute)
	for minutes, want := range map[time.Duration]float64{-90: 60, 9: 60, 10: 50, 89: 50, 90: 40, 9999: 40} {
		wantBlock(t, (minutes * time.Minute).String(), r.after(minutes*time.Minute), want)
	}
	r.wait(10 * time.Minute)
	wantBlock(t, "once one has ended", r.index.Weights(), 50)
}

func TestWithNoChangeTheWeightsAreTheVerySame(t *testing.T) {
	r := startRig(t, street(t), rushHours, "UTC")
	w := r.index.Weights()
	r.learn(1)
	r.report("usual", 20, 0)
	must(0, r.Lift(t.Context(), "usual"))
	r.wait(59 * time.Minute)
	if r.index.Weights() != w || r.after(-time.Minute) != w || r.Reports() != 0 {
		t.Errorf("the weights were replaced, by %d reports", r.Reports())
	}
	if first := r.after(time.Hour); r.after(2*time.Minute) != first {
		t.Error("the next hour's weights were made twice")
	}
}

func TestOnlyReportsAreCounted(t *testing.T) {
	r := startRig(t, street(t), rushHours, "UTC")
	for i, step := range []struct {
		do   func()
		want uint64
	}{
		{func() { r.learn(2) }, 0},
		{func() { r.wait(time.Hour) }, 0},
		{func() { r.report("jam", 99, time.Minute) }, 1},
		{func() { r.learn(3) }, 1},
		{func() { r.wait(time.Minute) }, 2},
	} {
		step.do()
		if got := r.Reports(); got != step.want {
			t.Errorf("after step %d the count is %d, want %d", i, got, step.want)
		}
	}
}

func TestAnHourTakesForceByTheLocalClock(t *testing.T) {
	file := "from,to,hour,seconds\n"
	for hour := range 24 {
		file += fmt.Sprintf("0_0,1_0,%d,%d\n", hour, 100+hour)
	}
	for _, c := range []struct {
		zone, from string
		hours      []float64 // every 30 minutes
	}{
		{"America/New_York", "2030-03-10T06:00:00Z", []float64{1, 1, 3, 3, 4}},
		{"America/New_York", "2030-11-03T05:00:00Z", []float64{1, 1, 1, 1, 2}},
		{"Asia/Kolkata", "2030-01-07T18:00:00Z", []float64{23, 0, 0, 1}},
		{"Asia/Kathmandu", "2030-01-07T00:14:59Z", []float64{5, 6, 6, 7}},
		{"Australia/Lord_Howe", "2030-10-05T15:00:00Z", []float64{1, 2, 3, 3}},
		{"Australia/Lord_Howe", "2030-04-06T14:00:00Z", []float64{1, 1, 1, 2}},
	} {
		r := startRig(t, street(t), file, c.zone)
		from := must(time.Parse(time.RFC3339, c.from))
		r.wait(from.Sub(r.in(0)()))
		for i, hour := range c.hours {
			wantBlock(t, fmt.Sprint(c, " ahead ", i), r.after(time.Duration(i)*30*time.Minute), 100+hour)
		}
		for i, hour := range c.hours {
			wantBlock(t, fmt.Sprint(c, " in force ", i), r.index.Weights(), 100+hour)
			r.wait(30 * time.Minute)
		}
	}
}

func TestTimesOfEveryHourAreDijkstrasOnTheLayers(t *testing.T) {
	roadtest.Seeds(t, 5, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 80)
		var file strings.Builder
		w := NewWriter(&file, g)
		factors := make([]float32, g.Edges())
		for hour := range 24 {
			times := make([]roadindex.Millis, g.Edges())
			for range 1 + rng.IntN(g.Edges()) {
				e := rng.IntN(g.Edges())
				times[e], factors[e] = []roadindex.Millis{4000, 50_000, roadindex.Unreachable}[rng.IntN(3)], 0.5+2*rng.Float32()
			}
			must(0, w.Write(EveryDay, hour, times))
		}
		must(0, w.Flush())
		r := startRig(t, roadtest.Prepare(t, g), file.String(), "UTC")
		r.SetLearned(learnedFunc(func(time.Time) []float32 { return factors }))
		for range 30 {
			r.wait(time.Duration(rng.IntN(40)) * time.Minute)
			at := r.in(time.Duration(rng.IntN(4)) * time.Hour)()
			weights, base := r.At(at), r.Base(at)
			for e, factor := range factors {
				arc := g.EdgeArcs(roadindex.Edge(e))[0]
				want := base.Arc(arc).Seconds()
				if factor > 0 && want != closed {
					want *= float64(factor)
				}
				if got := weights.Arc(arc).Seconds(); math.Abs(got-want) > 0.002 {
					t.Fatalf("edge %d takes %v s, want %v", e, got, want)
				}
			}
			from, to := roadtest.RandomPlace(rng, g), roadtest.RandomPlace(rng, g)
			if got, want := weights.Time(from, to), roadtest.Time(weights, from, to); got != want {
				t.Fatalf("%v to %v takes %d ms, and by Dijkstra %d", from, to, got, want)
			}
		}
	})
}

func TestChangesAtOnceAreAllInForceAtTheEnd(t *testing.T) {
	r := startRig(t, street(t), rushHours, "UTC")
	var running sync.WaitGroup
	for _, step := range []func(i int){
		func(i int) { r.learn(float32(i + 1)) },
		func(i int) { r.report("jam", float64(100+i), 2*time.Hour) },
		func(int) { r.wait(3 * time.Minute) },
		func(i int) { must(r.AtPaced(t.Context(), r.in(time.Duration(i)*time.Hour)())) },
	} {
		running.Go(func() {
			for i := range 20 {
				step(i)
			}
		})
	}
	running.Wait()
	wantBlock(t, "reported", r.index.Weights(), 119)
	must(0, r.Lift(t.Context(), "jam"))
	wantBlock(t, "learned, at 09:00", r.index.Weights(), 30*20)
}

func TestFewOtherHoursAreKept(t *testing.T) {
	r := startRig(t, street(t), "", "UTC")
	r.learn(2)
	for hours := range time.Duration(500) {
		r.after(hours * time.Hour)
	}
	if kept := len(r.departures.entries); kept != cachedDepartures(r.index.Graph()) {
		t.Errorf("%d are kept", kept)
	}
}

func TestPacedJobsTakeAQuarterOfTheTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 39*time.Second)
		defer cancel()
		p, ran := newPacer(), make(chan bool)
		for range 100 {
			go func() { ran <- p.run(ctx, func() { time.Sleep(time.Second) }) }()
		}
		jobs := 0
		for range 100 {
			if <-ran {
				jobs++
			}
		}
		if jobs != 10 {
			t.Errorf("%d jobs of a second ran in 39", jobs)
		}
	})
}
