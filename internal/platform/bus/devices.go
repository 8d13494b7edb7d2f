package bus

import (
	"crypto/tls"
	"fmt"
	"net"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// Ports say where devices may connect to the embedded server. With neither address, no port is opened.
type Ports struct {
	TCP, WebSocket string
	TLS            *tls.Config // for both, if it is not nil
	// Origins are those whose pages may use the WebSocket, or "*" for any.
	Origins []string
}

// Open reports whether there is any port.
func (p Ports) Open() bool { return p.TCP != "" || p.WebSocket != "" }

const (
	// ownUser is that of this process's connections. All others log in through the callout.
	ownUser = "hailway"
	// loginTimeout leaves time for a whole fleet to come back at once.
	loginTimeout = 10 * time.Second
)

// admitDevices opens the ports to those whom an issuer lets in.
func admitDevices(opts *server.Options, p Ports, issuer string) (err error) {
	if !p.Open() {
		return nil
	}
	opts.AuthCallout = &server.AuthCallout{Issuer: issuer, Account: server.DEFAULT_GLOBAL_ACCOUNT, AuthUsers: []string{ownUser}}
	opts.AuthTimeout, opts.TLSTimeout = loginTimeout.Seconds(), loginTimeout.Seconds()
	opts.NoFastProducerStall = true // a device that stops reading loses messages, and holds up no service
	if p.TCP != "" {
		opts.DontListen, opts.TLSConfig = false, p.TLS
		if opts.Host, opts.Port, err = splitAddress(p.TCP); err != nil {
			return err
		}
	}
	if p.WebSocket != "" {
		ws := &opts.Websocket
		ws.TLSConfig, ws.NoTLS, ws.HandshakeTimeout, ws.AuthTimeout = p.TLS, p.TLS == nil, loginTimeout, loginTimeout.Seconds()
		if !slices.Contains(p.Origins, "*") { // which is what NATS takes an empty list for
			ws.AllowedOrigins, ws.SameOrigin = p.Origins, len(p.Origins) == 0
		}
		ws.Host, ws.Port, err = splitAddress(p.WebSocket)
	}
	return err
}

func splitAddress(address string) (host string, port int, err error) {
	host, number, err := net.SplitHostPort(address)
	if err == nil {
		port, err = strconv.Atoi(number)
	}
	if err != nil {
		return "", 0, fmt.Errorf("the address for NATS: %w", err)
	}
	if port == 0 {
		port = server.RANDOM_PORT
	}
	return host, port, nil
}

// WebSocketURL returns where devices connect by WebSocket, or "" if they cannot.
func (s *Server) WebSocketURL() string {
	if s.config.Ports.WebSocket == "" {
		return ""
	}
	return s.nats.Load().WebsocketURL()
}

// isOfStorage tells the errors of JetStream from those about a client, which may have any words of its choosing in them.
func isOfStorage(message string) bool {
	return strings.HasPrefix(message, "JetStream ") || strings.HasPrefix(message, "Filestore [")
}

// anyToken matches a JWT, and what is left of one that was cut short.
var anyToken = regexp.MustCompile(`eyJ[\w.-]{16,}`)

// logLine returns what NATS says, less any token that a device has sent in the wrong place.
func logLine(format string, v []any) string {
	return "NATS: " + anyToken.ReplaceAllString(fmt.Sprintf(format, v...), "[token]")
}
