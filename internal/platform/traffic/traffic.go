// Package traffic keeps a process's road index at the reports in a region's traffic
// log, and its labels filled. Queries never wait for it.
package traffic

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	maxReports = 10_000
	maxEdges   = 5_000_000
	maxSeconds = 366 * 24 * 60 * 60
	// checkEvery is how soon after its time a report ends.
	checkEvery     = 100 * time.Millisecond
	catchUpTimeout = 3 * time.Second
)

// Config sets up a Keeper.
type Config struct {
	Conn     *nats.Conn
	Region   events.Region
	Index    *roadindex.Index
	Baseline *roadindex.Report // always in force, if there is one
	Clock    func() time.Time  // nil for the wall clock
	Logger   *slog.Logger
}

// change is a record of the log.
type change struct {
	Reset bool      `json:"reset,omitempty"`
	Put   []*report `json:"put,omitempty"`
	Lift  string    `json:"lift,omitempty"`
}

type report struct {
	Name      string               `json:"name"`
	Edges     []events.TrafficEdge `json:"edges"`
	ExpiresAt time.Time            `json:"expires_at,omitzero"`

	compiled *roadindex.Report // when it first comes into force
	unknown  int
}

func (r *report) summary() events.TrafficSummary {
	return events.TrafficSummary{Name: r.Name, Edges: len(r.Edges) - r.unknown, Unknown: r.unknown, ExpiresAt: r.ExpiresAt}
}

// Keeper follows the traffic log, and appends to it. It is safe for concurrent use.
type Keeper struct {
	config  Config
	ledger  *bus.Ledger[change]
	stop    context.CancelFunc
	running sync.WaitGroup

	mu       sync.Mutex
	reports  map[string]*report
	changed  bool
	ctx      context.Context // ends with the keeper
	stopFill context.CancelFunc
}

// Start puts the stored reports in force, and keeps the index up to date until Stop.
func Start(ctx context.Context, config Config) (*Keeper, error) {
	if config.Clock == nil {
		config.Clock = time.Now
	}
	k := &Keeper{config: config, reports: map[string]*report{}, changed: true, stopFill: func() {}}
	var err error
	if k.ledger, err = bus.OpenLedger(ctx, config.Conn, config.Region, events.TrafficLog, book{k}, config.Logger); err != nil {
		return nil, fmt.Errorf("reading the traffic reports: %w", err)
	}
	k.ctx, k.stop = context.WithCancel(context.WithoutCancel(ctx))
	k.settle()
	k.reportMisfits()
	k.running.Go(func() {
		for ticks := time.Tick(checkEvery); ; {
			select {
			case <-ticks:
				k.settle()
			case <-k.ctx.Done():
				return
			}
		}
	})
	return k, nil
}

// reportMisfits tells of the roads that stored reports name, and this map lacks.
func (k *Keeper) reportMisfits() {
	k.mu.Lock()
	defer k.mu.Unlock()
	for _, r := range k.sorted() {
		if r.unknown > 0 {
			k.config.Logger.Warn("a traffic report names roads that this map lacks; they are kept", "report", r.Name, "edges", r.unknown)
		}
	}
}

// Stop ends the following.
func (k *Keeper) Stop() {
	k.ledger.Stop()
	k.stop()
	k.running.Wait()
}

// settle puts in force the reports that hold now.
func (k *Keeper) settle() {
	k.mu.Lock()
	defer k.mu.Unlock()
	now := k.config.Clock()
	for name, r := range k.reports {
		if !r.ExpiresAt.IsZero() && !now.Before(r.ExpiresAt) {
			delete(k.reports, name)
			k.changed = true
		}
	}
	if !k.changed {
		return
	}
	k.changed = false
	inForce := make([]*roadindex.Report, 0, len(k.reports))
	if k.config.Baseline != nil {
		inForce = append(inForce, k.config.Baseline)
	}
	for _, r := range k.reports {
		if r.compiled == nil {
			r.compiled, r.unknown, _ = compile(k.config.Index.Graph(), r.Edges) // its values were checked before it was stored
		}
		inForce = append(inForce, r.compiled)
	}
	k.stopFill()
	weights := k.config.Index.SetTraffic(inForce...)
	filling, stop := context.WithCancel(k.ctx)
	k.stopFill = stop
	k.running.Go(func() { _ = weights.FillLabels(filling) }) // it fails only for newer weights, or Stop
}

