package speeds

import (
	"math"
	"time"
)

const (
	// New factors may wait for longestWait if they change the roads being driven by less than
	// slightShare of their time, and no edge that has suddenly changed by more than jamSeconds.
	longestWait             = 2 * time.Minute
	slightShare, jamSeconds = 0.03, 15
)

// outlook is a memory with the factors of one moment worked out.
type outlook struct {
	*Memory
	at      time.Time
	factors []float32
}

// Factors implements traffic.Learned.
func (o *outlook) Factors(at time.Time) []float32 {
	if at.Sub(o.at).Abs() < Period && o.sameHour(at) {
		return o.factors
	}
	return o.Memory.Factors(at)
}

func (o *outlook) sameHour(at time.Time) bool { return o.roads.HourOf(at).Equal(o.roads.HourOf(o.at)) }

// canWaitBehind reports whether the outlook differs so little from the one in force that it is not
// yet worth new weights, for which every index must be brought up to date.
func (o *outlook) canWaitBehind(old *outlook) bool {
	if o.factors == nil || old.factors == nil || o.present != old.present || !o.sameHour(old.at) || o.at.Sub(old.at) >= longestWait {
		return false
	}
	base, change, total := o.roads.BaseSeconds(o.at), 0.0, 0.0
	for _, t := range o.now {
		if t.at <= old.newest().Unix() {
			continue
		}
		before, after := float64(old.factors[t.Edge]*base[t.Edge]), float64(o.factors[t.Edge]*base[t.Edge])
		if t.Changed && math.Abs(after-before) > jamSeconds {
			return false
		}
		change, total = change+math.Abs(after-before), total+before
	}
	return change < slightShare*total
}
