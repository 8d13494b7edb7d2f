package traffic

import (
	"bytes"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/internal/testkit/testenv"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapfile"
)

// monday is the start of a week.
var monday = time.Date(2030, time.January, 7, 0, 0, 0, 0, time.UTC)

var closed = roadindex.Unreachable.Seconds()

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// street is one of blocks of 100 m and 10 s, from 0_0 to 3_0.
func street(t *testing.T) *roadindex.Index { return roadtest.Prepare(t, roadtest.Grid(t, 4, 1)) }

func baseline(t *testing.T, g *roadindex.Graph, file string) *Baseline {
	t.Helper()
	b, _, err := ReadBaseline(g, strings.NewReader(file), "speeds.csv")
	if err != nil {
		t.Fatal(err)
	}
	return b
}

// wantBlock checks the time from 0_0 to 1_0.
func wantBlock(t *testing.T, what string, w *roadindex.Weights, seconds float64) {
	t.Helper()
	got := w.Time(roadtest.Node(t, w.Graph(), "0_0"), roadtest.Node(t, w.Graph(), "1_0")).Seconds()
	if math.Abs(got-seconds) > 0.05 {
		t.Errorf("%s: the block takes %v s, want %v", what, got, seconds)
	}
}

func TestEachFormOfFileGivesTheTimeOfTheHour(t *testing.T) {
	index := street(t)
	for file, want := range map[string][2]float64{ // at 08:59 and at 09:00
		"from,to,hour,seconds\n0_0,1_0,8,40\n":                          {40, 10},
		"from,to,hour,kmh\n0_0,1_0,8,9\n0_0,1_0,9,0\n":                  {40, closed},
		"Hour;From;To;Seconds\n08:00;0_0;1_0;40,5\n9 AM;0_0;1_0;closed": {40.5, closed},
		"from,to,hour,seconds,kmh\n0_0,1_0,8.0,40,\n0_0,1_0,9h,,18\n":   {40, 20},
		"from,to,seconds\n0_0,1_0,40\n":                                 {40, 40},
		"0_0,1_0,9,8,anything\n":                                        {40, 40},
		`{"edges": [{"from": "0_0", "to": "1_0", "seconds": 40}]}`:      {40, 40},
	} {
		b := baseline(t, index.Graph(), file)
		wantBlock(t, file, index.Weigh(nil, b.Report(monday.Add(9*time.Hour-time.Minute))), want[0])
		wantBlock(t, file, index.Weigh(nil, b.Report(monday.Add(9*time.Hour))), want[1])
		if b.Hourly() != (want[0] != want[1]) {
			t.Errorf("%s: Hourly is %v", file, b.Hourly())
		}
	}
}

func TestTheMostPreciseRowHoldsAndOfEqualsTheSlowest(t *testing.T) {
	index := street(t)
	b := baseline(t, index.Graph(), `from,to,days,hour,seconds
0_0,1_0,fri,8,21
0_0,1_0,mon-fri,8,22
0_0,1_0,,8,23
0_0,1_0,sun,,24
0_0,1_0,,,25
0_0,1_0,,,26`)
	for hours, want := range map[time.Duration]float64{4*24 + 8: 21, 8: 22, 6*24 + 8: 23, 6*24 + 9: 24, 9: 26} {
		at := monday.Add(hours * time.Hour)
		wantBlock(t, at.Format("Mon 15:04"), index.Weigh(nil, b.Report(at)), want)
	}
}

func TestDaysAreReadAsPeopleSpellThem(t *testing.T) {
	for want, spellings := range map[string][]string{
		"mon-fri":         {"mon-fri", "Mo-Fr", "M-F", "Monday to Friday", "Mon. – Fri.", "weekday", "Weekdays", "working days", "1-5", "1111100", "mon,tues,weds,thurs,fri"},
		"sat sun":         {"weekend", "week-ends", "Sat/Sun", "sa|su", "Saturdays and Sundays", "6;7", "0000011", "['sat', 'sun']", "sat+sun"},
		"mon fri sat sun": {"fri-mon", "weekend, mon & fri"},
		"daily":           {"", "*", "all", "every day", "mon-sun"},
	} {
		for _, text := range append(spellings, want) {
			if days, err := parseDays(text); err != nil || days.String() != want {
				t.Errorf("%q is %v, %v; want %s", text, days, err, want)
			}
		}
	}
	for _, text := range []string{"0", "0-4", "8", "t", "s", "holiday", "mon-", "-", "mon-wed-fri", "2024-01-01", "0000000"} {
		if days, err := parseDays(text); err == nil {
			t.Errorf("%q is taken for %v", text, days)
		}
	}
}

