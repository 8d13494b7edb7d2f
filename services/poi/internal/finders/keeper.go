// Package finders chooses how a directory is searched, and keeps its indexes up to date.
//
// An index is built when it is first wanted, and repaired when a query finds that it is
// behind, both in the background. Meanwhile the labels or an expansion answer, as exactly.
package finders

import (
	"context"
	"log/slog"
	"sync"
	"sync/atomic"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/road"
)

// Keeper holds what the directories share: an overlay for each graph, and the goroutines.
type Keeper struct {
	signatureBytes int64
	logger         *slog.Logger
	ctx            context.Context
	stop           context.CancelFunc
	running        sync.WaitGroup
	signing        sync.Mutex // one build at a time, since each borrows twice its size

	mu       sync.Mutex
	overlays map[*roadindex.Index]*overlay
}

// overlay is the route overlay of one graph.
type overlay struct {
	working sync.Mutex
	latest  atomic.Pointer[road.Overlay]
}

// NewKeeper returns a keeper, to be closed after use. The signatures of one directory
// may take signatureBytes for each profile.
func NewKeeper(signatureBytes int64, logger *slog.Logger) *Keeper {
	k := &Keeper{signatureBytes: signatureBytes, logger: logger, overlays: map[*roadindex.Index]*overlay{}}
	k.ctx, k.stop = context.WithCancel(context.Background())
	return k
}

// Close ends the work in the background. No index may be in use any more.
func (k *Keeper) Close() {
	k.stop()
	k.running.Wait()
}

func (k *Keeper) overlayOf(roads *roadindex.Index) *overlay {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.overlays[roads] == nil {
		k.overlays[roads] = new(overlay)
	}
	return k.overlays[roads]
}

// refresh builds the overlay, or repairs it for the weights now in force.
func (o *overlay) refresh(ctx context.Context, roads *roadindex.Index) (next *road.Overlay, err error) {
	o.working.Lock()
	defer o.working.Unlock()
	if old := o.latest.Load(); old != nil {
		next = old.Repair(roads.Weights())
	} else if next, err = road.Build(ctx, roads.Weights(), road.Options{}); err != nil {
		return nil, err
	}
	o.latest.Store(next)
	return next, nil
}

// background starts some work, unless busy says that it is under way.
func (k *Keeper) background(ctx context.Context, busy *atomic.Bool, work func() error) {
	if ctx.Err() != nil || !busy.CompareAndSwap(false, true) {
		return
	}
	k.running.Go(func() {
		defer busy.Store(false)
		if err := work(); err != nil && ctx.Err() == nil {
			k.logger.Warn("an index could not be built", "error", err)
		}
	})
}
