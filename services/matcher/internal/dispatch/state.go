// Package dispatch decides which vehicle takes which ride or task.
//
// It is a function of state, command and time: it does no I/O, reads no clock, is
// handed its ids, and breaks ties by order of arrival. A command changes the State only
// through events, which wait in a journal until the caller has stored them, or
// rolls them back. Stored events rebuild the state with Apply, which decides nothing.
package dispatch

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/pkg/roadindex/roam"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// Config is what a State depends on.
type Config struct {
	// Dwell is how long a vehicle stays at each pickup and drop-off.
	Dwell time.Duration
	// Effort scales the search for better plans. With 0 there is none, nor any looking ahead.
	Effort float64
	// Paced spreads what falls due over several ticks, if it is much, since calls wait for a tick.
	// A simulation has no need, as its time stands still meanwhile.
	Paced bool
	// NewID returns an id that has never been used.
	NewID func() string
	// Areas finds the junctions of an area of the map.
	Areas *roam.Finder
	// Retired returns the newest job that was made with a receipt's key and has been retired, or nil.
	Retired func(key string) (*Record, error)
	// Foot returns the times on foot, or why there are none.
	Foot func() (*roadindex.Weights, error)
}

// State is a region's vehicles, rides, tasks and offers. It serves one goroutine.
type State struct {
	config  Config
	now     time.Time
	started time.Time
	weights *roadindex.Weights
	planner plan.Planner
	locator *cknn.Monitor // of the vehicles that are online, by number
	near    []cknn.Neighbor

	vehicles map[string]*vehicle
	fleet    []*vehicle // in order of arrival, like the lists below
	jobs     map[string]job
	arrivals int // how many there have been
	rides    []*ride
	tasks    []*task
	waiting  []job // rides that have no vehicle, and tasks that have not ended
	offers   map[string]*offer
	open     []*offer
	offered  int            // how many offers there have been
	receipts map[string]job // by key
	demand   demand
	hurried  bool

	journal []events.Event
	undo    []replaced // for each event of the journal, what it replaced

	stirred   []*vehicle // those that may have come free since the last tick
	commuting []*vehicle // commuters that have moved since Observe
	searching int        // how many jobs wanted a vehicle at the last tick
	retryFrom int        // the number of the job with which the next tick begins
	round     round
	// When each chore is next due.
	reviewAt, searchAt, rebalanceAt time.Time
}

// New returns a state with no vehicles, at a time and under weights.
func New(config Config, now time.Time, w *roadindex.Weights) *State {
	s := &State{
		config: config, started: now, round: round{weights: w}, locator: cknn.New(w, cknn.Options{}),
		vehicles: map[string]*vehicle{}, jobs: map[string]job{}, offers: map[string]*offer{},
		receipts: map[string]job{},
	}
	s.Advance(now, w)
	return s
}

// Resume is called when the state begins to get positions. No vehicle is held to have fallen silent before then.
func (s *State) Resume(now time.Time) { s.started = now }

// Advance sets the time, which never runs backwards, and the weights for the commands that follow.
func (s *State) Advance(now time.Time, w *roadindex.Weights) {
	now = plan.At(now).Time()
	if now.After(s.now) {
		s.now = now
	}
	if w == s.weights {
		return
	}
	s.weights = w
	s.locator.SetWeights(w)
	s.lookAhead()
	for _, j := range s.waiting {
		j.forget()
	}
	for _, v := range s.fleet {
		for i := range v.Plan {
			s.jobs[v.Plan[i].Job()].forget()
		}
		v.schedule = schedule{}
	}
}

// due reports whether a chore's time has come, and if so sets the next: a multiple of its period.
func (s *State) due(at *time.Time, period time.Duration) bool {
	if s.now.Before(*at) {
		return false
	}
	*at = s.now.Truncate(period).Add(period)
	return true
}
