package plan_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// town makes up requests at the junctions of a grid with uneven, one-sided times.
type town struct {
	w    *roadindex.Weights
	rng  *rand.Rand
	made int
}

func newTown(t *testing.T, rng *rand.Rand) *town {
	t.Helper()
	index := roadtest.Prepare(t, roadtest.Grid(t, 9, 9))
	return &town{w: index.SetTraffic(roadtest.RandomTraffic(t, rng, index.Graph(), 60)), rng: rng}
}

func (w *town) place() roadindex.Place {
	return w.w.Graph().JunctionPlace(roadindex.Junction(w.rng.IntN(w.w.Graph().Junctions())))
}

func (w *town) stops(n int, like plan.Stop) (stops []*plan.Stop) {
	for range n {
		stops = append(stops, &plan.Stop{Place: w.place(), Earliest: like.Earliest, Latest: like.Latest, Dwell: like.Dwell})
	}
	return stops
}

// request returns a ride, perhaps with a choice of stops, or an errand; and the stops that it may begin and end with.
func (w *town) request() (r *plan.Request, firsts, lasts []*plan.Stop) {
	w.made++
	id, rng := fmt.Sprint(w.made), w.rng
	dwell := roadindex.Millis(5000 * rng.IntN(2))
	if rng.IntN(4) == 0 {
		lasts = w.stops(1+rng.IntN(20), plan.Stop{Latest: plan.Instant(rng.IntN(600_000)), Dwell: dwell})
		return plan.NewErrand(w.w, id, lasts), []*plan.Stop{nil}, lasts
	}
	start := plan.Instant(100_000 * max(0, rng.IntN(6)-3))
	firsts = w.stops(1+max(0, rng.IntN(5)-2), plan.Stop{Earliest: start, Latest: start + 300_000, Dwell: dwell})
	lasts = w.stops(1+max(0, rng.IntN(5)-2), plan.Stop{Latest: start + 600_000, Dwell: dwell})
	party := plan.Party{Seats: 1 + rng.IntN(2), Private: rng.IntN(8) == 0, Due: start}
	return plan.NewRide(w.w, id, party, firsts, lasts), firsts, lasts
}

func (w *town) start() plan.Start {
	start := plan.Start{From: new(roadindex.Origin), Seats: 2 + w.rng.IntN(3)}
	start.From.Set(w.w, w.place())
	if w.rng.IntN(3) == 0 {
		start.Home, start.HomeBy = &plan.Stop{Place: w.place()}, 500_000
		plan.NewErrand(w.w, "home", []*plan.Stop{start.Home})
	}
	return start
}

// cheapestByTrial returns what the cheapest of all ways to add a request adds.
func cheapestByTrial(policy *plan.Policy, p *plan.Plan, firsts, lasts []*plan.Stop) plan.Cost {
	best := plan.Unbounded
	var trial plan.Plan
	for _, first := range firsts {
		for _, last := range lasts {
			for j := range p.Len() + 1 {
				for i := range j + 1 {
					stops := slices.Insert(p.Stops(), j, last)
					if first != nil {
						stops = slices.Insert(stops, i, first)
					}
					trial.Set(p.Start(), stops)
					if !trial.Blocked() && trial.NoWorseThan(p) {
						best = min(best, policy.Cost(&trial)-policy.Cost(p))
					}
				}
			}
		}
	}
	return best
}

func TestTheBestInsertionIsTheCheapestThatKeepsEveryPromise(t *testing.T) {
	inserted := 0
	roadtest.Seeds(t, 150, func(t *testing.T, rng *rand.Rand) {
		w := newTown(t, rng)
		planner := plan.Planner{Policy: plan.Policy{Crowding: float64(rng.IntN(2)) / 600_000, Tightness: 0.7 * float64(rng.IntN(2))}}
		var p plan.Plan
		p.Set(w.start(), nil)
		if p.Blocked() {
			return
		}
		for range 10 {
			r, firsts, lasts := w.request()
			want := cheapestByTrial(&planner.Policy, &p, firsts, lasts)
			in, ok := planner.Best(&p, r, plan.Unbounded)
			if !ok && want == plan.Unbounded {
				continue
			}
			before := planner.Cost(&p)
			if !ok || in.Cost != want {
				t.Fatalf("request %s: got %v, %v; by trial %v", r.ID, in.Cost, ok, want)
			}
			p.Insert(in)
			if planner.Cost(&p)-before != want {
				t.Fatalf("request %s was to add %v, and adds %v", r.ID, want, planner.Cost(&p)-before)
			}
			inserted++
		}
	})
	if inserted < 500 {
		t.Errorf("only %d requests fitted, which tests little", inserted)
	}
}

func TestRemovingARequestLeavesThePlanOfTheOthers(t *testing.T) {
	roadtest.Seeds(t, 50, func(t *testing.T, rng *rand.Rand) {
		w := newTown(t, rng)
		var planner plan.Planner
		var p, want plan.Plan
		p.Set(w.start(), nil)
		gone := map[*plan.Request]bool{}
		for range 10 {
			r, _, _ := w.request()
			if in, ok := planner.Best(&p, r, plan.Unbounded); ok {
				p.Insert(in)
				gone[r] = rng.IntN(2) == 0
			}
		}
		want.Set(p.Start(), slices.DeleteFunc(p.Stops(), func(s *plan.Stop) bool { return gone[s.Request] }))
		p.Remove(func(r *plan.Request) bool { return gone[r] })
		if !slices.Equal(p.Stops(), want.Stops()) || planner.Cost(&p) != planner.Cost(&want) {
			t.Fatalf("it costs %v, and should %v", planner.Cost(&p), planner.Cost(&want))
		}
	})
}
