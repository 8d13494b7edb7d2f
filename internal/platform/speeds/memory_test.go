package speeds_test

import (
	"math"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/pkg/roadindex"
)

// ratios gives that of an edge of the town by the rows at its ends, or 0 if it was not driven.
type ratios func(fromRow, toRow int) float32

func everywhere(ratio float32) ratios { return func(_, _ int) float32 { return ratio } }

func onRow(row int, ratio float32) ratios {
	return func(from, to int) float32 {
		if from == row && to == row {
			return ratio
		}
		return 0
	}
}

// table returns precise evidence.
func (n town) table(at time.Time, ratio ratios) speeds.Table {
	t := speeds.Table{Time: at}
	for e := range roadindex.Edge(n.Graph().Edges()) {
		from, to := n.Graph().Ends(e)
		if r := ratio(int(from)/townSize, int(to)/townSize); r > 0 {
			t.Tallies = append(t.Tallies, speeds.Tally{Edge: e, Ratio: r, Weight: 500})
		}
	}
	return t
}

func TestUsualSpeedsHoldForTheirHourAndKindOfDayAndFade(t *testing.T) {
	const day = 24 * time.Hour
	n := newTown(t)
	m := speeds.NewMemory(n.roads).With(n.table(monday, everywhere(2)))
	for name, c := range map[string]struct {
		after time.Duration
		want  float64
	}{
		"at once": {time.Minute, 2}, "an hour on": {time.Hour, 1}, "the next day": {day, 2}, "that night": {19 * time.Hour, 1},
		"on Sunday": {6 * day, 1}, "in three weeks": {21 * day, 2}, "in three months": {91 * day, 1},
	} {
		if got := m.Summary(monday.Add(c.after)).Factor; math.Abs(got-c.want) > 0.05 {
			t.Errorf("%s the factor is %.2f, not %v", name, got, c.want)
		}
	}
	for days := range time.Duration(5) {
		m = m.With(n.table(monday.Add((28+days)*day), everywhere(1.2)))
	}
	if got := m.Summary(monday.Add(35 * day)).Factor; math.Abs(got-1.2) > 0.06 {
		t.Errorf("after a week of faster mornings the factor is %.2f", got)
	}
}

func TestWhatHoldsAtManyHoursIsTakenToHoldAtTheOthers(t *testing.T) {
	n := newTown(t)
	m := speeds.NewMemory(n.roads)
	for hours := range time.Duration(10) {
		m = m.With(n.table(monday.Add(hours*time.Hour), everywhere(2)))
	}
	for _, after := range []time.Duration{13 * time.Hour, 5 * 24 * time.Hour} {
		if got := m.Summary(monday.Add(after)).Factor; got < 1.7 || got > 2 {
			t.Errorf("%v later the factor is %.2f", after, got)
		}
	}
}

func TestAJamOnTheOnlyStreetDrivenSlowsNoOther(t *testing.T) {
	n := newTown(t)
	jam := n.table(monday, onRow(5, 4))
	if s := speeds.NewMemory(n.roads).With(jam).Summary(monday); s.ChangedEdges != len(jam.Tallies) {
		t.Errorf("%d edges were driven, and the summary is %+v", len(jam.Tallies), s)
	}
}

func TestAHalfOfTownTeachesItsUndrivenRoads(t *testing.T) {
	n := newTown(t)
	mostRows := func(from, to int) float32 {
		if from != to || from%7 == 3 {
			return 0
		}
		return []float32{3, 1.5}[2*from/townSize]
	}
	w := n.Weigh(speeds.NewMemory(n.roads).With(n.table(monday, mostRows)).Factors(monday))
	wantKMH(t, w, "8_3", "9_3", 12)
	wantKMH(t, w, "8_17", "9_17", 24)
}

func TestLearningNeverClosesARoad(t *testing.T) {
	n := newTown(t)
	w := n.Weigh(speeds.NewMemory(n.roads).With(n.table(monday, everywhere(1e9))).Factors(monday))
	wantKMH(t, w, "0_0", "19_19", 36.0/30)
}
