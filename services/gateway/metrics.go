package gateway

import (
	"context"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/hailway/hailway/pkg/events"
)

// addMetrics shows the metrics to those who may see the whole fleet anyway.
func (s *Service) addMetrics() {
	handle(s, operation{
		id: "metrics", route: "GET /metrics", summary: "The metrics of this process, for Prometheus", roles: dispatchers,
		adjust: answers("text/plain", &huma.MediaType{Schema: &huma.Schema{Type: huma.TypeString}}),
	}, func(context.Context, events.Caller, *struct{}) (*huma.StreamResponse, error) {
		if s.observer == nil {
			return nil, events.NotFound("this process keeps no metrics; hailway serve does")
		}
		return &huma.StreamResponse{Body: func(hc huma.Context) {
			r, w := humago.Unwrap(hc)
			s.observer.ServeMetrics(w, r)
		}}, nil
	})
}
