package traffic

import (
	"context"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	cachedBases = 4
	// departureBytes is about how much the weights of other hours may take, at arcBytes for each arc of the map.
	departureBytes = 96 << 20
	arcBytes       = 48
	// restFactor is how much longer than it took to make weights for one caller the next one
	// waits. So callers take at most a quarter of the time.
	restFactor = 3
	maxWait    = 10 * time.Second
)

// cachedDepartures returns how many weights of other hours are kept: two days' on a small map, a few on a large one.
func cachedDepartures(g *roadindex.Graph) int {
	return min(max(departureBytes/(arcBytes*(g.Arcs()+1)), 3), 48)
}

// recipe tells weights apart by what they are made of, so that hours that are alike share theirs.
type recipe struct {
	slot     slot
	learning uint64 // present.learning; 0 if nothing is learned
	hour     int64  // its start in Unix time; 0 if nothing is learned
	edits    uint64 // present.edits
	ended    int    // how many of those reports are left out
}

// Base returns the map's times under the baseline of a time's hour: no learning, no reports.
func (k *Keeper) Base(at time.Time) *roadindex.Weights {
	h := hourOf(at, k.config.Zone)
	return k.bases.get(recipe{slot: k.config.Baseline.slot(h.start)}, func() *roadindex.Weights { return k.weigh(h, nil, nil) })
}

// At returns the weights of all layers for a departure at a time, without the reports that
// have ended by then. Within the present hour, unless one has, they are the index's own.
// Others have no labels, and the first call for them takes as long as a change of all weights.
func (k *Keeper) At(at time.Time) *roadindex.Weights {
	d := k.departure(at)
	if w := k.ready(d); w != nil {
		return w
	}
	return k.weighDeparture(d)
}

// AtPaced is At for times that anybody may choose. Callers whose weights have to be made take
// turns, with rests between them, and fail if theirs is too long in coming.
func (k *Keeper) AtPaced(ctx context.Context, at time.Time) (*roadindex.Weights, error) {
	if w := k.ready(k.departure(at)); w != nil {
		return w, nil
	}
	ctx, cancel := context.WithTimeout(ctx, maxWait)
	defer cancel()
	var w *roadindex.Weights
	if !k.pacer.run(ctx, func() { w = k.At(at) }) {
		return nil, events.Unavailable("too many other hours are being asked for at once; try again, or ask for one hour after another")
	}
	return w, nil
}

// departure is a time to set out, as the present sees it.
type departure struct {
	present *present
	hour    hour
	ended   int // how many of the present's reports have ended by then
}

func (k *Keeper) departure(at time.Time) departure {
	p := k.settle()
	return departure{p, hourOf(at, k.config.Zone), p.ended(at)}
}

func (k *Keeper) recipe(d departure) recipe {
	r := recipe{slot: k.config.Baseline.slot(d.hour.start), edits: d.present.edits, ended: d.ended}
	if d.present.learned != nil {
		r.learning, r.hour = d.present.learning, d.hour.start.Unix()
	}
	return r
}

// ready returns the weights of a departure, or nil if they have yet to be made.
func (k *Keeper) ready(d departure) *roadindex.Weights {
	r := k.recipe(d)
	if r == k.recipe(departure{present: d.present, hour: d.present.hour}) {
		return d.present.weights
	}
	return k.departures.find(r)
}

func (k *Keeper) weighDeparture(d departure) *roadindex.Weights {
	return k.departures.get(k.recipe(d), func() *roadindex.Weights {
		factors := d.present.factors
		if !d.present.hour.holds(d.hour.start) {
			factors = factorsAt(d.present.learned, d.hour.start)
		}
		return k.weigh(d.hour, factors, d.present.reports[d.ended:])
	})
}

// pacer runs one job at a time, and rests after each.
type pacer struct {
	turn chan time.Time // holds the end of the last rest, while no job runs
}

func newPacer() pacer {
	p := pacer{make(chan time.Time, 1)}
	p.turn <- time.Time{}
	return p
}

// run reports whether the job's turn came before ctx ended.
func (p pacer) run(ctx context.Context, job func()) bool {
	var rested time.Time
	select {
	case rested = <-p.turn:
	case <-ctx.Done():
		return false
	}
	defer func() { p.turn <- rested }()
	select {
	case <-time.After(time.Until(rested)):
	case <-ctx.Done():
		return false
	}
	start := time.Now()
	job()
	rested = time.Now().Add(restFactor * time.Since(start))
	return true
}
