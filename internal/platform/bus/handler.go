package bus

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
)

// Handler answers one call.
type Handler struct {
	events.Endpoint
	alone  bool // it is in no queue group
	answer func(events.Caller, *nats.Msg) (any, error)

	workers, backlog int // if it is pooled
	observer         *telemetry.Observer
}

// Handle returns the handler that answers a call with f.
func Handle[Q, A any](call events.Call[Q, A], f func(events.Caller, Q) (A, error)) Handler {
	return Handler{Endpoint: call.Endpoint, answer: func(caller events.Caller, msg *nats.Msg) (any, error) {
		var request Q
		if err := readRequest(msg, &request); err != nil {
			return nil, events.Invalid("the request cannot be read: %v", err)
		}
		return f(caller, request)
	}}
}

func (h Handler) group() string {
	if h.alone {
		return ""
	}
	return h.Service
}

// errNotLeading leaves a call to another process to answer.
var errNotLeading = errors.New("another process leads")

// Allow returns an error unless the caller is an admin, or has one of the roles.
func Allow(caller events.Caller, roles []events.Role) error {
	if caller.Role == events.Admin || slices.Contains(roles, caller.Role) {
		return nil
	}
	return events.Forbidden("a %s may not do this", caller.Role)
}

// Handlers are all the calls of one service.
type Handlers []Handler

// Answer checks the caller of a message, and runs its handler.
func (hs Handlers) Answer(msg *nats.Msg) (any, error) {
	caller, verb, ok := events.ParseCall(msg.Subject)
	i := slices.IndexFunc(hs, func(h Handler) bool { return h.Verb == verb })
	if !ok || i < 0 {
		return nil, events.NotFound("there is no call %q", verb)
	}
	if err := Allow(caller, hs[i].Roles); err != nil {
		return nil, err
	}
	return hs[i].answer(caller, msg)
}

// Limited returns the handlers with a rate limit, if it is not nil.
func (hs Handlers) Limited(limit func(events.Caller) error) Handlers {
	if limit == nil {
		return hs
	}
	hs = slices.Clone(hs)
	for i, h := range hs {
		hs[i].answer = func(c events.Caller, msg *nats.Msg) (any, error) {
			if err := limit(c); err != nil {
				return nil, err
			}
			return h.answer(c, msg)
		}
	}
	return hs
}

// Anyone matches every caller in a subscription.
var Anyone = events.Caller{Role: "*", ID: "*"}

// Bounds of the queue of each call that Serve answers.
const (
	queueMessages = 65_536
	queueBytes    = 64 << 20
)

// Serve answers calls until stop is called. Each call has its own queue and goroutine, or
// its own pool, so a flood of one holds up no other. Replicas share the work.
func (hs Handlers) Serve(conn *nats.Conn, region events.Region) (stop func(), err error) {
	return hs.Lead(conn, region, nil)
}

// Lead is Serve for a service of which one process at a time answers: while leads says so, if that is not nil.
// Every such process gets every call, so that one which hangs swallows none.
func (hs Handlers) Lead(conn *nats.Conn, region events.Region, leads func() bool) (stop func(), err error) {
	if leads != nil {
		hs = slices.Clone(hs)
		for i, h := range hs {
			hs[i].alone = true
			hs[i].answer = func(c events.Caller, msg *nats.Msg) (any, error) {
				if !leads() {
					return nil, errNotLeading
				}
				return h.answer(c, msg)
			}
		}
	}
	var subs []*nats.Subscription
	unwatch := []func(){hs[0].observer.Running(hs[0].Service)}
	workers := &pools{stopping: make(chan struct{})}
	stop = sync.OnceFunc(func() {
		for _, stop := range unwatch {
			stop()
		}
		drain(subs)
		workers.stop()
	})
	for _, h := range hs {
		take := func(msg *nats.Msg) {
			call := h.observer.StartCall(h.Service, msg)
			answer, err := hs.Answer(msg)
			call.End(err)
			Reply(conn, region, msg, answer, err)
		}
		pool := &poolQueue{}
		if h.workers > 0 {
			take = workers.start(conn, region, h, pool, take)
		}
		sub, err := conn.QueueSubscribe(h.Subject(region, Anyone), h.group(), take)
		if err == nil {
			subs, unwatch = append(subs, sub), append(unwatch, h.watch(sub, pool))
			err = sub.SetPendingLimits(queueMessages, queueBytes)
		}
		if err != nil {
			stop()
			return nil, err
		}
	}
	return stop, conn.Flush()
}

// drainFor is how long a service that stops goes on with the calls that have reached it.
const drainFor = 2 * time.Second

// drain ends subscriptions once they have passed on what was sent to them.
func drain(subs []*nats.Subscription) {
	for _, sub := range subs {
		_ = sub.Drain()
	}
	for giveUp := time.Now().Add(drainFor); slices.ContainsFunc(subs, (*nats.Subscription).IsValid) && time.Now().Before(giveUp); {
		time.Sleep(time.Millisecond)
	}
	for _, sub := range subs {
		_ = sub.Unsubscribe()
	}
}

// Reply sends the answer to a call, or the error, if the caller asked for one. A lost
// answer is the caller's time-out. Either names the fields of the call that Answer did not know.
func Reply(conn *nats.Conn, region events.Region, call *nats.Msg, answer any, err error) {
	if !isInbox(region, call) || errors.Is(err, errNotLeading) {
		return
	}
	var data []byte
	if err == nil {
		data, err = Encode(answer)
	}
	var parts []*nats.Msg
	if err == nil {
		parts = split(call.Reply, withUnknownFields(data, call))
	} else {
		failure := errorMessage(call.Reply, err)
		failure.Data = withUnknownFields(failure.Data, call)
		parts = []*nats.Msg{failure}
	}
	for _, part := range parts {
		labelUnknownFields(part, call)
		_ = conn.PublishMsg(part)
	}
}

// isInbox keeps a device from having a service publish where the device may not.
func isInbox(region events.Region, call *nats.Msg) bool {
	if strings.HasPrefix(call.Reply, nats.InboxPrefix) {
		return true
	}
	caller, _, _ := events.ParseCall(call.Subject)
	return strings.HasPrefix(call.Reply, region.Inbox(caller)+".")
}
