// Package catalog keeps the directories of a region, the same in every replica.
//
// The places of an upload are stored once, as a file. The log holds only which file each
// directory has, and the single places changed since. So its records are small, one append
// replaces a directory, and a large upload holds up no other change.
package catalog

import (
	"context"
	"fmt"
	"log/slog"
	"maps"
	"slices"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/services/poi/internal/finders"
)

// Config sets up a catalog. All fields are needed.
type Config struct {
	Conn    *nats.Conn
	Region  events.Region
	Map     *mapfile.Map
	Indexes *finders.Keeper
	Logger  *slog.Logger
}

// Catalog is all directories. It is safe for concurrent use.
type Catalog struct {
	config  Config
	shelf   *bus.Shelf
	ledger  *bus.Ledger[change]
	ctx     context.Context // ends with the catalog
	stop    context.CancelFunc
	loading sync.WaitGroup

	mu          sync.RWMutex
	directories map[string]*Directory
	staged      map[string]*Directory // by file: this replica's uploads, loaded before they are in the log
}

// Open returns once the stored directories are loaded, and follows the log until Close.
func Open(ctx context.Context, config Config) (_ *Catalog, err error) {
	c := &Catalog{config: config, directories: map[string]*Directory{}, staged: map[string]*Directory{}}
	if c.shelf, err = bus.OpenShelf(ctx, config.Conn, config.Region, events.PlaceLog); err != nil {
		return nil, err
	}
	if c.ledger, err = bus.OpenLedger(ctx, config.Conn, config.Region, events.PlaceLog, ledgerState{c}, config.Logger); err != nil {
		return nil, err
	}
	c.ctx, c.stop = context.WithCancel(context.WithoutCancel(ctx))
	if _, err := c.All(ctx); err != nil {
		c.Close()
		return nil, err
	}
	c.sweep(ctx)
	return c, nil
}

// Close ends the following. No call may be under way.
func (c *Catalog) Close() {
	c.ledger.Stop()
	c.stop()
	c.loading.Wait()
}

// Get returns a directory, with every change that has been answered. If another replica
// took its upload, this one may have to load it first.
func (c *Catalog) Get(ctx context.Context, name string) (*Directory, error) {
	for {
		if _, err := c.ledger.Sync(ctx); err != nil {
			return nil, err
		}
		d := c.current(name)
		if d == nil {
			return nil, noDirectory(name)
		}
		err := c.await(ctx, d)
		if err == nil {
			return d, nil
		}
		if c.ledger.Refresh(ctx) != nil || c.current(name) == d { // or else its file went with it
			return nil, err
		}
	}
}

// All returns the directories by name.
func (c *Catalog) All(ctx context.Context) ([]*Directory, error) {
	if _, err := c.ledger.Sync(ctx); err != nil {
		return nil, err
	}
	c.mu.RLock()
	names := slices.Sorted(maps.Keys(c.directories))
	c.mu.RUnlock()
	var all []*Directory
	for _, name := range names {
		if d, err := c.Get(ctx, name); err == nil {
			all = append(all, d)
		} else if c.current(name) != nil {
			return nil, err
		}
	}
	return all, nil
}

func (c *Catalog) current(name string) *Directory {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.directories[name]
}

func noDirectory(name string) error { return events.NotFound("there is no directory %.80q", name) }

// attempt is one try at loading a directory.
type attempt struct {
	done chan struct{}
	err  error
}

// await returns once a directory is loaded. If that fails, the next call tries again.
func (c *Catalog) await(ctx context.Context, d *Directory) error {
	d.mu.Lock()
	if d.car != nil {
		d.mu.Unlock()
		return nil
	}
	if d.attempt == nil {
		a := &attempt{done: make(chan struct{})}
		d.attempt = a
		c.loading.Go(func() {
			defer close(a.done)
			if err := c.load(d); err != nil {
				a.err = fmt.Errorf("loading the directory %s: %w", d.name, err)
			}
			d.mu.Lock()
			defer d.mu.Unlock()
			d.attempt = nil
		})
	}
	a := d.attempt
	d.mu.Unlock()
	select {
	case <-a.done:
		return a.err
	case <-ctx.Done():
		return stillLoading(d.name)
	}
}

func stillLoading(name string) error {
	return events.Unavailable("the directory %s is being loaded; try again in a moment", name)
}
