package catalog

import (
	"context"
	"time"

	"github.com/hailway/hailway/internal/formats/table"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/poi/internal/finders"
	"github.com/hailway/hailway/services/poi/internal/places"
)

const maxDirectories = 1000

// abandonedAfter is far longer than any upload may take.
const abandonedAfter = time.Hour

// Upload makes a directory of a file, in place of any other of that name, which answers
// queries until the new one is ready.
func (c *Catalog) Upload(ctx context.Context, u events.DirectoryUpload) (*Directory, error) {
	d, err := c.prepare(ctx, u)
	if err != nil {
		return nil, err
	}
	c.mu.Lock()
	c.staged[d.file.ID] = d
	c.mu.Unlock()
	var old *Directory
	err = c.ledger.Change(ctx, func() (change, error) {
		c.mu.RLock()
		defer c.mu.RUnlock()
		old = c.directories[d.name]
		if old == nil && len(c.directories) >= maxDirectories {
			return change{}, events.CodeLimitReached.Errorf("there are %d directories, which is the most; delete some", maxDirectories)
		}
		return change{Put: []record{{Name: d.name, Index: d.asked, File: d.file}}}, nil
	})
	if err != nil {
		c.mu.Lock()
		defer c.mu.Unlock()
		if c.staged[d.file.ID] != nil {
			delete(c.staged, d.file.ID)
			d.close()
		}
		return nil, err // its file is left for a sweep, since the record may have been stored
	}
	d.car.Warm()
	c.discard(ctx, old)
	c.sweep(ctx)
	return d, nil
}

// prepare reads an upload, stores its places, and loads them.
func (c *Catalog) prepare(ctx context.Context, u events.DirectoryUpload) (*Directory, error) {
	if err := events.CheckID("a directory's name", u.Name); err != nil {
		return nil, err
	}
	method, err := finders.ParseMethod(u.Index)
	if err == nil && u.File != nil {
		u.Data, err = c.shelf.Get(ctx, *u.File)
	}
	if err != nil {
		return nil, err
	}
	g := c.config.Map.Car().Graph()
	file, on, err := places.Read(ctx, g, u.Data, table.Options{Columns: u.Columns, Decimal: u.Decimal})
	if err != nil {
		return nil, err
	}
	if err := c.config.Indexes.Check(method, g, len(file.Places)); err != nil {
		return nil, err
	}
	data, err := file.Encode()
	if err != nil {
		return nil, err
	}
	stored, err := c.shelf.Put(ctx, data)
	if err != nil {
		return nil, err
	}
	d := c.newDirectory(record{Name: u.Name, Index: method, File: stored})
	d.fill(file, func(slot int) roadindex.Place { return on[slot] })
	return d, nil
}

// Delete removes a directory.
func (c *Catalog) Delete(ctx context.Context, name string) error {
	var old *Directory
	err := c.ledger.Change(ctx, func() (change, error) {
		old = c.current(name)
		if old == nil {
			return change{}, noDirectory(name)
		}
		return change{Delete: name}, nil
	})
	if err == nil {
		c.discard(ctx, old)
	}
	return err
}

// discard removes the file of a directory that has gone, if there was one.
func (c *Catalog) discard(ctx context.Context, old *Directory) {
	if old == nil {
		return
	}
	if err := c.shelf.Remove(ctx, old.file.ID); err != nil {
		c.config.Logger.Warn("an old file could not be removed", "directory", old.name, "error", err)
	}
}

// sweep removes the files of uploads that broke off long ago.
func (c *Catalog) sweep(ctx context.Context) {
	err := c.ledger.Refresh(ctx)
	if err == nil {
		wanted := map[string]bool{}
		c.mu.RLock()
		for _, d := range c.directories {
			wanted[d.file.ID] = true
		}
		c.mu.RUnlock()
		err = c.shelf.Sweep(ctx, time.Now().Add(-abandonedAfter), func(id string) bool { return wanted[id] })
	}
	if err != nil {
		c.config.Logger.Warn("abandoned files could not be removed", "error", err)
	}
}

// PutPlace adds a place, or replaces the one with its id. Without a position it stays where it is.
func (c *Catalog) PutPlace(ctx context.Context, name string, e events.Entry) (events.Entry, error) {
	p, err := places.FromEntry(e)
	if err != nil {
		return e, events.Invalid("%v", err)
	}
	g, stays := c.config.Map.Car().Graph(), e.Place == events.Place{}
	if !stays {
		if _, err := p.Admit(g); err != nil {
			return e, err
		}
	}
	err = c.editDirectory(ctx, name, func(d *Directory) (*edit, error) {
		slot, exists := d.slotOf[p.ID]
		switch {
		case exists && stays:
			p.At = d.slots.at(slot).At
		case exists:
		case stays:
			return nil, events.Invalid("a new place needs lon and lat, or a node")
		case len(d.slotOf) >= places.Max:
			return nil, events.CodeLimitReached.Errorf("the directory has %d places, which is the most", places.Max)
		default:
			slot = d.slots.end
			for slot = range d.empty {
				break
			}
			return &edit{name, slot, p}, c.config.Indexes.Check(d.asked, g, len(d.slotOf)+1)
		}
		return &edit{name, slot, p}, nil
	})
	return p.Entry(), err
}

// DeletePlace removes a place.
func (c *Catalog) DeletePlace(ctx context.Context, name, id string) error {
	return c.editDirectory(ctx, name, func(d *Directory) (*edit, error) {
		slot, exists := d.slotOf[id]
		if !exists {
			return nil, d.noPlace(id)
		}
		return &edit{name, slot, nil}, nil
	})
}

// editDirectory stores the edit that decide makes of a directory that is loaded, locked and up to date.
func (c *Catalog) editDirectory(ctx context.Context, name string, decide func(*Directory) (*edit, error)) error {
	if _, err := c.Get(ctx, name); err != nil { // so that other changes need not wait while it loads
		return err
	}
	return c.ledger.Change(ctx, func() (change, error) {
		d := c.current(name)
		if d == nil {
			return change{}, noDirectory(name)
		}
		d.mu.Lock()
		defer d.mu.Unlock()
		if d.car == nil {
			return change{}, stillLoading(name)
		}
		e, err := decide(d)
		return change{Edit: e}, err
	})
}
