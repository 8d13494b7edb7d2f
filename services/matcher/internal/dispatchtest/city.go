// Package dispatchtest runs the matcher's pure core in a test: on a map that is drawn in ASCII, by a
// clock that the test moves, and with no server.
//
// A [City] stands in for the service around the core. After every command it also holds the state
// against the rules that must never break (audit.go), so each case tests those as well.
package dispatchtest

import (
	"encoding/json"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
	"github.com/hailway/hailway/services/matcher/internal/core"
	"github.com/hailway/hailway/services/matcher/internal/improve"
	"github.com/hailway/hailway/services/matcher/internal/records"
)

// Epoch is the time at which a city's clock begins.
var Epoch = time.Date(2030, time.January, 7, 8, 0, 0, 0, time.UTC)

// ErrNotStored is the error of a command whose events were refused by FailNextAppend.
var ErrNotStored = errors.New("the events were not stored")

// City is a core with its map, its clock and its log.
type City struct {
	// Core is replaced by Restart.
	Core *core.Core
	Map  *roadtest.Drawing
	// Log holds the events that have been stored, as they read back.
	Log []events.Event

	tb      testing.TB
	picture string
	config  core.Config
	now     time.Time
	reports map[[2]string]*roadindex.Report // in force, by the ends of their roads

	follower   *core.Core // gets nothing but the stored events, as a standby does
	checkpoint []byte     // the last, if there is one
	through    int        // how much of the log that holds
	failing    bool       // the next append
	// offPlan holds the vehicles whose drivers have made a stop out of order. Their plans need not keep to the seats.
	offPlan map[string]bool
}

// Draw returns a city with no vehicles, on a map as roadtest.Draw reads it. A character is 100 m, and takes
// 10 s. Capitals are junctions, where turns take time; at a small letter a vehicle may turn round at once.
func Draw(tb testing.TB, picture string, options ...Option) *City {
	tb.Helper()
	c := &City{
		Map: roadtest.Draw(tb, picture, roadtest.Scale(100)), tb: tb, picture: picture, now: Epoch,
		reports: map[[2]string]*roadindex.Report{}, offPlan: map[string]bool{},
	}
	areas, ids := roam.NewFinder(c.Map.Graph(), roam.Options{}), 0
	tb.Cleanup(areas.Close)
	c.config = core.Config{
		Areas: areas,
		Foot:  func() (*roadindex.Weights, error) { return locate.Weights(c.Map.Map, events.Foot) },
	}
	c.config.NewID = func() string {
		ids++
		return fmt.Sprint("id", ids)
	}
	c.config.Rescue, c.config.NoShowWait = true, 2*time.Minute
	for _, option := range options {
		option(&c.config)
	}
	c.Restart()
	return c
}

// Now returns the time.
func (c *City) Now() time.Time { return c.now }

// Restart replaces the core by one that has read what is stored. It knows no positions.
func (c *City) Restart() {
	c.tb.Helper()
	c.Core, c.follower = c.recover(), c.recover()
}

func (c *City) recover() *core.Core {
	c.tb.Helper()
	recovered := core.New(c.config, c.now, c.Map.Index.Weights())
	if c.checkpoint != nil {
		recovered.Load(decode[records.Checkpoint](c.tb, c.checkpoint))
	}
	for _, e := range reread(c.tb, c.Log[c.through:]) {
		recovered.Apply(e)
	}
	return recovered
}

// Checkpoint stores one, from which Restart then begins, and returns the jobs that it retires.
func (c *City) Checkpoint() []records.Record {
	c.tb.Helper()
	checkpoint, retiring := c.Core.Checkpoint()
	c.checkpoint, c.through = encode(c.tb, checkpoint), len(c.Log)
	c.Core.Retire(retiring)
	c.follower = c.recover()
	return retiring
}

// FailNextAppend has the events of the next command rolled back, if it has any.
func (c *City) FailNextAppend() { c.failing = true }

// Do runs one command as the service does, and returns the events that it has stored.
func (c *City) Do(command func()) ([]events.Event, error) {
	c.tb.Helper()
	c.Core.Advance(c.now, c.Map.Index.Weights())
	before := c.Look()
	c.Core.Observe()
	command()
	stored, err := c.store()
	if broken := c.audit(before); broken != nil {
		c.tb.Fatal(broken)
	}
	return stored, err
}

func (c *City) store() ([]events.Event, error) {
	c.tb.Helper()
	failing, pending := c.failing, c.Core.Journal()
	c.failing = false
	if failing && len(pending) > 0 {
		c.Core.Rollback()
		return nil, ErrNotStored
	}
	stored := reread(c.tb, pending)
	c.Core.Commit()
	c.Log = append(c.Log, stored...)
	for _, e := range stored {
		c.follower.Apply(e)
	}
	return stored, nil
}

// Call is Do for a method of the core, such as city.Core.Quote.
func Call[Q, A any](c *City, method func(events.Caller, Q) (A, error), caller events.Caller, request Q) (answer A, err error) {
	c.tb.Helper()
	if _, unstored := c.Do(func() { answer, err = method(caller, request) }); unstored != nil {
		return answer, unstored
	}
	return answer, err
}

// Skip moves the clock, with no tick.
func (c *City) Skip(d time.Duration) { c.now = c.now.Add(d) }

// Wait moves the clock in one step, and has the core do what fell due. A search for better plans takes no time.
// It returns the events that this has stored.
func (c *City) Wait(d time.Duration) []events.Event {
	c.tb.Helper()
	c.Skip(d)
	stored, _ := c.Do(c.Core.Tick)
	return append(stored, c.BeginSearch()()...)
}

// BeginSearch starts the search for better plans, if one is due. It ends when the test says so.
func (c *City) BeginSearch() (end func() []events.Event) {
	search := c.Core.Reoptimize()
	return func() []events.Event {
		c.tb.Helper()
		if search == nil {
			return nil
		}
		result := improve.Solve(c.tb.Context(), &search.Problem)
		stored, _ := c.Do(func() { c.Core.Adopt(search, result) })
		return stored
	}
}

// Closed is the time of a road that cannot be driven.
const Closed = time.Duration(roadindex.Unreachable) * time.Millisecond

// Report gives the road between two letters of one street another time, in that direction.
func (c *City) Report(from, to string, takes time.Duration) {
	c.tb.Helper()
	report := c.Map.Graph().NewReport()
	must(c.tb, report.SetTime(c.Map.ID(from), c.Map.ID(to), roadindex.Seconds(takes.Seconds())))
	c.reports[[2]string{from, to}] = report
	var all []*roadindex.Report
	for _, r := range c.reports {
		all = append(all, r)
	}
	c.Map.Index.SetTraffic(all...)
}

func encode(tb testing.TB, value any) []byte {
	tb.Helper()
	data, err := json.Marshal(value)
	must(tb, err)
	return data
}

func decode[T any](tb testing.TB, data []byte) (value T) {
	tb.Helper()
	must(tb, json.Unmarshal(data, &value))
	return value
}

// reread returns a value as it comes back from the disk.
func reread[T any](tb testing.TB, value T) T {
	tb.Helper()
	return decode[T](tb, encode(tb, value))
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
