// Package minplus holds the vector loops of the (min, +) semiring on which
// labels run: in AVX2 assembly, each with a portable twin. Callers keep values
// small enough that two of them add without overflow.
package minplus

// Vector says whether the assembly is in use. Only tests may change it, and only
// while no loop runs.
var Vector = hasAVX2

// lanes is the length of one vector, and so the least that the assembly takes.
const lanes = 8

// Dot returns the least a[i] + b[i], or the largest uint32 if a is empty. b must
// be at least as long as a.
func Dot(a, b []uint32) uint32 {
	b = b[:len(a)]
	if Vector && len(a) >= lanes {
		return dotAVX2(&a[0], &b[0], len(a))
	}
	least := ^uint32(0)
	for i, x := range a {
		least = min(least, x+b[i])
	}
	return least
}

// Dots sets each dst[i] to Dot(a[:lengths[i]], rows[i]), at the cost of one call.
func Dots(dst, a []uint32, rows [][]uint32, lengths []uint32) {
	dst, lengths = dst[:len(rows)], lengths[:len(rows)]
	if Vector && dotsAVX2(dst, a, rows, lengths) {
		return
	}
	for i, row := range rows {
		dst[i] = Dot(a[:lengths[i]], row)
	}
}

// Relax lowers each dst[i] to src[i] + add where that is less. dst must be at
// least as long as src, and apart from it.
func Relax(dst, src []uint32, add uint32) {
	dst = dst[:len(src)]
	if Vector && len(src) >= lanes {
		relaxAVX2(&dst[0], &src[0], len(src), add, add)
		return
	}
	for i, x := range src {
		dst[i] = min(dst[i], x+add)
	}
}

// Shift sets each dst[i] to src[i] + add, or to limit where that is less. dst must
// be at least as long as src, and apart from it.
func Shift(dst, src []uint32, add, limit uint32) {
	dst = dst[:len(src)]
	if Vector && len(src) >= lanes {
		shiftAVX2(&dst[0], &src[0], len(src), add, limit)
		return
	}
	for i, x := range src {
		dst[i] = min(limit, x+add)
	}
}

// RelaxPairs is Relax on two interleaved rows, each with its own addend.
func RelaxPairs(dst, src [][2]uint32, add [2]uint32) {
	dst = dst[:len(src)]
	if Vector && 2*len(src) >= lanes {
		relaxAVX2(&dst[0][0], &src[0][0], 2*len(src), add[0], add[1])
		return
	}
	for i, x := range src {
		dst[i] = [2]uint32{min(dst[i][0], x[0]+add[0]), min(dst[i][1], x[1]+add[1])}
	}
}
