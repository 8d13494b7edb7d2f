package matcher

import (
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
)

func (s *Service) run() {
	defer close(s.lookups)
	var ticks <-chan time.Time
	if s.config.Clock == nil {
		ticks = time.Tick(tickEvery)
	}
	for {
		select {
		case call := <-s.calls:
			s.answerBatch(call)
		case positions := <-s.positions:
			s.move(positions)
		case <-ticks:
			_ = s.transact(func() { // it is logged, and the next tick tries again
				s.advance()
				s.tick()
			})
			s.reoptimize(func(error) {})
		case finish := <-s.finished:
			finish()
		case <-s.ctx.Done():
			for len(s.calls) > 0 {
				s.answerBatch(<-s.calls)
			}
			return
		}
		s.checkpoint()
	}
}

func (s *Service) tick() {
	s.core.Tick()
	s.observer.Margin(s.core.Margin())
}

// inBackground runs work on a goroutine of its own, and what that returns on the loop.
func (s *Service) inBackground(work func() (finish func())) {
	s.running.Go(func() { s.onLoop(work()) })
}

// onLoop hands the loop something to do, and reports whether it has taken that before the service stopped.
func (s *Service) onLoop(f func()) bool {
	select {
	case s.finished <- f:
		return true
	case <-s.ctx.Done():
		return false
	}
}

// transact stores what decide does, and tells the vehicles. If that fails, it is undone.
func (s *Service) transact(decide func()) error {
	if !s.leads() {
		return errDeposed
	}
	stored, err := s.store.transact(decide)
	if err != nil && !s.failing {
		s.config.Logger.Error("the matcher cannot write its log", "error", err)
	}
	s.failing = err != nil || s.failing && len(stored) == 0
	s.notify(stored)
	return err
}

// advance brings the state to the present. Positions that were published before a call
// was sent are in their queue by the time that the call is in its own.
func (s *Service) advance() {
	s.core.Advance(s.now(), s.config.Map.Car().Weights())
	for range len(s.positions) {
		s.move(<-s.positions)
	}
	s.core.Observe()
}

func (s *Service) move(msg *nats.Msg) {
	var positions events.Fixes
	if err := bus.Decode(msg.Data, &positions); err != nil {
		s.config.Logger.Warn("positions cannot be read", "error", err)
		return
	}
	s.core.Move(positions.Fixes)
}

// notify sends each vehicle its offers, and its last state with all the notices that led to it.
func (s *Service) notify(stored []events.Event) {
	traces := s.rides.Stored(stored, s.now())
	last, notices := map[string]*events.Vehicle{}, map[string][]events.Notice{}
	for _, e := range stored {
		if v := e.Vehicle; v != nil {
			last[v.ID], notices[v.ID] = v, append(notices[v.ID], v.Notices...)
		}
	}
	for _, e := range stored {
		if e.Vehicle != nil && last[e.Vehicle.ID] == e.Vehicle {
			told := *e.Vehicle
			told.Notices = notices[told.ID]
			s.publish(s.config.Region.Plans(told.ID), nil, &told)
		}
		if e.Offer != nil {
			s.publish(s.config.Region.Offers(e.Offer.Vehicle), traces[e.Offer], e.Offer)
		}
	}
}

func (s *Service) publish(subject string, header nats.Header, message any) {
	data, err := bus.Encode(message)
	if err == nil {
		err = s.config.Conn.PublishMsg(&nats.Msg{Subject: subject, Header: header, Data: data})
	}
	if err != nil {
		s.config.Logger.Warn("a vehicle was not told", "subject", subject, "error", err)
	}
}
