package roam

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam/internal/sketch"
)

// keeper holds the sketch, and brings it to the weights that were last asked for.
type keeper struct {
	cells   int
	current atomic.Pointer[sketch.Sketch]
	turn    chan struct{} // held by whoever builds or repairs

	life   context.Context
	stop   context.CancelFunc
	worker sync.WaitGroup

	mu     sync.Mutex
	wanted *roadindex.Weights // not nil just while the worker runs
}

func newKeeper(cells int) *keeper {
	k := &keeper{cells: cells, turn: make(chan struct{}, 1)}
	k.life, k.stop = context.WithCancel(context.Background())
	return k
}

// at returns the sketch if it is at the given weights. If not, it sets the worker to that.
func (k *keeper) at(w *roadindex.Weights) *sketch.Sketch {
	if s := k.current.Load(); s != nil && s.Weights() == w {
		return s
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.wanted == nil && k.life.Err() == nil {
		k.worker.Go(func() { k.work(w) })
	}
	k.wanted = w
	return nil
}

func (k *keeper) work(w *roadindex.Weights) {
	for w != nil {
		if _, err := k.bringTo(k.life, w); err != nil {
			return // closed
		}
		k.mu.Lock()
		if k.wanted == w {
			k.wanted = nil
		}
		w = k.wanted
		k.mu.Unlock()
	}
}

func (k *keeper) bringTo(ctx context.Context, w *roadindex.Weights) (s *sketch.Sketch, err error) {
	select {
	case k.turn <- struct{}{}:
		defer func() { <-k.turn }()
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	s = k.current.Load()
	if s == nil {
		s, err = sketch.Build(ctx, w, k.cells)
	} else if s.Weights() != w {
		s, err = s.Repair(ctx, w)
	}
	if err == nil {
		k.current.Store(s)
	}
	return s, err
}

func (k *keeper) close() {
	k.mu.Lock()
	k.stop()
	k.mu.Unlock()
	k.worker.Wait()
}
