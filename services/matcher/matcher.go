// Package matcher is the service that pools rides and hands out tasks: it keeps each vehicle's
// plan, makes offers, and alone writes a region's dispatch log. It also answers detours and meetings.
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
	"runtime"
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/services/matcher/internal/archive"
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
	// maxBatch bounds how many calls share an append, and so how long the first of them waits.
	maxBatch = 256
	// The queues of calls, and of batches of positions.
	callQueue     = 16_384
	positionQueue = 65_536
)

// Service is a running matcher.
type Service struct {
	config      Config
	holdsLease  func() bool // nil if no other process could run the matcher
	state       *dispatch.State
	store       store
	handlers    bus.Handlers
	calls       chan *nats.Msg
	positions   chan *nats.Msg
	subs        []*nats.Subscription
	stopQueries func()
	observer    *telemetry.Observer
	unwatch     []func()
	archive     *archive.Archive // nil if nothing is kept
	lookups     chan answer
	finders     finders
	meetings    meetingPoints
	ctx         context.Context // ends with the service
	stop        context.CancelFunc
	running     sync.WaitGroup

	// These belong to the goroutine that takes the calls.
	finished    chan func() // the ends of what has run beside it
	failing     bool        // to write the log, which has been said
	rethinking  bool
	checkpoints checkpoints
	foot        footing
	backlog     backlog
	waited      time.Duration // by the batch being answered
	rides       *telemetry.Rides
	current     *nats.Msg // the call being answered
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
		finished: make(chan func()), lookups: make(chan answer, lookupQueue), stopQueries: func() {},
	}
	s.observer = telemetry.From(ctx)
	s.rides = s.observer.Rides(config.Logger)
	s.ctx, s.stop = context.WithCancel(context.WithoutCancel(ctx))
	s.state = dispatch.New(dispatch.Config{
		Dwell: config.Dwell, Effort: config.Effort, Areas: s.finders.of(config.Map.Car().Graph()), Foot: s.onFoot, Retired: s.byKey, Paced: config.Clock == nil,
		NewID: func() string { return uuid.Must(uuid.NewV7()).String() },
	}, s.now(), config.Map.Car().Weights())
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
	if s.meetings.client != nil {
		s.meetings.client.Close()
	}
	s.stop()
	s.running.Wait()
	s.finders.close()
}

func (s *Service) routes() bus.Handlers {
	ref := func(q events.Ref) string { return q.ID }
	step := func(q events.Step) string { return q.ID }
	taskStep := func(q events.TaskStep) string { return q.ID }
	handlers := bus.Handlers{
		bus.Handle(events.PutVehicle, s.state.PutVehicle),
		bus.Handle(events.GetVehicle, s.state.GetVehicle),
		bus.Handle(events.ListVehicles, s.state.ListVehicles),
		bus.Handle(events.ListOffers, s.state.ListOffers),
		orRetired(s, events.AcceptOffer, s.state.Accept, ref, retiredOffer(events.OfferAccepted)),
		orRetired(s, events.DeclineOffer, s.state.Decline, ref, retiredOffer(events.OfferDeclined)),
		bus.Handle(events.LogCrossings, s.state.LogCrossings),
		orRetired(s, events.GetRide, s.state.GetRide, ref, retiredRide),
		listing(s, events.ListRides, s.state.ListRides, (*dispatch.Listing).Rides),
		orRetired(s, events.Arrive, s.state.Arrive, step, rideIsOver),
		orRetired(s, events.PickUp, s.state.PickUp, step, rideIsOver),
		orRetired(s, events.DropOff, s.state.DropOff, step, rideIsOver),
		orRetired(s, events.CancelRide, s.state.Cancel, func(q events.Cancellation) string { return q.ID }, rideIsOver),
		bus.Handle(events.AssignRide, s.state.Assign),
		orRetired(s, events.GetTask, s.state.GetTask, ref, retiredTask),
		listing(s, events.ListTasks, s.state.ListTasks, (*dispatch.Listing).Tasks),
		orRetired(s, events.CompleteTask, s.state.CompleteTask, taskStep, taskIsOver),
		orRetired(s, events.CancelTask, s.state.CancelTask, taskStep, taskIsOver),
	}
	handlers = append(handlers, bus.Handlers{
		bus.Handle(events.BookRide, s.state.Book),
		bus.Handle(events.QuoteRide, s.state.Quote),
		bus.Handle(events.PostTask, s.state.PostTask),
	}.Limited(s.admit)...)
	if s.config.Clock != nil {
		handlers = append(handlers, bus.Handle(events.Tick, s.simulatedTick))
	}
	return handlers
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
	if s.meetings.client, err = bus.NewClient(conn, region); err != nil {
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
	s.state.Resume(s.now())
	for _, misfit := range s.state.Misfits() {
		s.config.Logger.Warn("this map has no road for something stored, which is kept", "what", misfit)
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

// weights returns the times for a query.
func (s *Service) weights(profile events.Profile) (*roadindex.Weights, error) {
	if err := s.catchUpWithTraffic(); err != nil {
		return nil, err
	}
	return locate.Weights(s.config.Map, profile)
}

// queries are the calls that need nothing of the fleet.
func (s *Service) queries() bus.Handlers {
	return bus.Handlers{
		bus.Handle(events.FindDetour, s.detour).Pooled(runtime.GOMAXPROCS(0)+1, callQueue),
		bus.Handle(events.FindMeeting, s.meet).Pooled(runtime.GOMAXPROCS(0)+2, meetingQueue),
	}
}

func (s *Service) now() time.Time {
	if s.config.Clock != nil {
		return s.config.Clock()
	}
	return time.Now()
}
