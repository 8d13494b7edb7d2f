package nearby

import (
	"math"
	"slices"
)

// columns bounds the size of an abstract. Names that share a column are summed up together.
const columns = 1024

func columnOf(name string) uint16 { return uint16(hash(name) % columns) }

// Abstract sums up a group of objects, so that an index can pass over a group of
// which none passes a filter. For each attribute it keeps a Bloom filter of the
// values, and the range of the numbers. The zero value is the empty group.
//
// Copies share memory: to change one alone, Merge it into a new Abstract.
type Abstract struct {
	occupied  bool
	summaries []summary // by rising column
}

// summary holds its range in float32. Rounding keeps order, so what lay within a
// range still does when both are rounded.
type summary struct {
	bits        uint64
	least, most float32
	column      uint16
}

// Add takes an object into the group.
func (a *Abstract) Add(attributes Attributes) {
	a.occupied = true
	for name, text := range attributes.All() {
		v := read(text)
		s := summary{v.bit(), float32(math.Inf(1)), float32(math.Inf(-1)), columnOf(name)}
		if v.isNumber {
			s.least, s.most = narrow(v.number), narrow(v.number)
		}
		a.widen(s)
	}
}

// Merge takes in all of another group.
func (a *Abstract) Merge(other Abstract) {
	a.occupied = a.occupied || other.occupied
	if len(a.summaries) == 0 {
		a.summaries = append(a.summaries, other.summaries...)
		return
	}
	for _, s := range other.summaries {
		a.widen(s)
	}
}

// Equal reports whether two abstracts say the same.
func (a *Abstract) Equal(other Abstract) bool {
	return a.occupied == other.occupied && slices.Equal(a.summaries, other.summaries)
}

// Admits reports whether some object of the group may pass a filter. A no is certain.
func (a *Abstract) Admits(f Filter) bool {
	for i := range f {
		c := &f[i]
		at, ok := a.find(c.column)
		if !ok {
			return false
		}
		s := a.summaries[at]
		if s.bits&c.bits == 0 || c.numeric && (s.most < narrow(c.least) || s.least > narrow(c.most)) {
			return false
		}
	}
	return a.occupied
}

func (a *Abstract) widen(by summary) {
	at, ok := a.find(by.column)
	if !ok {
		a.summaries = slices.Insert(a.summaries, at, by)
		return
	}
	s := &a.summaries[at]
	s.bits, s.least, s.most = s.bits|by.bits, min(s.least, by.least), max(s.most, by.most)
}

func (a *Abstract) find(column uint16) (int, bool) {
	return slices.BinarySearchFunc(a.summaries, column, func(s summary, column uint16) int {
		return int(s.column) - int(column)
	})
}

func narrow(x float64) float32 { return float32(max(-math.MaxFloat32, min(x, math.MaxFloat32))) }
