//go:build !amd64 || purego

package minplus

const hasAVX2 = false

func dotAVX2(_, _ *uint32, _ int) uint32 { panic("minplus: no AVX2 in this build") }

func dotsAVX2(_, _ []uint32, _ [][]uint32, _ []uint32) bool { panic("minplus: no AVX2 in this build") }

func relaxAVX2(_, _ *uint32, _ int, _, _ uint32) { panic("minplus: no AVX2 in this build") }

func shiftAVX2(_, _ *uint32, _ int, _, _ uint32) { panic("minplus: no AVX2 in this build") }
