package plan

import (
	"sort"

	"github.com/hailway/hailway/pkg/roadindex"
)

// A margin is tabulated at steps of about half a minute, for 35 minutes, and stays the same beyond.
const marginStepBits, marginSteps = 15, 64

// Margin lies between the promise that a rider hears and the deadline that a plan keeps. It allows for the
// error of an ETA, and so shrinks as the promise draws near. The nil Margin is nothing. It does not change once made.
type Margin struct {
	byTimeLeft [marginSteps + 1]Instant
}

// NewMargin returns the margin by which an ETA that lies so far ahead must stay clear of its promise by
// allowance. The allowance must not fall faster than the time ahead grows.
func NewMargin(allowance func(ahead roadindex.Millis) roadindex.Millis) *Margin {
	m := new(Margin)
	for step := range m.byTimeLeft {
		left := step << marginStepBits
		tooLate := sort.Search(left+1, func(ahead int) bool { return ahead+int(allowance(roadindex.Millis(ahead))) > left })
		m.byTimeLeft[step] = Instant(left - max(tooLate-1, 0))
	}
	return m
}

// Deadline returns by when a vehicle that can set out at an instant must plan to make a stop with a promise.
func (m *Margin) Deadline(promise, ready Instant) Instant {
	if m == nil {
		return promise
	}
	return promise - m.at(promise-ready)
}

func (m *Margin) at(left Instant) Instant {
	step := max(left, 0) >> marginStepBits
	if step >= marginSteps {
		return m.byTimeLeft[marginSteps]
	}
	low, high := m.byTimeLeft[step], m.byTimeLeft[step+1]
	return low + (high-low)*(max(left, 0)-step<<marginStepBits)>>marginStepBits
}
