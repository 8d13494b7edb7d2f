package stack

import (
	"context"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/services/broadcast"
)

// Broadcast is the name of the service that Config.Air starts, whichever Services are listed.
// Listing it is the way to have a process run nothing else.
const Broadcast = "broadcast"

func (s *Stack) startBroadcast(ctx context.Context) error {
	c := s.config
	if c.Air.Method == "" {
		return nil
	}
	return launchOne(ctx, s, Broadcast, func(ctx context.Context, conn *nats.Conn, leads func() bool) (*broadcast.Service, error) {
		return broadcast.Start(ctx, broadcast.Config{
			Conn: conn, Region: c.Region, Index: c.Map.Car(), Cycle: c.Air, Rate: c.AirRate, Leads: leads, Logger: c.Logger,
		})
	})
}
