package mapmatch

import (
	"slices"
	"time"
)

const (
	// A fix within spacingDeviations of the last adds more noise than news. It is placed afterward.
	spacingDeviations = 2
	// A spike is spikeFactor times further from both its neighbours than they are from
	// each other, and than fixes usually are; and spikeMeters at least.
	spikeFactor = 5
	spikeMeters = 500
)

// withTrustedTimes returns the fixes, without their times if most steps are impossible
// by these, as when a track is stamped on arrival.
func withTrustedTimes(fixes []Fix) []Fix {
	impossible := 0
	for i := 1; i < len(fixes); i++ {
		if s := stepBetween(&fixes[i-1], &fixes[i]); s.timed && (s.seconds < instant || !s.possible()) {
			impossible++
		}
	}
	if 3*impossible <= 2*(len(fixes)-1) {
		return fixes
	}
	fixes = slices.Clone(fixes)
	for i := range fixes {
		fixes[i].Time = time.Time{}
	}
	return fixes
}

// informativeFixes returns the indexes of the fixes from which the way is worked out.
func informativeFixes(fixes []Fix) []int {
	var kept []int
	var steps []float64
	for i := range fixes {
		if !fixes[i].Point.Valid() {
			continue
		}
		if len(kept) > 0 {
			s := stepBetween(&fixes[kept[len(kept)-1]], &fixes[i])
			if s.meters < spacingDeviations*s.noise && i < len(fixes)-1 {
				continue
			}
			steps = append(steps, s.meters)
		}
		kept = append(kept, i)
	}
	if len(steps) < 2 {
		return kept
	}
	usual := slices.Sorted(slices.Values(steps))[(len(steps)-1)/2]
	sifted := make([]int, 0, len(kept))
	for k, i := range kept {
		if k > 0 && k < len(steps) {
			past := fixes[kept[k-1]].Point.MetersTo(fixes[kept[k+1]].Point)
			if min(steps[k-1], steps[k]) > max(spikeMeters, spikeFactor*max(past, usual)) {
				continue
			}
		}
		sifted = append(sifted, i)
	}
	return sifted
}
