package nearby

import (
	"iter"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/cow"
)

// ID numbers an object within its set. Memory grows with the highest, so keep them dense.
type ID uint32

// Object is something at a place. One that is nowhere is not in the set.
type Object struct {
	Place      roadindex.Place
	Attributes Attributes
}

// Set is the objects of one directory on one graph. It holds under all weights,
// never changes, and is safe for concurrent use.
type Set struct {
	g       *roadindex.Graph
	objects cow.Array[Object]
	beyond  cow.Array[[]ID] // by anchor
	count   int
}

// NewSet returns a set in which each object's ID is its index.
func NewSet(g *roadindex.Graph, objects []Object) *Set {
	d := (&Set{g: g}).edit()
	for id, o := range objects {
		d.put(ID(id), o)
	}
	return d.set()
}

// Junctions returns all the junctions of a map, each with its number as its ID. A
// meeting in this set is a meeting anywhere.
func Junctions(g *roadindex.Graph) *Set {
	d := (&Set{g: g}).edit()
	for j := range roadindex.Junction(g.Junctions()) {
		d.put(ID(j), Object{Place: g.JunctionPlace(j)})
	}
	return d.set()
}

// With returns the set with an object added, moved or given new attributes.
func (s *Set) With(id ID, o Object) *Set {
	d := s.edit()
	d.put(id, o)
	return d.set()
}

// Without returns the set with an object removed.
func (s *Set) Without(id ID) *Set { return s.With(id, Object{}) }

// Graph returns the road network.
func (s *Set) Graph() *roadindex.Graph { return s.g }

// Len returns the number of objects.
func (s *Set) Len() int { return s.count }

// Object returns an object, or the zero Object if there is none with that ID.
func (s *Set) Object(id ID) Object { return s.objects.Get(uint32(id)) }

// All yields the objects by rising ID.
func (s *Set) All() iter.Seq2[ID, Object] {
	return func(yield func(ID, Object) bool) {
		for i := range s.objects.Unshared(cow.Array[Object]{}) {
			if o := s.objects.Get(i); !o.Place.IsZero() && !yield(ID(i), o) {
				return
			}
		}
	}
}

// ChangedSince returns the IDs, rising, under which another set has something else.
// It is quick if the one set was made from the other.
func (s *Set) ChangedSince(old *Set) []ID {
	var changed []ID
	for i := range s.objects.Unshared(old.objects) {
		if a, b := s.objects.Get(i), old.objects.Get(i); a.Place != b.Place || !a.Attributes.equal(b.Attributes) {
			changed = append(changed, ID(i))
		}
	}
	return changed
}

// Beyond returns the objects that may have a node among their Weights.Entries. The
// caller must not change them.
func (s *Set) Beyond(n roadindex.Node) []ID { return s.beyond.Get(uint32(n)) }

// Beside yields the objects to which Weights.Along may lead from a place, some more than once.
func (s *Set) Beside(p roadindex.Place) iter.Seq[ID] {
	return func(yield func(ID) bool) {
		for _, anchor := range anchors(make([]uint32, 0, 8), s.g, p) {
			for _, id := range s.beyond.Get(anchor) {
				if !yield(id) {
					return
				}
			}
		}
	}
}

// anchors appends the keys under which an object at p is listed: the nodes from which
// it can be entered under any weights. A junction without nodes has a key past theirs.
func anchors(keys []uint32, g *roadindex.Graph, p roadindex.Place) []uint32 {
	if j, ok := p.Junction(); ok {
		first, end := g.JunctionNodes(j)
		if first == end {
			return append(keys, uint32(g.Nodes())+uint32(j))
		}
		for n := first; n < end; n++ {
			keys = append(keys, uint32(n))
		}
		return keys
	}
	if p.IsZero() {
		return keys
	}
	edges := []roadindex.Edge{p.Edge(), g.Twin(p.Edge())}
	if p.Directed() {
		edges = edges[:1]
	}
	for _, e := range edges {
		for _, a := range g.EdgeArcs(e) {
			if key := uint32(g.Tail(a)); !slices.Contains(keys, key) {
				keys = append(keys, key)
			}
		}
	}
	return keys
}

// draft is the next version of a set.
type draft struct {
	g       *roadindex.Graph
	objects *cow.Draft[Object]
	beyond  *cow.Draft[[]ID]
	count   int
}

func (s *Set) edit() *draft { return &draft{s.g, s.objects.Edit(), s.beyond.Edit(), s.count} }

func (d *draft) set() *Set { return &Set{d.g, d.objects.Array, d.beyond.Array, d.count} }

func (d *draft) put(id ID, o Object) {
	old := d.objects.Get(uint32(id))
	if o.Place.IsZero() {
		o = Object{}
	} else {
		d.count++
	}
	if !old.Place.IsZero() {
		d.count--
	}
	d.objects.Set(uint32(id), o)
	if o.Place == old.Place {
		return
	}
	room := make([]uint32, 0, 8)
	for _, key := range anchors(room, d.g, old.Place) {
		d.beyond.Set(key, slices.DeleteFunc(d.list(key), func(other ID) bool { return other == id }))
	}
	for _, key := range anchors(room, d.g, o.Place) {
		d.beyond.Set(key, append(d.list(key), id))
	}
}

// list returns the objects under a key, in memory that no earlier version shares.
func (d *draft) list(key uint32) []ID {
	list, shared := d.beyond.Get(key), d.beyond.Base.Get(key)
	if len(list) == 0 || len(shared) > 0 && &list[0] == &shared[0] {
		return append([]ID(nil), list...)
	}
	return list
}
