package gateway

import (
	"context"
	"sync"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
)

// eventsPerRecord makes one number of a record's sequence and an event's index in it.
const eventsPerRecord = 1_000_000

// maxBacklog is how many events may wait for one listener. Past that its stream ends, and it resumes from the log.
const maxBacklog = 20_000

// numbered is an event with its id in the streams.
type numbered struct {
	id uint64
	events.Event
}

func readEvents(record bus.Record) ([]*numbered, error) {
	var stored []*numbered
	if err := bus.Decode(record.Data, &stored); err != nil {
		return nil, err
	}
	for i, e := range stored {
		e.id, e.Receipt, e.Step = record.First*eventsPerRecord+uint64(i), nil, nil
	}
	return stored, nil
}

// topic is what a stream is about: one ride, one vehicle or, as the zero topic, everything.
type topic struct{ ride, vehicle string }

// topicsOf returns the topics that an event belongs to.
func topicsOf(e *events.Event) []topic {
	topics := []topic{{}}
	if e.Ride != nil {
		topics = append(topics, topic{ride: e.Ride.ID})
	}
	if vehicle := e.VehicleID(); vehicle != "" {
		topics = append(topics, topic{vehicle: vehicle})
	}
	return topics
}

// hub follows the dispatch log once, for all listeners. It never waits for any of them.
type hub struct {
	log      *bus.Log
	follower *bus.Follower

	mu        sync.Mutex
	listeners map[topic]map[*listener]struct{}
}

type listener struct {
	wake     chan struct{}
	backlog  []*numbered
	overflow bool
}

func startHub(ctx context.Context, conn *nats.Conn, region events.Region) (*hub, error) {
	h := &hub{listeners: map[topic]map[*listener]struct{}{}}
	var err error
	if h.log, err = bus.OpenLog(ctx, conn, region, events.DispatchLog); err != nil {
		return nil, err
	}
	_, end, err := h.log.Span(ctx)
	if err != nil {
		return nil, err
	}
	h.follower, err = h.log.Follow(ctx, end, h.deliver)
	return h, err
}

func (h *hub) deliver(record bus.Record) error {
	h.mu.Lock()
	defer h.mu.Unlock()
	if len(h.listeners) == 0 {
		return nil
	}
	stored, err := readEvents(record)
	for _, e := range stored {
		for _, t := range topicsOf(&e.Event) {
			for l := range h.listeners[t] {
				l.push(e)
			}
		}
	}
	return err
}

func (l *listener) push(e *numbered) {
	l.overflow = l.overflow || len(l.backlog) == maxBacklog
	if l.overflow {
		l.backlog = nil
	} else {
		l.backlog = append(l.backlog, e)
	}
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

// listen returns a listener that gets every event of a topic from now on, until leave is called.
func (h *hub) listen(t topic) (l *listener, leave func()) {
	l = &listener{wake: make(chan struct{}, 1)}
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.listeners[t] == nil {
		h.listeners[t] = map[*listener]struct{}{}
	}
	h.listeners[t][l] = struct{}{}
	return l, func() {
		h.mu.Lock()
		defer h.mu.Unlock()
		delete(h.listeners[t], l)
		if len(h.listeners[t]) == 0 {
			delete(h.listeners, t)
		}
	}
}

// take returns a listener's events, unless it has fallen too far behind.
func (h *hub) take(l *listener) (backlog []*numbered, ok bool) {
	h.mu.Lock()
	defer h.mu.Unlock()
	backlog, l.backlog = l.backlog, nil
	return backlog, !l.overflow
}
