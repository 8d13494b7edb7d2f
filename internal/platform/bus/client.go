// Package bus is Hailway's plumbing on NATS: calls with typed answers, logs on
// JetStream, and the embedded server.
package bus

import (
	"context"
	"encoding/json"
	"strconv"
	"strings"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
)

// maxWaiting has calls refused quickly while the services are past their capacity.
const maxWaiting = 4096

// Client makes calls to the services of one region. It is safe for concurrent use.
type Client struct {
	conn   *nats.Conn
	region events.Region
	inbox  string
	sub    *nats.Subscription

	mu      sync.Mutex
	last    uint64
	refused int
	waiting map[string]*exchange
}

type exchange struct {
	parts reassembler
	done  chan *nats.Msg
}

// NewClient returns a client, to be closed after use.
func NewClient(conn *nats.Conn, region events.Region) (*Client, error) {
	c := &Client{conn: conn, region: region, inbox: conn.NewInbox() + ".", waiting: map[string]*exchange{}}
	var err error
	c.sub, err = conn.Subscribe(c.inbox+"*", c.receive)
	return c, err
}

// Close stops listening for answers.
func (c *Client) Close() { _ = c.sub.Unsubscribe() }

func (c *Client) receive(msg *nats.Msg) {
	token := strings.TrimPrefix(msg.Subject, c.inbox)
	c.mu.Lock()
	defer c.mu.Unlock()
	x := c.waiting[token]
	if x == nil {
		return
	}
	if data, parts := x.parts.add(msg.Header, msg.Data); parts > 0 {
		msg.Data = data
		delete(c.waiting, token)
		x.done <- msg
	}
}

func (c *Client) forget(token string) {
	c.mu.Lock()
	defer c.mu.Unlock()
	delete(c.waiting, token)
}

// Pending is a call that has been sent. It must be waited for.
type Pending[A any] struct {
	client  *Client
	service string
	token   string
	done    chan *nats.Msg
	err     error
}

// Send sends a call without waiting. The matcher takes the calls of one client in the order sent.
func Send[Q, A any](c *Client, call events.Call[Q, A], caller events.Caller, request Q) Pending[A] {
	return send(c, call, caller, request, nil)
}

func send[Q, A any](c *Client, call events.Call[Q, A], caller events.Caller, request Q, header nats.Header) Pending[A] {
	data, err := Encode(request)
	if err != nil {
		return Pending[A]{err: events.Invalid("%v", err)}
	}
	if len(data) > partBytes {
		return Pending[A]{err: events.CodeTooManyItems.Errorf("the request takes %d bytes, and at most %d reach the %s", len(data), partBytes, call.Service)}
	}
	if c.conn.IsReconnecting() { // it would be sent once its caller has given up
		return Pending[A]{err: events.Unavailable("the %s cannot be reached: NATS is away", call.Service)}
	}
	p := Pending[A]{client: c, service: call.Service, done: make(chan *nats.Msg, 1)}
	c.mu.Lock()
	if len(c.waiting) >= maxWaiting {
		c.refused++
		c.mu.Unlock()
		return Pending[A]{err: events.Unavailable("%d calls are waiting for an answer, which is the most; try again shortly", maxWaiting)}
	}
	c.last++
	p.token = strconv.FormatUint(c.last, 36)
	c.waiting[p.token] = &exchange{done: p.done}
	c.mu.Unlock()
	if err := c.conn.PublishMsg(&nats.Msg{Subject: call.Subject(c.region, caller), Reply: c.inbox + p.token, Header: header, Data: data}); err != nil {
		c.forget(p.token)
		p.err = events.Unavailable("the %s cannot be reached: %v", call.Service, err)
	}
	return p
}

// Wait returns the answer. Any error is an *events.Error.
func (p Pending[A]) Wait(ctx context.Context) (answer A, err error) {
	data, err := p.Bytes(ctx)
	if err == nil {
		if err = Decode(data, &answer); err != nil {
			err = events.CodeBadGateway.Errorf("the answer of the %s: %v", p.service, err)
		}
	}
	return answer, err
}

// Done is Wait for a caller that only needs to know whether the call worked.
func (p Pending[A]) Done(ctx context.Context) error {
	_, err := p.Bytes(ctx)
	return err
}

// Bytes is Wait that leaves the answer unread.
func (p Pending[A]) Bytes(ctx context.Context) ([]byte, error) {
	if p.err != nil {
		return nil, p.err
	}
	select {
	case <-ctx.Done():
		p.client.forget(p.token)
		return nil, events.Unavailable("the %s did not answer in time", p.service)
	case msg := <-p.done:
		if len(msg.Data) == 0 && msg.Header.Get("Status") == "503" {
			return nil, events.Unavailable("no %s is running in region %s", p.service, p.client.region)
		}
		var body errorBody
		if msg.Header.Get(events.ErrorHeader) != "" && json.Unmarshal(msg.Data, &body) == nil && body.Error != nil {
			return nil, events.AsError(body.Error) // an older service sends no code
		}
		return msg.Data, nil
	}
}

// Ask sends a call, in the trace of ctx, and waits for its answer.
func Ask[Q, A any](ctx context.Context, c *Client, call events.Call[Q, A], caller events.Caller, request Q) (A, error) {
	return send(c, call, caller, request, telemetry.Header(ctx)).Wait(ctx)
}
