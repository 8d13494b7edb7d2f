package search

import "github.com/hailway/hailway/pkg/roadindex"

// Heap gives out ids by rising time, and among equal times by rising id. An id may
// be in it more than once. The zero value is empty.
type Heap[ID ~uint32] struct {
	keys []uint64 // the time above the id, so that one comparison orders both
}

// Len returns the number of entries.
func (h *Heap[ID]) Len() int { return len(h.keys) }

// Clear empties the heap and keeps its memory.
func (h *Heap[ID]) Clear() { h.keys = h.keys[:0] }

// Least returns the time of the first entry, or Unreachable if there is none.
func (h *Heap[ID]) Least() roadindex.Millis {
	if len(h.keys) == 0 {
		return roadindex.Unreachable
	}
	return roadindex.Millis(h.keys[0] >> 32)
}

// Push adds an entry.
func (h *Heap[ID]) Push(id ID, time roadindex.Millis) {
	h.keys = append(h.keys, 0)
	raise(h.keys, len(h.keys)-1, uint64(time)<<32|uint64(id))
}

// Pop takes out the first entry. The heap must not be empty.
func (h *Heap[ID]) Pop() (ID, roadindex.Millis) {
	keys := h.keys
	first, last := keys[0], len(keys)-1
	// The gap sinks to the bottom without a branch that could be mispredicted, and
	// the last key, which seldom belongs much higher, rises from there.
	gap := 0
	for child := 1; child < last; child = 2*gap + 1 {
		right := 0
		if keys[child+1] < keys[child] {
			right = 1
		}
		keys[gap] = keys[child+right]
		gap = child + right
	}
	raise(keys, gap, keys[last])
	h.keys = keys[:last]
	return ID(first), roadindex.Millis(first >> 32)
}

// raise puts a key into the gap at i, or as far above it as it belongs.
func raise(keys []uint64, i int, key uint64) {
	for i > 0 && key < keys[(i-1)/2] {
		keys[i] = keys[(i-1)/2]
		i = (i - 1) / 2
	}
	keys[i] = key
}
