package core

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/dispatch"
	"github.com/hailway/hailway/services/matcher/internal/records"
)

const (
	// A job that has ended stays in memory for linger, unless mostEnded newer ones have too.
	linger    = 5 * time.Minute
	mostEnded = 20_000
)

// Checkpoint returns the state without the jobs that are due to be retired, and those. The journal must be empty.
func (c *Core) Checkpoint() (checkpoint records.Checkpoint, retiring []records.Record) {
	checkpoint = records.Checkpoint{Arrivals: c.journal.Arrivals(), Vehicles: make([]*events.Vehicle, len(c.fleet.All()))}
	for i, v := range c.fleet.All() {
		checkpoint.Vehicles[i] = v.Vehicle
	}
	newer := 0
	for _, record := range slices.Backward(c.records()) {
		_, ended := record.Times()
		if !ended.IsZero() {
			newer++
		}
		if !ended.IsZero() && (newer > mostEnded || c.journal.Now().Sub(ended) > linger) {
			retiring = append(retiring, record)
		} else {
			checkpoint.Jobs = append(checkpoint.Jobs, record)
		}
	}
	slices.Reverse(checkpoint.Jobs)
	slices.Reverse(retiring)
	return checkpoint, retiring
}

// records gathers from the rooms all that is stored of each job, in the order of their numbers.
func (c *Core) records() []records.Record {
	all := make([]records.Record, 0, len(c.rides.All())+len(c.tasks.All()))
	for _, r := range c.rides.All() {
		all = append(all, records.Record{Number: r.Number, Ride: r.Ride})
	}
	for _, t := range c.tasks.All() {
		all = append(all, records.Record{Number: t.Number, Task: t.Task})
	}
	for i := range all {
		record := &all[i]
		record.Receipt, record.Steps = c.receipts.byJob[record.ID()], slices.Clone(c.receipts.steps[record.ID()])
		record.Offers, record.Refusals = c.offers.History(record.ID())
	}
	slices.SortFunc(all, func(a, b records.Record) int { return cmp.Compare(a.Number, b.Number) })
	return all
}

// Retire forgets jobs that have ended. The journal must be empty.
func (c *Core) Retire(retired []records.Record) {
	ids := make(map[string]bool, len(retired))
	for _, record := range retired {
		ids[record.ID()] = true
		c.receipts.forget(record.ID())
	}
	c.rides.Retire(ids)
	c.tasks.Retire(ids)
	c.offers.Retire(ids)
}

// Load makes a new core that of a checkpoint.
func (c *Core) Load(checkpoint records.Checkpoint) {
	var offers []*events.Offer
	refusals := map[string][]dispatch.Refusal{}
	for _, record := range checkpoint.Jobs {
		c.journal.SetArrivals(record.Number - 1)
		c.Apply(events.Event{Ride: record.Ride, Task: record.Task, Receipt: record.Receipt})
		for _, step := range record.Steps {
			c.Apply(events.Event{Step: step})
		}
		offers = append(offers, record.Offers...)
		if len(record.Refusals) > 0 {
			refusals[record.ID()] = record.Refusals
		}
	}
	c.journal.SetArrivals(checkpoint.Arrivals)
	for _, v := range checkpoint.Vehicles {
		c.Apply(events.Event{Vehicle: v})
	}
	c.offers.Load(offers, refusals)
}

// OffMap describes what is stored and not over, but has no road on this map. It is kept all the same.
func (c *Core) OffMap() (lost []string) {
	for _, r := range c.rides.All() {
		if r.OffMap() {
			lost = append(lost, "ride "+r.ID)
		}
	}
	for _, t := range c.tasks.All() {
		if c.tasks.OffMap(t) {
			lost = append(lost, "task "+t.ID)
		}
	}
	for _, v := range c.fleet.All() {
		if c.fleet.OffMap(v) {
			lost = append(lost, "the destination of vehicle "+v.ID)
		}
	}
	return lost
}
