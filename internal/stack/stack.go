// Package stack starts Hailway's services in one process: all of them on an embedded NATS
// server, or some of them on a cluster.
package stack

import (
	"context"
	"log/slog"
	"net/url"
	"os"
	"slices"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/redis/go-redis/v9"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/callout"
	"github.com/hailway/hailway/internal/platform/ratelimit"
	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/air"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/services/gateway"
	"github.com/hailway/hailway/services/matcher"
	"github.com/hailway/hailway/services/poi"
	"github.com/hailway/hailway/services/tracker"
)

// memoryLogBytes is how much of its dispatch log a simulation keeps.
const memoryLogBytes = 64 << 20

// Config says what to start.
type Config struct {
	Map    *mapfile.Map
	Region events.Region
	// Regions says where the gateways of other regions are.
	Regions map[events.Region]*url.URL
	// Baseline stands in for the map's own times, if there is one.
	Baseline *traffic.Baseline
	// Zone is that of the region's local hours and days. Nil is UTC.
	Zone *time.Location
	// Learn has speeds learned from the fleet's fixes.
	Learn bool
	// OnTime is the share of rides for which the matcher's margins aim, if it learns.
	OnTime float64
	// Rescue has waiting rides leave a vehicle that is stuck, boxed in or far too late.
	Rescue bool
	// Silence is after how long with no sign of life a vehicle gets no work. Zero means events.Silence.
	Silence time.Duration
	// NoShowWait is how long after the booked time a rider may still show.
	NoShowWait time.Duration
	// Dir is the data folder. Without one nothing outlasts the process.
	Dir string
	// NATS is the address of a cluster, to be used in place of the embedded server.
	NATS        string
	NATSOptions []nats.Option
	// Services are those to run on a cluster. None means all.
	Services []string
	Redis    redis.UniversalClient // may be nil
	// Keep is how long rides can be read after their end, if they are stored at all.
	Keep time.Duration
	// Key checks tokens. Without one there is no gateway.
	Key *auth.Key
	// Ports open the embedded server to devices. On a cluster Callout does, if it is not nil.
	Ports   bus.Ports
	Callout *callout.Accounts
	// Rate is the limit of each rider's and driver's token.
	Rate   ratelimit.Rate
	Dwell  time.Duration
	Effort float64
	AStar  bool
	// SignatureBytes bounds the signatures of one directory, if not by the default.
	SignatureBytes int64
	// Air is the cycle to broadcast, if it has a Method, at AirRate packets a second.
	Air     air.Options
	AirRate int
	// Clock is a simulator's. Without one the services keep real time.
	Clock func() time.Time
	Demo  gateway.Demo
	Tiles gateway.Tiles
	// OpenOSRM lets anybody use OSRM's routes.
	OpenOSRM bool
	Version  string
	Logger   *slog.Logger
}

// Stack is the running services.
type Stack struct {
	Bus     *bus.Server // nil on a cluster
	Traffic *traffic.Keeper
	Speeds  *speeds.Keeper   // nil unless it learns
	Gateway *gateway.Service // nil without a key

	config     Config
	stops      []func()
	guard      *auth.Guard
	issuerSeed []byte // of the embedded server
}

// Start returns once every service takes calls. ctx bounds only the start.
func Start(ctx context.Context, config Config) (*Stack, error) {
	s := &Stack{config: config}
	if err := s.start(ctx); err != nil {
		s.Stop()
		return nil, err
	}
	return s, nil
}

// Stop stops the services, the last first. It may be called again.
func (s *Stack) Stop() {
	for _, stop := range slices.Backward(s.stops) {
		stop()
	}
	s.stops = nil
}

