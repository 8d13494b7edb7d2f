package gateway

import (
	"context"
	"net/http"
	"strconv"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
)

func (s *Service) addWatches() {
	handle(s, operation{id: "start-watch", route: "POST /v1/watches", summary: "Keep the nearest vehicles up to date", roles: events.StartWatch.Roles, status: http.StatusCreated},
		func(ctx context.Context, c events.Caller, in *body[events.WatchRequest]) (*created[events.Watch], error) {
			watch, err := ask(ctx, s, events.StartWatch, c, in.Body)
			return &created[events.Watch]{"/v1/watches/" + watch.ID, watch}, err
		})
	forward(s, operation{id: "get-watch", route: "GET /v1/watches/{id}", summary: "A watch's answer now"}, events.GetWatch, ref)
	remove(s, operation{id: "delete-watch", route: "DELETE /v1/watches/{id}", summary: "End a watch"}, events.DeleteWatch, ref)
	handle(s, operation{
		id: "watch-events", route: "GET /v1/watches/{id}/events", summary: "A watch's answer, whenever it changes",
		roles: events.GetWatch.Roles, adjust: answers("text/event-stream", schemaOf[events.Watch](s)),
	}, s.followWatch)
}

// watchFeed is one client's stream of a watch. Each event is the whole answer, so a
// client that is slow or was away needs only the newest.
type watchFeed struct {
	version uint64
	newest  chan []byte
	get     func(context.Context) (events.Watch, error)
}

func (s *Service) followWatch(ctx context.Context, c events.Caller, in *namedResumption) (*huma.StreamResponse, error) {
	if events.CheckID("", in.ID) != nil {
		return nil, events.NotFound("there is no watch %.80q", in.ID)
	}
	f := &watchFeed{newest: make(chan []byte, 1), get: func(ctx context.Context) (events.Watch, error) {
		return ask(ctx, s, events.GetWatch, c, events.Ref{ID: in.ID})
	}}
	sub, err := s.config.Conn.Subscribe(s.config.Region.Watch(in.ID), func(msg *nats.Msg) {
		select {
		case <-f.newest:
		default:
		}
		f.newest <- msg.Data
	})
	if err != nil {
		return nil, events.Unavailable("%v", err)
	}
	leave := func() { _ = sub.Unsubscribe() }
	first, err := f.get(ctx)
	if err != nil {
		leave()
		return nil, err
	}
	if in.LastEventID == strconv.FormatUint(first.Version, 10) {
		f.version = first.Version
	}
	return s.stream(leave, func(ctx context.Context, out *eventWriter) { f.run(ctx, out, first) }), nil
}

func (f *watchFeed) run(ctx context.Context, out *eventWriter, watch events.Watch) {
	keepAlive := time.Tick(keepAliveEvery)
	for err := error(nil); err == nil; {
		if watch.Version > f.version {
			f.version = watch.Version
			out.send(watch.Version, watch)
		}
		if !out.flush() || watch.Ended {
			return
		}
		select {
		case <-ctx.Done():
			return
		case data := <-f.newest:
			err = bus.Decode(data, &watch)
		case <-keepAlive:
			out.keepAlive()
			watch, err = f.get(ctx) // which keeps it from lapsing
		}
	}
}
