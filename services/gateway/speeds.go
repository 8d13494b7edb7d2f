package gateway

import (
	"context"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/pkg/events"
)

func (s *Service) addSpeeds() {
	handle(s, operation{id: "describe-speeds", route: "GET /v1/speeds", summary: "What has been learned of the roads' speeds", roles: dispatchers},
		whileLearning(s, func(ctx context.Context, learned *speeds.Keeper) (*body[speeds.Summary], error) {
			summary, err := learned.Summary(ctx)
			return &body[speeds.Summary]{summary}, err
		}))
	handle(s, operation{
		id: "export-speeds", route: "GET /v1/speeds.csv", summary: "The usual speeds by the hour, as a file for --traffic",
		roles: dispatchers, adjust: answers("text/csv", textFile),
	}, whileLearning(s, func(_ context.Context, learned *speeds.Keeper) (*huma.StreamResponse, error) {
		return s.download("text/csv; charset=utf-8", "speeds.csv", learned.Export), nil
	}))
	handle(s, operation{id: "wipe-speeds", route: "DELETE /v1/speeds", summary: "Forget all that has been learned of the roads' speeds"},
		whileLearning(s, func(ctx context.Context, learned *speeds.Keeper) (*struct{}, error) {
			return nil, learned.Wipe(ctx)
		}))
}

// whileLearning returns a handler that refuses if the server does not learn.
func whileLearning[Out any](s *Service, answer func(context.Context, *speeds.Keeper) (*Out, error)) func(context.Context, events.Caller, *struct{}) (*Out, error) {
	return func(ctx context.Context, _ events.Caller, _ *struct{}) (*Out, error) {
		if s.config.Speeds == nil {
			return nil, events.NotFound("this server runs with --learn=false, and so has no learned speeds")
		}
		return answer(ctx, s.config.Speeds)
	}
}
