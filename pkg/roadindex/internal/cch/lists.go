package cch

import "slices"

// lists holds a list of ranks for each rank.
type lists struct{ first, items []uint32 }

func (l lists) of(v uint32) []uint32 { return l.items[l.first[v]:l.first[v+1]] }

// group lists each items[i] under keys[i].
func group(n int, keys, items []uint32) lists {
	l := lists{first: offsets(n, keys), items: make([]uint32, len(items))}
	next := slices.Clone(l.first)
	for i, key := range keys {
		l.items[next[key]] = items[i]
		next[key]++
	}
	return l
}

// offsets returns where each of n keys would begin if keys were sorted.
func offsets(n int, keys []uint32) []uint32 {
	first := make([]uint32, n+1)
	for _, key := range keys {
		first[key+1]++
	}
	for v := range n {
		first[v+1] += first[v]
	}
	return first
}

// ends returns the lower and the higher rank of each arc.
func ends[N ~uint32](rank []uint32, tail, head []N) (low, high []uint32) {
	low, high = make([]uint32, len(tail)), make([]uint32, len(tail))
	for i := range tail {
		low[i], high[i] = min(rank[tail[i]], rank[head[i]]), max(rank[tail[i]], rank[head[i]])
	}
	return low, high
}

func higherNeighbours[N ~uint32](rank []uint32, tail, head []N) lists {
	low, high := ends(rank, tail, head)
	return group(len(rank), low, high)
}

func invert(permutation []uint32) []uint32 {
	inverse := make([]uint32, len(permutation))
	for i, v := range permutation {
		inverse[v] = uint32(i)
	}
	return inverse
}