func (s *Stack) start(ctx context.Context) (err error) {
	c := s.config
	if err := s.startBus(ctx); err != nil {
		return err
	}
	if err := s.startGuard(ctx); err != nil {
		return err
	}
	s.Traffic, err = launch(s, "traffic", func(conn *nats.Conn) (*traffic.Keeper, error) {
		return traffic.Start(ctx, traffic.Config{Conn: conn, Region: c.Region, Index: c.Map.Car(), Baseline: c.Baseline, Zone: c.Zone, Clock: c.Clock, Logger: c.Logger})
	})
	if err != nil {
		return err
	}
	if c.Learn {
		s.Speeds, err = launch(s, "speeds", func(conn *nats.Conn) (*speeds.Keeper, error) {
			return speeds.Start(ctx, speeds.Config{Conn: conn, Region: c.Region, Graph: c.Map.Car().Graph(), Traffic: s.Traffic, Zone: c.Zone, Clock: c.Clock, Logger: c.Logger})
		})
		if err != nil {
			return err
		}
	}
	// One process on the wall clock needs no catching up: its keeper makes every change, and watches the time.
	var catchUp func(context.Context) error
	if s.Bus == nil || c.Clock != nil {
		catchUp = s.Traffic.CatchUp
	}
	if c.runs(events.POI) {
		_, err = launch(s, events.POI, func(conn *nats.Conn) (*poi.Service, error) {
			return poi.Start(ctx, poi.Config{Conn: conn, Region: c.Region, Map: c.Map, SignatureBytes: c.SignatureBytes, Limit: c.limitCalls(), CatchUp: catchUp, Logger: c.Logger})
		})
	}
	if err == nil && c.runs(events.Matcher) {
		err = s.startMatcher(ctx, matcher.Config{
			Region: c.Region, Map: c.Map, Dwell: c.Dwell, Effort: c.Effort, OnTime: c.onTime(), Traffic: s.Traffic, Keep: c.Keep,
			Rescue: c.Rescue, Silence: c.Silence, NoShowWait: c.NoShowWait, Limit: c.limitCalls(), CatchUp: catchUp, Clock: c.Clock, Logger: c.Logger,
		})
	}
	if err == nil && c.runs(events.Tracker) {
		err = launchOne(ctx, s, events.Tracker, func(ctx context.Context, conn *nats.Conn, leads func() bool) (*tracker.Service, error) {
			return tracker.Start(ctx, tracker.Config{
				Conn: conn, Region: c.Region, Map: c.Map, Speeds: s.Speeds, Silence: c.Silence, AStar: c.AStar, Redis: c.Redis, Leads: leads, Limit: c.limitCalls(), CatchUp: catchUp, Clock: c.Clock, Logger: c.Logger,
			})
		})
	}
	if err == nil {
		err = s.startBroadcast(ctx)
	}
	if err != nil || c.Key == nil || !c.runs(Gateway) {
		return err
	}
	s.Gateway, err = launch(s, "gateway", func(conn *nats.Conn) (*gateway.Service, error) {
		return gateway.Start(ctx, gateway.Config{
			Conn: conn, Region: c.Region, Map: c.Map, Traffic: s.Traffic, Speeds: s.Speeds, Tokens: s.guard, Version: c.Version, Logger: c.Logger,
			Clock: c.Clock, Demo: c.Demo, Tiles: c.Tiles, OpenOSRM: c.OpenOSRM, Silence: c.Silence, Regions: c.Regions, CatchUp: catchUp,
		})
	})
	return err
}

// onTime returns the share for which the matcher's margins aim, or 0 for none.
func (c Config) onTime() float64 {
	if !c.Learn {
		return 0
	}
	return c.OnTime
}

// launch starts a service on a connection of its own.
func launch[S interface{ Stop() }](s *Stack, name string, start func(*nats.Conn) (S, error)) (service S, err error) {
	conn, err := s.Connect(name)
	if err != nil {
		return service, err
	}
	service, err = start(conn)
	return service, s.keep(conn, service, err)
}

// keep has a service stop with the stack, unless its start has failed with err, which it returns.
func (s *Stack) keep(conn *nats.Conn, service interface{ Stop() }, err error) error {
	if err == nil {
		s.stops = append(s.stops, func() {
			service.Stop()
			_ = conn.FlushTimeout(time.Second) // its last answers
		})
	}
	return err
}

func (s *Stack) startBus(ctx context.Context) (err error) {
	c := s.config
	if c.NATS != "" {
		return nil
	}
	config := bus.ServerConfig{Dir: LogsDir(c.Dir), Ports: c.Ports, Logger: c.Logger}
	s.issuerSeed = auth.NewKey().IssuerSeed()
	if config.Issuer, err = callout.Issuer(s.issuerSeed); err != nil {
		return err
	}
	if c.Dir == "" {
		if config.Dir, err = os.MkdirTemp("", "hailway-"); err != nil {
			return err
		}
		s.stops = append(s.stops, func() { _ = os.RemoveAll(config.Dir) })
	}
	if s.Bus, err = bus.StartServer(config); err != nil {
		return err
	}
	s.stops = append(s.stops, s.Bus.Close)
	if c.Dir != "" {
		return nil
	}
	conn, err := s.Bus.Connect("setup")
	if err != nil {
		return err
	}
	defer conn.Close()
	return bus.MakeMemoryLog(ctx, conn, c.Region, events.DispatchLog, memoryLogBytes)
}
