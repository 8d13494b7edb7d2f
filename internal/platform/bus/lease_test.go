package bus

import (
	"context"
	"log/slog"
	"testing"

	"github.com/nats-io/nats.go"
)

// candidate takes a seat, and sends on terms whenever its service is started.
type candidate struct {
	*Seat
	conn  *nats.Conn
	terms chan func() bool
}

func stand(t *testing.T, server *Server) candidate {
	c := candidate{conn: connect(server), terms: make(chan func() bool, 10)}
	c.Seat = must(TakeSeat(t.Context(), c.conn, region, "test", slog.New(slog.DiscardHandler), func(_ context.Context, leads func() bool) (func(), error) {
		c.terms <- leads
		return func() {}, nil
	}))
	t.Cleanup(c.Stop)
	return c
}

func TestASeatThatStopsHandsItsLeaseOver(t *testing.T) {
	server := startServer(t)
	first := stand(t, server)
	<-first.terms
	first.Stop()
	if holder, _, err := first.read(t.Context()); err != nil || holder != "" {
		t.Errorf("the lease is left with %q: %v", holder, err)
	}
	if leads := <-stand(t, server).terms; !leads() {
		t.Error("the next one does not lead")
	}
}

func TestALeaderThatIsCutOffHasStoppedActingWhenAStandbyTakesOver(t *testing.T) {
	server := startServer(t)
	first := stand(t, server)
	led := <-first.terms
	second := stand(t, server)
	first.conn.Close()

	<-second.terms
	acts := make(chan bool)
	go func() { acts <- led() }() // which waits, as it cannot know
	first.Stop()
	if <-acts {
		t.Error("two processes lead")
	}
}
