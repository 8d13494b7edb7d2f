// Package ratelimit counts requests by the generic cell rate algorithm: a token bucket that
// keeps one number for each key, the time at which its bucket is full again.
package ratelimit

import (
	"context"
	"log/slog"
	"maps"
	"sync"
	"sync/atomic"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/hailway/hailway/pkg/events"
)

const (
	// redisTimeout is the most that Redis can delay a request, and redisRest how long it is left alone after a failure.
	redisTimeout = 250 * time.Millisecond
	redisRest    = 2 * time.Second
	// minSweep is how many keys are kept before those with full buckets are dropped.
	minSweep = 1024
)

// Rate is so many requests a second, after a burst of so many at once. The zero Rate is no limit.
type Rate struct{ PerSecond, Burst int }

// Limiter holds each key to a rate. It is safe for concurrent use. A nil one allows all.
type Limiter struct {
	cost, depth time.Duration // of one request, and of a bucket
	refusal     error
	redis       redis.UniversalClient
	logger      *slog.Logger
	start       time.Time
	retryAt     atomic.Int64 // since start; 0 while Redis is well

	mu      sync.Mutex
	fullAt  map[string]time.Duration // since start
	sweepAt int
}

// New returns a limiter, which shares its counts with all others on a Redis if it is given one.
// While that is away, each counts for itself.
func New(rate Rate, shared redis.UniversalClient, logger *slog.Logger) *Limiter {
	if rate.PerSecond <= 0 {
		return nil
	}
	cost := time.Second / time.Duration(rate.PerSecond)
	return &Limiter{
		cost: cost, depth: cost * time.Duration(rate.Burst), redis: shared, logger: logger,
		start: time.Now(), fullAt: map[string]time.Duration{},
		refusal: events.CodeRateLimited.Errorf("the rate limit is %d requests a second, after a burst of %d", rate.PerSecond, rate.Burst),
	}
}

// Take counts a request, or returns the 429 that names the limit.
func (l *Limiter) Take(ctx context.Context, key string) error {
	if l == nil || l.takeHere(key) && l.takeShared(ctx, key) { // so a flood does not reach Redis
		return nil
	}
	return l.refusal
}

func (l *Limiter) takeHere(key string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Since(l.start)
	full := max(l.fullAt[key], now) + l.cost
	if full-now > l.depth {
		return false
	}
	l.fullAt[key] = full
	if len(l.fullAt) > l.sweepAt {
		maps.DeleteFunc(l.fullAt, func(_ string, full time.Duration) bool { return full <= now })
		l.sweepAt = max(minSweep, 2*len(l.fullAt))
	}
	return true
}

// takeScript is takeHere in microseconds on the clock of Redis, which all replicas share.
var takeScript = redis.NewScript(`
local time = redis.call('TIME')
local now = time[1] * 1e6 + time[2]
local full = math.max(tonumber(redis.call('GET', KEYS[1]) or 0), now) + ARGV[1]
if full - now > tonumber(ARGV[2]) then return 0 end
redis.call('SET', KEYS[1], string.format('%.0f', full), 'PX', math.ceil((full - now) / 1000))
return 1`)

func (l *Limiter) takeShared(ctx context.Context, key string) bool {
	if l.redis == nil {
		return true
	}
	now, retryAt := time.Since(l.start), l.retryAt.Load()
	if retryAt != 0 && (int64(now) < retryAt || !l.retryAt.CompareAndSwap(retryAt, int64(now+redisRest))) {
		return true // one request in a while finds out whether it is back
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), redisTimeout)
	defer cancel()
	taken, err := takeScript.Run(ctx, l.redis, []string{"hailway:v1:rate:" + key}, l.cost.Microseconds(), l.depth.Microseconds()).Bool()
	if err != nil {
		if l.retryAt.Swap(int64(time.Since(l.start)+redisRest)) == 0 {
			l.logger.Warn("Redis is away, so each process counts requests for itself", "error", err)
		}
		return true
	}
	if retryAt != 0 && l.retryAt.Swap(0) != 0 {
		l.logger.Info("rate limits are shared again")
	}
	return taken
}
