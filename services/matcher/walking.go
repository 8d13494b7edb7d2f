package matcher

import (
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// walkingIndex is the map for walking, which is prepared when a rider first offers to walk.
type walkingIndex struct {
	preparing, ready bool
	weights          *roadindex.Weights
	err              error   // why there are none
	waiting          []*call // for it to be ready
}

// onFoot returns the times on foot, and has them prepared if they are not.
func (s *Service) onFoot() (*roadindex.Weights, error) {
	if !s.prepareWalking() {
		return nil, events.Unavailable("the map for walking is being prepared")
	}
	return s.walking.weights, s.walking.err
}

// prepareWalking reports whether the index is ready. If not, it is being prepared while other calls go on.
func (s *Service) prepareWalking() (ready bool) {
	x := &s.walking
	switch {
	case x.ready || x.preparing:
	case s.config.Clock != nil: // a simulation can wait, and must keep its order
		x.weights, x.err = locate.Weights(s.config.Map, events.Foot)
		x.ready = true
	default:
		x.preparing = true
		s.inBackground(func() func() {
			w, err := locate.Weights(s.config.Map, events.Foot)
			return func() {
				waiting := x.waiting
				*x = walkingIndex{ready: true, weights: w, err: err}
				s.answer(waiting...)
			}
		})
	}
	return x.ready
}

// afterWalkingIndex wraps the handler of a request for a ride. One whose rider will walk waits for the index.
func afterWalkingIndex[Q, A any](s *Service, ride func(Q) events.RideRequest, handle func(events.Caller, Q) (A, error)) func(events.Caller, Q) (A, error) {
	return func(caller events.Caller, q Q) (none A, _ error) {
		if ride(q).MaxWalkMeters <= 0 || s.prepareWalking() {
			return handle(caller, q)
		}
		c := s.current
		c.putOff = func() {
			s.walking.waiting = append(s.walking.waiting, c.again(func() (any, error) { return handle(caller, q) }))
		}
		return none, nil
	}
}
