// Package poi is the service that keeps directories of places, such as chargers and ranks,
// and finds in them the nearest, totals, pairs and meeting points, by road time.
//
// Any number of replicas may run: each appends to one log, and all follow it. Every kind of
// call has its own goroutines, so that an upload, a join or a meeting holds up no short query.
package poi

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"math"
	"runtime"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
	"github.com/hailway/hailway/pkg/roadindex/signature"
	"github.com/hailway/hailway/services/poi/internal/catalog"
	"github.com/hailway/hailway/services/poi/internal/finders"
)

// Config sets up a POI service. Conn, Region and Map are needed.
type Config struct {
	Conn   *nats.Conn
	Region events.Region
	Map    *mapfile.Map
	// SignatureBytes is the most memory for the signatures of one directory, up to 4 GiB.
	// Zero means signature.DefaultMaxBytes.
	SignatureBytes int64
	// Limit, if there is one, counts each call, and returns the error for one that is too many.
	Limit func(events.Caller) error
	// CatchUp, if other processes take traffic reports too, returns once Map has all that they have answered.
	CatchUp func(context.Context) error
	Logger  *slog.Logger
}

// How long a call may take. The gateway waits a little longer.
const (
	callTimeout   = 8 * time.Second
	uploadTimeout = 4 * time.Minute
)

// Service is a running POI service.
type Service struct {
	catalog   *catalog.Catalog
	indexes   *finders.Keeper
	ctx       context.Context // ends with the service
	stop      context.CancelFunc
	stopCalls func()
	catchUp   func(context.Context) error
}

// Start loads the stored directories, and then takes calls until Stop. ctx bounds only the start.
func Start(ctx context.Context, config Config) (_ *Service, err error) {
	logger := cmp.Or(config.Logger, slog.Default())
	s := &Service{indexes: finders.NewKeeper(min(cmp.Or(config.SignatureBytes, signature.DefaultMaxBytes), math.MaxUint32), logger)}
	s.catchUp = config.CatchUp
	s.ctx, s.stop = context.WithCancel(context.WithoutCancel(ctx))
	s.catalog, err = catalog.Open(ctx, catalog.Config{Conn: config.Conn, Region: config.Region, Map: config.Map, Indexes: s.indexes, Logger: logger})
	if err == nil {
		s.stopCalls, err = s.routes().Limited(config.Limit).Observed(telemetry.From(ctx)).Serve(config.Conn, config.Region)
	}
	if err != nil {
		s.Stop()
		return nil, fmt.Errorf("starting the POI service: %w", err)
	}
	return s, nil
}

// Stop answers the calls that have arrived, and takes no more.
func (s *Service) Stop() {
	if s.stopCalls != nil {
		defer time.AfterFunc(callTimeout, s.stop).Stop() // which breaks off an upload
		s.stopCalls()
	}
	s.stop()
	if s.catalog != nil {
		s.catalog.Close()
	}
	s.indexes.Close()
}

func (s *Service) routes() bus.Handlers {
	// A short call may wait, for the log or for a directory to load, so they have more
	// goroutines than there are processors.
	cores := runtime.GOMAXPROCS(0)
	short := func(h bus.Handler) bus.Handler { return h.Pooled(max(32, 2*cores), 4096) }
	long := func(h bus.Handler) bus.Handler { return h.Pooled(cores+1, 256) }
	return bus.Handlers{
		handle(s, events.PutDirectory, uploadTimeout, s.putDirectory).Pooled(4, 64),
		handle(s, events.DeleteDirectory, callTimeout, s.deleteDirectory),
		handle(s, events.ListDirectories, callTimeout, s.listDirectories),
		short(handle(s, events.GetDirectory, callTimeout, s.getDirectory)),
		short(handle(s, events.PutPlace, callTimeout, s.putPlace)),
		short(handle(s, events.DeletePlace, callTimeout, s.deletePlace)),
		short(handle(s, events.GetPlace, callTimeout, s.getPlace)),
		short(handle(s, events.ListPlaces, callTimeout, s.listPlaces)),
		short(handle(s, events.FindPlaces, callTimeout, s.nearest)),
		short(handle(s, events.SumUpPlaces, callTimeout, s.aggregate)),
		long(handle(s, events.MeetAtPlaces, callTimeout, s.meet)),
		handle(s, events.JoinPlaces, locate.Patience(events.Foot, callTimeout), s.join).Pooled(max(2, cores/2), 16),
	}
}

// handle gives a call a time limit. No answer depends on who asks.
func handle[Q, A any](s *Service, call events.Call[Q, A], limit time.Duration, f func(context.Context, Q) (A, error)) bus.Handler {
	return bus.Handle(call, func(_ events.Caller, request Q) (A, error) {
		ctx, cancel := context.WithTimeout(s.ctx, limit)
		defer cancel()
		if s.catchUp != nil {
			if err := s.catchUp(ctx); err != nil {
				return *new(A), err
			}
		}
		return f(ctx, request)
	})
}
