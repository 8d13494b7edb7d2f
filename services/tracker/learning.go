package tracker

import (
	"context"
	"runtime"
	"sync"
	"time"

	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/internal/platform/speeds/evidence"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

// learner turns the fleet's fixes into evidence for the speeds log, in rounds.
type learner struct {
	mu    sync.Mutex // held for a round
	panel *evidence.Panel
	// period is the start of the one in which a simulation last had a round.
	period time.Time
	// failing is set while evidence cannot be stored, so that this is logged once.
	failing bool
}

// trail has a lock of its own, so that a round holds up no vehicle's fixes but those of the one that it is timing.
type trail struct {
	mu sync.Mutex
	evidence.Trail
	coarse int // fixes since the last round
}

// startLearning has rounds run in the background, unless the clock is a simulator's.
func (s *Service) startLearning() {
	if s.config.Speeds == nil {
		return
	}
	s.learner.panel = evidence.NewPanel(s.config.Speeds.Roads())
	if s.simulated {
		return
	}
	s.stops = append(s.stops, every(speeds.Period, func(ctx context.Context) {
		s.learner.mu.Lock()
		defer s.learner.mu.Unlock()
		s.learnSpeeds(ctx, s.config.Clock(), 1) // one worker leaves the other cores to dispatch
	}))
}

// learnIfDue runs a simulation's round. It comes before the first fixes of a period: the stops made
// up to the last fixes are then in the log, and no service is at work while the weights change.
func (s *Service) learnIfDue() {
	if s.config.Speeds == nil || !s.simulated {
		return
	}
	s.learner.mu.Lock()
	defer s.learner.mu.Unlock()
	now := s.config.Clock()
	if period := now.Truncate(speeds.Period); period.After(s.learner.period) {
		s.learner.period = period
		s.learnSpeeds(context.Background(), now, runtime.GOMAXPROCS(0))
	}
}

// addToTrail keeps a fix as evidence, unless the vehicle is on a break.
func (s *Service) addToTrail(v *vehicle, fix mapmatch.Fix, seen, now time.Time) {
	if s.config.Speeds == nil || !v.Online && !v.hasStops() || now.Sub(seen) > speeds.Forgotten {
		return
	}
	fix.Time = seen
	v.trail.mu.Lock()
	defer v.trail.mu.Unlock()
	if !v.trail.Add(fix, now) {
		v.trail.coarse++
	}
}

// learnSpeeds is one round. Evidence that cannot be stored is let go, as the fleet brings more.
func (s *Service) learnSpeeds(ctx context.Context, now time.Time, workers int) {
	ctx, cancel := context.WithTimeout(ctx, speeds.Period)
	defer cancel()
	_, err := s.log.Sync(ctx)
	if err == nil && s.leads() {
		found := s.timeFleet(now, workers)
		tables, doubted := s.learner.panel.Sum(found.Passes)
		for outcome, count := range found.Outcomes {
			s.observer.Drives(string(outcome), count)
		}
		s.observer.Passes(len(found.Passes)-doubted, doubted)
		err = s.config.Speeds.Add(ctx, tables)
	}
	if failing := err != nil; failing != s.learner.failing && ctx.Err() != context.Canceled {
		s.config.Logger.Warn("whether learned speeds can be stored has changed", "storing", !failing, "error", err)
		s.learner.failing = failing
	}
}

// timeFleet returns the passes of all vehicles, in the same order for any number of workers.
func (s *Service) timeFleet(now time.Time, workers int) evidence.Timings {
	s.mu.Lock()
	fleet := s.fleet // which only grows
	s.mu.Unlock()
	timer := evidence.Timer{Roads: s.config.Speeds.Roads(), Matcher: s.roads, Weights: s.config.Map.Car().Weights(), Factors: s.config.Speeds.Expected()}
	timer.Roads.BaseSeconds(now) // which are slow to make once an hour, and so before any trail is locked
	parts := make([]evidence.Timings, workers)
	var running sync.WaitGroup
	for i := range parts {
		running.Go(func() {
			for _, v := range fleet[i*len(fleet)/workers : (i+1)*len(fleet)/workers] {
				v.trail.mu.Lock()
				timer.Time(&parts[i], int(v.id), &v.trail.Trail, now)
				parts[i].Count(evidence.Coarse, v.trail.coarse)
				v.trail.coarse = 0
				v.trail.mu.Unlock()
			}
		})
	}
	running.Wait()
	for _, part := range parts[1:] {
		parts[0].Add(part)
	}
	return parts[0]
}
