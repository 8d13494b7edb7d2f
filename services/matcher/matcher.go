// Package matcher is the service that pools rides and hands out tasks: it keeps each vehicle's
// plan, makes offers, and alone writes a region's dispatch log. It also answers detour queries.
//
// One goroutine takes the calls in order. Those that arrive together are decided one
// after another and share one append; nothing is answered, or seen by anyone, until it is stored.
// What takes long, such as the search for better plans, runs beside it.
package matcher

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"sync"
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
	// Effort scales the search for better plans, of which 1 is the usual amount. With 0 each
	// ride simply stays where it first fitted best.
	Effort float64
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
	config      Config
	state       *dispatch.State
	store       store
	handlers    bus.Handlers
	calls       chan *nats.Msg
	positions   chan *nats.Msg
	subs        []*nats.Subscription
	stopQueries func()
	finders     finders
	ctx         context.Context // ends with the service
	stop        context.CancelFunc
	running     sync.WaitGroup

	// These belong to the goroutine that takes the calls.
	finished   chan func() // the ends of what has run beside it
	rethinking bool
	foot       footing
	current    *nats.Msg // the call being answered
}

// Start reads the log, and then takes calls until Stop. ctx bounds only the start.
func Start(ctx context.Context, config Config) (*Service, error) {
	config.Logger = cmp.Or(config.Logger, slog.Default())
	s := &Service{
		config: config,
		calls:  make(chan *nats.Msg, callQueue), positions: make(chan *nats.Msg, positionQueue),
		finished: make(chan func()), stopQueries: func() {},
	}
	s.ctx, s.stop = context.WithCancel(context.WithoutCancel(ctx))
	s.state = dispatch.New(dispatch.Config{
		Dwell: config.Dwell, Effort: config.Effort, Areas: s.finders.of(config.Map.Car().Graph()), Foot: s.onFoot,
		NewID: func() string { return uuid.Must(uuid.NewV7()).String() },
	}, s.now(), config.Map.Car().Weights())
	s.handlers = s.routes()
	if err := s.open(ctx); err != nil {
		s.Stop()
		return nil, fmt.Errorf("starting the matcher: %w", err)
	}
	s.running.Go(s.run)
	return s, nil
}

// Stop answers the calls that have arrived, and takes no more.
func (s *Service) Stop() {
	for _, sub := range s.subs {
		_ = sub.Unsubscribe()
	}
	s.stopQueries()
	s.stop()
	s.running.Wait()
	s.finders.close()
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
		bus.Handle(events.QuoteRide, s.state.Quote),
		bus.Handle(events.GetRide, s.state.GetRide),
		bus.Handle(events.ListRides, s.state.ListRides),
		bus.Handle(events.Arrive, s.state.Arrive),
		bus.Handle(events.PickUp, s.state.PickUp),
		bus.Handle(events.DropOff, s.state.DropOff),
		bus.Handle(events.CancelRide, s.state.Cancel),
		bus.Handle(events.AssignRide, s.state.Assign),
		bus.Handle(events.PostTask, s.state.PostTask),
		bus.Handle(events.GetTask, s.state.GetTask),
		bus.Handle(events.ListTasks, s.state.ListTasks),
		bus.Handle(events.CompleteTask, s.state.CompleteTask),
		bus.Handle(events.CancelTask, s.state.CancelTask),
	}
	if s.config.Clock != nil {
		handlers = append(handlers, bus.Handle(events.Tick, s.simulatedTick))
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
	stop, err := s.queries().Serve(conn, region)
	if err == nil {
		s.stopQueries = stop
	}
	return err
}

// queries are the calls that need nothing of the fleet.
func (s *Service) queries() bus.Handlers {
	return bus.Handlers{
		bus.Handle(events.FindDetour, s.detour),
	}
}

func (s *Service) now() time.Time {
	if s.config.Clock != nil {
		return s.config.Clock()
	}
	return time.Now()
}
