package catalog

import (
	"sync"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/services/poi/internal/finders"
	"github.com/hailway/hailway/services/poi/internal/places"
)

// Directory is one upload with the changes since. It is safe for concurrent use, and
// its lock is never held for long.
type Directory struct {
	config *Config
	name   string
	asked  finders.Method
	file   events.StoredFile

	walking sync.Once // puts the places on the graph for walking

	mu      sync.Mutex
	edits   edits
	attempt *attempt
	closed  bool

	// These are set once it is loaded.
	skipped     []events.SkippedRow
	skippedRows int
	slots       slots
	slotOf      map[string]nearby.ID
	empty       map[nearby.ID]bool
	car, foot   *finders.Index
}

func (c *Catalog) newDirectory(r record) *Directory {
	return &Directory{config: &c.config, name: r.Name, asked: r.Index, file: r.File, edits: edits{}, empty: map[nearby.ID]bool{}}
}

// load reads a directory's file, and puts its places on the map that this process has.
func (c *Catalog) load(d *Directory) error {
	data, err := c.shelf.Get(c.ctx, d.file)
	if err != nil {
		return err
	}
	file, err := places.Decode(data)
	if err != nil {
		return err
	}
	g := c.config.Map.Car().Graph()
	d.fill(file, func(slot int) roadindex.Place { return file.Places[slot].On(g, events.Car) }).Warm()
	if lost := d.Summary().OffMap; lost > 0 {
		c.config.Logger.Warn("some places have no road on this map; they are kept, and not found", "directory", d.name, "places", lost)
	}
	return nil
}

// fill gives the directory the places of its file, and then the edits.
func (d *Directory) fill(file *places.File, on func(slot int) roadindex.Place) *finders.Index {
	objects, slotOf := make([]nearby.Object, len(file.Places)), make(map[string]nearby.ID, len(file.Places))
	for slot, p := range file.Places {
		objects[slot], slotOf[p.ID] = nearby.Object{Place: on(slot), Attributes: p.Attributes}, nearby.ID(slot)
	}
	roads := d.config.Map.Car()
	car, all := d.config.Indexes.NewIndex(roads, d.asked, nearby.NewSet(roads.Graph(), objects)), newSlots(file.Places)

	d.mu.Lock()
	defer d.mu.Unlock()
	d.skipped, d.skippedRows, d.slots, d.slotOf, d.car = file.Skipped, file.SkippedRows, all, slotOf, car
	for slot, p := range d.edits {
		d.set(slot, p)
	}
	if d.closed {
		car.Close()
	}
	return car
}

// walk puts the places on the graph for walking, while changes go on.
func (d *Directory) walk(roads *roadindex.Index) {
	d.mu.Lock()
	before := d.slots
	d.mu.Unlock()
	objects := make([]nearby.Object, before.end)
	for slot := range before.end {
		objects[slot] = objectOf(before.at(slot), roads.Graph(), events.Foot)
	}
	foot := d.config.Indexes.NewIndex(roads, d.asked, nearby.NewSet(roads.Graph(), objects))

	d.mu.Lock()
	defer d.mu.Unlock()
	for slot, p := range d.edits {
		if p != before.at(slot) {
			update(foot, events.Foot, slot, p)
		}
	}
	d.foot = foot
	if d.closed {
		foot.Close()
	}
}

func (d *Directory) edit(slot nearby.ID, p *places.Place) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.edits[slot] = p
	if d.car != nil {
		d.set(slot, p)
	}
}

// set changes a slot. Edits of different slots may come in any order.
func (d *Directory) set(slot nearby.ID, p *places.Place) {
	if old := d.slots.at(slot); old != nil && d.slotOf[old.ID] == slot {
		delete(d.slotOf, old.ID)
	}
	if p == nil {
		d.empty[slot] = true
	} else {
		d.slotOf[p.ID] = slot
		delete(d.empty, slot)
	}
	d.slots = d.slots.with(slot, p)
	update(d.car, events.Car, slot, p)
	if d.foot != nil {
		update(d.foot, events.Foot, slot, p)
	}
}

func update(x *finders.Index, profile events.Profile, slot nearby.ID, p *places.Place) {
	x.Update(x.Set().With(slot, objectOf(p, x.Set().Graph(), profile)))
}

func objectOf(p *places.Place, g *roadindex.Graph, profile events.Profile) nearby.Object {
	if p == nil {
		return nearby.Object{}
	}
	return nearby.Object{Place: p.On(g, profile), Attributes: p.Attributes}
}

// close ends the building of indexes for a directory that has been replaced or deleted.
func (d *Directory) close() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.closed = true
	for _, x := range []*finders.Index{d.car, d.foot} {
		if x != nil {
			x.Close()
		}
	}
}
