package traffic

import (
	"context"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

// prefillBytes is the size of labels up to which those of newly learned speeds are filled
// before they take force. Queries then never slow down, but two sets take memory for a moment.
const prefillBytes = 64 << 20

// Learned is the layer between the baseline and operators' reports.
type Learned interface {
	// Factors returns, by roadindex.Edge, what the base time is multiplied by for a drive that
	// sets out at a time; nil if nothing is learned. The base time is the map's, then the
	// baseline's of that hour. It is an immutable snapshot, safe for concurrent use.
	Factors(at time.Time) []float32
}

// present is the weights in force, and what they were made of. It never changes.
type present struct {
	weights *roadindex.Weights // nil before the first
	hour    hour

	learned  Learned
	learning uint64    // counts the calls of SetLearned, to tell cached weights from newer ones
	factors  []float32 // kept, so that a report changes no road but its own

	reports []*report // those that end first come first
	edits   uint64    // Keeper.edits when the reports were taken
}

// ended returns how many of the reports have ended by a time.
func (p *present) ended(at time.Time) int {
	n, _ := slices.BinarySearchFunc(p.reports, at, func(r *report, at time.Time) int {
		if r.endedBy(at) {
			return -1
		}
		return 1
	})
	return n
}

func (r *report) endedBy(at time.Time) bool { return !r.ExpiresAt.IsZero() && !at.Before(r.ExpiresAt) }

func compareEnds(a, b *report) int {
	if a.ExpiresAt.IsZero() || b.ExpiresAt.IsZero() {
		return b.ExpiresAt.Compare(a.ExpiresAt) // one that never ends comes last
	}
	return a.ExpiresAt.Compare(b.ExpiresAt)
}

// SetLearned replaces what has been learned, and returns once that is in force. Nil is nothing.
func (k *Keeper) SetLearned(l Learned) {
	k.weighing.Lock()
	defer k.weighing.Unlock()
	next := *k.present.Load()
	next.learned = l
	next.learning++
	k.enforce(next)
}

// Reports returns a number that grows whenever operators' reports change the weights, and not
// when learning or the hour does. It grows first: read the weights, and then this.
func (k *Keeper) Reports() uint64 { return k.reported.Load() }

// settle puts in force what holds now. Unless the hour or the reports have changed it takes no
// lock, and so does not wait for newly learned speeds.
func (k *Keeper) settle() *present {
	if p := k.present.Load(); k.holds(p) {
		return p
	}
	k.weighing.Lock()
	defer k.weighing.Unlock()
	if p := k.present.Load(); !k.holds(p) {
		k.enforce(*p)
	}
	return k.present.Load()
}

func (k *Keeper) holds(p *present) bool {
	now := k.config.Clock()
	return p.hour.holds(now) && p.edits == k.edits.Load() && p.ended(now) == 0
}

// enforce brings a copy of the present up to date, and puts it in force. The caller holds weighing.
func (k *Keeper) enforce(next present) {
	index, old, now := k.config.Index, k.present.Load(), k.config.Clock()
	learnt := next.learning != old.learning
	next.hour = hourOf(now, k.config.Zone)
	if learnt || !old.hour.holds(now) {
		next.factors = factorsAt(next.learned, now)
	}
	next.reports, next.edits = k.takeReports(now)
	next.weights = k.weigh(next.hour, next.factors, next.reports)
	if next.weights != index.Weights() && next.edits != old.edits {
		k.reported.Add(1)
	}
	if next.weights != old.weights {
		k.stopFill()
		if learnt && index.LabelBytes() <= prefillBytes {
			_ = next.weights.FillLabels(k.ctx) // it fails only for Stop
		}
		index.SetWeights(next.weights)
		k.startFill(next.weights)
	}
	k.present.Store(&next)
}

func (k *Keeper) startFill(w *roadindex.Weights) {
	if k.ctx.Err() != nil {
		return
	}
	filling, stop := context.WithCancel(k.ctx)
	k.stopFill = stop
	k.running.Go(func() { _ = w.FillLabels(filling) }) // it fails only for newer weights, or Stop
}

func factorsAt(l Learned, at time.Time) []float32 {
	if l == nil {
		return nil
	}
	return l.Factors(at)
}

// takeReports drops the reports that have ended, and returns the others, compiled, with the count of edits.
func (k *Keeper) takeReports(now time.Time) (reports []*report, edits uint64) {
	k.mu.Lock()
	defer k.mu.Unlock()
	for name, r := range k.reports {
		if r.endedBy(now) {
			delete(k.reports, name)
			k.edits.Add(1)
			continue
		}
		if r.compiled == nil {
			r.compiled, r.unknown, _ = compile(k.config.Index.Graph(), r.Edges) // its values were checked before it was stored
		}
		reports = append(reports, r)
	}
	slices.SortFunc(reports, compareEnds)
	return reports, k.edits.Load()
}

// weigh lays the layers on the map.
func (k *Keeper) weigh(h hour, factors []float32, reports []*report) *roadindex.Weights {
	layers := make([]*roadindex.Report, 0, 1+len(reports))
	if k.config.Baseline != nil {
		layers = append(layers, k.config.Baseline.Report(h.start))
	}
	for _, r := range reports {
		layers = append(layers, r.compiled)
	}
	return k.config.Index.Weigh(factors, layers...)
}
