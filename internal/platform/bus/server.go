package bus

import (
	"context"
	"crypto/rand"
	"fmt"
	"log/slog"
	"math"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// ServerConfig sets up an embedded NATS server.
type ServerConfig struct {
	// Dir holds the logs. Every append is on the disk before it is answered.
	Dir   string
	Ports Ports
	// Issuer is the public key of whoever answers the logins of devices. Ports need one.
	Issuer string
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
		ServerName: "hailway", NoSigs: true, DontListen: true,
		JetStream: true, StoreDir: config.Dir, SyncAlways: true, DisableJetStreamBanner: true,
		JetStreamMaxStore: math.MaxInt64 / 2, // the disk is the limit, and not what was free on it at the start
		Users:             []*server.User{{Username: ownUser, Password: s.secret}},
	}
	if err := admitDevices(opts, config.Ports, config.Issuer); err != nil {
		return nil, err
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
	opts := s.opts.Clone()
	ns, err := server.NewServer(opts)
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
	s.opts.Port, s.opts.Websocket.Port = opts.Port, opts.Websocket.Port // the same again, if they were left to chance
	s.nats.Store(ns)
	return nil
}

// URL returns where devices connect by TCP, or "" if they cannot.
func (s *Server) URL() string {
	if s.config.Ports.TCP == "" {
		return ""
	}
	return s.nats.Load().ClientURL()
}

// Connect returns a connection with all rights, which closes with the server.
func (s *Server) Connect(name string) (*nats.Conn, error) {
	conn, err := Connect("", name, s.config.Logger, nats.InProcessServer(s), nats.UserInfo(ownUser, s.secret), nats.PingInterval(time.Minute))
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
	switch line := logLine(format, v); {
	case strings.HasPrefix(format, "Plaintext passwords"): // ours is in no file
	case strings.Contains(line, "Stream state outdated"), strings.Contains(line, "prior state file"): // as after every kill -9
	default:
		l.logger.Warn(line)
	}
}

func (l *serverLog) Errorf(format string, v ...any) {
	if !isOfStorage(format) {
		l.logger.Warn(logLine(format, v))
		return
	}
	l.health.noteError(fmt.Sprintf(format, v...))
	l.logger.Error(logLine(format, v))
}

func (l *serverLog) Fatalf(format string, v ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, v...):
	default:
	}
}
