// Package airnats carries the road broadcast of package air over NATS. Each packet has a
// subject of its own, and a [Channel] subscribes to just those that its client is tuned to,
// so the broker sends it no others. It never publishes.
//
// docs/broadcast.md says what a broker can learn from the subscriptions.
package airnats

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/air"
)

const (
	// backlog is how many packets may wait while the client computes. Any more are lost, and
	// come again in the next round.
	backlog = 1024
	// maxGaps is how many packets of a section of streets are subscribed to one by one. For
	// more, the whole section is heard again.
	maxGaps = 8
)

// Subject returns where the packets of a topic are published. air.Any is a wildcard.
func Subject(region events.Region, t air.Topic) string {
	token := func(n int) string {
		if n == air.Any {
			return "*"
		}
		return strconv.Itoa(n)
	}
	return region.Air(t.Kind.String(), token(t.Region), token(t.Part))
}

// Channel is an air.Channel on a NATS connection, for one client at a time. Any number of
// channels may share a connection. Between routes it holds no subscription, and so needs no closing.
type Channel struct {
	conn     *nats.Conn
	region   events.Region
	subs     map[air.Topic]*nats.Subscription
	packets  chan *nats.Msg
	closed   chan nats.Status // while it is tuned in
	received atomic.Int64
}

// NewChannel returns a channel for the broadcast of a region, tuned to nothing.
func NewChannel(conn *nats.Conn, region events.Region) *Channel {
	return &Channel{conn: conn, region: region, subs: map[air.Topic]*nats.Subscription{}, packets: make(chan *nats.Msg, backlog)}
}

// Received returns how many packets the client has taken so far. Any goroutine may call it.
func (c *Channel) Received() int { return int(c.received.Load()) }

// Tune is that of air.Channel. It does not wait for the broker.
func (c *Channel) Tune(topics []air.Topic) error {
	if len(topics) > 0 && c.closed == nil {
		c.closed = c.conn.StatusChanged(nats.CLOSED)
	}
	wanted := coarsen(topics)
	for t := range wanted {
		if c.subs[t] != nil {
			continue
		}
		sub, err := c.conn.ChanSubscribe(Subject(c.region, t), c.packets)
		if err != nil {
			return fmt.Errorf("tuning in: %w", err)
		}
		c.subs[t] = sub
	}
	for t, sub := range c.subs {
		if !wanted[t] {
			_ = sub.Unsubscribe() // it fails only if the subscription has ended already
			delete(c.subs, t)
		}
	}
	if len(topics) == 0 && c.closed != nil {
		c.conn.RemoveStatusListener(c.closed)
		c.closed, c.packets = nil, make(chan *nats.Msg, backlog) // what is left may be old by the next route
	}
	return nil
}

// coarsen returns the topics to subscribe to, which are never many.
func coarsen(topics []air.Topic) map[air.Topic]bool {
	section := func(t air.Topic) air.Topic { return air.Topic{Kind: t.Kind, Region: t.Region, Part: air.Any} }
	gaps := map[air.Topic]int{}
	for _, t := range topics {
		if t.Kind == air.Roads || t.Kind == air.Local {
			gaps[section(t)]++
		}
	}
	wanted := map[air.Topic]bool{}
	for _, t := range topics {
		if gaps[section(t)] > maxGaps {
			t = section(t)
		}
		wanted[t] = true
	}
	return wanted
}

// Receive is that of air.Channel. It waits through a reconnection, and fails once the
// connection is closed for good.
func (c *Channel) Receive(ctx context.Context) (air.Topic, []byte, error) {
	for ctx.Err() == nil {
		select {
		case msg := <-c.packets:
			if topic, ok := topicOf(msg.Subject); ok {
				c.received.Add(1)
				return topic, msg.Data, nil
			}
		case <-c.closed:
			return air.Topic{}, nil, errors.Join(nats.ErrConnectionClosed, c.conn.LastError())
		case <-ctx.Done():
		}
	}
	return air.Topic{}, nil, ctx.Err()
}

// topicOf undoes Subject, so that a damaged packet is known by where it came.
func topicOf(subject string) (air.Topic, bool) {
	tokens := strings.Split(subject, ".")
	tokens = tokens[len(tokens)-3:]
	region, badRegion := strconv.ParseUint(tokens[1], 10, 8)
	part, badPart := strconv.ParseUint(tokens[2], 10, 24)
	for kind := range air.Local + 1 {
		if kind.String() == tokens[0] {
			return air.Topic{Kind: kind, Region: int(region), Part: int(part)}, badRegion == nil && badPart == nil
		}
	}
	return air.Topic{}, false
}
