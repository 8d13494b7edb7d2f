package gateway

import (
	"context"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/pkg/events"
)

// probeTimeout is how long /readyz waits for a service that hangs.
const probeTimeout = 3 * time.Second

type health struct {
	Status string `json:"status" enum:"ok"`
}

// gatewayCaller is the caller of what the gateway asks for its own purposes.
var gatewayCaller = events.Caller{Role: events.Admin, ID: "gateway"}

func (s *Service) addHealth() {
	probe := func(path, summary string, check func(context.Context) error) {
		op := huma.Operation{OperationID: path[1:], Method: http.MethodGet, Path: path, Summary: summary, Tags: []string{"health"}}
		huma.Register(s.api, op, func(ctx context.Context, _ *struct{}) (*body[health], error) {
			if err := check(ctx); err != nil {
				return nil, asProblem(events.Unavailable("%v", err))
			}
			return &body[health]{health{Status: "ok"}}, nil
		})
	}
	probe("/healthz", "Whether the process is alive", func(context.Context) error { return nil })
	probe("/readyz", "Whether this process is sound, and the services of its region answer", func(ctx context.Context) error {
		ctx, cancel := context.WithTimeout(ctx, probeTimeout)
		defer cancel()
		if err := s.observer.Ready(ctx); err != nil {
			return err
		}
		if _, err := ask(ctx, s, events.ListVehicles, gatewayCaller, events.Page{Limit: 1}); err != nil {
			return err
		}
		if _, err := ask(ctx, s, events.ListDirectories, gatewayCaller, events.Empty{}); err != nil {
			return err
		}
		_, err := ask(ctx, s, events.SendFixes, gatewayCaller, events.Fixes{})
		return err
	})
}
