//go:build !purego

package minplus

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2

//go:noescape
func dotAVX2(a, b *uint32, n int) uint32

//go:noescape
func relaxAVX2(dst, src *uint32, n int, add uint32)
