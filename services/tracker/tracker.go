// Package tracker is the service that knows where the vehicles are. It takes their fixes,
// puts them on the road, publishes the positions, answers which vehicles are nearest by
// road, once or as a watch, and tells when they cross a fence. From their drives it learns the speeds of the roads.
//
// It learns of the fleet from the dispatch log, and keeps positions in memory, with a copy in Redis if there is one.
package tracker

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/redis/go-redis/v9"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

// Config sets up a tracker. Conn, Region and Map are needed.
type Config struct {
	Conn   *nats.Conn
	Region events.Region
	Map    *mapfile.Map
	// AStar ranks vehicles by the A* search of the ER-CkNN paper instead of the labels.
	// The answers are the same, and slower.
	AStar bool
	// Redis, if there is one, keeps the last positions, so that the next tracker starts with them.
	Redis redis.UniversalClient
	// Leads, if several processes could run the tracker, says whether this one still may. It may wait until that is known.
	Leads func() bool
	// Limit, if there is one, counts each call, and returns the error for one that is too many.
	Limit func(events.Caller) error
	// CatchUp, if other processes take traffic reports too, returns once Map has all that they have answered.
	CatchUp func(context.Context) error
	// Speeds, if there is one, is given the evidence of the fleet's drives.
	Speeds *speeds.Keeper
	// Silence is how long a vehicle may give no sign of life before it is in no answer. Zero means events.Silence.
	Silence time.Duration
	// Clock replaces the wall clock in a simulation.
	Clock  func() time.Time
	Logger *slog.Logger
}

const (
	// roundEvery is how long a move may take to reach a watch's stream, or a crossing the log.
	roundEvery = 100 * time.Millisecond
	logTimeout = 5 * time.Second
)

// Service is a running tracker.
type Service struct {
	config      Config
	observer    *telemetry.Observer
	client      *bus.Client
	log         *bus.Follower
	fenceLog    *bus.Ledger[fenceChange]
	roads       *mapmatch.Matcher
	stops       []func()
	checkpoints *bus.Log
	applied     uint64 // how far the dispatch log is known
	redisAway   bool
	simulated   bool // the clock is a simulator's
	learner     learner

	mu       sync.Mutex
	vehicles map[string]*vehicle
	fleet    []*vehicle // by cknn.ID
	vacant   []*vehicle // places in fleet that deleted vehicles have left
	// deleted has the vehicles that Redis may still hold, with when each was deleted.
	deleted map[string]time.Time
	monitor *cknn.Monitor
	// firstSilence is no later than when the next vehicle falls silent.
	firstSilence time.Time
	watches      watches
	fences       map[string]*fence
	fenceGrid    *fenceGrid // made when needed
	unlogged     []events.Crossing
}

// Start reads the fleet from the log, and then takes calls until Stop. ctx bounds only the start.
func Start(ctx context.Context, config Config) (*Service, error) {
	config.Logger = cmp.Or(config.Logger, slog.Default())
	config.Silence = cmp.Or(config.Silence, events.Silence)
	simulated := config.Clock != nil
	if !simulated {
		config.Clock = time.Now
	}
	s := &Service{
		config: config, simulated: simulated, observer: telemetry.From(ctx), vehicles: map[string]*vehicle{}, fences: map[string]*fence{},
		deleted: map[string]time.Time{},
		watches: watches{byID: map[string]*watch{}, byStanding: map[*cknn.Watch]*watch{}},
		roads:   mapmatch.New(config.Map.Car().Graph()),
		monitor: cknn.New(config.Map.Car().Weights(), cknn.Options{AStar: config.AStar}),
	}
	s.stops = append(s.stops, func() {
		s.mu.Lock()
		defer s.mu.Unlock()
		s.monitor.Close()
	})
	if err := s.open(ctx); err != nil {
		s.Stop()
		return nil, fmt.Errorf("starting the tracker: %w", err)
	}
	return s, nil
}

// Stop ends the service.
func (s *Service) Stop() {
	for i := len(s.stops) - 1; i >= 0; i-- {
		s.stops[i]()
	}
}

func (s *Service) open(ctx context.Context) (err error) {
	conn, region := s.config.Conn, s.config.Region
	if s.client, err = bus.NewClient(conn, region); err != nil {
		return err
	}
	s.stops = append(s.stops, s.client.Close)
	if s.fenceLog, err = bus.OpenLedger(ctx, conn, region, events.FenceLog, fenceBook{s}, s.config.Logger); err != nil {
		return err
	}
	s.stops = append(s.stops, s.fenceLog.Stop)
	log, err := bus.OpenLog(ctx, conn, region, events.DispatchLog)
	if err != nil {
		return err
	}
	if s.checkpoints, err = bus.OpenLog(ctx, conn, region, events.CheckpointLog); err != nil {
		return err
	}
	if err := s.loadCheckpoint(ctx); err != nil {
		return err
	}
	if s.log, err = log.Follow(ctx, s.applied, s.apply); err != nil {
		return err
	}
	s.stops = append(s.stops, s.log.Stop, every(roundEvery, s.logCrossings), every(roundEvery, func(context.Context) { s.tendWatches() }))
	if s.config.Redis != nil {
		s.warmUp(ctx)
		s.stops = append(s.stops, func() { s.save(context.Background()) }, every(saveEvery, s.save))
	}
	s.startLearning()
	stop, err := bus.Handlers{
		bus.Handle(events.RecallPositions, s.recall),
		bus.Handle(events.SendFixes, s.takeFixes),
		bus.Handle(events.FindNearest, s.nearest),
		bus.Handle(events.StartWatch, s.startWatch),
		bus.Handle(events.GetWatch, s.getWatch),
		bus.Handle(events.DeleteWatch, s.deleteWatch),
		bus.Handle(events.PutFence, s.putFence),
		bus.Handle(events.GetFence, s.getFence),
		bus.Handle(events.ListFences, s.listFences),
		bus.Handle(events.DeleteFence, s.deleteFence),
	}.Limited(s.config.Limit).Observed(s.observer).Lead(conn, region, s.config.Leads)
	if err == nil {
		s.stops = append(s.stops, stop)
	}
	return err
}

// every calls f over and over, until stop is called.
func every(period time.Duration, f func(context.Context)) (stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		for ticks := time.Tick(period); ; {
			select {
			case <-ticks:
				f(ctx)
			case <-ctx.Done():
				return
			}
		}
	})
	return func() {
		cancel()
		running.Wait()
	}
}

func (s *Service) leads() bool { return s.config.Leads == nil || s.config.Leads() }

// catchUp waits until the tracker knows of every change to the fleet and the traffic that has been answered.
func (s *Service) catchUp() error {
	if err := s.log.SyncWithin(logTimeout); err != nil || s.config.CatchUp == nil {
		return err
	}
	return s.config.CatchUp(context.Background())
}
