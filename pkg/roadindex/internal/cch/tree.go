package cch

import (
	"math"
	"math/bits"
	"slices"
)

// postorder returns an order with the same elimination tree in which every subtree
// is one range of ranks.
func postorder[N ~uint32](order []uint32, tail, head []N) []uint32 {
	parent := eliminationTree(invert(order), tail, head)
	size := subtreeSizes(parent)
	end := make([]uint32, len(order)) // where the next child of each node will end
	rootsEnd := uint32(len(order))
	result := make([]uint32, len(order))
	for v, p := range slices.Backward(parent) {
		room := &rootsEnd
		if p != none {
			room = &end[p]
		}
		end[v] = *room - 1
		*room -= size[v]
		result[end[v]] = order[v]
	}
	return result
}

// eliminationTree returns the parent of each rank, by Liu's algorithm.
func eliminationTree[N ~uint32](rank []uint32, tail, head []N) []uint32 {
	low, high := ends(rank, tail, head)
	lower := group(len(rank), high, low)
	parent := slices.Repeat([]uint32{none}, len(rank))
	ancestor := slices.Clone(parent)
	for v := range uint32(len(rank)) {
		for _, u := range lower.of(v) {
			for u != v {
				next := ancestor[u]
				ancestor[u] = v
				if next == none {
					parent[u] = v
					break
				}
				u = next
			}
		}
	}
	return parent
}

func subtreeSizes(parent []uint32) []uint32 {
	size := make([]uint32, len(parent))
	for v, p := range parent {
		size[v]++
		if p != none {
			size[p] += size[v]
		}
	}
	return size
}

// blockBits sets how many ranks share an entry of Hierarchy.blockDepths.
const blockBits = 5

// treePosition lets Hierarchy.shared answer in constant time.
type treePosition struct {
	rank   uint32
	before uint16 // the least depth in this rank's block before it
	onward uint16 // the least depth in the block from it on
}

// indexAncestors prepares range-minimum queries on depth: a sparse table of blocks.
func (h *Hierarchy) indexAncestors() {
	var blocks []uint16
	for start := 0; start < len(h.depth); start += 1 << blockBits {
		block := h.depth[start:min(start+1<<blockBits, len(h.depth))]
		before := uint16(math.MaxUint16)
		for i, depth := range block {
			rank := start + i
			h.nodes[h.node[rank]] = nodeInfo{
				treePosition: treePosition{rank: uint32(rank), before: before, onward: slices.Min(block[i:])},
				row:          h.row[rank],
				depth:        depth,
			}
			before = min(before, depth)
		}
		blocks = append(blocks, before)
	}
	for width := 1; ; width *= 2 {
		h.blockDepths = append(h.blockDepths, blocks)
		if len(blocks) <= width {
			return
		}
		wider := make([]uint16, len(blocks)-width)
		for i := range wider {
			wider[i] = min(blocks[i], blocks[i+width])
		}
		blocks = wider
	}
}

// shared returns how many ancestors two nodes share, each counting as its own. In a
// postorder that is the least depth from the lower rank up to, but without, the higher.
func (h *Hierarchy) shared(s, t treePosition) int {
	if s.rank > t.rank {
		s, t = t, s
	}
	first, last := s.rank>>blockBits, t.rank>>blockBits
	if first == last {
		if s.rank == t.rank {
			return int(h.depth[s.rank]) + 1
		}
		return int(slices.Min(h.depth[s.rank:t.rank]))
	}
	least := min(s.onward, t.before)
	if between := last - first - 1; between > 0 {
		level := bits.Len32(between) - 1
		depths := h.blockDepths[level]
		least = min(least, depths[first+1], depths[last-1<<level])
	}
	return int(least)
}
