// Package matcher is the service that pools rides and hands out tasks: it keeps each vehicle's
// plan, makes offers, and alone writes a region's dispatch log. It also answers detours and meetings.
//
// This package is its I/O: the loop, the log, leases and checkpoints. The decisions are made by package core and
// its rooms, which docs/architecture.md lays out.
//
// One goroutine takes the calls in order. Those that arrive together are decided one
// after another and share one append; nothing is answered, or seen by anyone, until it is stored.
// What takes long, such as the search for better plans, runs beside it.
package matcher

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/services/matcher/internal/archive"
	"github.com/hailway/hailway/services/matcher/internal/core"
	"github.com/hailway/hailway/services/matcher/internal/dispatch"
	"github.com/hailway/hailway/services/matcher/internal/roadquery"
)

// Config sets up a matcher. Conn, Region and Map are needed.
type Config struct {
	Conn   *nats.Conn
	Region events.Region
	Map    *mapfile.Map
	// Dwell is how long a vehicle stays at each stop.
	Dwell time.Duration
	// Effort scales the search for better plans, of which 1 is the usual amount. With 0 each
	// ride simply stays where it first fitted best.
	Effort float64
	// OnTime is the share of rides that should keep their promises, below 1. Plans keep a margin for
	// it, by the errors of past ETAs. With 0 they keep none.
	OnTime float64
	// Rescue has waiting rides leave a vehicle that is stuck, boxed in or far too late. Without it that is only trouble.
	Rescue bool
	// Silence is after how long with no sign of life a vehicle gets no work. Zero means events.Silence.
	Silence time.Duration
	// NoShowWait is how long after the booked time a rider may still show.
	NoShowWait time.Duration
	// Traffic, if there is one, has rides for later timed by the speeds of their hours.
	Traffic Traffic
	// Keep is how long a ride or a task can be read after its end. With 0 there are no checkpoints
	// and no archive, and it is forgotten within minutes.
	Keep time.Duration
	// Limit, if there is one, counts each call, and returns the error for one that is too many.
	Limit func(events.Caller) error
	// CatchUp, if other processes take traffic reports too, returns once Map has all that they have answered.
	CatchUp func(context.Context) error
	// Clock replaces the wall clock in a simulation, which must then call events.Tick.
	Clock  func() time.Time
	Logger *slog.Logger
}

const (
	tickEvery = 250 * time.Millisecond
	// The queues of calls, and of batches of positions.
	callQueue     = 16_384
	positionQueue = 65_536
)

// Service is a running matcher.
type Service struct {
	config      Config
	holdsLease  func() bool // nil if no other process could run the matcher
	core        *core.Core
	store       store
	handlers    bus.Handlers
	calls       chan *nats.Msg
	positions   chan *nats.Msg
	subs        []*nats.Subscription
	client      *bus.Client // of the other services
	roadQueries *roadquery.Queries
	stopQueries func()
	observer    *telemetry.Observer
	unwatch     []func()
	archive     *archive.Archive           // nil if nothing is kept
	lookups     chan func(context.Context) // that wait for a reader of the archive
	ctx         context.Context            // ends with the service
	stop        context.CancelFunc
	running     sync.WaitGroup

	// These belong to the loop: the goroutine that takes the calls.
	finished     chan func() // the ends of what has run in the background
	failing      bool        // to write the log, which has been said
	reoptimizing bool        // a search for better plans is running
	checkpoints  checkpoints
	walking      walkingIndex
	departing    int // calls that wait for the weights of their hours
	backlog      backlog
	waited       time.Duration // by the batch being answered
	rides        *telemetry.Rides
	current      *call // being decided
}

// Start reads the log, and then takes calls until Stop. ctx bounds only the start.
func Start(ctx context.Context, config Config) (*Service, error) {
	s := newService(ctx, config)
	if err := s.start(ctx); err != nil {
		return nil, err
	}
	return s, nil
}

