package speeds_test

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"log/slog"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/test"
	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/backup"
	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/roadindex"
)

var update = flag.Bool("update", false, "write the fixture of the speeds log anew, for a new version of its format")

func newBroker(t *testing.T) *nats.Conn {
	opts := test.DefaultTestOptions
	opts.Port, opts.JetStream, opts.StoreDir = -1, true, t.TempDir()
	broker := test.RunServer(&opts)
	t.Cleanup(broker.Shutdown)
	conn := must(nats.Connect(broker.ClientURL()))
	t.Cleanup(conn.Close)
	return conn
}

// process is one that follows the speeds log.
type process struct {
	*speeds.Keeper
	town
}

func tryToJoin(t *testing.T, conn *nats.Conn, g *roadindex.Graph, baseline *traffic.Baseline, clock func() time.Time) (process, error) {
	p, logger := process{town: townOf(g)}, slog.New(slog.NewTextHandler(t.Output(), nil))
	layers := must(traffic.Start(t.Context(), traffic.Config{Conn: conn, Region: st.Region, Index: p.Index, Baseline: baseline, Clock: clock, Logger: logger}))
	t.Cleanup(layers.Stop)
	var err error
	p.Keeper, err = speeds.Start(t.Context(), speeds.Config{Conn: conn, Region: st.Region, Graph: g, Traffic: layers, Clock: clock, Logger: logger})
	if err == nil {
		t.Cleanup(p.Stop)
	}
	return p, err
}

// join starts a process on the town's map, whose clock stands at a time.
func join(t *testing.T, conn *nats.Conn, now time.Time) process {
	return must(tryToJoin(t, conn, roadtest.Grid(t, townSize, townSize), nil, func() time.Time { return now }))
}

func (p process) add(t *testing.T, tables ...speeds.Table) {
	t.Helper()
	if err := p.Add(t.Context(), tables); err != nil {
		t.Fatal(err)
	}
}

// teach stores a week-old morning of 18 km/h, and a jam of 9 km/h today on the street of row 5.
func (p process) teach(t *testing.T) {
	p.add(t, p.table(monday.AddDate(0, 0, -7), everywhere(2)))
	p.add(t, p.table(monday, onRow(5, 4)))
}

func (p process) wantTaught(t *testing.T) {
	t.Helper()
	wantKMH(t, p.Weights(), "3_12", "15_17", 18)
	wantKMH(t, p.Weights(), "3_5", "4_5", 9)
}

func TestWhatIsLearnedOutlastsAProcessAndABackupUntilItIsWiped(t *testing.T) {
	conn := newBroker(t)
	join(t, conn, monday).teach(t) // it is not stopped, so it has stored nothing but by Add
	second := join(t, conn, monday)
	second.wantTaught(t)

	var file bytes.Buffer
	if err := backup.WriteLogs(t.Context(), &file, conn); err != nil {
		t.Fatal(err)
	}
	if err := second.Wipe(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, p := range []process{second, join(t, conn, monday)} {
		wantKMH(t, p.Weights(), "3_5", "15_17", 36)
		if s := must(p.Summary(t.Context())); s.DrivenEdges != 0 || s.Factor != 1 {
			t.Errorf("after the wipe the summary is %+v", s)
		}
	}
	join(t, restored(t, &file), monday).wantTaught(t)
}

func restored(t *testing.T, file io.Reader) *nats.Conn {
	conn := newBroker(t)
	if err := backup.Restore(t.Context(), file, conn); err != nil {
		t.Fatal(err)
	}
	return conn
}

func TestEveryProcessFollowsWhicheverStoresEvidence(t *testing.T) {
	conn, g := newBroker(t), roadtest.Grid(t, townSize, townSize)
	first, second := must(tryToJoin(t, conn, g, nil, nil)), must(tryToJoin(t, conn, g, nil, nil))
	seconds := func(p process, from, to string) float64 {
		return math.Round(p.Weights().Time(roadtest.Node(t, g, from), roadtest.Node(t, g, to)).Seconds())
	}
	first.add(t, first.table(time.Now(), onRow(5, 2)))
	st.Eventually(t, "the second process has the jam", func() bool { return seconds(second, "3_5", "4_5") == 20 })
	second.add(t, second.table(time.Now(), onRow(9, 2)))
	st.Eventually(t, "the first has both", func() bool { return seconds(first, "3_5", "4_5") == 20 && seconds(first, "3_9", "4_9") == 20 })
}

func TestSpeedsOutliveANewerMap(t *testing.T) {
	conn := newBroker(t)
	join(t, conn, monday).add(t, newTown(t).table(monday, onRow(5, 4)))

	// A part of that street, surveyed again: 4 m further north, with other ids, in another order, and at 72 km/h.
	var b roadindex.Builder
	for x := 12; x >= 2; x-- {
		v := b.AddVertex(fmt.Sprint("n", x), roadtest.At(100*float64(x)+3, 504))
		if x < 12 {
			b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{v, v - 1}, Time: 5_000})
			b.AddRoad(roadindex.Road{Vertices: []roadindex.Vertex{v - 1, v}, Time: 5_000})
		}
	}
	newer := must(tryToJoin(t, conn, must(b.Build()), nil, func() time.Time { return monday }))
	wantKMH(t, newer.Weights(), "n3", "n11", 9)
}

