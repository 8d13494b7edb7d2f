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
	w     *roadindex.Weights
	rng   *rand.Rand
	made  int
	timed map[*plan.Stop]*plan.Waypoint
}

func newTown(t *testing.T, rng *rand.Rand) *town {
	t.Helper()
	index := roadtest.Prepare(t, roadtest.Grid(t, 9, 9))
	return &town{w: index.SetTraffic(roadtest.RandomTraffic(t, rng, index.Graph(), 60)), rng: rng, timed: map[*plan.Stop]*plan.Waypoint{}}
}

func (w *town) place() roadindex.Place {
	return w.w.Graph().JunctionPlace(roadindex.Junction(w.rng.IntN(w.w.Graph().Junctions())))
}

func (w *town) stops(n int, like plan.Stop) (stops []*plan.Stop) {
	for range n {
		stops = append(stops, &plan.Stop{Place: w.place(), Earliest: like.Earliest, Promise: like.Promise, Dwell: like.Dwell})
	}
	return stops
}

// request returns a ride, perhaps with a choice of stops, or a task; and the stops that it may begin and end with.
func (w *town) request() (r *plan.Request, firsts, lasts []*plan.Stop) {
	w.made++
	id, rng := fmt.Sprint(w.made), w.rng
	dwell, tags := roadindex.Millis(5000*rng.IntN(2)), []string{"ramp"}[:rng.IntN(8)/7]
	if rng.IntN(4) == 0 {
		lasts = w.stops(1+rng.IntN(20), plan.Stop{Promise: plan.Instant(rng.IntN(600_000)), Dwell: dwell})
		return plan.NewTask(id, tags, lasts).Under(w.w), []*plan.Stop{nil}, lasts
	}
	start := plan.Instant(100_000 * max(0, rng.IntN(6)-3))
	firsts = w.stops(1+max(0, rng.IntN(5)-2), plan.Stop{Earliest: start, Promise: start + plan.Instant(30_000+rng.IntN(400_000)), Dwell: dwell})
	lasts = w.stops(1+max(0, rng.IntN(5)-2), plan.Stop{Promise: start + 600_000, Dwell: dwell})
	party := plan.Party{Seats: 1 + rng.IntN(3), Private: rng.IntN(6) == 0, Due: start}
	return plan.NewRide(id, tags, party, firsts, lasts).Under(w.w), firsts, lasts
}

func (w *town) start() plan.Start {
	start := plan.Start{From: new(roadindex.Origin), Seats: 2 + w.rng.IntN(3), Tags: []string{"ramp"}[:w.rng.IntN(2)]}
	start.From.Set(w.w, w.place())
	if w.rng.IntN(3) == 0 {
		start.Destination, start.ArriveBy = (&plan.Stop{Kind: plan.Destination, Place: w.place()}).Under(w.w), 500_000
	}
	if w.rng.IntN(3) == 0 {
		start.Margin = plan.NewMargin(func(ahead roadindex.Millis) roadindex.Millis { return ahead / 5 })
	}
	return start
}

func (w *town) plan(start plan.Start, stops []*plan.Stop) *plan.Plan {
	var timed []*plan.Waypoint
	for _, s := range stops {
		if w.timed[s] == nil {
			w.timed[s] = s.Under(w.w)
		}
		timed = append(timed, w.timed[s])
	}
	p := new(plan.Plan)
	p.Set(start, timed)
	return p
}

// keepsTheRules walks a plan, and shares no code with the planner's checks.
func (w *town) keepsTheRules(p *plan.Plan) bool {
	start, aboard := p.Start(), map[*plan.Job]bool{}
	for i, s := range p.Stops() {
		aboard[s.Job] = s.Kind == plan.Pickup
		seats, parties, private := 0, 0, false
		for j, is := range aboard {
			if is {
				seats, parties, private = seats+j.Seats, parties+1, private || j.Private
			}
		}
		at, reachable := p.Time(i)
		if !reachable || at > start.Margin.Deadline(s.Promise, start.Ready) || seats > start.Seats || private && parties > 1 || len(s.Job.Tags) > len(start.Tags) {
			return false
		}
	}
	if start.Destination == nil {
		return true
	}
	at, reachable := p.Time(p.Len())
	return reachable && at <= start.ArriveBy
}

// cheapestByTrial returns what the cheapest of all ways to add a request adds.
func (w *town) cheapestByTrial(policy *plan.Policy, p *plan.Plan, firsts, lasts []*plan.Stop) plan.Cost {
	best := plan.Unbounded
	for _, first := range firsts {
		for _, last := range lasts {
			for j := range p.Len() + 1 {
				for i := range j + 1 {
					stops := slices.Insert(p.Stops(), j, last)
					if first != nil {
						stops = slices.Insert(stops, i, first)
					}
					if trial := w.plan(p.Start(), stops); w.keepsTheRules(trial) {
						best = min(best, policy.Cost(trial)-policy.Cost(p))
					}
				}
			}
		}
	}
	return best
}

func TestTheBestInsertionIsTheCheapestThatKeepsEveryRule(t *testing.T) {
	inserted, refused := 0, map[plan.Constraint]int{}
	roadtest.Seeds(t, 150, func(t *testing.T, rng *rand.Rand) {
		w := newTown(t, rng)
		planner := plan.Planner{Policy: plan.Policy{Crowding: float64(rng.IntN(2)) / 600_000, Tightness: 0.7 * float64(rng.IntN(2))}}
		p := w.plan(w.start(), nil)
		for i := 0; i < 10 && w.keepsTheRules(p); i++ {
			r, firsts, lasts := w.request()
			want := w.cheapestByTrial(&planner.Policy, p, firsts, lasts)
			in, ok := planner.Best(p, r, plan.Unbounded)
			if ok != (want < plan.Unbounded) || ok && in.Cost != want || planner.Fits(p, r) != ok {
				t.Fatalf("request %s: got %v, %v; by trial %v", r.ID, in.Cost, ok, want)
			}
			if !ok {
				refused[p.Refusal(r)]++
				continue
			}
			before := planner.Cost(p)
			p.Insert(in)
			if planner.Cost(p)-before != want {
				t.Fatalf("request %s was to add %v, and adds %v", r.ID, want, planner.Cost(p)-before)
			}
			inserted++
		}
	})
	if inserted < 500 || len(refused) < 6 {
		t.Errorf("%d requests fitted, and others were refused by %v, which tests little", inserted, refused)
	}
}

func TestRemovingAJobLeavesThePlanOfTheOthers(t *testing.T) {
	roadtest.Seeds(t, 50, func(t *testing.T, rng *rand.Rand) {
		w := newTown(t, rng)
		var planner plan.Planner
		p, gone := w.plan(w.start(), nil), map[*plan.Job]bool{}
		for range 10 {
			r, _, _ := w.request()
			if in, ok := planner.Best(p, r, plan.Unbounded); ok {
				p.Insert(in)
				gone[r.Job] = rng.IntN(2) == 0
			}
		}
		var before plan.Plan
		before.CopyFrom(p)
		want := w.plan(p.Start(), slices.DeleteFunc(p.Stops(), func(s *plan.Stop) bool { return gone[s.Job] }))
		p.Remove(func(j *plan.Job) bool { return gone[j] })
		if !slices.Equal(p.Stops(), want.Stops()) || planner.Cost(p) != planner.Cost(want) || !before.Blocked() && !p.NoLaterThan(&before) && w.keepsTheRules(&before) {
			t.Fatalf("it costs %v, and should %v", planner.Cost(p), planner.Cost(want))
		}
	})
}
