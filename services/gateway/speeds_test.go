package gateway_test

import (
	"bytes"
	"net/http"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/internal/stack"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/gateway/internal/atlas"
)

// slowStreet starts a street's server, and has it learn on some days in a row that every block takes 15 s from 08:00.
func slowStreet(t *testing.T, days int) *st.Server {
	t.Helper()
	s := st.Start(t, st.Options{Graph: roadtest.Grid(t, 4, 1), Learn: true})
	for day := range days {
		s.Advance(time.Duration(min(day, 1)) * 24 * time.Hour)
		table := speeds.Table{Time: s.Now()}
		for e := range roadindex.Edge(s.Map.Car().Graph().Edges()) {
			table.Tallies = append(table.Tallies, speeds.Tally{Edge: e, Ratio: 1.5, Weight: 10_000})
		}
		if err := s.Stack.Speeds.Add(t.Context(), []speeds.Table{table}); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

func TestWhatIsLearnedIsSeenUntilItIsWiped(t *testing.T) {
	s := slowStreet(t, 1)
	if got := st.Read[speeds.Summary](s.Dispatcher.Get("/v1/speeds")); got.DrivenEdges != 6 || got.Factor < 1.45 || got.UsualFactor != 1 {
		t.Errorf("the summary is %+v", got)
	}
	s.Admin.Delete("/v1/speeds").Want(http.StatusNoContent)
	wantTime(t, s, "0_0", "1_0", 10)
	s.Restart()
	if got := st.Read[speeds.Summary](s.Dispatcher.Get("/v1/speeds")); got.DrivenEdges != 0 || got.Factor != 1 {
		t.Errorf("once wiped the summary is %+v", got)
	}
}

func TestAnExportGivesAServerThatDoesNotLearnTheLearnedSpeeds(t *testing.T) {
	s := slowStreet(t, 1)
	file := s.Dispatcher.Get("/v1/speeds.csv").OK().Body
	baseline, unknown, err := traffic.ReadBaseline(s.Map.Car().Graph(), bytes.NewReader(file), "speeds.csv")
	if err != nil || unknown > 0 {
		t.Fatal(unknown, err)
	}
	s.Restart(func(c *stack.Config) { c.Learn = false })
	wantTime(t, s, "0_0", "1_0", 10)
	s.Restart(func(c *stack.Config) { c.Baseline = baseline })
	if got := s.Map.Car().Weights().Arc(0).Seconds(); got < 14.5 || got > 15 {
		t.Errorf("by the export a block takes %v s, want nearly 15", got)
	}
	s.Dispatcher.Get("/v1/speeds").WantProblem(http.StatusNotFound, "--learn=false")
	s.Restart(func(c *stack.Config) { c.Learn = true })
	if got := s.Map.Car().Weights().Arc(0).Seconds(); got < 14.5 || got > 15.1 {
		t.Errorf("by the export and what it was made of a block takes %v s, want 15", got)
	}
}

func TestARoadThatIsAlwaysSlowIsDrawnOnlyAgainstTheMap(t *testing.T) {
	s := slowStreet(t, 3)
	for against, want := range map[string]int{"usual": 0, "map": 2} {
		if runs := st.Read[atlas.SpeedSheet](s.Dispatcher.Get("/v1/map/speeds?against=" + against)).Runs; len(runs) != want {
			t.Errorf("against %s the runs are %+v, want %d", against, runs, want)
		}
	}
	s.Dispatcher.Get("/v1/map/speeds?bbox=3,2,1,0").WantProblem(http.StatusUnprocessableEntity, "west, south")
}
