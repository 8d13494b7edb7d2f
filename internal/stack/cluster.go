package stack

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/redis/go-redis/v9"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher"
)

// Gateway is the name of that service, beside those that take calls.
const Gateway = "gateway"

// Services are those that a process can be told to run.
var Services = []string{Gateway, events.Tracker, events.Matcher, events.POI}

func (c Config) runs(service string) bool {
	return len(c.Services) == 0 || slices.Contains(c.Services, service)
}

// Connect returns a connection with all rights, which closes with the stack.
func (s *Stack) Connect(name string) (*nats.Conn, error) {
	if s.Bus != nil {
		return s.Bus.Connect(name)
	}
	conn, err := bus.Connect(s.config.NATS, name, s.config.Logger, s.config.NATSOptions...)
	if err == nil {
		s.stops = append(s.stops, conn.Close)
	}
	return conn, err
}

// launchOne starts a service of which a region has one. In a cluster it waits for its lease.
func launchOne[S interface{ Stop() }](ctx context.Context, s *Stack, name string, start func(context.Context, *nats.Conn, func() bool) (S, error)) error {
	c := s.config
	if s.Bus != nil {
		_, err := launch(s, name, func(conn *nats.Conn) (S, error) { return start(ctx, conn, nil) })
		return err
	}
	_, err := launch(s, name, func(conn *nats.Conn) (*bus.Seat, error) {
		return bus.TakeSeat(ctx, conn, c.Region, name, c.Logger, func(ctx context.Context, leads func() bool) (func(), error) {
			service, err := start(ctx, conn, leads)
			if err != nil {
				return nil, err
			}
			return service.Stop, nil
		})
	})
	return err
}

// startMatcher starts the region's one matcher or, in a cluster, one that stands by until it has the lease.
func (s *Stack) startMatcher(ctx context.Context, config matcher.Config) (err error) {
	if config.Conn, err = s.Connect(events.Matcher); err != nil {
		return err
	}
	if s.Bus != nil {
		service, err := matcher.Start(ctx, config)
		return s.keep(config.Conn, service, err)
	}
	standby := matcher.StandBy(ctx, config)
	s.stops = append(s.stops, standby.Stop)
	seat, err := bus.TakeSeat(ctx, config.Conn, config.Region, events.Matcher, config.Logger, standby.Lead)
	return s.keep(config.Conn, seat, err)
}

// redisTimeout is short, as all that Redis holds can be done without.
const redisTimeout = 500 * time.Millisecond

// OpenRedis returns a client for redis://HOST:PORT, redis+sentinel://HOST:PORT?master_name=NAME or
// redis+cluster://HOST:PORT, with further hosts as &addr=HOST:PORT, and with rediss for TLS. It connects when first used.
func OpenRedis(address string, logger *slog.Logger) (redis.UniversalClient, error) {
	u, err := url.Parse(address)
	if err != nil {
		return nil, errors.New("the address of Redis must be like redis://127.0.0.1:6379") // url's own error would show the password
	}
	redis.SetLogger(redisLog{logger})
	var kind string
	u.Scheme, kind, _ = strings.Cut(u.Scheme, "+")
	query := u.Query()
	for _, name := range []string{"dial_timeout", "read_timeout", "write_timeout"} {
		if !query.Has(name) {
			query.Set(name, redisTimeout.String())
		}
	}
	u.RawQuery = query.Encode()
	switch kind {
	case "":
		return open(u, redis.ParseURL, func(o *redis.Options) redis.UniversalClient {
			o.ContextTimeoutEnabled = true
			return redis.NewClient(o)
		})
	case "sentinel":
		if query.Get("master_name") == "" {
			return nil, errors.New("the address of a Redis Sentinel needs ?master_name=NAME")
		}
		return open(u, redis.ParseFailoverURL, func(o *redis.FailoverOptions) redis.UniversalClient {
			o.ContextTimeoutEnabled = true
			return redis.NewFailoverClient(o)
		})
	case "cluster":
		return open(u, redis.ParseClusterURL, func(o *redis.ClusterOptions) redis.UniversalClient {
			o.ContextTimeoutEnabled = true
			return redis.NewClusterClient(o)
		})
	}
	return nil, fmt.Errorf("the scheme of Redis's address ends in +%s, and may end in +sentinel or +cluster", kind)
}

func open[O any](u *url.URL, parse func(string) (O, error), connect func(O) redis.UniversalClient) (redis.UniversalClient, error) {
	opts, err := parse(u.String())
	if err != nil {
		return nil, fmt.Errorf("the address of Redis: %w", err)
	}
	return connect(opts), nil
}

// redisLog quiets the client, whose callers say once that Redis is away.
type redisLog struct{ logger *slog.Logger }

func (l redisLog) Printf(ctx context.Context, format string, v ...any) {
	l.logger.DebugContext(ctx, fmt.Sprintf(format, v...))
}
