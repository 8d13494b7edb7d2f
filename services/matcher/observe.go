package matcher

import (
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
