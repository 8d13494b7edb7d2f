// Package matcher is the service that pools rides: it keeps each vehicle's plan, makes
// offers, and alone writes a region's dispatch log.
//
// One goroutine takes the calls in order. Those that arrive together are decided one
// after another and share one append; nothing is answered, or seen by anyone, until it is stored.
package matcher

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"time"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/services/matcher/internal/dispatch"
)

// Config sets up a matcher. Conn, Region and Map are needed.
type Config struct {
	Conn   *nats.Conn
	Region events.Region
	Map    *mapfile.Map
	// Dwell is how long a vehicle stays at each stop.
	Dwell time.Duration
	// Clock replaces the wall clock in a simulation, which must then call events.Tick.
	Clock  func() time.Time
	Logger *slog.Logger
}

const (
	tickEvery = 250 * time.Millisecond
	// maxBatch bounds how many calls share an append, and so how long the first of them waits.
	maxBatch = 256
	// The queues of calls, and of batches of positions.
	callQueue     = 16_384
	positionQueue = 65_536
)

// Service is a running matcher.
type Service struct {
	config    Config
	state     *dispatch.State
	store     store
	handlers  bus.Handlers
	calls     chan *nats.Msg
	positions chan *nats.Msg
	subs      []*nats.Subscription
	stop      chan struct{}
	stopped   chan struct{}
}

// Start reads the log, and then takes calls until Stop. ctx bounds only the start.
func Start(ctx context.Context, config Config) (*Service, error) {
	config.Logger = cmp.Or(config.Logger, slog.Default())
	s := &Service{
		config: config,
		calls:  make(chan *nats.Msg, callQueue), positions: make(chan *nats.Msg, positionQueue),
		stop: make(chan struct{}), stopped: make(chan struct{}),
	}
	s.state = dispatch.New(dispatch.Config{
		Dwell: config.Dwell,
		NewID: func() string { return uuid.Must(uuid.NewV7()).String() },
	}, s.now(), config.Map.Car().Weights())
	s.handlers = s.routes()
	if err := s.open(ctx); err != nil {
		s.unsubscribe()
		return nil, fmt.Errorf("starting the matcher: %w", err)
	}
	go s.run()
	return s, nil
}

// Stop answers the calls that have arrived, and takes no more.
func (s *Service) Stop() {
	s.unsubscribe()
	close(s.stop)
	<-s.stopped
}

func (s *Service) routes() bus.Handlers {
	handlers := bus.Handlers{
		bus.Handle(events.PutVehicle, s.state.PutVehicle),
		bus.Handle(events.GetVehicle, s.state.GetVehicle),
		bus.Handle(events.ListVehicles, s.state.ListVehicles),
		bus.Handle(events.ListOffers, s.state.ListOffers),
		bus.Handle(events.AcceptOffer, s.state.Accept),
		bus.Handle(events.DeclineOffer, s.state.Decline),
		bus.Handle(events.LogCrossings, s.state.LogCrossings),
		bus.Handle(events.BookRide, s.state.Book),
		bus.Handle(events.GetRide, s.state.GetRide),
		bus.Handle(events.ListRides, s.state.ListRides),
		bus.Handle(events.Arrive, s.state.Arrive),
		bus.Handle(events.PickUp, s.state.PickUp),
		bus.Handle(events.DropOff, s.state.DropOff),
		bus.Handle(events.CancelRide, s.state.Cancel),
	}
	if s.config.Clock != nil {
		handlers = append(handlers, bus.Handle(events.Tick, func(events.Caller, events.Empty) (events.Empty, error) {
			s.state.Tick()
			return events.Empty{}, nil
		}))
	}
	return handlers
}

func (s *Service) open(ctx context.Context) (err error) {
	conn, region := s.config.Conn, s.config.Region
	s.store = store{state: s.state}
	if s.store.log, err = bus.OpenLog(ctx, conn, region, events.DispatchLog); err != nil {
		return err
	}
	if err := s.store.catchUp(ctx); err != nil {
		return err
	}
	for subject, queue := range map[string]chan *nats.Msg{
		region.Positions(): s.positions,
		events.Endpoint{Service: events.Matcher, Verb: "*"}.Subject(region, bus.Anyone): s.calls,
	} {
		sub, err := conn.ChanSubscribe(subject, queue)
		if err != nil {
			return err
		}
		s.subs = append(s.subs, sub)
	}
	return conn.Flush()
}

func (s *Service) unsubscribe() {
	for _, sub := range s.subs {
		_ = sub.Unsubscribe()
	}
}

func (s *Service) now() time.Time {
	if s.config.Clock != nil {
		return s.config.Clock()
	}
	return time.Now()
}
