package auth

import (
	"context"
	"fmt"
	"log/slog"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/ratelimit"
	"github.com/hailway/hailway/pkg/events"
)

const (
	// rereadEvery is how soon a secret that has left the key file stops counting.
	rereadEvery = 500 * time.Millisecond
	// maxHeld is how many streams a rider's or a driver's token may have open in one process.
	maxHeld = 256
)

// GuardConfig sets up a guard.
type GuardConfig struct {
	Conn    *nats.Conn
	Key     *Key
	Limiter *ratelimit.Limiter // nil for no limit
	Logger  *slog.Logger
}

// Guard decides which tokens hold now. It follows the key file and the log of revocations.
// Its refusals are of the type *events.Error.
type Guard struct {
	config    GuardConfig
	blacklist *blacklist
	ledger    *bus.Ledger[[]events.Revocation]
	stop      context.CancelFunc
	running   sync.WaitGroup

	mu       sync.Mutex
	held     map[events.Caller]map[*hold]struct{}
	listener func(events.Caller)
}

// hold is something that must end with its token.
type hold struct {
	grant Grant
	end   context.CancelFunc
}

// StartGuard returns once it knows all revocations, and works until Stop. ctx bounds only the start.
func StartGuard(ctx context.Context, config GuardConfig) (_ *Guard, err error) {
	g := &Guard{config: config, held: map[events.Caller]map[*hold]struct{}{}, listener: func(events.Caller) {}}
	g.blacklist = &blacklist{entries: map[revoked]events.Revocation{}, changed: g.closeEndedStreams}
	if g.ledger, err = bus.OpenLedger(ctx, config.Conn, allRegions, revocationLog, g.blacklist, config.Logger); err != nil {
		return nil, fmt.Errorf("reading the revoked tokens: %w", err)
	}
	ctx, g.stop = context.WithCancel(context.WithoutCancel(ctx))
	first := config.Key.ring.Load()
	g.running.Go(func() { g.followKey(ctx, first) })
	return g, nil
}

// Stop ends the following.
func (g *Guard) Stop() {
	g.stop()
	g.running.Wait()
	g.ledger.Stop()
}

// Login returns what a token says, if it holds.
func (g *Guard) Login(token string) (Grant, error) {
	grant, err := g.config.Key.Verify(token)
	if err == nil && g.blacklist.has(grant) {
		return Grant{}, errRevoked
	}
	return grant, err
}

// Holds reports whether a token that once logged in is neither revoked nor of a retired secret.
func (g *Guard) Holds(grant Grant) bool {
	signed := func(secret []byte) bool { return keyID(secret) == grant.KeyID }
	return !g.blacklist.has(grant) && slices.ContainsFunc(g.config.Key.ring.Load().secrets, signed)
}

// Admit is Login for one request to a region, which it counts against the token's rate limit.
func (g *Guard) Admit(ctx context.Context, token string, region events.Region) (events.Caller, time.Time, error) {
	grant, err := g.Login(token)
	switch {
	case err != nil:
	case grant.Region != "" && grant.Region != region:
		err = events.Forbidden("the token is for region %s, and this is %s", grant.Region, region)
	case !grant.Caller.RunsFleet():
		err = g.config.Limiter.Take(ctx, grant.TokenID)
	}
	return grant.Caller, grant.Expires, err
}

// Hold returns a context that also ends when a token does, and a function to call when it is no longer needed.
func (g *Guard) Hold(ctx context.Context, token string) (context.Context, context.CancelFunc, error) {
	g.mu.Lock() // first, so that no revocation comes between the check and the entry
	defer g.mu.Unlock()
	grant, err := g.Login(token)
	if err != nil {
		return nil, nil, err
	}
	if !grant.Caller.RunsFleet() && g.countHeld(grant) >= maxHeld {
		return nil, nil, events.CodeTooManyOpen.Errorf("a token may have %d streams open", maxHeld)
	}
	h := &hold{grant: grant}
	ctx, h.end = context.WithDeadline(ctx, grant.Expires)
	if g.held[grant.Caller] == nil {
		g.held[grant.Caller] = map[*hold]struct{}{}
	}
	g.held[grant.Caller][h] = struct{}{}
	return ctx, func() {
		h.end()
		g.mu.Lock()
		defer g.mu.Unlock()
		delete(g.held[grant.Caller], h)
		if len(g.held[grant.Caller]) == 0 {
			delete(g.held, grant.Caller)
		}
	}, nil
}

func (g *Guard) countHeld(grant Grant) (count int) {
	for h := range g.held[grant.Caller] {
		if h.grant.TokenID == grant.TokenID {
			count++
		}
	}
	return count
}

// OnChange sets the function that is told whose tokens may have ended; bus.Anyone stands for all. It must not wait.
func (g *Guard) OnChange(listener func(events.Caller)) {
	g.mu.Lock()
	defer g.mu.Unlock()
	g.listener = listener
}

// closeEndedStreams ends what a caller holds, or anyone does, by a token that has ended.
func (g *Guard) closeEndedStreams(caller events.Caller) {
	g.mu.Lock()
	defer g.mu.Unlock()
	concerned := g.held
	if caller != bus.Anyone {
		concerned = map[events.Caller]map[*hold]struct{}{caller: g.held[caller]}
	}
	for _, holds := range concerned {
		for h := range holds {
			if !g.Holds(h.grant) {
				h.end()
			}
		}
	}
	g.listener(caller)
}

func (g *Guard) followKey(ctx context.Context, known *ring) {
	key, ticks, failing := g.config.Key, time.Tick(rereadEvery), false
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
		err := key.reload()
		if err != nil && !failing {
			g.config.Logger.Error("the signing key stays as it was", "error", err)
		}
		failing = err != nil
		if key.ring.Load() != known {
			known = key.ring.Load()
			g.config.Logger.Info("the signing key has changed", "secrets", len(known.secrets))
			g.closeEndedStreams(bus.Anyone)
		}
	}
}
