// Package heapmeter measures, by the Go runtime's own counts, the most heap that a piece of
// work holds at once. Nothing else in the process may allocate meanwhile.
package heapmeter

import "runtime"

// slack is how much may be allocated before the garbage in it is collected.
const slack = 32 << 10

// Meter never reports too little: all that is allocated between two looks counts as held at
// once. The more often it is made to Look, the nearer it comes to the truth.
type Meter struct {
	stats     runtime.MemStats
	base      int64  // live at the start
	live      int64  // at the last collection
	allocated uint64 // in all, by then
	peak      int64
}

// Start returns a meter that counts from what is live now.
func Start() *Meter {
	m := &Meter{}
	runtime.GC() // pools take two collections to empty
	m.collect()
	m.base = m.live
	return m
}

// Look brings the meter up to date, and returns the peak so far in bytes.
func (m *Meter) Look() int64 {
	runtime.ReadMemStats(&m.stats)
	fresh := int64(m.stats.TotalAlloc - m.allocated)
	m.peak = max(m.peak, m.live+fresh-m.base)
	if fresh > slack {
		m.collect()
	}
	return m.peak
}

func (m *Meter) collect() {
	runtime.GC()
	runtime.ReadMemStats(&m.stats)
	m.live, m.allocated = int64(m.stats.HeapAlloc), m.stats.TotalAlloc
}
