// Package stacktest runs Hailway for a test, to be used from outside as an app would:
// over HTTP with a [Client], or over NATS. All is real but the clock, which the test moves.
//
// Whatever goes wrong fails the test, so only [Client.Do] and its short forms may be
// called from other goroutines.
package stacktest

import (
	"log/slog"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/services/gateway"
)

// Region is the region of every server.
const Region = events.DefaultRegion

// Epoch is the time at which a server's clock begins.
var Epoch = time.Date(2030, time.January, 7, 8, 0, 0, 0, time.UTC)

// Options say what to run. The zero value is a town of 10 by 10 junctions, as roadtest.Grid
// makes it, with a matcher that does not search for better plans.
type Options struct {
	// Map or Graph replaces the town.
	Map   *mapfile.Map
	Graph *roadindex.Graph
	// WallClock has the services keep real time, and so rules out Advance.
	WallClock bool
	// Devices opens NATS on loopback, for Device.
	Devices bool
	Dwell   time.Duration
	Effort  float64
	AStar   bool
	// Learn has the services learn from the fleet.
	Learn bool
	// OpenOSRM lets anybody use OSRM's routes.
	OpenOSRM bool
	// SignatureBytes bounds the signatures of one directory, if not by the default.
	SignatureBytes int64
	// Keep turns on checkpoints and the archive.
	Keep time.Duration
	// Air is the method of a broadcast, if there is to be one.
	Air air.Method
	// Demo and Tiles go to the gateway, for its pages.
	Demo  gateway.Demo
	Tiles gateway.Tiles
}

// Server is the services with their data folder. It stops when the test ends.
type Server struct {
	Admin, Dispatcher *Client
	URL               string
	Map               *mapfile.Map
	Key               *auth.Key
	// Stack and Conn, which has all rights, are replaced by Restart.
	Stack *stack.Stack
	Conn  *nats.Conn

	tb      testing.TB
	config  stack.Config
	calls   *bus.Client
	gateway atomic.Pointer[gateway.Service]
	elapsed atomic.Int64
}

// Start returns a server that takes calls.
func Start(tb testing.TB, o Options) *Server {
	tb.Helper()
	s := &Server{tb: tb, Map: o.Map, Key: auth.NewKey()}
	if s.Map == nil {
		if o.Graph == nil {
			o.Graph = roadtest.Grid(tb, 10, 10)
		}
		var err error
		s.Map, err = mapfile.FromGraph(o.Graph, mapfile.Options{})
		must(tb, err)
	}
	s.config = stack.Config{
		Map: s.Map, Region: Region, Dir: tb.TempDir(), Key: s.Key, Dwell: o.Dwell, Effort: o.Effort, Learn: o.Learn, AStar: o.AStar, Keep: o.Keep,
		SignatureBytes: o.SignatureBytes, OpenOSRM: o.OpenOSRM, Logger: slog.New(slog.NewTextHandler(tb.Output(), nil)),
	}
	s.config.Air.Method = o.Air
	s.config.Rescue, s.config.NoShowWait = true, 2*time.Minute
	s.config.Demo, s.config.Tiles = o.Demo, o.Tiles
	if !o.WallClock {
		s.config.Clock = s.Now
	}
	if o.Devices {
		s.config.Ports.TCP = "127.0.0.1:0"
	}
	s.start()
	web := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { s.gateway.Load().ServeHTTP(w, r) }))
	tb.Cleanup(func() {
		s.Stack.Stop()
		web.Close()
	})
	s.URL = web.URL
	s.Admin, s.Dispatcher = s.As(events.Admin, "admin"), s.As(events.Dispatcher, "desk")
	return s
}

func (s *Server) start() {
	s.tb.Helper()
	services, err := stack.Start(s.tb.Context(), s.config)
	must(s.tb, err)
	s.Stack = services
	s.gateway.Store(services.Gateway)
	s.Conn, err = services.Bus.Connect("test")
	must(s.tb, err)
	s.calls, err = bus.NewClient(s.Conn, Region)
	must(s.tb, err)
}

// Restart stops the services, and starts them on the same folder, with any changes. Clients go on working; streams end.
func (s *Server) Restart(changes ...func(*stack.Config)) {
	s.tb.Helper()
	s.Stack.Stop()
	for _, change := range changes {
		change(&s.config)
	}
	s.Map = s.config.Map
	s.Map.Car().SetTraffic() // as a new process would find the map
	s.start()
}

// Now returns the time that the services have, unless they are on the wall clock.
func (s *Server) Now() time.Time { return Epoch.Add(time.Duration(s.elapsed.Load())) }

// Advance moves the clock in one step, and returns once the matcher has done what fell due.
func (s *Server) Advance(d time.Duration) {
	s.tb.Helper()
	s.elapsed.Add(int64(d))
	_, err := s.Stack.Traffic.List(s.tb.Context()) // which ends the reports that have expired
	must(s.tb, err)
	must(s.tb, bus.Send(s.calls, events.Tick, events.Caller{Role: events.Admin, ID: "clock"}, events.Empty{}).Done(s.tb.Context()))
}

// As returns a client with a token for a caller.
func (s *Server) As(role events.Role, id string) *Client {
	s.tb.Helper()
	token, err := s.Key.Sign(events.Caller{Role: role, ID: id}, time.Hour)
	must(s.tb, err)
	return NewClient(s.tb, s.URL, token)
}

// Rider returns a rider's client.
func (s *Server) Rider(id string) *Client { return s.As(events.Rider, id) }

// Driver returns the client of a vehicle's driver.
func (s *Server) Driver(vehicle string) *Client { return s.As(events.Driver, vehicle) }

// Device connects to NATS over TCP with a caller's token. It needs Options.Devices.
func (s *Server) Device(role events.Role, id string, options ...nats.Option) *nats.Conn {
	s.tb.Helper()
	if s.config.Ports.TCP == "" {
		s.tb.Fatal("the server was started without Devices")
	}
	options = append(options, nats.Token(s.As(role, id).Token), nats.NoReconnect(),
		nats.CustomInboxPrefix(Region.Inbox(events.Caller{Role: role, ID: id})))
	conn, err := nats.Connect(s.Stack.Bus.URL(), options...)
	must(s.tb, err)
	s.tb.Cleanup(conn.Close)
	return conn
}

func (s *Server) log() *bus.Log {
	s.tb.Helper()
	log, err := bus.OpenLog(s.tb.Context(), s.Conn, Region, events.DispatchLog)
	must(s.tb, err)
	return log
}

// patience is how long anything may take, on a machine that is busy.
const patience = 20 * time.Second

// Eventually waits until a condition holds.
func Eventually(tb testing.TB, what string, holds func() bool) {
	tb.Helper()
	for deadline := time.Now().Add(patience); !holds(); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			tb.Fatalf("waited in vain until %s", what)
		}
	}
}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}