func TestABadFileIsRefusedByItsRowAndCause(t *testing.T) {
	g := street(t).Graph()
	const header = "from,to,hour,seconds,days\n0_0,1_0,8,40,\n"
	for file, words := range map[string]string{
		header + "0_0,1_0,24,40,":           `row 2: hour is "24", and must be from 0 to 23`,
		header + "0_0,1_0,8:30,40,":         `row 2: hour is "8:30"`,
		header + "0_0,1_0,8,-1,":            `row 2: seconds is "-1"`,
		header + "0_0,1_0,8,,":              `row 2: seconds is ""`,
		header + "0_0,1_0,8,40,0":           "0 is Sunday to some",
		header + "0_0,1_0,8,40,mon,tue":     "needs quotes",
		"from,to,hour,mph\n0_0,1_0,8,40":    "no column is named seconds or kmh",
		"start,end,hour,kmh\n0_0,1_0,8,40":  "header from,to,hour,seconds",
		"from,to,hour,seconds\n7,8,8,40":    `none of its 1 rows names a road of this map; node "7"`,
		"from,to,hour,seconds\n":            "has no rows",
		`{"edges": [{"from": 1, "to": 2}]}`: "edges[0]: give one of",
	} {
		_, _, err := ReadBaseline(g, strings.NewReader(file), "speeds.csv")
		if err == nil || !strings.Contains(err.Error(), words) || !strings.HasPrefix(err.Error(), "speeds.csv") {
			t.Errorf("%q: %v; want %q", file, err, words)
		}
	}
}

func TestAReportCannotBeByTheHour(t *testing.T) {
	_, err := ReadSpeeds(strings.NewReader("from,to,hour,kmh\n1,2,8,30\n1,2,9,20\n"), "speeds.csv")
	if err == nil || !strings.Contains(err.Error(), "--traffic") {
		t.Error(err)
	}
}

func TestWhatIsWrittenIsReadBack(t *testing.T) {
	roadtest.Seeds(t, 10, func(t *testing.T, rng *rand.Rand) {
		g := roadtest.Random(t, rng, 60)
		times := make([]roadindex.Millis, g.Edges())
		for e := range times {
			times[e] = roadindex.AtSpeed(g.Meters(roadindex.Edge(e)), 7) // one speed, since parallel edges must share theirs
		}
		var file bytes.Buffer
		w := NewWriter(&file, g)
		must(0, w.Write(Weekend, 17, times))
		must(0, w.Flush())
		index, b := roadtest.Prepare(t, g), baseline(t, g, file.String())
		if index.Weigh(nil, b.Report(monday.Add(17*time.Hour))) != index.Weights() {
			t.Error("the weekend's rows hold on Monday")
		}
		read := index.Weigh(nil, b.Report(monday.Add(-7*time.Hour)))
		for e, want := range times {
			if got := read.Arc(g.EdgeArcs(roadindex.Edge(e))[0]); want > 0 && math.Abs(got.Seconds()/want.Seconds()-1) > 0.002 {
				t.Errorf("edge %d takes %d ms, want %d", e, got, want)
			}
		}
	})
}

func TestManhattansHourFromFourIsItsReportOfThatHour(t *testing.T) {
	index := must(mapfile.Open(testenv.Shared(t, "data/maps/manhattan-taxi-times"), mapfile.Options{})).Car()
	weigh := func(name string) *roadindex.Weights {
		b, _, err := LoadBaseline(index.Graph(), testenv.Shared(t, "data/traffic/"+name))
		must(0, err)
		return index.Weigh(nil, b.Report(monday.Add(16*time.Hour)))
	}
	hourly, alone := weigh("manhattan-weekday.csv.gz"), weigh("manhattan-weekday-16h.json.gz")
	if differ := hourly.EdgesChangedSince(alone); len(differ) > 0 || hourly == index.Weights() {
		t.Errorf("%d edges differ", len(differ))
	}
}
