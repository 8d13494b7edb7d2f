package main

import (
	"context"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// daemon is a command that runs until it is interrupted.
type daemon struct {
	t *testing.T
	// stop interrupts it, and returns its exit status.
	stop func() int

	mu     sync.Mutex
	output strings.Builder
}

func startDaemon(t *testing.T, args ...string) *daemon {
	d := &daemon{t: t}
	ctx, interrupt := context.WithCancel(t.Context())
	status := make(chan int, 1)
	go func() { status <- run(ctx, args, d, d) }()
	d.stop = sync.OnceValue(func() int {
		interrupt()
		return <-status
	})
	t.Cleanup(func() {
		d.stop()
		if t.Failed() {
			t.Log(d.output.String())
		}
	})
	return d
}

func (d *daemon) Write(p []byte) (int, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.output.Write(p)
}

// await waits until a pattern is printed, and returns its group.
func (d *daemon) await(pattern string) string {
	d.t.Helper()
	var match []string
	st.Eventually(d.t, "it prints "+pattern, func() bool {
		d.mu.Lock()
		defer d.mu.Unlock()
		match = regexp.MustCompile(pattern).FindStringSubmatch(d.output.String())
		return match != nil
	})
	return match[1]
}

const printedURL = `(http://127\.0\.0\.1:\d+)`

func newToken(t *testing.T, dir, role string) string {
	t.Helper()
	status, stdout, stderr := hailway(t, "token", "--data", dir, "--role", role)
	if status != done {
		t.Fatal(stderr)
	}
	return strings.TrimSuffix(stdout, "\n")
}

func TestServeKeepsItsRidesAndTakesTokensMadeBeforeDuringAndAfter(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "data")
	args := []string{"serve", "--map", twoStops(t, bothWays), "--data", dir, "--listen", "127.0.0.1:0"}
	tokens := []string{newToken(t, dir, "rider")}
	server := startDaemon(t, args...)
	url := server.await(printedURL)
	ride := st.Read[events.Ride](st.NewClient(t, url, tokens[0]).Post("/v1/rides", st.Trip("a", "b")))
	tokens = append(tokens, newToken(t, dir, "dispatcher"))
	stream := st.Listen[events.Event](st.NewClient(t, url, tokens[1]), "/v1/events")

	wantExit(t, failed, "address already in use", append(args, "--data", t.TempDir(), "--listen", strings.TrimPrefix(url, "http://"))...)
	if status := server.stop(); status != done {
		t.Errorf("an interrupted server exits with %d", status)
	}
	stream.Rest()

	tokens = append(tokens, newToken(t, dir, "admin"))
	url = startDaemon(t, args...).await(printedURL)
	for _, token := range tokens {
		if got := st.Read[events.Ride](st.NewClient(t, url, token).Get("/v1/rides/" + ride.ID)); got.DirectSeconds != 40 {
			t.Errorf("the ride is %+v", got)
		}
	}
}

func TestASecondServerOnOneDataFolderIsRefused(t *testing.T) {
	args := []string{"serve", "--map", twoStops(t, bothWays), "--data", t.TempDir(), "--listen", "127.0.0.1:0"}
	startDaemon(t, args...).await(printedURL)
	second := startDaemon(t, args...)
	if said := second.await(`(in use by another|http://)`); said == "http://" || second.stop() != failed {
		t.Error("two servers write one log")
	}
}
