package matcher

import (
	"context"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// Traffic keeps the weights of the matcher's map, and makes those of other hours.
type Traffic interface {
	// At returns the weights for a departure at a time, which may take a while unless Has says that they are at hand.
	// AtPaced is for a time that anybody may choose.
	At(time.Time) *roadindex.Weights
	Has(time.Time) bool
	AtPaced(context.Context, time.Time) (*roadindex.Weights, error)
	// Reports returns a number that grows whenever an operator's report changes the weights.
	Reports() uint64
}

// mostDeparting bounds the calls that wait for the weights of their hours.
const mostDeparting = 4096

// afterWeights wraps the handler of a request for a ride. One for an hour whose weights must be made waits for them, and the loop does not.
func afterWeights[Q, A any](s *Service, ride func(Q) events.RideRequest, handle func(events.Caller, Q) (A, error)) func(events.Caller, Q) (A, error) {
	return func(caller events.Caller, q Q) (none A, _ error) {
		at, traffic := ride(q).PickupAt, s.config.Traffic
		if traffic == nil || s.config.Clock != nil || !at.After(s.now()) || traffic.Has(at) { // a simulation can wait, and must keep its order
			return handle(caller, q)
		}
		if s.departing >= mostDeparting {
			return none, events.CodeOverloaded.Errorf("too many rides for later are waiting for the speeds of their hours; try again shortly")
		}
		c := s.current
		c.putOff = func() {
			s.departing++
			s.inBackground(func() func() {
				_, err := traffic.AtPaced(s.ctx, at)
				return func() {
					s.departing--
					if err != nil {
						s.reply(c.msg, nil, err)
						return
					}
					s.answer(c.again(func() (any, error) { return handle(caller, q) }))
				}
			})
		}
		return none, nil
	}
}