func newService(ctx context.Context, config Config) *Service {
	config.Logger = cmp.Or(config.Logger, slog.Default())
	s := &Service{
		config: config,
		calls:  make(chan *nats.Msg, callQueue), positions: make(chan *nats.Msg, positionQueue),
		finished: make(chan func()), lookups: make(chan func(context.Context), lookupQueue), stopQueries: func() {},
	}
	s.observer = telemetry.From(ctx)
	s.rides = s.observer.Rides(config.Logger)
	s.ctx, s.stop = context.WithCancel(context.WithoutCancel(ctx))
	s.roadQueries = roadquery.New(s.weights)
	pure := core.Config{Dwell: config.Dwell, Silence: config.Silence, Areas: s.roadQueries.Areas(config.Map.Car().Graph()), Foot: s.onFoot}
	pure.Config = dispatch.Config{
		Effort: config.Effort, OnTime: config.OnTime, Paced: config.Clock == nil, ObserveETA: s.observer.ETA,
		Rescue: config.Rescue, NoShowWait: config.NoShowWait,
		NewID: func() string { return uuid.Must(uuid.NewV7()).String() },
	}
	if config.Traffic != nil {
		pure.WeightsAt, pure.Reports = config.Traffic.At, config.Traffic.Reports
	}
	s.core = core.New(pure, s.now(), config.Map.Car().Weights())
	s.handlers = s.routes().Limited(config.Limit)
	return s
}

func (s *Service) start(ctx context.Context) error {
	if err := s.open(ctx); err != nil {
		s.Stop()
		return fmt.Errorf("starting the matcher: %w", err)
	}
	s.running.Go(s.run)
	for range lookupWorkers {
		s.running.Go(s.lookUp)
	}
	return nil
}

// Stop answers the calls that have arrived, and takes no more.
func (s *Service) Stop() {
	for _, stop := range s.unwatch {
		stop()
	}
	for _, sub := range s.subs {
		_ = sub.Unsubscribe()
	}
	s.stopQueries()
	if s.client != nil {
		s.client.Close()
	}
	s.stop()
	s.running.Wait()
	s.roadQueries.Close()
}

func (s *Service) open(ctx context.Context) (err error) {
	conn, region := s.config.Conn, s.config.Region
	if err := s.recover(ctx); err != nil {
		return err
	}
	queues := map[string]chan *nats.Msg{region.Positions(): s.positions}
	for _, h := range s.handlers {
		queues[h.Subject(region, bus.Anyone)] = s.calls // one queue keeps them in order
	}
	for subject, queue := range queues {
		sub, err := conn.ChanSubscribe(subject, queue)
		if err != nil {
			return err
		}
		s.subs = append(s.subs, sub)
	}
	s.watchQueues()
	if s.client, err = bus.NewClient(conn, region); err != nil {
		return err
	}
	stop, err := s.queries().Limited(s.config.Limit).Observed(s.observer).Lead(conn, region, s.holdsLease)
	if err != nil {
		return err
	}
	s.stopQueries = stop
	return conn.Publish(events.RecallPositions.Subject(region, events.Caller{Role: events.Admin, ID: events.Matcher}), nil)
}

// recover gives the state all that is stored, and fences out any earlier leader.
func (s *Service) recover(ctx context.Context) error {
	if err := s.read(ctx); err != nil {
		return err
	}
	s.core.Resume(s.now())
	for _, lost := range s.core.OffMap() {
		s.config.Logger.Warn("this map has no road for something stored, which is kept", "what", lost)
	}
	if s.holdsLease == nil {
		return nil
	}
	return s.store.fence(ctx)
}

var errDeposed = errors.New("another matcher has taken over")

func (s *Service) leads() bool { return s.holdsLease == nil || s.holdsLease() }

func (s *Service) catchUpWithTraffic() error {
	if s.config.CatchUp == nil {
		return nil
	}
	return s.config.CatchUp(context.Background())
}

func (s *Service) now() time.Time {
	if s.config.Clock != nil {
		return s.config.Clock()
	}
	return time.Now()
}
