package bus

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
)

const (
	// leaseLife is how long a lease holds after the start of its last renewal.
	leaseLife = 2 * time.Second
	// leasePoll is how often it is renewed by its holder, and looked at by the others.
	leasePoll = 250 * time.Millisecond
)

// Starter starts a service that one process at a time may run. The service calls leads before it
// acts, which waits while that is in doubt, and is false once another process has taken over.
type Starter func(ctx context.Context, leads func() bool) (stop func(), err error)

// Seat runs a service whenever this process holds its lease, and else stands by.
//
// The lease is a key in JetStream that its holder rewrites. Another process takes it once it has
// seen the same revision for the lease's life. Each goes by its own stopwatch, so no clocks need agree.
type Seat struct {
	keys     jetstream.KeyValue
	name, me string
	logger   *slog.Logger
	cancel   context.CancelFunc
	done     chan struct{}
	revision uint64
}

// TakeSeat returns at once. The service runs when its turn comes, until Stop.
func TakeSeat(ctx context.Context, conn *nats.Conn, region events.Region, name string, logger *slog.Logger, start Starter) (*Seat, error) {
	js, err := jetstream.New(conn)
	if err != nil {
		return nil, err
	}
	host, _ := os.Hostname() // it only tells an operator who leads
	s := &Seat{name: name, me: fmt.Sprint(host, " ", os.Getpid(), " ", rand.Text()), logger: logger.With("service", name), done: make(chan struct{})}
	bucket := streamPrefix + string(region) + "_leases"
	err = ensure(ctx, conn, func(ctx context.Context, replicas int) (err error) {
		if s.keys, err = js.KeyValue(ctx, bucket); errors.Is(err, jetstream.ErrBucketNotFound) {
			s.keys, err = js.CreateKeyValue(ctx, jetstream.KeyValueConfig{Bucket: bucket, Replicas: replicas})
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	ctx, s.cancel = context.WithCancel(context.WithoutCancel(ctx))
	go func() {
		defer close(s.done)
		for {
			taken, ok := s.standBy(ctx)
			if !ok {
				return
			}
			s.lead(ctx, taken, start)
		}
	}()
	return s, nil
}

// Stop stops the service, and hands the lease over at once.
func (s *Seat) Stop() {
	s.cancel()
	<-s.done
}

// standBy waits until it has taken the lease, and returns from when that counts.
func (s *Seat) standBy(ctx context.Context) (taken time.Time, ok bool) {
	var seen uint64
	for since := time.Now(); ctx.Err() == nil; sleep(ctx, leasePoll) {
		holder, revision, err := s.read(ctx)
		if err != nil || revision != seen {
			seen, since = revision, time.Now()
		}
		if err == nil && (holder == "" || holder == s.me || time.Since(since) > leaseLife) {
			s.revision, taken = revision, time.Now()
			if s.write(ctx, s.me) == nil {
				return taken, true
			}
		}
	}
	return taken, false
}

// lead runs the service until another process has the lease, or ctx ends.
func (s *Seat) lead(ctx context.Context, taken time.Time, start Starter) {
	t := &term{until: taken.Add(leaseLife)}
	t.changed.L = &t.mu
	leading, depose := context.WithCancel(ctx)
	defer depose()
	var running sync.WaitGroup
	running.Go(func() {
		defer depose()
		stop, err := start(leading, t.holds)
		if err != nil {
			s.logger.Error("it cannot lead", "error", err)
			defer telemetry.From(ctx).Require(func(context.Context) error { return fmt.Errorf("the %s cannot lead: %w", s.name, err) })()
			sleep(leading, leaseLife)
			return
		}
		s.logger.Info("leading")
		<-leading.Done()
		stop()
	})
	for sleep(leading, leasePoll) {
		began := time.Now()
		if s.write(leading, s.me) == nil {
			t.set(began.Add(leaseLife), false)
		} else if holder, revision, err := s.read(leading); err == nil && holder == s.me {
			s.revision = revision // a write was stored whose answer was lost
		} else if err == nil {
			s.logger.Warn("another process has taken over; standing by")
			t.set(time.Time{}, true)
			depose()
		}
	}
	t.end()
	running.Wait()
	_ = s.write(ctx, "")    // or else it runs out
	sleep(ctx, 2*leasePoll) // so that another gets its turn
}

func (s *Seat) read(ctx context.Context) (holder string, revision uint64, err error) {
	ctx, cancel := context.WithTimeout(ctx, leaseLife/2)
	defer cancel()
	entry, err := s.keys.Get(ctx, s.name)
	if errors.Is(err, jetstream.ErrKeyNotFound) {
		return "", 0, nil
	} else if err != nil {
		return "", 0, err
	}
	return string(entry.Value()), entry.Revision(), nil
}

// write outlasts ctx, so that a seat which is stopping knows the revision to hand over.
func (s *Seat) write(ctx context.Context, holder string) error {
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), leaseLife/2)
	defer cancel()
	revision, err := s.keys.Update(ctx, s.name, []byte(holder), s.revision)
	if err == nil {
		s.revision = revision
	}
	return err
}

// term is one spell of holding a lease.
type term struct {
	mu      sync.Mutex
	changed sync.Cond
	until   time.Time
	over    bool // it will not be renewed
}

func (t *term) set(until time.Time, over bool) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.until, t.over = until, over
	t.changed.Broadcast()
}

// end leaves the service what is left of the term, to finish its calls in.
func (t *term) end() { t.set(t.until, true) }

func (t *term) holds() bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	for !time.Now().Before(t.until) {
		if t.over {
			return false
		}
		t.changed.Wait()
	}
	return true
}

// sleep waits for a while, and reports whether ctx goes on.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