func TestAnExportInPlaceOfTheMapIsNotLearnedTwice(t *testing.T) {
	conn := newBroker(t)
	p := join(t, conn, monday)
	p.add(t, p.table(monday.AddDate(0, 0, -7), everywhere(2)), p.table(monday.Add(-5*time.Hour), everywhere(1)), p.table(monday, everywhere(2)))
	export := func(w io.Writer) error { return p.Export(t.Context(), w) }
	wantKMH(t, p.loaded(t, export, monday), "3_3", "9_9", 18)
	wantKMH(t, p.loaded(t, export, monday.Add(-5*time.Hour)), "3_3", "9_9", 36)

	var file bytes.Buffer
	if err := export(&file); err != nil {
		t.Fatal(err)
	}
	baseline, _, err := traffic.ReadBaseline(p.Graph(), &file, "export")
	if err != nil {
		t.Fatal(err)
	}
	again := must(tryToJoin(t, conn, p.Graph(), baseline, func() time.Time { return monday }))
	wantKMH(t, again.Weights(), "3_3", "9_9", 18)
}

// fillUntilSnapshot stores noise of past weeks until the log is compacted, and returns how many bytes it then holds.
func fillUntilSnapshot(t *testing.T, conn *nats.Conn, p process) (size int) {
	rng, log := rand.New(rand.NewPCG(1, 1)), must(bus.OpenLog(t.Context(), conn, st.Region, speeds.Log))
	noise := func(_, _ int) float32 { return 1.5 + rng.Float32() }
	for range 100 {
		var tables []speeds.Table
		for i := range 40 {
			tables = append(tables, p.table(monday.AddDate(0, 0, -7).Add(time.Duration(i)*time.Second), noise))
		}
		p.add(t, tables...)
		if first, _, _ := log.Span(t.Context()); first > 1 {
			break
		}
	}
	must(log.Read(t.Context(), 0, func(r bus.Record) error {
		size += len(r.Data)
		return nil
	}))
	return size
}

func TestASnapshotBoundsTheLogAndKeepsAllThatItHeld(t *testing.T) {
	conn := newBroker(t)
	p := join(t, conn, monday)
	p.teach(t)
	if size := fillUntilSnapshot(t, conn, p); size > 50_000 {
		t.Errorf("the log still holds %d bytes", size)
	}
	again := join(t, conn, monday)
	again.wantTaught(t)
	before, after := must(p.Summary(t.Context())), must(again.Summary(t.Context()))
	if math.Abs(before.Factor-after.Factor) > 0.01 || before.RecentEdges != after.RecentEdges || before.Hours != after.Hours {
		t.Errorf("%+v has become %+v", before, after)
	}
}

// The fixture has a record a line: a snapshot of teach, and then evidence of 12 km/h on row 9.
func TestTheFirstFormatIsStillRead(t *testing.T) {
	const path = "testdata/speeds-v1.jsonl"
	if *update {
		conn := newBroker(t)
		p := join(t, conn, monday)
		p.teach(t)
		fillUntilSnapshot(t, conn, p)
		p.add(t, p.table(monday, onRow(9, 3)))
		var lines []byte
		must(must(bus.OpenLog(t.Context(), conn, st.Region, speeds.Log)).Read(t.Context(), 0, func(r bus.Record) error {
			lines = append(append(lines, bytes.TrimSpace(r.Data)...), '\n')
			return nil
		}))
		if err := os.WriteFile(path, lines, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	conn := newBroker(t)
	store(t, conn, "{}") // which is dropped, as all is that comes before a snapshot
	for line := range bytes.Lines(must(os.ReadFile(path))) {
		store(t, conn, string(line))
	}
	if err := must(bus.OpenLog(t.Context(), conn, st.Region, speeds.Log)).DropBefore(t.Context(), 2); err != nil {
		t.Fatal(err)
	}
	p := join(t, conn, monday)
	p.wantTaught(t)
	wantKMH(t, p.Weights(), "3_9", "4_9", 12)
}

func store(t *testing.T, conn *nats.Conn, record string) {
	t.Helper()
	if _, _, err := must(bus.OpenLog(t.Context(), conn, st.Region, speeds.Log)).AppendAtEnd(t.Context(), []byte(record)); err != nil {
		t.Fatal(err)
	}
}

func TestALaterFormatIsRefusedByName(t *testing.T) {
	conn := newBroker(t)
	store(t, conn, `{"change":{"version":2}}`)
	if _, err := tryToJoin(t, conn, roadtest.Grid(t, 2, 2), nil, nil); err == nil || !strings.Contains(err.Error(), "version 2") {
		t.Errorf("the error is %v", err)
	}
}
