//go:build unix

package ratelimit

import (
	"errors"
	"log/slog"
	"net/http"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/hailway/hailway/internal/testkit/rig"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/events"
)

var quiet = slog.New(slog.DiscardHandler)

// taken returns how many of some requests are allowed.
func taken(t *testing.T, l *Limiter, key string, requests int) (count int) {
	t.Helper()
	for range requests {
		err := l.Take(t.Context(), key)
		refusal, ok := errors.AsType[*events.Error](err)
		if err == nil {
			count++
		} else if !ok || refusal.Status != http.StatusTooManyRequests || refusal.Code != events.CodeRateLimited || !strings.Contains(refusal.Detail, "a second") {
			t.Fatal(err)
		}
	}
	return count
}

func TestAKeyGetsItsBurstAndThenItsRate(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := New(Rate{PerSecond: 10, Burst: 30}, nil, quiet)
		for _, step := range []struct {
			pause time.Duration
			key   string
			want  int
		}{{0, "a", 30}, {0, "b", 30}, {99 * time.Millisecond, "a", 0}, {time.Millisecond, "a", 1}, {2 * time.Second, "a", 20}, {time.Hour, "a", 30}} {
			time.Sleep(step.pause)
			if taken(t, l, step.key, 100) != step.want {
				t.Errorf("after %v, %s does not get %d", step.pause, step.key, step.want)
			}
		}
	})
}

func TestKeysThatHaveRestedAreForgotten(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		l := New(Rate{PerSecond: 10, Burst: 30}, nil, quiet)
		for i := range 10 * minSweep {
			taken(t, l, strconv.Itoa(i), 1)
			time.Sleep(time.Millisecond)
		}
		if len(l.fullAt) > minSweep {
			t.Errorf("%d keys are kept", len(l.fullAt))
		}
	})
}

func TestTheZeroRateIsNoLimit(t *testing.T) {
	if got := taken(t, New(Rate{}, nil, quiet), "a", 1000); got != 1000 {
		t.Errorf("%d are allowed", got)
	}
}

func TestReplicasShareALimitInRedisAndGoOnWithoutIt(t *testing.T) {
	testenv.Program(t, "redis-server")
	address := rig.FreeAddress()
	server, err := rig.StartRedis(t.Context(), t.TempDir(), address)
	if err != nil {
		t.Fatal(err)
	}
	defer server.Kill()
	client := redis.NewClient(&redis.Options{Addr: address, ContextTimeoutEnabled: true})
	defer client.Close()
	a, b := New(Rate{PerSecond: 1, Burst: 20}, client, quiet), New(Rate{PerSecond: 1, Burst: 20}, client, quiet)

	keys := 0
	// both returns what the two allow a new key, without and with what may have come back meanwhile.
	both := func() (least, most int) {
		keys++
		start := time.Now()
		got := taken(t, a, strconv.Itoa(keys), 25) + taken(t, b, strconv.Itoa(keys), 25)
		return got - 2*int(time.Since(start).Seconds()), got
	}
	wantShared := func() {
		t.Helper()
		for deadline := time.Now().Add(30 * time.Second); ; time.Sleep(50 * time.Millisecond) {
			if _, got := both(); got == 20 { // a busy machine can make Redis seem away for a while
				return
			} else if time.Now().After(deadline) {
				t.Fatalf("two replicas allow %d", got)
			}
		}
	}
	wantApart := func() {
		t.Helper()
		if least, most := both(); most < 40 || least > 40 {
			t.Errorf("without Redis, two replicas allow %d", most)
		}
	}
	wantShared()
	if life := client.PTTL(t.Context(), "hailway:v1:rate:"+strconv.Itoa(keys)).Val(); life <= 0 || life > 20*time.Second {
		t.Errorf("a count lasts %v", life)
	}
	server.Kill()
	wantApart()
	if err := errors.Join(server.Start(), server.Await(t.Context(), rig.Listens(address))); err != nil {
		t.Fatal(err)
	}
	wantShared()
	server.Signal(syscall.SIGSTOP)
	wantApart()
}
