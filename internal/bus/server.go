package bus

import (
	"context"
	"crypto/rand"
	"crypto/subtle"
	"fmt"
	"log/slog"
	"math"
	"net"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/pkg/events"
)

// ServerConfig sets up an embedded NATS server.
type ServerConfig struct {
	// Dir holds the logs. Every append is on the disk before it is answered.
	Dir string
	// Listen is the address on which devices may connect. With none, no port is opened.
	Listen string
	// Login says whose token a device has shown, and until when it holds.
	Login  func(token string) (events.Caller, time.Time, error)
	Region events.Region
	Logger *slog.Logger
}

// Server is NATS, with JetStream, inside this process.
type Server struct {
	nats   atomic.Pointer[server.Server]
	opts   *server.Options
	health atomic.Pointer[health]
	config ServerConfig
	secret string // of this process's own connections

	stop    context.CancelFunc
	running sync.WaitGroup

	mu    sync.Mutex
	conns []*nats.Conn
}

// StartServer starts a server, to be closed after use.
func StartServer(config ServerConfig) (*Server, error) {
	s := &Server{config: config, secret: rand.Text()}
	opts := &server.Options{
		ServerName: "hailway", NoSigs: true, DontListen: config.Listen == "",
		JetStream: true, StoreDir: config.Dir, SyncAlways: true, DisableJetStreamBanner: true,
		JetStreamMaxStore:          math.MaxInt64 / 2, // the disk is the limit, and not what was free on it at the start
		CustomClientAuthentication: doorkeeper{s},
	}
	if config.Listen != "" {
		host, port, err := net.SplitHostPort(config.Listen)
		if err == nil {
			opts.Port, err = strconv.Atoi(port)
		}
		if err != nil {
			return nil, fmt.Errorf("the address for NATS: %w", err)
		}
		if opts.Host = host; opts.Port == 0 {
			opts.Port = server.RANDOM_PORT
		}
	}
	s.opts = opts
	s.health.Store(newHealth())
	if err := s.run(s.health.Load()); err != nil {
		return nil, fmt.Errorf("starting NATS: %w", err)
	}
	var ctx context.Context
	ctx, s.stop = context.WithCancel(context.Background())
	s.running.Go(func() { s.recoverFromFailedWrites(ctx) })
	return s, nil
}

// run starts NATS, which reports a failed write to h.
func (s *Server) run(h *health) error {
	ns, err := server.NewServer(s.opts.Clone())
	if err != nil {
		return err
	}
	log := &serverLog{logger: s.config.Logger, health: h, fatal: make(chan error, 1)}
	ns.SetLogger(log, false, false)
	ns.Start()
	for !ns.ReadyForConnections(50 * time.Millisecond) {
		if len(log.fatal) > 0 {
			break
		}
	}
	if len(log.fatal) > 0 {
		ns.Shutdown()
		return <-log.fatal
	}
	if address, ok := ns.Addr().(*net.TCPAddr); ok {
		s.opts.Port = address.Port // the same again, if it was left to chance
	}
	s.nats.Store(ns)
	return nil
}

// URL returns where devices connect, or "" if they cannot.
func (s *Server) URL() string {
	if s.config.Listen == "" {
		return ""
	}
	return s.nats.Load().ClientURL()
}

// Connect returns a connection with all rights, which closes with the server.
func (s *Server) Connect(name string) (*nats.Conn, error) {
	conn, err := Connect("", name, s.config.Logger, nats.InProcessServer(s), nats.Token(s.secret), nats.PingInterval(time.Minute))
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.conns = append(s.conns, conn)
	return conn, nil
}

// Close stops the server.
func (s *Server) Close() {
	s.stop()
	s.running.Wait()
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, conn := range s.conns {
		conn.Close()
	}
	s.nats.Load().Shutdown()
	s.nats.Load().WaitForShutdown()
}

// doorkeeper lets a device in with its token, and keeps it to its own subjects.
type doorkeeper struct{ *Server }

func (d doorkeeper) Check(client server.ClientAuthentication) bool {
	token := client.GetOpts().Token
	if subtle.ConstantTimeCompare([]byte(token), []byte(d.secret)) == 1 {
		return true
	}
	if d.config.Login == nil {
		return false
	}
	caller, expires, err := d.config.Login(token)
	if err != nil {
		return false
	}
	publish, subscribe := subjectsOf(d.config.Region, caller)
	client.RegisterUser(&server.User{
		Username:           caller.String(),
		ConnectionDeadline: expires,
		Permissions: &server.Permissions{
			Publish:   &server.SubjectPermission{Allow: publish},
			Subscribe: &server.SubjectPermission{Allow: subscribe},
		},
	})
	return true
}

// subjectsOf returns where a caller may publish and subscribe.
func subjectsOf(region events.Region, caller events.Caller) (publish, subscribe []string) {
	for _, service := range []string{events.Tracker, events.Matcher, events.POI} {
		publish = append(publish, events.Endpoint{Service: service, Verb: "*"}.Subject(region, caller))
	}
	subscribe = []string{region.Inbox(caller) + ".>"}
	switch {
	case caller.RunsFleet():
		subscribe = append(subscribe, region.Offers("*"), region.Plans("*"), region.Positions(), region.Watch("*"))
	case caller.Role == events.Driver:
		subscribe = append(subscribe, region.Offers(caller.ID), region.Plans(caller.ID))
	}
	return publish, subscribe
}

// serverLog passes on the server's warnings and errors, and keeps the one that stopped it.
type serverLog struct {
	logger *slog.Logger
	health *health
	fatal  chan error
}

func (*serverLog) Noticef(string, ...any) {}
func (*serverLog) Debugf(string, ...any)  {}
func (*serverLog) Tracef(string, ...any)  {}

func (l *serverLog) Warnf(format string, v ...any) {
	l.logger.Warn("NATS: " + fmt.Sprintf(format, v...))
}

func (l *serverLog) Errorf(format string, v ...any) {
	l.health.noteError(fmt.Sprintf(format, v...))
	l.logger.Error("NATS: " + fmt.Sprintf(format, v...))
}

func (l *serverLog) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, v...):
	default:
	}
}
