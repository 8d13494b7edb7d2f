package cch

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

const hugePage = 2 << 20

// makeLarge makes a slice that will be read at random, and asks for huge pages behind
// it. They spare most of its page faults, and a miss of the TLB in most queries.
func makeLarge[T uint32 | pair | [2]step | downArc](n int) []T {
	items := make([]T, n)
	if size := n * int(unsafe.Sizeof(items[0])); size >= 2*hugePage {
		start := unsafe.Pointer(&items[0])
		skip := int(-uintptr(start) % hugePage)
		whole := unsafe.Slice((*byte)(start), size)[skip:][:(size-skip)&^(hugePage-1)]
		_ = unix.Madvise(whole, unix.MADV_HUGEPAGE) // a hint, which a kernel may not take
	}
	return items
}
