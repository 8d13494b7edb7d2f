package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// retryEvery is how often a job that wants a vehicle is tried on the whole fleet.
const retryEvery = 10 * time.Second

// search offers a job to as many vehicles as it lacks. Toward a ride that fits nowhere, an idle one is sent.
func (s *State) search(j job) {
	if s.now.Before(j.searchFrom()) {
		return
	}
	j.progress().retryAt = s.now.Add(retryEvery)
	for j.vacancies() > 0 {
		if !s.offerToBest(j, s.within(j)) {
			if r, ok := j.(*ride); ok && !r.sentFor {
				s.sendToward(r)
			}
			return
		}
	}
}

// within returns the vehicles that could reach a job in time if they had nothing else to
// do, the nearest first. The next call reuses the list.
func (s *State) within(j job) []cknn.Neighbor {
	anchor, nearer := j.plan(s).Anchor()
	left := min(anchor.Latest.After(nearer)-plan.At(s.now), plan.Instant(roadindex.Unreachable-1))
	if left < 0 {
		return nil
	}
	s.near = s.locator.Nearest(s.near[:0], cknn.Query{To: anchor.Place, Within: roadindex.Millis(left + 1)})
	return s.near
}

// among is within for a few vehicles.
func (s *State) among(j job, vehicles []*vehicle) []cknn.Neighbor {
	request := j.plan(s)
	s.near = s.near[:0]
	for _, v := range vehicles {
		if s.available(v) {
			s.near = append(s.near, cknn.Neighbor{ID: cknn.ID(v.number), Time: request.Reach(s.firm(v).Start().From)})
		}
	}
	slices.SortFunc(s.near, func(a, b cknn.Neighbor) int { return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.ID, b.ID)) })
	return s.near
}

// offerToBest offers a job to the vehicle to which it adds the least cost, if it fits any.
func (s *State) offerToBest(j job, near []cknn.Neighbor) bool {
	best, where := s.bestFor(j, near)
	if best != nil {
		s.offer(j, best, where)
	}
	return best != nil
}

// bestFor returns the vehicle to which a job adds the least cost, or nil if it fits none.
// Of equals that is the nearer, and then the one that joined the fleet first.
func (s *State) bestFor(j job, near []cknn.Neighbor) (*vehicle, plan.Insertion) {
	request, now := j.plan(s), plan.At(s.now)
	var best *vehicle
	where := plan.Insertion{Cost: plan.Unbounded}
	for _, n := range near {
		if !s.planner.CanBeat(request, now.After(n.Time), where.Cost) {
			break
		}
		if v := s.fleet[n.ID]; s.mayAsk(j, v) {
			if at, ok := s.planner.Best(s.held(v), request, where.Cost); ok {
				best, where = v, at
			}
		}
	}
	return best, where
}
