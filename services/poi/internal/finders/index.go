package finders

import (
	"context"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/pkg/roadindex/plain"
	"github.com/hailway/hailway/pkg/roadindex/road"
	"github.com/hailway/hailway/pkg/roadindex/signature"
)

// restFactor is how many times as long as it took, Auto rests after making signatures.
// So restless traffic costs a twentieth of a core, and is mostly left to the labels.
const restFactor = 20

// Index searches one directory on one graph. It is safe for concurrent use.
type Index struct {
	keeper  *Keeper
	roads   *roadindex.Index
	overlay *overlay
	asked   Method
	ctx     context.Context
	stop    context.CancelFunc

	// Queries read these without the lock.
	mu         sync.Mutex
	set        atomic.Pointer[nearby.Set]
	associated atomic.Pointer[road.Directory]
	signatures atomic.Pointer[signature.Index]
	clustered  atomic.Bool
	surveyed   int // the size of the set when clustered was worked out

	associating, signing atomic.Bool
	restUntil            atomic.Pointer[time.Time]
}

// NewIndex returns the index of a set, of which nothing is built yet.
func (k *Keeper) NewIndex(roads *roadindex.Index, asked Method, set *nearby.Set) *Index {
	x := &Index{keeper: k, roads: roads, overlay: k.overlayOf(roads), asked: asked}
	x.ctx, x.stop = context.WithCancel(k.ctx)
	x.restUntil.Store(new(time.Time))
	x.Update(set)
	return x
}

// Warm starts to build an index that the user has asked for by name. Auto waits for a query.
func (x *Index) Warm() {
	if x.asked != Auto {
		x.Finder(x.roads.Weights(), x.Set(), 1, nearby.Query{K: 1})
	}
}

// Close builds no more. Queries still get their answers.
func (x *Index) Close() { x.stop() }

// Set returns the newest version of the places.
func (x *Index) Set() *nearby.Set { return x.set.Load() }

// Update takes the next version of the places, and does what is quick to do.
func (x *Index) Update(set *nearby.Set) {
	x.mu.Lock()
	defer x.mu.Unlock()
	if d := x.associated.Load(); d != nil {
		x.associated.Store(d.Update(set))
	}
	if size := set.Len(); size > 2*x.surveyed || size < x.surveyed/2 {
		x.surveyed = size
		x.clustered.Store(isClustered(set))
	}
	x.set.Store(set)
}

// Finder returns what best answers a query of so many people, exactly under the given
// weights and for the given version of the places.
func (x *Index) Finder(w *roadindex.Weights, set *nearby.Set, people int, q nearby.Query) (nearby.Finder, Method) {
	method := x.choose(set, people, q)
	switch method {
	case Signature:
		if finder := x.signaturesFor(w, set); finder != nil {
			return finder, Signature
		}
		if x.asked == Signature || time.Now().After(*x.restUntil.Load()) {
			x.keeper.background(x.ctx, &x.signing, x.buildSignatures)
		}
	case Road:
		if d, o := x.associated.Load(), x.overlay.latest.Load(); d != nil && o.Weights() == w {
			return o.Finder(d.Update(set)), Road
		}
		x.keeper.background(x.ctx, &x.associating, x.associate)
	}
	if method == Expansion || set.Len() > mostToScan {
		return plain.Expansion(w, set), Expansion
	}
	return plain.Scan(w, set), Labels
}

// signaturesFor returns the signatures if no more than attributes have changed since they were made.
func (x *Index) signaturesFor(w *roadindex.Weights, set *nearby.Set) *signature.Index {
	old := x.signatures.Load()
	if old == nil || old.Weights() != w {
		return nil
	}
	if old.Set() == set {
		return old
	}
	moved := func(id nearby.ID) bool { return set.Object(id).Place != old.Set().Object(id).Place }
	if slices.ContainsFunc(set.ChangedSince(old.Set()), moved) {
		return nil
	}
	next, _ := old.Update(x.ctx, w, set) // nothing has to be built, so nothing fails
	x.signatures.CompareAndSwap(old, next)
	return next
}

func (x *Index) buildSignatures() (err error) {
	x.keeper.signing.Lock()
	defer x.keeper.signing.Unlock()
	began, next := time.Now(), x.signatures.Load()
	if next == nil {
		next, err = signature.Build(x.ctx, x.roads.Weights(), x.Set(), signature.Options{MaxBytes: x.keeper.signatureBytes})
	} else {
		next, err = next.Update(x.ctx, x.roads.Weights(), x.Set())
	}
	x.restUntil.Store(new(time.Now().Add(restFactor * time.Since(began))))
	if err == nil {
		x.signatures.Store(next)
	}
	return err
}

func (x *Index) associate() error {
	o, err := x.overlay.refresh(x.keeper.ctx, x.roads)
	if err != nil || x.associated.Load() != nil {
		return err
	}
	d := o.Associate(x.Set())
	x.mu.Lock()
	defer x.mu.Unlock()
	x.associated.Store(d.Update(x.Set()))
	return nil
}
