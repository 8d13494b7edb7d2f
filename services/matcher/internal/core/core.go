// Package core is the matcher without its I/O: a function of state, command and time. It puts the rooms
// together on one journal, and is their front desk: it knows who may see and do what, remembers idempotency
// keys, pages through lists, and makes checkpoints. It decides nothing about who drives whom.
package core

import (
	"cmp"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
	"github.com/hailway/hailway/services/matcher/internal/booking"
	"github.com/hailway/hailway/services/matcher/internal/dispatch"
	"github.com/hailway/hailway/services/matcher/internal/fleet"
	"github.com/hailway/hailway/services/matcher/internal/improve"
	"github.com/hailway/hailway/services/matcher/internal/journal"
	"github.com/hailway/hailway/services/matcher/internal/schedule"
	"github.com/hailway/hailway/services/matcher/internal/tasks"
)

// Config is what a Core depends on.
type Config struct {
	dispatch.Config
	// Dwell is how long a vehicle stays at each pickup and drop-off.
	Dwell time.Duration
	// Silence is after how long with no sign of life a vehicle gets no work. Zero means events.Silence.
	Silence time.Duration
	// Areas finds the junctions of an area of the map.
	Areas *roam.Finder
	// Foot returns the times on foot, or why there are none.
	Foot func() (*roadindex.Weights, error)
	// WeightsAt returns the times for a departure at a later time. Without it, all hours are like the present.
	WeightsAt func(time.Time) *roadindex.Weights
}

// Core is a region's vehicles, rides, tasks and offers. It serves one goroutine.
//
// A command changes it only through events, which wait in the Journal until the caller has stored them and
// calls Commit, or calls Rollback. Stored events rebuild it with Apply.
type Core struct {
	newID    func() string
	schedule *schedule.Schedule
	journal  *journal.Journal
	rides    *booking.Book
	tasks    *tasks.Board
	fleet    *fleet.Fleet
	offers   *dispatch.Offers
	receipts *receipts
	dispatch *dispatch.Dispatch
}

// New returns a core with no vehicles, at a time and under weights.
func New(config Config, now time.Time, w *roadindex.Weights) *Core {
	j := journal.New(now)
	c := &Core{
		newID: config.NewID, journal: j, offers: dispatch.NewOffers(), receipts: newReceipts(),
		rides: booking.New(booking.Config{Graph: w.Graph(), Dwell: config.Dwell, Areas: config.Areas, Foot: config.Foot}, j),
		tasks: tasks.New(w.Graph(), config.Areas, j), fleet: fleet.New(j, w, cmp.Or(config.Silence, events.Silence)),
	}
	c.schedule = schedule.New(j, c.rides, c.fleet, config.WeightsAt)
	c.dispatch = dispatch.New(config.Config, dispatch.Rooms{Journal: j, Rides: c.rides, Tasks: c.tasks, Fleet: c.fleet, Schedule: c.schedule, Offers: c.offers})
	j.Connect(c.dispatch.Complete, c.rides, c.tasks, c.fleet, c.offers, c.receipts, c.schedule, c.dispatch)
	return c
}

// Advance sets the time, which never runs backwards, and the weights for the commands that follow.
func (c *Core) Advance(now time.Time, w *roadindex.Weights) {
	c.journal.Advance(now)
	c.dispatch.Advance(w)
}

// Journal returns the events that are not yet stored.
func (c *Core) Journal() []events.Event { return c.journal.Pending() }

// Commit empties the journal, once it is stored.
func (c *Core) Commit() { c.journal.Commit() }

// Rollback takes back the events of the journal.
func (c *Core) Rollback() { c.journal.Rollback() }

// Apply changes the state by a stored event, and keeps what the event points to.
func (c *Core) Apply(e events.Event) { c.journal.Replay(e) }

// Resume is called when the core begins to get positions. No vehicle is held to have fallen silent before then.
func (c *Core) Resume(now time.Time) { c.fleet.Listen(now) }

// Move takes in the tracker's positions. It causes no events.
func (c *Core) Move(positions []events.Fix) { c.dispatch.Move(positions) }

// Observe acts on the positions that Move has taken in.
func (c *Core) Observe() { c.dispatch.Observe() }

// Tick does what has fallen due.
func (c *Core) Tick() { c.dispatch.Tick() }

// Searching returns how many jobs wanted a vehicle at the last tick.
func (c *Core) Searching() int { return c.dispatch.Searching() }

// Margin returns how long before its promise a stop that is five minutes ahead is planned.
func (c *Core) Margin() time.Duration { return c.dispatch.Margin() }

// SetBacklogged says whether bookings come faster than each could be tried on every vehicle in reach.
func (c *Core) SetBacklogged(backlogged bool) { c.dispatch.SetBacklogged(backlogged) }

// Reoptimize returns the fleet as a problem to be solved, or nil if none is due.
func (c *Core) Reoptimize() *dispatch.Reoptimization { return c.dispatch.Reoptimize() }

// Adopt makes those changes of a search that still hold.
func (c *Core) Adopt(s *dispatch.Reoptimization, result improve.Result) { c.dispatch.Adopt(s, result) }
