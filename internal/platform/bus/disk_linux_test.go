package bus_test

import (
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"go.opentelemetry.io/otel/metric/noop"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/telemetry"
	"github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestAFullDiskRefusesAppendsAndTakesThemAgainWhenItHasRoom(t *testing.T) {
	const size = 16 << 20
	dir := t.TempDir()
	if err := syscall.Mount("tmpfs", dir, "tmpfs", 0, "size=16m"); err != nil {
		t.Skip("needs the right to mount a small disk:", err)
	}
	t.Cleanup(func() { _ = syscall.Unmount(dir, syscall.MNT_DETACH) })
	server, err := bus.StartServer(bus.ServerConfig{Dir: dir, Logger: slog.New(slog.DiscardHandler)})
	if err != nil {
		t.Fatal(err)
	}
	defer server.Close()
	conn, err := server.Connect("test")
	if err != nil {
		t.Fatal(err)
	}
	observer, _ := telemetry.New(nil, noop.NewMeterProvider(), nil)
	log, err := bus.OpenLog(telemetry.With(t.Context(), observer), conn, events.DefaultRegion, "test")
	if err != nil {
		t.Fatal(err)
	}
	follower, err := log.Follow(t.Context(), 0, func(bus.Record) error { return nil })
	if err != nil {
		t.Fatal(err)
	}
	defer follower.Stop()
	confirmed := uint64(0)
	add := func() error {
		end, err := log.Append(t.Context(), confirmed, make([]byte, 3000))
		confirmed = max(confirmed, end)
		return err
	}
	if err := add(); err != nil {
		t.Fatal(err)
	}

	filler := filepath.Join(dir, "filler")
	_ = os.WriteFile(filler, make([]byte, size), 0o600) // it takes what there is
	for range 3 {
		err = add()
	}
	if err == nil || !strings.Contains(err.Error(), "no space left") {
		t.Fatalf("on a full disk: %v", err)
	}
	if err := observer.Ready(t.Context()); err == nil || !strings.Contains(err.Error(), "no space left") {
		t.Errorf("readiness on a full disk: %v", err)
	}

	if err := os.Remove(filler); err != nil {
		t.Fatal(err)
	}
	stacktest.Eventually(t, "an append is stored again", func() bool { return add() == nil })
	stacktest.Eventually(t, "it is ready again", func() bool { return observer.Ready(t.Context()) == nil })
	read := uint64(0)
	if _, err := log.Read(t.Context(), 0, func(bus.Record) error { read++; return nil }); err != nil || read != confirmed {
		t.Errorf("%d records were confirmed, and %d are there: %v", confirmed, read, err)
	}
}
