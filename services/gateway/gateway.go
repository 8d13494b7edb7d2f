// Package gateway is Hailway's face on HTTP. It checks tokens, answers routes and matrices
// from the road index, passes all else to the services over NATS, and streams events. It holds
// nothing that a restart would lose.
package gateway

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"net/http"
	"net/url"
	"sync"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// Config sets up a gateway. The fields up to Tokens are needed.
type Config struct {
	Conn    *nats.Conn
	Region  events.Region
	Map     *mapfile.Map
	Traffic Traffic
	Tokens  Tokens
	// CatchUp, if other processes take traffic reports too, returns once Map has all that they have answered.
	CatchUp func(context.Context) error
	// Speeds is what has been learned from the fleet. It is nil if the services do not learn.
	Speeds *speeds.Keeper
	// Regions says where the gateways of other regions are, to which their requests are passed on.
	Regions map[events.Region]*url.URL
	// OpenOSRM lets anybody use OSRM's routes, without a token.
	OpenOSRM bool
	// Silence is after how long with no sign of life a vehicle is shown as silent. Zero means events.Silence.
	Silence time.Duration
	// Clock replaces the wall clock in a simulation, and Demo lets users take over its vehicles.
	Clock   func() time.Time
	Demo    Demo
	Tiles   Tiles
	Version string
	Logger  *slog.Logger
}

// Service is a running gateway, to be served over HTTP.
type Service struct {
	config Config
	client *bus.Client
	hub    *hub
	boards boardKeeper
	mux    *http.ServeMux
	api    huma.API

	mapMatchers sync.Map // by graph

	neighbours neighbours
	observer   *telemetry.Observer
	unwatch    func()

	streaming  context.Context // ends when the streams must
	endStreams context.CancelFunc
}

// Start returns a gateway that works until Stop. ctx bounds only the start.
func Start(ctx context.Context, config Config) (*Service, error) {
	config.Logger = cmp.Or(config.Logger, slog.Default())
	config.Silence = cmp.Or(config.Silence, events.Silence)
	s := &Service{config: config, mux: http.NewServeMux()}
	var err error
	if s.client, err = bus.NewClient(config.Conn, config.Region); err != nil {
		return nil, fmt.Errorf("starting the gateway: %w", err)
	}
	if s.hub, err = startHub(ctx, config.Conn, config.Region); err != nil {
		s.client.Close()
		return nil, fmt.Errorf("starting the gateway: %w", err)
	}
	s.observer = telemetry.From(ctx)
	s.unwatch = s.observer.WatchQueue("gateway", "calls", s.client.Waiting)
	s.streaming, s.endStreams = context.WithCancel(context.WithoutCancel(ctx))
	s.api = newAPI(s.mux, cmp.Or(config.Version, "devel"))
	s.addHealth()
	s.addMetrics()
	s.addRegions()
	s.addRoads()
	s.addOSRM()
	s.addTraffic()
	s.addSpeeds()
	s.addVehicles()
	s.addFixes()
	s.addPhones()
	s.addMatching()
	s.addWatches()
	s.addFences()
	s.addRides()
	s.addTasks()
	s.addDirectories()
	s.addMeetings()
	s.addExports()
	s.addRevocations()
	s.addStreams()
	if err := s.addPages(ctx); err != nil {
		s.Stop()
		return nil, fmt.Errorf("starting the gateway: %w", err)
	}
	return s, nil
}

// ServeHTTP answers a request.
func (s *Service) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("X-Content-Type-Options", "nosniff")
	if region := s.regionOf(r); region != s.config.Region {
		s.observer.Serve(w, r, "forwarded", s.forwardTo(region), s.config.Logger)
		return
	}
	_, pattern := s.mux.Handler(r)
	if pattern == "" {
		w = &unrouted{ResponseWriter: w, request: r}
	}
	s.observer.Serve(w, r, pattern, s.mux, s.config.Logger)
}

// EndStreams ends the event streams, which would keep a server from shutting down.
func (s *Service) EndStreams() { s.endStreams() }

// Stop ends the service.
func (s *Service) Stop() {
	s.endStreams()
	s.unwatch()
	s.neighbours.transport.CloseIdleConnections()
	s.hub.follower.Stop()
	s.client.Close()
}
