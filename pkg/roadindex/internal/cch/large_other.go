//go:build !linux

package cch

func makeLarge[T uint32 | pair | [2]step | downArc](n int) []T { return make([]T, n) }
