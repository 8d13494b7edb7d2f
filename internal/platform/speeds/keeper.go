package speeds

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// Log is the name of the log of a region's learned speeds.
	Log = "speeds"
	// Period is how often evidence is stored, and so how often the weights may change.
	Period = 30 * time.Second
)

// Config sets up a Keeper.
type Config struct {
	Conn    *nats.Conn
	Region  events.Region
	Graph   *roadindex.Graph
	Traffic *traffic.Keeper
	Zone    *time.Location // of local hours and days; nil for UTC
	// Clock is a simulator's, or nil for the wall clock. By a simulator's, the weights change only
	// within a call of Add or Wipe.
	Clock  func() time.Time
	Logger *slog.Logger
}

// Keeper follows the speeds log, appends to it, and keeps what it holds in force in one process.
// It is safe for concurrent use.
type Keeper struct {
	config  Config
	roads   *Roads
	ledger  *bus.Ledger[change]
	memory  atomic.Pointer[Memory] // as far as the log has been read
	changed chan struct{}          // tells the background that it has been read further
	stop    context.CancelFunc
	running sync.WaitGroup

	enforcing sync.Mutex
	inForce   atomic.Pointer[outlook]
}

// Start puts the stored speeds in force, and keeps them so until Stop.
func Start(ctx context.Context, config Config) (*Keeper, error) {
	simulated := config.Clock != nil
	if !simulated {
		config.Clock = time.Now
	}
	config.Logger = cmp.Or(config.Logger, slog.Default())
	k := &Keeper{config: config, roads: NewRoads(config.Graph, config.Zone, config.Traffic.Base), changed: make(chan struct{}, 1)}
	k.memory.Store(NewMemory(k.roads))
	k.inForce.Store(&outlook{Memory: k.memory.Load()})
	var err error
	if k.ledger, err = bus.OpenLedger(ctx, config.Conn, config.Region, Log, book{k}, config.Logger); err != nil {
		return nil, fmt.Errorf("reading the learned speeds: %w", err)
	}
	k.enforce()
	ctx, k.stop = context.WithCancel(context.WithoutCancel(ctx))
	if !simulated {
		k.running.Go(func() { k.follow(ctx) })
	}
	return k, nil
}

// follow enforces what other processes store, and lets it fade while none does.
func (k *Keeper) follow(ctx context.Context) {
	for {
		select {
		case <-k.changed:
		case <-time.After(Period + Period/2):
		case <-ctx.Done():
			return
		}
		k.enforce()
	}
}

// Stop ends the following.
func (k *Keeper) Stop() {
	k.ledger.Stop()
	k.stop()
	k.running.Wait()
}

// enforce puts in force what has been read, as it holds now.
func (k *Keeper) enforce() {
	k.enforcing.Lock()
	defer k.enforcing.Unlock()
	old, next := k.inForce.Load(), &outlook{Memory: k.memory.Load(), at: k.config.Clock()}
	if next.Memory == old.Memory && next.at.Sub(old.at) < Period {
		return
	}
	next.factors = next.Memory.Factors(next.at)
	if next.canWaitBehind(old) {
		return
	}
	k.inForce.Store(next)
	switch {
	case next.Memory == old.Memory && slices.Equal(next.factors, old.factors):
	case next.newest().IsZero():
		k.config.Traffic.SetLearned(nil)
	default:
		k.config.Traffic.SetLearned(next)
	}
}

// Roads returns the map as the model sees it.
func (k *Keeper) Roads() *Roads { return k.roads }

// Expected returns a function for the factors against which new drives are judged: those in force,
// and for a backlog those of its own hour. It is safe for concurrent use.
func (k *Keeper) Expected() func(at time.Time) []float32 {
	const mostHours = 24 // whose factors are worked out; a backlog of yet more is judged by the base times
	o := k.inForce.Load()
	var mu sync.Mutex
	byHour := map[int64][]float32{}
	return func(at time.Time) []float32 {
		if at.Sub(o.at).Abs() < nowHolds {
			return o.factors
		}
		mu.Lock()
		defer mu.Unlock()
		hour := o.roads.HourOf(at)
		factors, known := byHour[hour.Unix()]
		if !known && len(byHour) < mostHours {
			factors = o.Memory.Factors(hour.Add(time.Hour / 2))
			byHour[hour.Unix()] = factors
		}
		return factors
	}
}

// Add stores evidence, if there is any, and returns once what holds now is in force in this process.
func (k *Keeper) Add(ctx context.Context, tables []Table) error {
	defer k.enforce()
	if len(tables) == 0 {
		return nil
	}
	return k.store(ctx, k.roads.evidenceRecord(tables))
}

// Wipe forgets all that has been learned, in every process. Learning goes on.
func (k *Keeper) Wipe(ctx context.Context) error {
	defer k.enforce()
	return k.store(ctx, record{Reset: true})
}

func (k *Keeper) store(ctx context.Context, r record) error {
	return k.ledger.Change(ctx, func() (change, error) { return change{r}, nil })
}

// book is the keeper as its ledger sees it.
type book struct{ *Keeper }

func (b book) Apply(c change) {
	b.memory.Store(b.memory.Load().apply(&c.record))
	select {
	case b.changed <- struct{}{}:
	default:
	}
}

func (b book) Checkpoint() change { return change{b.memory.Load().snapshot()} }
