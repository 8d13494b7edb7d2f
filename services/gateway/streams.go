package gateway

import (
	"bytes"
	"context"
	"slices"
	"strconv"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
)

// maxLookBack is how many records are searched to resume the stream of one ride or vehicle.
// A client that has missed more gets the present state instead.
const maxLookBack = 50_000

type resumption struct {
	LastEventID string `header:"Last-Event-ID" doc:"The stream goes on after this event. 0 asks for all that the log still holds."`
}

type namedResumption struct {
	ID          string `path:"id"`
	LastEventID string `header:"Last-Event-ID" doc:"The stream goes on after this event. Without it, it begins with the present state."`
}

func (s *Service) addStreams() {
	eventStream := answers("text/event-stream", schemaOf[events.Event](s))
	handle(s, operation{id: "events", route: "GET /v1/events", summary: "All that happens", roles: dispatchers, adjust: eventStream},
		func(ctx context.Context, c events.Caller, in *resumption) (*huma.StreamResponse, error) {
			return s.follow(ctx, c, topic{}, in.LastEventID, func() (*events.Event, error) { return nil, nil })
		})
	handle(s, operation{id: "ride-events", route: "GET /v1/rides/{id}/events", summary: "What happens to a ride", roles: events.GetRide.Roles, adjust: eventStream},
		func(ctx context.Context, c events.Caller, in *namedResumption) (*huma.StreamResponse, error) {
			return s.follow(ctx, c, topic{ride: in.ID}, in.LastEventID, func() (*events.Event, error) {
				ride, err := ask(ctx, s, events.GetRide, c, events.Ref{ID: in.ID})
				return &events.Event{Type: events.Snapshot, Time: time.Now().UTC(), Ride: &ride}, err
			})
		})
	handle(s, operation{id: "vehicle-events", route: "GET /v1/vehicles/{id}/events", summary: "A vehicle's offers and plans", roles: events.GetVehicle.Roles, adjust: eventStream},
		func(ctx context.Context, c events.Caller, in *namedResumption) (*huma.StreamResponse, error) {
			return s.follow(ctx, c, topic{vehicle: in.ID}, in.LastEventID, func() (*events.Event, error) {
				vehicle, err := ask(ctx, s, events.GetVehicle, c, events.Ref{ID: in.ID})
				return &events.Event{Type: events.Snapshot, Time: time.Now().UTC(), Vehicle: &vehicle}, err
			})
		})
}

// feed is one client's stream of the dispatch log.
type feed struct {
	hub      *hub
	caller   events.Caller
	topic    topic
	listener *listener
	last     uint64        // the id of the last event that the client has
	resume   bool          // it has missed events that are read from the log
	gap      bool          // some of which may be gone
	snapshot *events.Event // or else it first gets this, if there is one
}

// follow streams a topic. present returns its state now, or why the caller may not see it.
func (s *Service) follow(ctx context.Context, c events.Caller, t topic, lastID string, present func() (*events.Event, error)) (*huma.StreamResponse, error) {
	f := &feed{hub: s.hub, caller: c, topic: t}
	var leave func()
	f.listener, leave = s.hub.listen(t)
	err := f.position(ctx, lastID)
	if err == nil {
		f.snapshot, err = present()
	}
	if err != nil {
		leave()
		return nil, err
	}
	return s.stream(leave, f.run), nil
}

// position decides where the stream begins.
func (f *feed) position(ctx context.Context, lastID string) error {
	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	end, err := f.hub.follower.Sync(ctx)
	f.last = (end+1)*eventsPerRecord - 1
	if err != nil || lastID == "" {
		return err
	}
	last, err := strconv.ParseUint(lastID, 10, 64)
	if err != nil {
		return events.Invalid("Last-Event-ID %.80q is not the id of an event", lastID)
	}
	first, _, err := f.hub.log.Span(ctx)
	if err != nil {
		return events.Unavailable("the log cannot be reached: %v", err)
	}
	f.gap = last > f.last || last > 0 && last/eventsPerRecord+1 < first
	tooOld := f.topic != topic{} && (f.gap || last/eventsPerRecord+maxLookBack < end)
	if last <= f.last && !tooOld { // a higher id is of another log
		f.last, f.resume = last, true
	}
	return nil
}

func (f *feed) run(ctx context.Context, out *eventWriter) {
	if f.gap && f.snapshot == nil {
		out.send(f.last, events.Event{Type: events.Gap, Time: time.Now().UTC()})
	}
	if f.resume {
		if _, err := f.hub.log.Read(ctx, max(f.last/eventsPerRecord, 1)-1, f.replay(out)); err != nil {
			return
		}
	} else if f.snapshot != nil {
		out.send(f.last, f.snapshot)
	}
	keepAlive := time.Tick(keepAliveEvery)
	for out.flush() {
		select {
		case <-ctx.Done():
			return
		case <-keepAlive:
			out.keepAlive()
		case <-f.listener.wake:
			backlog, ok := f.hub.take(f.listener)
			if !ok {
				return
			}
			for _, e := range backlog {
				f.send(out, e)
			}
		}
	}
}

func (f *feed) replay(out *eventWriter) func(bus.Record) error {
	id := []byte(f.topic.ride + f.topic.vehicle)
	return func(record bus.Record) error {
		if !bytes.Contains(record.Data, id) {
			return nil
		}
		stored, err := readEvents(record)
		if err != nil {
			return err
		}
		for _, e := range stored {
			if slices.Contains(topicsOf(&e.Event), f.topic) {
				f.send(out, e)
			}
		}
		return out.err
	}
}

func (f *feed) send(out *eventWriter, e *numbered) {
	if e.id <= f.last {
		return
	}
	f.last = e.id
	shown := e.Event
	if e.Task != nil {
		shown.Task = new(e.Task.ShownTo(f.caller))
	}
	if f.topic.ride != "" { // a plan tells of other riders
		shown.Vehicle, shown.Offer = nil, nil
		if !e.Ride.VisibleTo(f.caller) {
			return
		}
	}
	out.send(e.id, shown)
}
