package matcher

import (
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/dispatch"
	"github.com/hailway/hailway/services/matcher/internal/improve"
)

// adoptAtOnce is how many changes, and transfers, are made before the calls get their turn again.
const adoptAtOnce = 32

// reoptimize starts a search for better plans, if one is due and none is running, and calls
// done once its result is stored; or else at once.
func (s *Service) reoptimize(done func(error)) {
	var search *dispatch.Reoptimization
	if !s.reoptimizing {
		search = s.core.Reoptimize()
	}
	if search == nil {
		done(nil)
		return
	}
	s.reoptimizing = true
	s.inBackground(func() func() {
		result := improve.Solve(s.ctx, &search.Problem)
		return func() { s.adopt(search, result, done) }
	})
}

func (s *Service) adopt(search *dispatch.Reoptimization, result improve.Result, done func(error)) {
	var rest improve.Result
	if s.config.Clock == nil {
		changes, transfers := min(adoptAtOnce, len(result.Changes)), min(adoptAtOnce, len(result.Transfers))
		result.Changes, rest.Changes = result.Changes[:changes], result.Changes[changes:]
		result.Transfers, rest.Transfers = result.Transfers[:transfers], result.Transfers[transfers:]
	}
	err := s.transact(func() {
		s.advance()
		s.core.Adopt(search, result)
	})
	if err == nil && len(rest.Changes)+len(rest.Transfers) > 0 {
		s.inBackground(func() func() { return func() { s.adopt(search, rest, done) } })
		return
	}
	s.reoptimizing = false
	done(err)
}

// simulatedTick is answered when its search is over, so that in a simulation a search takes no time.
func (s *Service) simulatedTick(events.Caller, events.Empty) (events.Empty, error) {
	s.tick()
	c := s.current
	c.putOff = func() { s.reoptimize(func(err error) { s.reply(c.msg, events.Empty{}, err) }) }
	return events.Empty{}, nil
}