// Put stores a report under a name, in place of any other of that name, and returns once it is
// in force. A feed may name roads that this map lacks, as long as it names some that it has.
func (k *Keeper) Put(ctx context.Context, name string, r events.TrafficReport, feed bool) (events.TrafficSummary, error) {
	stored, err := k.check(name, r, feed)
	if err != nil {
		return events.TrafficSummary{}, err
	}
	return stored.summary(), k.change(ctx, func() (change, error) {
		if k.reports[name] == nil && len(k.reports) >= maxReports {
			return change{}, events.CodeLimitReached.Errorf("%d traffic reports are in force, which is the most; lift some", maxReports)
		}
		return change{Put: []*report{stored}}, nil
	})
}

func (k *Keeper) check(name string, r events.TrafficReport, feed bool) (*report, error) {
	if err := events.CheckID("a report's name", name); err != nil {
		return nil, err
	}
	stored := &report{Name: name, Edges: r.Edges}
	if s := r.ExpiresInSeconds; s != nil {
		if !(*s > 0 && *s <= maxSeconds) {
			return nil, events.Invalid("expires_in_seconds is %v, and must be above 0 and at most a year", *s)
		}
		stored.ExpiresAt = k.config.Clock().Add(time.Duration(*s * float64(time.Second))).UTC()
	}
	var err error
	_, stored.unknown, err = compile(k.config.Index.Graph(), r.Edges)
	if feed && stored.unknown > 0 {
		if stored.unknown == len(r.Edges) {
			return nil, events.CodeUnknownNode.Errorf("none of the %d rows names a road of this map; %v", len(r.Edges), err)
		}
		err = nil
	}
	return stored, err
}

// Lift ends a report, and returns once it is no longer in force.
func (k *Keeper) Lift(ctx context.Context, name string) error {
	return k.change(ctx, func() (change, error) {
		if k.reports[name] == nil {
			return change{}, events.NotFound("no traffic report %.80q is in force", name)
		}
		return change{Lift: name}, nil
	})
}

func (k *Keeper) change(ctx context.Context, decide func() (change, error)) error {
	err := k.ledger.Change(ctx, func() (change, error) {
		k.mu.Lock()
		defer k.mu.Unlock()
		return decide()
	})
	k.settle()
	return err
}

// CatchUp returns once every change that any process has answered is in force in this one.
func (k *Keeper) CatchUp(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, catchUpTimeout)
	defer cancel()
	_, err := k.ledger.Sync(ctx)
	k.settle()
	return err
}

// List returns the reports in force, by name.
func (k *Keeper) List(ctx context.Context) ([]events.TrafficSummary, error) {
	err := k.CatchUp(ctx)
	k.mu.Lock()
	defer k.mu.Unlock()
	list := []events.TrafficSummary{}
	for _, r := range k.sorted() {
		list = append(list, r.summary())
	}
	return list, err
}

// Get returns the edges of a report in force.
func (k *Keeper) Get(ctx context.Context, name string) ([]events.TrafficEdge, error) {
	if _, err := k.ledger.Sync(ctx); err != nil {
		return nil, err
	}
	k.mu.Lock()
	defer k.mu.Unlock()
	if r := k.reports[name]; r != nil {
		return r.Edges, nil
	}
	return nil, events.NotFound("no traffic report %.80q is in force", name)
}

func (k *Keeper) sorted() []*report {
	return slices.SortedFunc(maps.Values(k.reports), func(a, b *report) int { return cmp.Compare(a.Name, b.Name) })
}

// book is the keeper as its ledger sees it.
type book struct{ *Keeper }

func (b book) Apply(c change) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if c.Reset {
		clear(b.reports)
	}
	for _, r := range c.Put {
		b.reports[r.Name] = r
	}
	delete(b.reports, c.Lift)
	b.changed = true
}

func (b book) Checkpoint() change {
	b.mu.Lock()
	defer b.mu.Unlock()
	return change{Reset: true, Put: b.sorted()}
}
