package gateway

import (
	"context"
	"net/http"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/pkg/events"
)

type health struct {
	Status string `json:"status" enum:"ok"`
}

// self is the caller of what the gateway asks for its own purposes.
var self = events.Caller{Role: events.Admin, ID: "gateway"}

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
	probe("/readyz", "Whether the services answer", func(ctx context.Context) error {
		if _, err := ask(ctx, s, events.ListVehicles, self, events.Page{Limit: 1}); err != nil {
			return err
		}
		if _, err := ask(ctx, s, events.ListDirectories, self, events.Empty{}); err != nil {
			return err
		}
		_, err := ask(ctx, s, events.SendFixes, self, events.Fixes{})
		return err
	})
}
