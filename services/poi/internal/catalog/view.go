package catalog

import (
	"cmp"
	"strconv"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
	"github.com/hailway/hailway/services/poi/internal/finders"
)

const (
	defaultPage = 100
	maxPage     = 1000
)

// View is a directory and the traffic at one moment, for one profile. It never changes.
type View struct {
	Weights *roadindex.Weights
	Set     *nearby.Set

	slots slots
	index *finders.Index
}

// View returns the directory as it is now. The first on foot takes as long as an upload.
func (d *Directory) View(profile events.Profile) (View, error) {
	w, err := locate.Weights(d.config.Map, profile)
	if err != nil {
		return View{}, err
	}
	if profile == events.Foot {
		d.walking.Do(func() {
			roads, _ := d.config.Map.Foot() // the weights are its own
			d.walk(roads)
		})
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	index := d.car
	if profile == events.Foot {
		index = d.foot
	}
	return View{Weights: w, Set: index.Set(), slots: d.slots, index: index}, nil
}

// Finder returns what best answers a query of so many people.
func (v View) Finder(people int, q nearby.Query) (nearby.Finder, finders.Method) {
	return v.index.Finder(v.Weights, v.Set, people, q)
}

// ID returns the id of a place of the Set.
func (v View) ID(slot nearby.ID) string { return v.slots.at(slot).ID }

// Entry returns a place of the Set.
func (v View) Entry(slot nearby.ID) events.Entry { return entryAt(v.slots, v.Set, slot) }

func entryAt(all slots, set *nearby.Set, slot nearby.ID) events.Entry {
	e := all.at(slot).Entry()
	e.OffMap = set.Object(slot).Place.IsZero()
	return e
}

// Summary describes the directory in short.
func (d *Directory) Summary() events.DirectorySummary {
	d.mu.Lock()
	defer d.mu.Unlock()
	return events.DirectorySummary{Name: d.name, Places: len(d.slotOf), Index: string(d.car.Method()), OffMap: len(d.slotOf) - d.car.Set().Len()}
}

// Describe is Summary with the rows that the upload left out.
func (d *Directory) Describe() events.Directory {
	return events.Directory{DirectorySummary: d.Summary(), Skipped: append([]events.SkippedRow{}, d.skipped...), SkippedRows: d.skippedRows}
}

// Place returns the place with an id.
func (d *Directory) Place(id string) (events.Entry, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	slot, ok := d.slotOf[id]
	if !ok {
		return events.Entry{}, d.noPlace(id)
	}
	return entryAt(d.slots, d.car.Set(), slot), nil
}

func (d *Directory) noPlace(id string) error {
	return events.NotFound("the directory %s has no place %.80q", d.name, id)
}

// Page returns some places, in the order of the file. A place keeps its turn for as long as it exists.
func (d *Directory) Page(page events.Page) (events.EntryList, error) {
	list, limit := events.EntryList{Places: []events.Entry{}}, cmp.Or(page.Limit, defaultPage)
	if limit < 1 || limit > maxPage {
		return list, events.Invalid("limit is %d, and must be from 1 to %d", limit, maxPage)
	}
	start, err := strconv.ParseUint(cmp.Or(page.Cursor, "0"), 10, 32)
	if err != nil {
		return list, events.Invalid("the cursor %.80q is not the next of any page", page.Cursor)
	}
	v, err := d.View(events.Car)
	for slot := nearby.ID(start); slot < v.slots.end && list.Next == ""; slot++ {
		switch {
		case v.slots.at(slot) == nil:
		case len(list.Places) == limit:
			list.Next = strconv.Itoa(int(slot))
		default:
			list.Places = append(list.Places, v.Entry(slot))
		}
	}
	return list, err
}
