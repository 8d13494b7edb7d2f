package stacktest

import (
	"bufio"
	"context"
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"
)

// Stream reads server-sent events whose data is a T.
type Stream[T any] struct {
	// LastID is the id of the event that was last returned.
	LastID string
	// Close hangs up, as the end of the test also does.
	Close func()

	tb     testing.TB
	events chan sentEvent
}

type sentEvent struct{ id, data string }

// Listen opens a stream, and returns once it would miss nothing more.
func Listen[T any](c *Client, path string) *Stream[T] {
	c.tb.Helper()
	ctx, cancel := context.WithCancel(c.tb.Context())
	s := &Stream[T]{Close: cancel, tb: c.tb, events: make(chan sentEvent)}
	answer, err := c.send(ctx, http.MethodGet, path, nil) //nolint:bodyclose // read closes it
	must(c.tb, err)
	go s.read(ctx, answer)
	if kind := answer.Header.Get("Content-Type"); answer.StatusCode != http.StatusOK || kind != "text/event-stream" {
		c.tb.Fatalf("GET %s: status %d, %s", path, answer.StatusCode, kind)
	}
	return s
}

func (s *Stream[T]) read(ctx context.Context, answer *http.Response) {
	defer close(s.events)
	defer answer.Body.Close()
	lines := bufio.NewScanner(answer.Body)
	lines.Buffer(nil, 16<<20)
	var e sentEvent
	for lines.Scan() {
		switch field, value, _ := strings.Cut(lines.Text(), ": "); {
		case field == "id":
			e.id = value
		case field == "data":
			e.data = value
		case field == "" && e.data != "":
			select {
			case s.events <- e:
				e.data = ""
			case <-ctx.Done():
				return
			}
		}
	}
}

func (s *Stream[T]) receive() (value T, open bool) {
	s.tb.Helper()
	select {
	case e, open := <-s.events:
		if open {
			s.LastID = e.id
			must(s.tb, json.Unmarshal([]byte(e.data), &value))
		}
		return value, open
	case <-time.After(patience):
		s.tb.Fatal("the stream has neither an event nor an end")
		return value, false
	}
}

// Next waits for the next event.
func (s *Stream[T]) Next() T {
	s.tb.Helper()
	value, open := s.receive()
	if !open {
		s.tb.Fatal("the stream has ended")
	}
	return value
}

// Until skips events up to the first that is wanted, and returns that.
func (s *Stream[T]) Until(wanted func(T) bool) T {
	s.tb.Helper()
	for {
		if value := s.Next(); wanted(value) {
			return value
		}
	}
}

// Rest waits until the server ends the stream, and returns the events that came before.
func (s *Stream[T]) Rest() (rest []T) {
	s.tb.Helper()
	for value, open := s.receive(); open; value, open = s.receive() {
		rest = append(rest, value)
	}
	return rest
}
