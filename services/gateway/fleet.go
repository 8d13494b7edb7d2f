package gateway

import (
	"context"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/gateway/internal/board"
)

const (
	frameEvery = time.Second
	// framesPerFigures is how many frames pass from one set of figures to the next.
	framesPerFigures = 3
)

func (s *Service) addFleet() {
	handle(s, operation{
		id: "fleet-events", route: "GET /v1/fleet/events", summary: "Each second, what has changed of the vehicles, rides and tasks",
		roles: dispatchers, adjust: answers("text/event-stream", schemaOf[board.FleetFrame](s)),
	}, func(ctx context.Context, _ events.Caller, _ *struct{}) (*huma.StreamResponse, error) {
		b, err := s.board(ctx)
		return s.stream(func() {}, func(ctx context.Context, out *eventWriter) { s.sendFrames(ctx, out, b) }), err
	})
	handle(s, operation{id: "fleet-figures", route: "GET /v1/fleet/figures", summary: "Rides waiting and served, the mean wait, occupancy, and the share on time", roles: dispatchers},
		func(ctx context.Context, _ events.Caller, _ *struct{}) (*body[board.Figures], error) {
			b, err := s.board(ctx)
			if err != nil {
				return nil, err
			}
			return &body[board.Figures]{b.Figures(s.now())}, nil
		})
}

func (s *Service) sendFrames(ctx context.Context, out *eventWriter, b *liveBoard) {
	viewer, weights := b.NewViewer(), s.config.Map.Car().Weights()
	for n, ticks := uint64(0), time.Tick(frameEvery); ; n++ {
		frame := viewer.Next(s.now())
		if n%framesPerFigures == 0 {
			frame.Figures = new(b.Figures(frame.Time))
		}
		if w := s.config.Map.Car().Weights(); w != weights {
			frame.Traffic, weights = true, w
		}
		out.send(n, frame)
		if !out.flush() {
			return
		}
		select {
		case <-ctx.Done():
			return
		case <-b.stale.Done():
			return
		case <-ticks:
		}
	}
}
