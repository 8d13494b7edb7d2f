package trips

import (
	"slices"
	"time"
)

// A reading is the instants that a row's time can mean. They differ only within the hour
// that comes twice when the clocks are put back.
type reading struct {
	row            int
	earlier, later time.Time
}

func (r reading) ambiguous() bool { return !r.earlier.Equal(r.later) }

// repeatedHours gathers the rows whose time came twice, and the rows next to them, in the file's order.
type repeatedHours struct {
	rows     []reading
	previous reading // zero before the first row
}

func (h *repeatedHours) add(r reading) {
	if r.ambiguous() && !h.previous.ambiguous() && h.previous.row > 0 {
		h.rows = append(h.rows, h.previous)
	}
	if r.ambiguous() || h.previous.ambiguous() {
		h.rows = append(h.rows, r)
	}
	h.previous = r
}

// settle gives each trip the only instant that keeps the file in order of time, forward or
// backward. A trip of which that leaves both, or neither, keeps the earlier and is marked.
func (h *repeatedHours) settle(trips []Trip) {
	narrowed, sorted := narrowAscending(h.rows)
	if !sorted {
		slices.Reverse(h.rows)
		narrowed, sorted = narrowAscending(h.rows)
	}
	if !sorted {
		narrowed = h.rows
	}
	for _, r := range narrowed {
		i, found := slices.BinarySearchFunc(trips, r.row, func(t Trip, row int) int { return t.Row - row })
		if found && trips[i].Skipped != BrokenRow {
			trips[i].Time, trips[i].AmbiguousTime = r.earlier, r.ambiguous()
		}
	}
}

// narrowAscending leaves each reading the instants with which all can be in ascending order, if they can.
func narrowAscending(rows []reading) (narrowed []reading, possible bool) {
	narrowed = slices.Clone(rows)
	for i := 1; i < len(narrowed); i++ {
		r, least := &narrowed[i], narrowed[i-1].earlier
		if r.later.Before(least) {
			return nil, false
		}
		if r.earlier.Before(least) {
			r.earlier = r.later
		}
	}
	for i := len(narrowed) - 2; i >= 0; i-- {
		if r := &narrowed[i]; r.later.After(narrowed[i+1].later) {
			r.later = r.earlier
		}
	}
	return narrowed, true
}
