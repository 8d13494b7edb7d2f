package simulator

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
)

const (
	// window is how many calls are sent before their answers are awaited.
	window    = 1024
	newsQueue = 1 << 18
)

var operator = events.Caller{Role: events.Admin, ID: "simulator"}

// lockstep is the link, over NATS, to services that run on the simulation's clock.
type lockstep struct {
	Services
	client *bus.Client
	sub    *nats.Subscription
	pushed chan *nats.Msg
}

func newLockstep(s Services) (*lockstep, error) {
	l := &lockstep{Services: s, pushed: make(chan *nats.Msg, newsQueue)}
	var err error
	if l.client, err = bus.NewClient(s.Conn, s.Region); err != nil {
		return nil, err
	}
	if l.sub, err = s.Conn.ChanSubscribe(s.Region.Subject("vehicle", "*", "*"), l.pushed); err != nil {
		l.client.Close()
		return nil, err
	}
	return l, nil
}

func (l *lockstep) close() {
	_ = l.sub.Unsubscribe()
	l.client.Close()
}

func (l *lockstep) advance(now time.Time) { l.Clock.set(now) }

// send keeps the order of all messages, and has many under way at a time.
func (l *lockstep) send(ctx context.Context, messages []message) []reply {
	replies := make([]reply, 0, len(messages))
	for part := range slices.Chunk(messages, window) {
		pending := make([]bus.Pending[any], len(part))
		for i, m := range part {
			caller := operator
			if m.vehicle != "" {
				caller = events.Caller{Role: events.Driver, ID: m.vehicle}
			}
			pending[i] = bus.Send(l.client, events.Call[any, any]{Endpoint: m.endpoint}, caller, m.request)
		}
		for _, p := range pending {
			data, err := p.Bytes(ctx)
			replies = append(replies, reply{data, err})
		}
	}
	return replies
}

func (l *lockstep) tick(ctx context.Context) error {
	return bus.Send(l.client, events.Tick, operator, events.Empty{}).Done(ctx)
}

// news has all that the answered calls caused, as the matcher sends that before its answers.
// Of a vehicle's plans it keeps the last, so that it does not matter how calls were batched.
func (l *lockstep) news() (offers []events.Offer, plans []events.Vehicle, err error) {
	if dropped, _ := l.sub.Dropped(); dropped > 0 {
		return nil, nil, errors.New("the simulator has missed offers: the fleet is too large")
	}
	last := map[string]*nats.Msg{}
	for range len(l.pushed) {
		msg := <-l.pushed
		if !strings.HasSuffix(msg.Subject, ".offer") {
			last[msg.Subject] = msg
			continue
		}
		var o events.Offer
		if err := bus.Decode(msg.Data, &o); err != nil {
			return nil, nil, err
		}
		if o.State == events.OfferOpen {
			offers = append(offers, o)
		}
	}
	plans = make([]events.Vehicle, 0, len(last))
	for _, msg := range last {
		plans = append(plans, events.Vehicle{})
		if err := bus.Decode(msg.Data, &plans[len(plans)-1]); err != nil {
			return nil, nil, err
		}
	}
	return offers, plans, nil
}
