package bus

import (
	"context"
	"errors"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/pkg/events"
)

// Follower applies a log's records as they come.
type Follower struct {
	log     *Log
	heads   chan *nats.Msg
	cancel  context.CancelFunc
	done    chan struct{}
	unwatch func()

	asking chan struct{} // held while the server is asked where the log ends
	asked  time.Time     // when that last began, and led to an answer

	mu       sync.Mutex
	head     uint64 // the newest sequence known to be stored
	applied  uint64
	advanced chan struct{} // closed when applied grows, if anyone waits
	err      error
}

// Follow calls apply, on one goroutine, for each record after a sequence. It returns
// once it has caught up. The follower runs until Stop, or until apply fails.
func (l *Log) Follow(ctx context.Context, after uint64, apply func(Record) error) (*Follower, error) {
	f := &Follower{log: l, heads: make(chan *nats.Msg, queueMessages), done: make(chan struct{}), asking: make(chan struct{}, 1), applied: after}
	sub, err := l.conn.ChanSubscribe(l.head, f.heads)
	if err != nil {
		return nil, err
	}
	f.unwatch = f.watch()
	var running context.Context
	running, f.cancel = context.WithCancel(context.WithoutCancel(ctx))
	go func() {
		defer close(f.done)
		defer func() { _ = sub.Unsubscribe() }()
		f.err = l.consume(running, after, apply, f.passed)
	}()
	if err := f.Refresh(ctx); err != nil {
		f.Stop()
		return nil, err
	}
	return f, nil
}

// Stop ends the following.
func (f *Follower) Stop() {
	f.unwatch()
	f.cancel()
	<-f.done
}

// Done is closed when the follower has stopped, for the reason that Err then gives.
func (f *Follower) Done() <-chan struct{} { return f.done }

// Err returns why the follower stopped by itself, or nil.
func (f *Follower) Err() error {
	select {
	case <-f.done:
		if !errors.Is(f.err, context.Canceled) {
			return f.err
		}
	default:
	}
	return nil
}

func (f *Follower) passed(sequence uint64) bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.applied = sequence
	f.takeHeads()
	if f.advanced != nil {
		close(f.advanced)
		f.advanced = nil
	}
	return true
}

func (f *Follower) takeHeads() {
	for len(f.heads) > 0 {
		if head, err := strconv.ParseUint(string((<-f.heads).Data), 10, 64); err == nil {
			f.head = max(f.head, head)
		}
	}
}

// Sync waits until every append that was answered before now has been applied, and returns
// the sequence reached. On one server it sends nothing: an append is announced before it is
// answered, and the connection keeps that order. A cluster has to be asked.
func (f *Follower) Sync(ctx context.Context) (uint64, error) {
	if Clustered(f.log.conn) {
		if err := f.ask(ctx); err != nil {
			return 0, events.Unavailable("the log cannot be reached: %v", err)
		}
	}
	return f.reachHead(ctx)
}

func (f *Follower) reachHead(ctx context.Context) (uint64, error) {
	f.mu.Lock()
	f.takeHeads()
	head := f.head
	f.mu.Unlock()
	return f.Reach(ctx, head)
}

// CaughtUp reports whether Sync would return at once.
func (f *Follower) CaughtUp() bool {
	f.mu.Lock()
	defer f.mu.Unlock()
	f.takeHeads()
	return f.applied >= f.head && !Clustered(f.log.conn)
}

// SyncWithin is Sync with a time limit, which costs nothing if there is no need to wait.
func (f *Follower) SyncWithin(limit time.Duration) error {
	if f.CaughtUp() {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), limit)
	defer cancel()
	_, err := f.Sync(ctx)
	return err
}

// Refresh is Sync that asks the server where the log ends.
func (f *Follower) Refresh(ctx context.Context) error {
	if err := f.ask(ctx); err != nil {
		return err
	}
	_, err := f.reachHead(ctx)
	return err
}

// ask learns where the log ends now. Those who come while the server is being asked share the next question.
func (f *Follower) ask(ctx context.Context) error {
	came := time.Now()
	select {
	case f.asking <- struct{}{}:
		defer func() { <-f.asking }()
	case <-ctx.Done():
		return ctx.Err()
	}
	if f.asked.After(came) {
		return nil
	}
	began := time.Now()
	first, last, err := f.log.Span(ctx)
	if err != nil {
		return err
	}
	f.mu.Lock()
	defer f.mu.Unlock()
	f.asked, f.head = began, max(f.head, last)
	if first > last { // all that was there has been removed
		f.applied = max(f.applied, last)
	}
	return nil
}

// Reach waits until the log has been applied up to a sequence, and returns the one reached.
func (f *Follower) Reach(ctx context.Context, sequence uint64) (uint64, error) {
	for {
		f.mu.Lock()
		applied := f.applied
		if applied < sequence && f.advanced == nil {
			f.advanced = make(chan struct{})
		}
		advanced := f.advanced
		f.mu.Unlock()
		if applied >= sequence {
			return applied, nil
		}
		select {
		case <-advanced:
		case <-f.done:
			return 0, f.err
		case <-ctx.Done():
			return 0, events.Unavailable("the service is still catching up with the log")
		}
	}
}

// Append adds a record to a log that has several writers, and waits until this follower
// has applied it. It calls record when it has caught up, and again whenever another
// writer gets in first; if that returns no data, nothing is stored.
func (f *Follower) Append(ctx context.Context, record func() ([]byte, error)) error {
	for {
		after, err := f.Sync(ctx)
		if err != nil {
			return err
		}
		data, err := record()
		if err != nil || data == nil {
			return err
		}
		last, err := f.log.Append(ctx, after, data)
		if err == nil {
			_, err = f.Reach(ctx, last)
			return err
		}
		if errors.Is(err, ErrBehind) {
			err = f.Refresh(ctx)
		}
		if err != nil {
			return events.Unavailable("the change could not be stored: %v", err)
		}
	}
}
