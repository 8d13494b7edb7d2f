package bus

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
)

// After a write has failed, JetStream neither stores nor refuses anything more in that stream
// until it starts again. So the embedded server has appends refused at once from then on, and
// starts NATS anew when the disk has room. Connections come back by themselves.

const (
	// roomBytes must fit on the disk for it to count as having room again.
	roomBytes = 4 << 20
	roomPoll  = 500 * time.Millisecond
)

// InProcessConn connects to whichever NATS is running now.
func (s *Server) InProcessConn() (net.Conn, error) { return s.nats.Load().InProcessConn() }

// health is a context that ends, with the cause, when a write fails.
type health struct {
	context.Context
	fail context.CancelCauseFunc
}

func newHealth() *health {
	ctx, fail := context.WithCancelCause(context.Background())
	return &health{ctx, fail}
}

// noteError learns from a message of NATS whether a write has failed.
func (h *health) noteError(message string) {
	if _, cause, ok := strings.Cut(message, "ritical write error: "); ok {
		h.fail(fmt.Errorf("the disk takes no more: %s", strings.TrimSpace(cause[strings.LastIndex(cause, ": ")+1:])))
	} else if strings.Contains(message, "JetStream out of") {
		h.fail(errors.New("the disk is full"))
	}
}

// whileWritable returns a context that also ends when the disk of a connection's embedded server fails, or has.
func whileWritable(ctx context.Context, conn *nats.Conn) (context.Context, func()) {
	s, embedded := conn.Opts.InProcessServer.(*Server)
	if !embedded {
		return ctx, func() {}
	}
	h := s.health.Load()
	ctx, cancel := context.WithCancelCause(ctx)
	if h.Err() != nil {
		cancel(context.Cause(h))
	}
	stop := context.AfterFunc(h, func() { cancel(context.Cause(h)) })
	return ctx, func() {
		stop()
		cancel(nil)
	}
}

// recoverFromFailedWrites runs until ctx ends.
func (s *Server) recoverFromFailedWrites(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-s.health.Load().Done():
		}
		s.config.Logger.Error("writes are refused until the disk has room", "cause", context.Cause(s.health.Load()))
		for sleep(ctx, roomPoll) {
			if s.hasRoom() && s.restart(ctx) {
				s.config.Logger.Info("the disk takes writes again")
				break
			}
		}
	}
}

func (s *Server) hasRoom() bool {
	probe, err := os.CreateTemp(s.config.Dir, "probe-")
	if err != nil {
		return false
	}
	defer os.Remove(probe.Name())
	_, err = probe.Write(make([]byte, roomBytes))
	return errors.Join(err, probe.Sync(), probe.Close()) == nil
}

func (s *Server) restart(ctx context.Context) bool {
	old := s.nats.Load()
	old.Shutdown()
	old.WaitForShutdown()
	h := newHealth()
	if err := s.run(h); err != nil {
		s.config.Logger.Error("NATS cannot start again", "error", err)
		return false
	}
	for s.reconnecting() && sleep(ctx, retryPause) { //nolint:revive // the condition does the waiting
	}
	s.health.Store(h)
	return true
}

func (s *Server) reconnecting() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.ContainsFunc(s.conns, (*nats.Conn).IsReconnecting)
}
