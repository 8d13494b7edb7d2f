package plan_test

import (
	"fmt"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// street is 40 junctions in a row, 10 s apart.
type street struct {
	t     *testing.T
	index *roadindex.Index
}

func newStreet(t *testing.T) street { return street{t, roadtest.Prepare(t, roadtest.Grid(t, 40, 1))} }

func (s street) at(x int) roadindex.Place {
	return roadtest.Node(s.t, s.index.Graph(), fmt.Sprintf("%d_0", x))
}

func (s street) cab(x int) *plan.Plan {
	start := plan.Start{From: new(roadindex.Origin), Seats: 4}
	start.From.Set(s.index.Weights(), s.at(x))
	p := new(plan.Plan)
	p.Set(start, nil)
	return p
}

func (s street) ride(from, to int, pickupBy, dropoffBy plan.Instant) *plan.Request {
	pickup, dropoff := &plan.Stop{Place: s.at(from), Promise: pickupBy}, &plan.Stop{Place: s.at(to), Promise: dropoffBy}
	return plan.NewRide("ride", nil, plan.Party{Seats: 1}, []*plan.Stop{pickup}, []*plan.Stop{dropoff}).Under(s.index.Weights())
}

func TestAPlanKeepsADeadlineThatIsItsMarginBeforeThePromise(t *testing.T) {
	s := newStreet(t)
	p := s.cab(0)
	start := p.Start()
	start.Margin = plan.NewMargin(func(ahead roadindex.Millis) roadindex.Millis { return ahead / 4 })
	p.Restart(start)
	var planner plan.Planner
	if tight := s.ride(20, 21, 249_000, 600_000); planner.Fits(p, tight) || p.Refusal(tight) != plan.MaxWait {
		t.Error("a pickup 200 s ahead is planned with less than 50 s to spare")
	}
	in, ok := planner.Best(p, s.ride(20, 21, 251_000, 600_000), plan.Unbounded)
	if pickup, _ := in.Times(); !ok || pickup != 200_000 || in.First.Promise != 251_000 {
		t.Errorf("with 51 s to spare: %v, at %v", ok, pickup)
	}
	const hour = 3_600_000
	if far, further := start.Margin.Deadline(hour, 0), start.Margin.Deadline(2*hour, 0); hour-far != 2*hour-further || start.Margin.Deadline(0, 5000) != 0 {
		t.Error("the margin grows for ever, or is not nothing once the promise has passed")
	}
}

func TestTheSameStopsAreTimedAgainUnderNewWeights(t *testing.T) {
	s := newStreet(t)
	p := s.cab(0)
	in, _ := new(plan.Planner).Best(p, s.ride(2, 5, 60_000, 90_000), plan.Unbounded)
	p.Insert(in)
	jam := s.index.Graph().NewReport()
	_ = jam.SetTime("3_0", "4_0", 60_000)
	w := s.index.SetTraffic(jam)
	if times := p.TimesUnder(nil, w, s.at(0)); times[0] != 20_000 || times[1] != 100_000 {
		t.Errorf("the times would be %v", times)
	}
	slow := s.cab(0)
	slow.Set(slow.Start(), []*plan.Waypoint{p.Stop(0).Under(w), p.Stop(1).Under(w)})
	if at, _ := slow.Time(1); at != 100_000 || slow.NoLaterThan(p) || !slow.NoLaterThan(slow) {
		t.Errorf("the drop-off is at %v, and must count as late", at)
	}
}

func TestAStopWeeksAheadCanBeReached(t *testing.T) {
	const ahead = 40 * 24 * 3_600_000
	s := newStreet(t)
	p := s.cab(0)
	pickup, dropoff := &plan.Stop{Place: s.at(2), Earliest: ahead, Promise: ahead}, &plan.Stop{Place: s.at(3), Promise: ahead + 10_000}
	in, ok := new(plan.Planner).Best(p, plan.NewRide("ride", nil, plan.Party{Seats: 4}, []*plan.Stop{pickup}, []*plan.Stop{dropoff}).Under(s.index.Weights()), plan.Unbounded)
	p.Insert(in)
	if at, reachable := p.Time(1); !ok || !reachable || p.Blocked() || at != ahead+10_000 || p.FirstRoom() != 0 {
		t.Errorf("the drop-off is at %v, and reachable: %v", at, reachable)
	}
}

func TestAPlanThatEndsNearTheDemandIsCheaper(t *testing.T) {
	s := newStreet(t)
	planner := plan.Planner{Policy: plan.Policy{Ahead: 1, Outlook: plan.NewOutlook(s.index.Weights(), []roadindex.Place{s.at(30), s.at(34)})}}
	toward, _ := planner.Best(s.cab(20), s.ride(20, 25, 0, 600_000), plan.Unbounded)
	away, _ := planner.Best(s.cab(20), s.ride(20, 15, 0, 600_000), plan.Unbounded)
	if away.Cost-toward.Cost != 100_000 {
		t.Errorf("toward the demand adds %v, and away from it %v", toward.Cost, away.Cost)
	}
	if r := s.ride(20, 25, 60_000, 600_000); !planner.CanBeat(r, 60_000, plan.Unbounded) || planner.CanBeat(r, 60_001, plan.Unbounded) || planner.CanBeat(r, 0, 50_000) {
		t.Error("a vehicle is ruled out that could come, or is not that is too late or too dear")
	}
}
