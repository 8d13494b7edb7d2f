package matcher

import (
	"errors"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/telemetry"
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
				s.state.Tick()
			})
			s.rethink(func(error) {})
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

type answer struct {
	call  *nats.Msg
	value any
	err   error
	sure  bool // it owes nothing to events that have yet to be stored
	trace telemetry.Call
}

// answerBatch answers a call, and those that are waiting behind it.
func (s *Service) answerBatch(first *nats.Msg) {
	batch := []answer{{call: first}}
	for len(batch) < maxBatch && len(s.calls) > 0 {
		batch = append(batch, answer{call: <-s.calls})
	}
	s.pace(len(batch))
	if err := s.catchUpWithTraffic(); err != nil {
		for i := 0; i < len(batch) && s.leads(); i++ {
			bus.Reply(s.config.Conn, s.config.Region, batch[i].call, nil, err)
		}
		return
	}
	err := s.transact(func() {
		for i := range batch {
			s.advance()
			s.current = batch[i].call
			s.decide(&batch[i])
			batch[i].sure = len(s.state.Journal()) == 0
		}
	})
	for _, a := range batch {
		a.endTrace(err)
		_, retired := errors.AsType[lookup](a.err)
		switch {
		case errors.Is(err, errDeposed), errors.Is(a.err, errLater):
		case errors.Is(a.err, errFooting):
			s.foot.calls = append(s.foot.calls, a.call)
		case err != nil && !a.sure:
			bus.Reply(s.config.Conn, s.config.Region, a.call, nil, events.Unavailable("the matcher cannot write its log: %v", err))
		case retired && len(s.lookups) == lookupQueue:
			bus.Reply(s.config.Conn, s.config.Region, a.call, nil, events.Unavailable("too many calls are waiting for the archive"))
		case retired:
			s.lookups <- a
		default:
			bus.Reply(s.config.Conn, s.config.Region, a.call, a.value, a.err)
		}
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
	s.state.Advance(s.now(), s.config.Map.Car().Weights())
	for range len(s.positions) {
		s.move(<-s.positions)
	}
	s.state.Observe()
}

func (s *Service) move(msg *nats.Msg) {
	var positions events.Fixes
	if err := bus.Decode(msg.Data, &positions); err != nil {
		s.config.Logger.Warn("positions cannot be read", "error", err)
		return
	}
	s.state.Move(positions.Fixes)
}

// notify sends each vehicle its offers, and its last state.
func (s *Service) notify(stored []events.Event) {
	traces := s.rides.Stored(stored, s.now())
	last := map[string]*events.Vehicle{}
	for _, e := range stored {
		if e.Vehicle != nil {
			last[e.Vehicle.ID] = e.Vehicle
		}
	}
	for _, e := range stored {
		if e.Vehicle != nil && last[e.Vehicle.ID] == e.Vehicle {
			s.publish(s.config.Region.Plans(e.Vehicle.ID), nil, e.Vehicle)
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
