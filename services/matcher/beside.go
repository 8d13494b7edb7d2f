package matcher

import (
	"errors"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/dispatch"
	"github.com/hailway/hailway/services/matcher/internal/improve"
)

// errLater is the error of a call that is answered once something that runs beside the others has finished.
var errLater = errors.New("answered later")

// beside runs work on a goroutine of its own, and what that returns on the one that takes the calls.
func (s *Service) beside(work func() (finish func())) {
	s.running.Go(func() {
		select {
		case s.finished <- work():
		case <-s.ctx.Done():
		}
	})
}

// rethink starts a search for better plans, if one is due and none is running. It reports
// whether it has, and then calls done once the result is stored.
func (s *Service) rethink(done func(error)) bool {
	if s.rethinking {
		return false
	}
	t := s.state.Rethink()
	if t == nil {
		return false
	}
	s.rethinking = true
	s.beside(func() func() {
		result := improve.Solve(s.ctx, &t.Problem)
		return func() { s.adopt(t, result, done) }
	})
	return true
}

// adoptAtOnce is how many changes, and transfers, are made before the calls get their turn again.
const adoptAtOnce = 32

func (s *Service) adopt(t *dispatch.Rethink, result improve.Result, done func(error)) {
	var rest improve.Result
	if s.config.Clock == nil {
		changes, transfers := min(adoptAtOnce, len(result.Changes)), min(adoptAtOnce, len(result.Transfers))
		result.Changes, rest.Changes = result.Changes[:changes], result.Changes[changes:]
		result.Transfers, rest.Transfers = result.Transfers[:transfers], result.Transfers[transfers:]
	}
	err := s.transact(func() {
		s.advance()
		s.state.Adopt(t, result)
	})
	if err == nil && len(rest.Changes)+len(rest.Transfers) > 0 {
		s.beside(func() func() { return func() { s.adopt(t, rest, done) } })
		return
	}
	s.rethinking = false
	done(err)
}

// simulatedTick is answered when its search is over, so that in a simulation a search takes no time.
func (s *Service) simulatedTick(events.Caller, events.Empty) (events.Empty, error) {
	s.state.Tick()
	call := s.current
	if s.rethink(func(err error) { bus.Reply(s.config.Conn, s.config.Region, call, events.Empty{}, err) }) {
		return events.Empty{}, errLater
	}
	return events.Empty{}, nil
}

// footing is the map for walking, which is prepared when a rider first offers to walk.
type footing struct {
	started bool
	weights *roadindex.Weights
	err     error
	calls   []*nats.Msg // that wait for it
}

// onFoot returns the times on foot. While they are prepared, bookings that need them are put off, and others go on.
func (s *Service) onFoot() (*roadindex.Weights, error) {
	f := &s.foot
	if s.config.Clock != nil { // a simulation can wait, and must keep its order
		return locate.Weights(s.config.Map, events.Foot)
	}
	if f.weights != nil || f.err != nil {
		return f.weights, f.err
	}
	if !f.started {
		f.started = true
		s.beside(func() func() {
			w, err := locate.Weights(s.config.Map, events.Foot)
			return func() {
				calls := f.calls
				*f = footing{weights: w, err: err}
				for _, call := range calls {
					s.answerBatch(call)
				}
			}
		})
	}
	return nil, errFooting
}

var errFooting = errors.New("the map for walking is being prepared")
