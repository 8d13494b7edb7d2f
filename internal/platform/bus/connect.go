package bus

import (
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/nats-io/nats.go"
)

// Connect returns a service's connection, which comes back by itself whenever it is lost.
func Connect(url, service string, logger *slog.Logger, opts ...nats.Option) (*nats.Conn, error) {
	conn, err := nats.Connect(url, append([]nats.Option{
		nats.Name(service), nats.MaxReconnects(-1), nats.IgnoreAuthErrorAbort(),
		nats.ReconnectWait(100 * time.Millisecond), nats.PingInterval(2 * time.Second), nats.MaxPingsOutstanding(3),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			if err != nil {
				logger.Warn("NATS is away", "service", service, "error", err)
			}
		}),
		nats.ReconnectHandler(func(*nats.Conn) { logger.Info("NATS is back", "service", service) }),
		nats.ErrorHandler(func(_ *nats.Conn, sub *nats.Subscription, err error) {
			if errors.Is(err, nats.ErrSlowConsumer) && sub != nil {
				dropped, _ := sub.Dropped()
				logger.Warn("a queue is full", "service", service, "subject", sub.Subject, "dropped", dropped)
			} else {
				logger.Warn("NATS", "service", service, "error", err)
			}
		}),
	}, opts...)...)
	if err != nil {
		return nil, fmt.Errorf("connecting the %s to NATS: %w", service, err)
	}
	return conn, nil
}

// Clustered reports whether a connection is to one of several servers. Messages that take
// different ways between them may then overtake one another.
func Clustered(conn *nats.Conn) bool { return conn.ConnectedClusterName() != "" || !conn.IsConnected() }
