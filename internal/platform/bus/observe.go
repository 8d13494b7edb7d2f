package bus

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/telemetry"
)

// Observed returns handlers that, once served, continue their callers' traces and show their queues to o.
func (hs Handlers) Observed(o *telemetry.Observer) Handlers {
	hs = slices.Clone(hs)
	for i := range hs {
		hs[i].observer = o
	}
	return hs
}

// poolQueue is the calls that wait for a handler's workers.
type poolQueue struct {
	waiting chan *nats.Msg
	refused atomic.Int64
}

// watch shows what waits for a handler, in its subscription and its pool, until stop.
func (h Handler) watch(sub *nats.Subscription, pool *poolQueue) (stop func()) {
	return h.observer.WatchQueue(h.Service, h.Verb, func() (depth, dropped int) {
		depth, _, _ = sub.Pending()
		return max(0, depth) + len(pool.waiting), Dropped(sub) + int(pool.refused.Load())
	})
}

// Dropped returns how many messages found the queues of some subscriptions full.
func Dropped(subs ...*nats.Subscription) (total int) {
	for _, sub := range subs {
		if dropped, err := sub.Dropped(); err == nil {
			total += dropped
		}
	}
	return total
}

// watch shows the follower's lag, and has readiness depend on it, until stop. A follower that has
// failed is not stopped until its service is, and so keeps the process unready.
func (f *Follower) watch() (stop func()) {
	o := f.log.observer
	unwatch, release := o.WatchLog(f.log.conn.Opts.Name, f.log.name, f.lag), o.Require(f.ready)
	return sync.OnceFunc(func() {
		unwatch()
		release()
	})
}

func (f *Follower) lag() uint64 {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.takeHeads()
	return max(f.head, f.applied) - f.applied
}

// ready fails unless the log can be reached, could be written, and has been applied to its end.
func (f *Follower) ready(ctx context.Context) error {
	conn := f.log.conn
	ctx, done := whileWritable(ctx, conn)
	defer done()
	switch {
	case ctx.Err() != nil:
		return context.Cause(ctx)
	case !conn.IsConnected():
		return fmt.Errorf("NATS is away (%v)", conn.Status())
	case f.Err() != nil:
		return fmt.Errorf("the %s log cannot be followed: %w", f.log.name, f.Err())
	}
	if err := f.Refresh(ctx); err != nil {
		return fmt.Errorf("the %s log: %w", f.log.name, err)
	}
	return nil
}

// Waiting returns how many calls wait for an answer, and how many were refused as too many did.
func (c *Client) Waiting() (depth, refused int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return len(c.waiting), c.refused
}
