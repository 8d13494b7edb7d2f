package road

import (
	"maps"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex/internal/cow"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// Directory is the association directory of a set of objects. It holds for the
// overlay that made it and for all its repairs. It never changes, and is safe for
// concurrent use.
type Directory struct {
	h         *hierarchy
	set       *nearby.Set
	abstracts cow.Array[nearby.Abstract] // by Rnet
}

// Associate returns the directory of a set on the overlay's graph.
func (o *Overlay) Associate(set *nearby.Set) *Directory {
	empty := Directory{h: o.hierarchy, set: nearby.NewSet(o.g, nil)}
	return empty.Update(set)
}

// Set returns the objects that the directory knows.
func (d *Directory) Set() *nearby.Set { return d.set }

// Update returns the directory of another version of the set. It touches only the
// Rnets in which objects have changed.
func (d *Directory) Update(set *nearby.Set) *Directory {
	if set == d.set {
		return d
	}
	mustShareGraph(d.h.g, set.Graph())
	changes := d.changes(set)
	abstracts := d.abstracts.Edit()
	d.h.climb(slices.Collect(maps.Keys(changes)), func(r rnetID) bool {
		var abstract nearby.Abstract
		switch change := changes[r]; {
		case change == nil:
			for child := range d.h.children(r) {
				abstract.Merge(abstracts.Get(uint32(child)))
			}
		case change.lost:
			abstract = d.h.survey(r, set, change.widened)
		default:
			abstract = change.widened
		}
		if abstract.Equal(abstracts.Get(uint32(r))) {
			return false
		}
		abstracts.Set(uint32(r), abstract)
		return true
	})
	return &Directory{h: d.h, set: set, abstracts: abstracts.Array}
}

// leafChange is what an update does to one leaf.
type leafChange struct {
	widened nearby.Abstract // of all that it had and has
	lost    bool            // an object has left it or changed
}

func (d *Directory) changes(set *nearby.Set) map[rnetID]*leafChange {
	changes := map[rnetID]*leafChange{}
	at := func(leaf rnetID) *leafChange {
		change := changes[leaf]
		if change == nil {
			change = new(leafChange)
			change.widened.Merge(d.abstracts.Get(uint32(leaf)))
			changes[leaf] = change
		}
		return change
	}
	for _, id := range set.ChangedSince(d.set) {
		if old := d.set.Object(id); !old.Place.IsZero() {
			at(d.h.leafOf(old.Place)).lost = true
		}
		if now := set.Object(id); !now.Place.IsZero() {
			at(d.h.leafOf(now.Place)).widened.Add(now.Attributes)
		}
	}
	return changes
}

// survey returns the abstract of a leaf, which is known to be no wider than widest.
func (h *hierarchy) survey(leaf rnetID, set *nearby.Set, widest nearby.Abstract) (abstract nearby.Abstract) {
	for _, n := range h.rnets[leaf].nodes {
		for _, id := range set.Beyond(n) {
			o := set.Object(id)
			if h.leafOf(o.Place) != leaf {
				continue
			}
			abstract.Add(o.Attributes)
			if abstract.Equal(widest) {
				return abstract
			}
		}
	}
	return abstract
}
