package cch

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hailway/hailway/pkg/roadindex/internal/dissect"
)

// town returns a square grid with gaps and one-way streets.
func town(t *testing.T, rng *rand.Rand, side uint32) (h *Hierarchy, tail, head []uint32) {
	t.Helper()
	var x, y []float32
	for v := range side * side {
		x, y = append(x, float32(v%side)), append(y, float32(v/side))
		for _, u := range []uint32{v + 1, v - 1, v + side, v - side} {
			if u < side*side && (u/side == v/side || u%side == v%side) && rng.IntN(5) > 0 {
				tail, head = append(tail, v), append(head, u)
			}
		}
	}
	h, err := New(dissect.Order(x, y, tail, head), tail, head, 0)
	if err != nil {
		t.Fatal(err)
	}
	return h, tail, head
}

func allWeights(m *Metric) (weights []pair) {
	for _, p := range m.pages {
		weights = append(weights, p.weights...)
	}
	return weights
}

func TestAnUpdateGivesTheWeightsOfACustomizationAndLeavesTheOldOnes(t *testing.T) {
	for seed, side := range []uint32{3, 8, 20, 30, 70} {
		rng := rand.New(rand.NewPCG(uint64(seed), 0))
		h, tail, head := town(t, rng, side)
		weight := func() uint32 {
			return []uint32{0, 1, 1, 2, 2, 3, rng.Uint32N(1000), Infinity - 1, Infinity}[rng.IntN(9)]
		}
		input := make([]uint32, len(tail))
		for a := range input {
			input[a] = weight()
		}
		m := Customize(h, input)
		for round := range 30 {
			input = slices.Clone(input)
			var changed [][2]uint32
			for range 1 + round*round/4 {
				a := rng.IntN(len(input))
				input[a], changed = weight(), append(changed, [2]uint32{tail[a], head[a]})
			}
			before := allWeights(m)
			next := m.Update(input, changed)
			if !slices.Equal(allWeights(next), allWeights(Customize(h, input))) {
				t.Fatalf("side %d, round %d: the weights differ", side, round)
			}
			if !slices.Equal(allWeights(m), before) {
				t.Fatalf("side %d, round %d: the old weights have changed", side, round)
			}
			m = next
		}
	}
}
