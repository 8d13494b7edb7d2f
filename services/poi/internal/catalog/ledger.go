package catalog

import (
	"maps"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/services/poi/internal/finders"
	"github.com/hailway/hailway/services/poi/internal/places"
)

// change is a record of the log.
type change struct {
	Reset  bool     `json:"reset,omitempty"`
	Put    []record `json:"put,omitempty"`
	Delete string   `json:"delete,omitempty"`
	Edit   *edit    `json:"edit,omitempty"`
}

// record is a whole directory.
type record struct {
	Name  string            `json:"name"`
	Index finders.Method    `json:"index"`
	File  events.StoredFile `json:"file"`
	Edits edits             `json:"edits,omitempty"`
}

// edits are the slots that no longer hold what the file put there. Nil is an empty one.
// Empty slots are used again, so there are never more than the directory once had places.
type edits = map[nearby.ID]*places.Place

// edit fills or empties one slot. The log names the slot, which breaks ties, so that
// all replicas give the same answers.
type edit struct {
	Directory string        `json:"directory"`
	Slot      nearby.ID     `json:"slot"`
	Place     *places.Place `json:"place"`
}

// ledgerState is the catalog as its ledger sees it. It loads no file, and so is never slow.
type ledgerState struct{ *Catalog }

func (b ledgerState) Apply(c change) {
	if c.Edit != nil {
		if d := b.current(c.Edit.Directory); d != nil {
			d.edit(c.Edit.Slot, c.Edit.Place)
		}
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	if c.Reset {
		for name := range b.directories {
			b.drop(name)
		}
	}
	b.drop(c.Delete)
	for _, r := range c.Put {
		b.drop(r.Name)
		d := b.staged[r.File.ID]
		delete(b.staged, r.File.ID)
		if d == nil {
			d = b.newDirectory(r)
		}
		for slot, p := range r.Edits {
			d.edit(slot, p)
		}
		b.directories[r.Name] = d
	}
}

func (b ledgerState) drop(name string) {
	if d := b.directories[name]; d != nil {
		d.close()
		delete(b.directories, name)
	}
}

func (b ledgerState) Checkpoint() change {
	b.mu.RLock()
	defer b.mu.RUnlock()
	c := change{Reset: true}
	for _, d := range b.directories {
		d.mu.Lock()
		c.Put = append(c.Put, record{Name: d.name, Index: d.asked, File: d.file, Edits: maps.Clone(d.edits)})
		d.mu.Unlock()
	}
	return c
}
