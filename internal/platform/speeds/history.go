package speeds

import (
	"math"
	"slices"
	"sync"
	"time"
)

// history is the evidence for the usual speeds. But for its caches, it never changes.
type history struct {
	roads *Roads
	// hours has a table for each hour that has yet to settle, the oldest first. Its time is that of its last evidence.
	hours []Table
	// settled has the earlier days, faded to the time of each table.
	settled [slots]Table
	// present is for the hour of the last evidence. That does not bear on its own hour's usual
	// speeds, so histories that differ in no more share it.
	present *usualCache
	// other is for any other hour, as when the fleet has gone home.
	other usualCache
}

// usualCache keeps the usual factors of the hour last asked for.
type usualCache struct {
	mu      sync.Mutex
	hour    time.Time
	factors []float32
}

func newHistory(roads *Roads) *history { return &history{roads: roads, present: &usualCache{}} }

// newest returns the time of the last evidence, or the zero time.
func (h *history) newest() time.Time {
	if len(h.hours) == 0 {
		return time.Time{}
	}
	return h.hours[len(h.hours)-1].Time
}

func (h *history) with(tables []Table) *history {
	next := &history{roads: h.roads, hours: slices.Clone(h.hours), settled: h.settled, present: h.present}
	present := h.roads.HourOf(h.newest())
	for _, t := range tables {
		hour := h.roads.HourOf(t.Time)
		if !hour.Equal(present) {
			next.present = &usualCache{}
		}
		i, found := slices.BinarySearchFunc(next.hours, hour, func(t Table, hour time.Time) int { return h.roads.HourOf(t.Time).Compare(hour) })
		if found {
			next.hours[i] = Table{Time: later(t.Time, next.hours[i].Time), Tallies: sum(next.hours[i].Tallies, t.Tallies)}
		} else {
			next.hours = slices.Insert(next.hours, i, Table{Time: t.Time, Tallies: t.Tallies})
		}
	}
	for len(next.hours) > 0 && next.hasSettled(next.hours[0], next.newest()) {
		next.settle(next.hours[0])
		next.hours = slices.Delete(next.hours, 0, 1)
	}
	for s, t := range next.settled {
		if next.newest().Sub(t.Time) > Forgotten {
			next.settled[s] = Table{}
		}
	}
	return next
}

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}

func (h *history) hasSettled(hour Table, at time.Time) bool {
	return h.roads.HourOf(at).Sub(h.roads.HourOf(hour.Time)) >= settling
}

func (h *history) settle(hour Table) {
	s := &h.settled[h.roads.slotOf(hour.Time)]
	last := later(s.Time, hour.Time)
	*s = Table{Time: last, Tallies: sum(faded(*s, 0, last), faded(hour, dayVariance, last))}
}

// faded returns a table's tallies as evidence of a later time.
func faded(t Table, variance float64, at time.Time) []Tally {
	age := max(0, at.Sub(t.Time))
	if age > Forgotten {
		return nil
	}
	return discounted(t.Tallies, variance, math.Exp2(-float64(age)/float64(halfLife)))
}

// usualAt returns the usual factors of a time's hour, or nil. The caller must not change them.
func (h *history) usualAt(at time.Time) []float32 {
	hour := h.roads.HourOf(at)
	if h.newest().IsZero() {
		return nil
	}
	cache := &h.other
	if hour.Equal(h.roads.HourOf(h.newest())) {
		cache = h.present
	}
	cache.mu.Lock()
	defer cache.mu.Unlock()
	if !cache.hour.Equal(hour) {
		cache.hour, cache.factors = hour, h.fitUsual(hour)
	}
	return cache.factors
}

// pool is the evidence of several hours of the day.
type pool struct {
	tallies []Tally
	has     [slots]bool
}

func (p *pool) add(s slot, tallies []Tally) {
	if len(tallies) > 0 {
		p.tallies, p.has[s] = sum(p.tallies, tallies), true
	}
}

// generality is how far what the pool shows is taken to hold at any hour. One hour cannot tell
// whether it is the roads that are slow, or that hour.
func (p *pool) generality() float64 {
	hours := float64(p.hours())
	return max(0, hours-1) / (hours + 1)
}

func (p *pool) hours() (count int) {
	for _, has := range p.has {
		if has {
			count++
		}
	}
	return count
}

// fitUsual fits the factors of an hour to the evidence that has settled by then: first to that of
// all hours, and then to the hour's own. Until earlier days tell more, the other hours of the same day move the broad groups.
func (h *history) fitUsual(hour time.Time) []float32 {
	var earlierDays, today pool
	var own []Tally
	add := func(t Table, variance float64) {
		s, tallies := h.roads.slotOf(t.Time), faded(t, variance, hour)
		earlierDays.add(s, tallies)
		if s == h.roads.slotOf(hour) {
			own = sum(own, tallies)
		}
	}
	for _, t := range h.settled {
		add(t, 0)
	}
	for _, t := range h.hours {
		if h.hasSettled(t, hour) {
			add(t, dayVariance)
		} else if !h.roads.HourOf(t.Time).Equal(hour) {
			today.add(h.roads.slotOf(t.Time), faded(t, dayVariance, hour))
		}
	}
	if earlierDays.generality() == 0 && today.generality() == 0 && len(own) == 0 {
		return nil
	}
	factors := h.roads.copyOrOnes(nil)
	if earlierDays.generality() > 0 {
		h.fitPool(factors, &earlierDays, len(groupings))
	} else {
		h.fitPool(factors, &today, broadGroupings)
	}
	h.roads.groups().fit(factors, own, len(groupings))
	return factors
}

func (h *history) fitPool(factors []float32, p *pool, levels int) {
	h.roads.groups().fit(factors, p.tallies, levels)
	share := float32(p.generality())
	for e, factor := range factors {
		factors[e] = 1 + share*(factor-1)
	}
}
