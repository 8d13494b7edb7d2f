package bus

import (
	"context"
	"errors"
	"log/slog"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/pkg/events"
)

const region = events.DefaultRegion

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func startServer(t *testing.T) *Server {
	server := must(StartServer(ServerConfig{Dir: t.TempDir(), Logger: slog.New(slog.DiscardHandler)}))
	t.Cleanup(server.Close)
	return server
}

func connect(server *Server) *nats.Conn { return must(server.Connect("test")) }

// repeat answers with so many letters.
var repeat = events.Call[int, string]{Endpoint: events.Endpoint{Service: "parrot", Verb: "repeat", Roles: []events.Role{events.Rider}}}

var ann = events.Caller{Role: events.Rider, ID: "ann"}

func wantStatus(t *testing.T, err error, status int) {
	t.Helper()
	if known, ok := errors.AsType[*events.Error](err); !ok || known.Status != status {
		t.Errorf("the error is %v, want status %d", err, status)
	}
}

func TestACallIsAnsweredAtAnySizeOrFailsWithAStatus(t *testing.T) {
	server := startServer(t)
	client := must(NewClient(connect(server), region))
	defer client.Close()
	wantStatus(t, Send(client, repeat, ann, 1).Done(t.Context()), http.StatusServiceUnavailable) // at once

	defer must(Handlers{Handle(repeat, func(_ events.Caller, n int) (string, error) {
		if n < 0 {
			return "", events.Conflict("no")
		}
		return strings.Repeat("a", n), nil
	})}.Serve(connect(server), region))()
	sizes := []int{0, partBytes - 2, partBytes - 1, 3 << 20, 5}
	var sent []Pending[string]
	for _, size := range sizes {
		sent = append(sent, Send(client, repeat, ann, size))
	}
	for i, call := range sent {
		if answer, err := call.Wait(t.Context()); err != nil || len(answer) != sizes[i] {
			t.Errorf("%d bytes of %d: %v", len(answer), sizes[i], err)
		}
	}
	wantStatus(t, Send(client, repeat, ann, -1).Done(t.Context()), http.StatusConflict)
	wantStatus(t, Send(client, repeat, events.Caller{Role: events.Driver, ID: "cab"}, 1).Done(t.Context()), http.StatusForbidden)
	garbled := events.Call[string, string](repeat)
	wantStatus(t, Send(client, garbled, ann, "five").Done(t.Context()), http.StatusUnprocessableEntity)
	wantStatus(t, Send(client, garbled, ann, strings.Repeat("a", 1<<20)).Done(t.Context()), http.StatusUnprocessableEntity)
}

func TestACallThatIsNotAnsweredEndsWithItsContext(t *testing.T) {
	conn := connect(startServer(t))
	client := must(NewClient(conn, region))
	defer client.Close()
	ctx, cancel := context.WithCancel(t.Context())
	must(conn.Subscribe(repeat.Subject(region, ann), func(*nats.Msg) { cancel() }))
	wantStatus(t, Send(client, repeat, ann, 1).Done(ctx), http.StatusServiceUnavailable)
}

func TestAServiceThatStopsAnswersTheCallsThatHaveReachedIt(t *testing.T) {
	conn := connect(startServer(t))
	client := must(NewClient(conn, region))
	defer client.Close()
	slow := Handle(repeat, func(events.Caller, int) (string, error) {
		time.Sleep(2 * time.Millisecond)
		return "", nil
	})
	for _, h := range []Handler{slow, slow.Pooled(2, 100)} {
		stop := must(Handlers{h}.Serve(conn, region))
		var last Pending[string]
		for range 20 {
			last = Send(client, repeat, ann, 1)
		}
		stop()
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		if err := last.Done(ctx); err != nil {
			t.Errorf("with %d workers: %v", h.workers, err)
		}
		cancel()
	}
}

func TestAnswersGoOnlyToTheCallersOwnInbox(t *testing.T) {
	for reply, want := range map[string]bool{
		region.Inbox(ann) + ".1": true, region.Inbox(ann) + "ie.1": false, region.Offers("cab"): false, region.Subject("log", "dispatch"): false, "": false,
	} {
		if got := isInbox(region, &nats.Msg{Subject: repeat.Subject(region, ann), Reply: reply}); got != want {
			t.Errorf("an answer goes to %q: %v", reply, got)
		}
	}
}
