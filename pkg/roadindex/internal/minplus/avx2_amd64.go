//go:build !purego

package minplus

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2

//go:noescape
func dotAVX2(a, b *uint32, n int) uint32

// dotsAVX2 gives up at a length that a or its row does not have.
//
//go:noescape
func dotsAVX2(dst, a []uint32, rows [][]uint32, lengths []uint32) (done bool)

//go:noescape
func relaxAVX2(dst, src *uint32, n int, even, odd uint32)

//go:noescape
func shiftAVX2(dst, src *uint32, n int, add, limit uint32)
