package matcher

import (
	"errors"
	"slices"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
)

// watchQueues shows the queues of calls and of positions, until Stop.
func (s *Service) watchQueues() {
	ofPositions := func(sub *nats.Subscription) bool { return sub.Subject == s.config.Region.Positions() }
	positions, calls := s.subs[slices.IndexFunc(s.subs, ofPositions)], slices.DeleteFunc(slices.Clone(s.subs), ofPositions)
	s.unwatch = []func(){
		s.observer.WatchQueue(events.Matcher, "calls", func() (int, int) { return len(s.calls), bus.Dropped(calls...) }),
		s.observer.WatchQueue(events.Matcher, "positions", func() (int, int) { return len(s.positions), bus.Dropped(positions) }),
	}
}

// decide runs the handler of a call, in the call's trace.
func (s *Service) decide(a *answer) {
	before := len(s.state.Journal())
	a.trace = s.observer.StartCall(events.Matcher, a.call)
	a.value, a.err = s.handlers.Answer(a.call)
	s.rides.Decided(a.trace, a.call.Subject, s.state.Journal()[before:])
}

// endTrace ends the span of a call, whose batch was stored unless unstored says why not.
func (a *answer) endTrace(unstored error) {
	if unstored != nil && !a.sure {
		a.trace.End(unstored)
		return
	}
	_, retired := errors.AsType[lookup](a.err)
	if retired || errors.Is(a.err, errLater) || errors.Is(a.err, errFooting) { // it is only put off
		a.trace.End(nil)
		return
	}
	a.trace.End(a.err)
}
