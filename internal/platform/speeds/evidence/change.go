package evidence

import (
	"cmp"
	"slices"

	"github.com/hailway/hailway/internal/platform/speeds"
)

const (
	// A road has changed once the misses of different vehicles, in deviations and each less slack,
	// add up to alarm. No pass counts for enough to raise it alone.
	slack, alarm = 1.25, 5
	// mostWitnesses bounds a run that neither ends nor raises the alarm.
	mostWitnesses = 16
)

// watch looks out for a sudden change of one edge's time, by Page's CUSUM test.
type watch struct{ slower, faster run }

// run is the passes since the misses began to point one way.
type run struct {
	score     float64
	witnesses []witness
}

type witness struct {
	vehicle int
	speeds.Tally
}

// add takes a pass that missed by some deviations. If that raises the alarm, it returns the tally
// that replaces what was known.
func (w *watch) add(pass witness, deviations float64) (changed speeds.Tally, ok bool) {
	slower, faster := w.slower.add(pass, deviations), w.faster.add(pass, -deviations)
	switch {
	case slower:
		changed = w.slower.verdict(1)
	case faster:
		changed = w.faster.verdict(-1)
	default:
		return changed, false
	}
	*w = watch{}
	return changed, true
}

// add reports whether a pass raises the alarm. A vehicle does not bear itself out.
func (r *run) add(pass witness, deviations float64) bool {
	gain := deviations - slack
	if gain > 0 && slices.ContainsFunc(r.witnesses, func(w witness) bool { return w.vehicle == pass.vehicle }) {
		return false
	}
	r.score += gain
	if r.score <= 0 || len(r.witnesses) == mostWitnesses {
		*r = run{}
		return false
	}
	r.witnesses = append(r.witnesses, pass)
	return r.score >= alarm
}

// verdict sums up the witnesses, of which the most extreme counts as the next one does.
func (r *run) verdict(sign float32) (sum speeds.Tally) {
	slices.SortFunc(r.witnesses, func(a, b witness) int { return cmp.Compare(sign*b.Ratio, sign*a.Ratio) })
	r.witnesses[0].Ratio = r.witnesses[1].Ratio
	for _, w := range r.witnesses {
		sum = w.Plus(sum)
	}
	sum.Changed = true
	return sum
}
