package stack

import (
	"context"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/auth"
	"github.com/hailway/hailway/internal/platform/callout"
	"github.com/hailway/hailway/internal/platform/ratelimit"
	"github.com/hailway/hailway/pkg/events"
)

// startGuard starts what checks tokens, in a process that has a gateway. It comes before the
// services, as the devices of an embedded server are knocking already.
func (s *Stack) startGuard(ctx context.Context) (err error) {
	c := s.config
	if c.Key == nil || !c.runs(Gateway) {
		return nil
	}
	s.guard, err = launch(s, "guard", func(conn *nats.Conn) (*auth.Guard, error) {
		return auth.StartGuard(ctx, auth.GuardConfig{Conn: conn, Key: c.Key, Limiter: ratelimit.New(c.Rate, c.Redis, c.Logger), Logger: c.Logger})
	})
	logins := callout.Config{Guard: s.guard, Seed: s.issuerSeed, Logger: c.Logger}
	switch {
	case err != nil:
		return err
	case s.Bus != nil && c.Ports.Open():
		logins.Region = c.Region
	case s.Bus == nil && c.Callout != nil:
		logins.Seed, logins.Accounts = c.Key.IssuerSeed(), *c.Callout
	default:
		return nil
	}
	_, err = launch(s, "logins", func(conn *nats.Conn) (*callout.Service, error) {
		logins.Conn = conn
		return callout.Start(logins)
	})
	return err
}

// limitCalls returns the rate limit of one service, which is all that a device on NATS meets. A
// service knows the caller and not the token, so it allows twice what one token gets through a gateway.
func (c Config) limitCalls() func(events.Caller) error {
	limiter := ratelimit.New(ratelimit.Rate{PerSecond: 2 * c.Rate.PerSecond, Burst: 2 * c.Rate.Burst}, nil, c.Logger)
	if limiter == nil {
		return nil
	}
	return func(caller events.Caller) error {
		if caller.RunsFleet() {
			return nil
		}
		return limiter.Take(context.Background(), string(caller.Role)+"/"+caller.ID)
	}
}
