package gateway

import (
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"
)

const (
	// keepAliveEvery is how often a quiet stream shows that it is still there.
	keepAliveEvery = 15 * time.Second
	// writeTimeout is how long a client may leave a stream unread.
	writeTimeout = 30 * time.Second
)

// eventWriter writes server-sent events. After an error it writes no more.
type eventWriter struct {
	w       http.ResponseWriter
	control *http.ResponseController
	err     error
}

// stream returns the answer that runs write until the client leaves, its token ends or the
// gateway stops. Then it calls done.
func (s *Service) stream(done func(), write func(context.Context, *eventWriter)) *huma.StreamResponse {
	return &huma.StreamResponse{Body: func(hc huma.Context) {
		defer done()
		_, w := humago.Unwrap(hc)
		ctx, cancel, err := s.config.Tokens.Hold(hc.Context(), sessionOf(hc.Context()).token)
		if err != nil {
			writeProblem(w, err)
			return
		}
		defer cancel()
		defer context.AfterFunc(s.streaming, cancel)()
		w.Header().Set("Content-Type", "text/event-stream")
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Accel-Buffering", "no") // for proxies
		out := &eventWriter{w: w, control: http.NewResponseController(w)}
		_ = out.control.SetReadDeadline(time.Time{})
		defer context.AfterFunc(ctx, func() { _ = out.control.SetWriteDeadline(time.Now().Add(time.Second)) })()
		if out.keepAlive() {
			write(ctx, out)
		}
	}}
}

func (e *eventWriter) printf(format string, args ...any) {
	if e.err == nil {
		_ = e.control.SetWriteDeadline(time.Now().Add(writeTimeout)) // not every writer has deadlines
		_, e.err = fmt.Fprintf(e.w, format, args...)
	}
}

// send writes an event. It has no name, so that a browser's onmessage gets it; its data says what it is.
func (e *eventWriter) send(id uint64, value any) {
	data, err := json.Marshal(value)
	if err != nil {
		e.err = err
	}
	e.printf("id: %d\ndata: %s\n\n", id, data)
}

// flush sends what has been written, and reports whether the stream is still good.
func (e *eventWriter) flush() bool {
	if e.err == nil {
		e.err = e.control.Flush()
	}
	return e.err == nil
}

func (e *eventWriter) keepAlive() bool {
	e.printf(":\n\n")
	return e.flush()
}
