package matcher

import (
	"errors"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
)

// maxBatch bounds how many calls share an append, and so how long the first of them waits.
const maxBatch = 256

// call is a message on its way to being answered.
type call struct {
	msg *nats.Msg
	// resume stands in for the handler, for a call that was put off and now has what it needs.
	resume func() (any, error)

	value any
	err   error
	sure  bool // the answer owes nothing to events that have yet to be stored
	trace telemetry.Call
	// putOff is set by a handler that cannot answer without holding up other calls. It
	// runs in place of the answer once the batch is stored, and must see to one.
	putOff func()
}

// again returns a call that was put off, to be decided anew.
func (c *call) again(resume func() (any, error)) *call { return &call{msg: c.msg, resume: resume} }

// answerBatch answers a call, and those that are waiting behind it.
func (s *Service) answerBatch(first *nats.Msg) {
	batch := []*call{{msg: first}}
	for len(batch) < maxBatch && len(s.calls) > 0 {
		batch = append(batch, &call{msg: <-s.calls})
	}
	s.pace(len(batch))
	s.answer(batch...)
}

// answer decides some calls one after another, stores their events together, and only then replies.
func (s *Service) answer(batch ...*call) {
	if err := s.catchUpWithTraffic(); err != nil {
		for i := 0; i < len(batch) && s.leads(); i++ {
			s.reply(batch[i].msg, nil, err)
		}
		return
	}
	unstored := s.transact(func() {
		for _, c := range batch {
			s.advance()
			s.decide(c)
		}
	})
	for _, c := range batch {
		if unstored != nil && !c.sure {
			c.err, c.putOff = events.Unavailable("the matcher cannot write its log: %v", unstored), nil
		}
		c.trace.End(c.err)
		switch {
		case errors.Is(unstored, errDeposed): // its successor answers
		case c.putOff != nil:
			c.putOff()
		default:
			s.reply(c.msg, c.value, c.err)
		}
	}
}

// decide runs the handler of a call, in the call's trace.
func (s *Service) decide(c *call) {
	before := len(s.core.Journal())
	s.current, c.trace = c, s.observer.StartCall(events.Matcher, c.msg)
	if c.resume != nil {
		c.value, c.err = c.resume()
	} else {
		c.value, c.err = s.handlers.Answer(c.msg)
	}
	c.sure = len(s.core.Journal()) == 0
	s.rides.Decided(c.trace, c.msg.Subject, s.core.Journal()[before:])
}

func (s *Service) reply(msg *nats.Msg, value any, err error) {
	bus.Reply(s.config.Conn, s.config.Region, msg, value, err)
}
