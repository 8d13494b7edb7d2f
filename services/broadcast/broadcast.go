// Package broadcast is the service that puts the road network on the air: it publishes a cycle
// of package air round and round, and a new one after traffic changes. It takes no calls and
// knows nothing of its listeners, so its work is the same for none and for millions.
package broadcast

import (
	"cmp"
	"context"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/pkg/airnats"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/air"
)

// DefaultRate is about the 2 Mbit/s of the paper's faster channel.
const DefaultRate = 2000

const (
	// beat is the time between two bursts of packets.
	beat = 10 * time.Millisecond
	// catchUp is how far behind its rate the service may fall, and still make up for it.
	catchUp = 100 * time.Millisecond
	// leastRounds is how often a cycle goes round before the next is begun. A listener starts over
	// with each new cycle, and so would never finish if they came as fast as traffic can change.
	leastRounds = 4
)

// Config sets up a broadcast. Conn, Region and Index are needed.
type Config struct {
	Conn   *nats.Conn
	Region events.Region
	Index  *roadindex.Index
	Cycle  air.Options
	// Rate is the most packets a second. Zero means DefaultRate.
	Rate int
	// Leads says whether this process is the one of its cluster to broadcast. Nil means always.
	Leads  func() bool
	Logger *slog.Logger
}

// Service is a running broadcast.
type Service struct {
	config  Config
	stop    context.CancelFunc
	running sync.WaitGroup

	onAir            edition
	position, rounds int
}

// edition is the cycle of one set of weights.
type edition struct {
	*air.Cycle
	weights *roadindex.Weights
}

// Start builds the first cycle, and then broadcasts until Stop. ctx bounds only the start.
func Start(ctx context.Context, config Config) (*Service, error) {
	if config.Rate < 0 {
		return nil, fmt.Errorf("the rate of the broadcast is %d, and must not be negative", config.Rate)
	}
	config.Rate, config.Logger = cmp.Or(config.Rate, DefaultRate), cmp.Or(config.Logger, slog.Default())
	s := &Service{config: config}
	var err error
	if s.onAir, err = s.build(ctx); err != nil {
		return nil, fmt.Errorf("starting the broadcast: %w", err)
	}
	ctx, s.stop = context.WithCancel(context.WithoutCancel(ctx))
	s.running.Go(func() { s.run(ctx) })
	return s, nil
}

// Stop ends the broadcast.
func (s *Service) Stop() {
	s.stop()
	s.running.Wait()
}

// build returns the cycle of the weights now in force. After an error it has the weights alone.
func (s *Service) build(ctx context.Context) (edition, error) {
	start, w := time.Now(), s.config.Index.Weights()
	cycle, err := air.Build(ctx, w, s.config.Cycle)
	if err == nil {
		s.config.Logger.Info("a cycle is ready to broadcast", "number", cycle.Number(), "regions", cycle.Regions(),
			"packets", cycle.Len(), "took", time.Since(start).Round(time.Millisecond))
	}
	return edition{cycle, w}, err
}

func (s *Service) run(ctx context.Context) {
	beats := time.NewTicker(beat)
	defer beats.Stop()
	var next chan edition // while one is being built
	rate, due := float64(s.config.Rate), 0.0
	for last := time.Now(); ; {
		select {
		case <-ctx.Done():
			return
		case e := <-next:
			next = nil
			s.replace(e)
		case now := <-beats.C:
			due, last = min(due+rate*now.Sub(last).Seconds(), 1+rate*catchUp.Seconds()), now
			due -= float64(s.burst(int(due)))
			if next == nil && s.rounds >= leastRounds && s.config.Index.Weights() != s.onAir.weights {
				next = s.buildAside(ctx)
			}
		}
	}
}

// buildAside builds the next cycle while the old one stays on the air.
func (s *Service) buildAside(ctx context.Context) chan edition {
	next := make(chan edition, 1)
	s.running.Go(func() {
		e, err := s.build(ctx)
		if err != nil && ctx.Err() == nil {
			s.config.Logger.Error("the broadcast keeps its old travel times", "error", err)
		}
		next <- e
	})
	return next
}

// replace puts a cycle on the air from its beginning, unless it says the same as the one that is.
func (s *Service) replace(e edition) {
	s.onAir.weights = e.weights
	if e.Cycle != nil && e.Number() != s.onAir.Number() {
		s.onAir, s.position, s.rounds = e, 0, 0
	}
}

// burst publishes up to most packets, and returns how many. It ends after a directory or an
// index, which gives listeners time to subscribe to what follows.
func (s *Service) burst(most int) (sent int) {
	c := s.config
	if c.Leads != nil && !c.Leads() || !c.Conn.IsConnected() {
		return 0
	}
	for sent < most {
		topic, packet := s.onAir.Packet(s.position)
		_ = c.Conn.Publish(airnats.Subject(c.Region, topic), packet) // a lost packet comes again in the next round
		sent++
		s.position++
		if s.position == s.onAir.Len() {
			s.position, s.rounds = 0, s.rounds+1
		}
		if following, _ := s.onAir.Packet(s.position); following.Part == 0 && (topic.Kind == air.Directory || topic.Kind == air.Index) {
			break
		}
	}
	return sent
}
