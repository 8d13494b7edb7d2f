package minplus

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
)

// results runs every loop on rows of one length, which lie within longer ones that must not change.
func results(n int) []any {
	rng := rand.New(rand.NewPCG(uint64(n), 0))
	row := func() []uint32 {
		values := make([]uint32, n+lanes)
		for i := range values {
			values[i] = rng.Uint32N(1 << 31)
		}
		return values
	}
	pairs := func() (values [][2]uint32) {
		for _, x := range row() {
			values = append(values, [2]uint32{x, rng.Uint32N(1 << 31)})
		}
		return values
	}
	relaxed, shifted, relaxedPairs, dots := row(), row(), pairs(), row()
	Relax(relaxed, row()[:n], 1<<28)
	Shift(shifted, row()[:n], 1<<28, 1<<30)
	RelaxPairs(relaxedPairs, pairs()[:n], [2]uint32{7, 1 << 29})
	Dots(dots, row(), [][]uint32{row(), row(), row()}, []uint32{uint32(n), uint32(n / 2), uint32(n + 1)})
	return []any{Dot(row()[:n], row()), relaxed, shifted, relaxedPairs, dots}
}

func TestTheAssemblyEqualsItsPortableTwinAtEveryLength(t *testing.T) {
	if !hasAVX2 {
		t.Skip("this build or this processor has no AVX2")
	}
	defer func() { Vector = true }()
	for n := range 70 {
		Vector = true
		got := results(n)
		Vector = false
		if want := results(n); !reflect.DeepEqual(got, want) {
			t.Fatalf("length %d:\n got %v\nwant %v", n, got, want)
		}
	}
}

func TestDotsDoesNotReadPastAShortRow(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	long := slices.Repeat([]uint32{1}, 16)
	Dots(make([]uint32, 1), long, [][]uint32{long[:9:9]}, []uint32{16})
}
