package gateway

import (
	"context"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/gateway/internal/board"
)

// boardPage is how much of a list is read at once to fill a board.
const boardPage = 1000

// liveBoard is a board that follows the log and the positions until it is stale.
type liveBoard struct {
	*board.Board
	stale context.Context
}

// boardKeeper fills a board when one is first wanted, so that a gateway which nobody watches pays nothing.
type boardKeeper struct {
	mu      sync.Mutex
	current *liveBoard
}

func (s *Service) board(ctx context.Context) (*liveBoard, error) {
	s.boards.mu.Lock()
	defer s.boards.mu.Unlock()
	if b := s.boards.current; b != nil && b.stale.Err() == nil {
		return b, nil
	}
	stale, spoil := context.WithCancel(s.streaming)
	b := &liveBoard{Board: board.New(s.streetName), stale: stale}
	b.Silence = s.config.Silence
	l, leave := s.hub.listen(topic{})
	context.AfterFunc(stale, leave)
	sub, err := s.config.Conn.Subscribe(s.config.Region.Positions(), func(msg *nats.Msg) {
		var positions events.Fixes
		if bus.Decode(msg.Data, &positions) == nil {
			b.Move(positions.Fixes)
		}
	})
	if err != nil {
		spoil()
		return nil, events.Unavailable("the positions cannot be followed: %v", err)
	}
	context.AfterFunc(stale, func() { _ = sub.Unsubscribe() })
	if err := s.fill(ctx, b.Board); err != nil {
		spoil()
		return nil, err
	}
	go func() {
		defer spoil()
		s.keepUp(b, l)
	}()
	s.boards.current = b
	return b, nil
}

// keepUp returns when the gateway stops, or the board has fallen behind the log.
func (s *Service) keepUp(b *liveBoard, l *listener) {
	for tidy := time.Tick(time.Minute); ; {
		select {
		case <-b.stale.Done():
			return
		case <-tidy:
			b.Forget(s.now())
		case <-l.wake:
			backlog, ok := s.hub.take(l)
			if !ok {
				return
			}
			for _, e := range backlog {
				b.Apply(e.id, &e.Event)
			}
		}
	}
}

// fill reads the present state. The events that come meanwhile hold each thing whole, so they can follow it.
func (s *Service) fill(ctx context.Context, b *board.Board) error {
	err := readPages(func(page events.Page) (string, error) {
		list, err := ask(ctx, s, events.ListVehicles, gatewayCaller, page)
		for i := range list.Vehicles {
			b.Apply(0, &events.Event{Vehicle: &list.Vehicles[i]})
		}
		return list.Next, err
	})
	// All that is open, and then all that is recent: a ride that ended within the board's memory began before it.
	horizon := s.now().Add(-2 * board.Memory)
	for _, filter := range []struct {
		rides []events.RideState
		tasks []events.TaskState
	}{{
		[]events.RideState{events.Searching, events.Offered, events.Assigned, events.Arrived, events.Onboard},
		[]events.TaskState{events.TaskSearching, events.TaskOffered, events.TaskAssigned},
	}, {}} {
		if err == nil {
			err = s.fillRides(ctx, b, filter.rides, horizon)
		}
		if err == nil {
			err = s.fillTasks(ctx, b, filter.tasks, horizon)
		}
	}
	b.Forget(s.now())
	return err
}

func (s *Service) fillRides(ctx context.Context, b *board.Board, states []events.RideState, horizon time.Time) error {
	return readPages(func(page events.Page) (string, error) {
		list, err := ask(ctx, s, events.ListRides, gatewayCaller, events.RideQuery{State: states, Page: page})
		for i, r := range list.Rides {
			if states == nil && r.RequestedAt.Before(horizon) {
				return "", nil
			}
			b.Apply(0, &events.Event{Ride: &list.Rides[i]})
		}
		return list.Next, err
	})
}

func (s *Service) fillTasks(ctx context.Context, b *board.Board, states []events.TaskState, horizon time.Time) error {
	return readPages(func(page events.Page) (string, error) {
		list, err := ask(ctx, s, events.ListTasks, gatewayCaller, events.TaskQuery{State: states, Page: page})
		for i, t := range list.Tasks {
			if states == nil && t.CreatedAt.Before(horizon) {
				return "", nil
			}
			b.Apply(0, &events.Event{Task: &list.Tasks[i]})
		}
		return list.Next, err
	})
}

// readPages calls read until it returns no cursor.
func readPages(read func(events.Page) (next string, err error)) (err error) {
	for page := (events.Page{Limit: boardPage}); ; {
		if page.Cursor, err = read(page); err != nil || page.Cursor == "" {
			return err
		}
	}
}
