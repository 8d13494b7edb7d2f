// Package minplus holds the two vector loops of the (min, +) semiring on which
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

// Relax lowers each dst[i] to src[i] + add where that is less. dst must be at
// least as long as src, and apart from it.
func Relax(dst, src []uint32, add uint32) {
	dst = dst[:len(src)]
	if Vector && len(src) >= lanes {
		relaxAVX2(&dst[0], &src[0], len(src), add)
		return
	}
	for i, x := range src {
		dst[i] = min(dst[i], x+add)
	}
}
