// Package traffic keeps a process's road index at the times of the moment, and its labels
// filled. The times come in layers, each replacing the one before where it speaks: the map,
// a file of usual speeds (Baseline), what the fleet has taught (Learned), and the operators'
// reports in a region's traffic log. A Keeper also makes the weights of other hours.
package traffic

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"
	"sync/atomic"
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
	// checkEvery is how soon after its time a report ends, or an hour begins, by the wall clock.
	checkEvery     = 100 * time.Millisecond
	catchUpTimeout = 3 * time.Second
)

// Config sets up a Keeper.
type Config struct {
	Conn     *nats.Conn
	Region   events.Region
	Index    *roadindex.Index
	Baseline *Baseline      // may be nil
	Zone     *time.Location // of local hours and days; nil for UTC
	// Clock is a simulator's, or nil for the wall clock. By a simulator's, a change takes
	// force only within a call of one of the keeper's methods, such as CatchUp.
	Clock  func() time.Time
	Logger *slog.Logger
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

	ctx context.Context // ends with the keeper

	mu      sync.Mutex
	reports map[string]*report // as the log has them
	edits   atomic.Uint64      // counts the changes to reports, so that a query can tell without the lock that there is none

	weighing sync.Mutex         // held while the index's weights are replaced; taken before mu
	stopFill context.CancelFunc // ends the filling of labels that newer weights make useless
	present  atomic.Pointer[present]
	reported atomic.Uint64 // see Reports

	bases      cache[recipe, *roadindex.Weights] // apart from departures, so that no query evicts what learning needs
	departures cache[recipe, *roadindex.Weights]
	pacer      pacer
}

// Start puts the stored reports in force, and keeps the index up to date until Stop.
func Start(ctx context.Context, config Config) (*Keeper, error) {
	simulated := config.Clock != nil
	if !simulated {
		config.Clock = time.Now
	}
	config.Zone = cmp.Or(config.Zone, time.UTC)
	k := &Keeper{
		config: config, reports: map[string]*report{}, stopFill: func() {},
		pacer: newPacer(),
	}
	k.bases.size, k.departures.size = cachedBases, cachedDepartures(config.Index.Graph())
	k.present.Store(&present{})
	var err error
	k.ledger, err = bus.OpenLedger(ctx, config.Conn, config.Region, events.TrafficLog, book{k}, config.Logger)
	if err != nil {
		return nil, fmt.Errorf("reading the traffic reports: %w", err)
	}
	k.ctx, k.stop = context.WithCancel(context.WithoutCancel(ctx))
	k.settle()
	k.reportMisfits()
	if !simulated {
		k.running.Go(k.followClock)
	}
	return k, nil
}

func (k *Keeper) followClock() {
	for ticks := time.Tick(checkEvery); ; {
		select {
		case <-ticks:
			k.settle()
		case <-k.ctx.Done():
			return
		}
	}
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
	k.weighing.Lock() // so that no filling starts during the wait
	k.stopFill()
	k.weighing.Unlock()
	k.running.Wait()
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

// CatchUp returns once every change that any process has answered is in force in this one,
// and so are the speeds of the present hour. It costs next to nothing if they are already.
func (k *Keeper) CatchUp(ctx context.Context) (err error) {
	if !k.ledger.CaughtUp() {
		ctx, cancel := context.WithTimeout(ctx, catchUpTimeout)
		defer cancel()
		_, err = k.ledger.Sync(ctx)
	}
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
	if err := k.CatchUp(ctx); err != nil {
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
	b.edits.Add(1)
}

func (b book) Checkpoint() change {
	b.mu.Lock()
	defer b.mu.Unlock()
	return change{Reset: true, Put: b.sorted()}
}
