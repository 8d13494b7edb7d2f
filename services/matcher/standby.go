package matcher

import (
	"context"
	"sync"
	"time"
)

// followEvery is how much of the log a standby may have left to read when its turn comes.
const followEvery = 2 * time.Second

// Standby is a matcher that follows the log while another process leads, and so can take over at once.
type Standby struct {
	config  Config
	stop    context.CancelFunc
	running sync.WaitGroup

	mu   sync.Mutex // also held for as long as it leads
	next *Service   // which has read the log, and takes no calls yet
}

// StandBy returns at once, and follows the log until Stop.
func StandBy(ctx context.Context, config Config) *Standby {
	b := &Standby{config: config}
	ctx, b.stop = context.WithCancel(context.WithoutCancel(ctx))
	b.running.Go(func() {
		for ticks := time.Tick(followEvery); ctx.Err() == nil; {
			if b.mu.TryLock() {
				_ = b.follow(ctx) // if it still fails when it matters, Lead says why
				b.mu.Unlock()
			}
			select {
			case <-ticks:
			case <-ctx.Done():
			}
		}
	})
	return b
}

// follow reads on. It begins anew from each checkpoint, and so forgets the jobs that the leader has retired.
func (b *Standby) follow(ctx context.Context) error {
	if b.next != nil {
		if outdated, err := b.next.hasNewerCheckpoint(ctx); err != nil {
			return err
		} else if !outdated {
			return b.next.read(ctx)
		}
	}
	fresh := newService(ctx, b.config)
	if b.next != nil {
		fresh.archive = b.next.archive
		b.next.Stop()
	}
	b.next = fresh
	return fresh.read(ctx)
}

// Lead fences out any earlier leader, and takes calls until stop is called; then it stands by again.
// leads says whether this process still may act, and may wait until that is known. ctx bounds only the start.
func (b *Standby) Lead(ctx context.Context, leads func() bool) (stop func(), err error) {
	b.mu.Lock()
	s := b.next
	b.next = nil
	if s == nil {
		s = newService(ctx, b.config)
	}
	s.holdsLease = leads
	if err := s.start(ctx); err != nil {
		b.mu.Unlock()
		return nil, err
	}
	return func() {
		s.Stop()
		b.mu.Unlock()
	}, nil
}

// Stop ends a standby that does not lead.
func (b *Standby) Stop() {
	b.stop()
	b.running.Wait()
	if b.next != nil {
		b.next.Stop()
	}
}
