package traffic

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/formats/unzip"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	maxBaselineRows = 50_000_000
	cachedReports   = 4
)

// Baseline is a file of usual times, which may differ by the hour and the day of the week.
// It is safe for concurrent use.
type Baseline struct {
	graph     *roadindex.Graph
	stretches []stretch
	rows      map[period][]baselineRow

	// slots has, for each hour of the week, the first one for which the same rows hold.
	slots   [7 * 24]slot
	reports cache[slot, *roadindex.Report] // few are kept, since each may be as large as the map
}

// stretch is a piece of road as a file names it.
type stretch struct{ from, to events.NodeID }

type baselineRow struct {
	value   float64 // seconds, or km/h
	stretch uint32
	isSpeed bool
}

// slot is an hour of the week, from Sunday at 00:00.
type slot uint8

func (p period) holds(s slot) bool {
	return p.days.Has(time.Weekday(s/24)) && (p.hour == EveryHour || p.hour == int8(s%24))
}

// precision ranks periods: one that names an hour above any that does not, and then the one of fewer days.
func (p period) precision() uint8 {
	rank := uint8(8 - bits.OnesCount8(uint8(p.days)))
	if p.hour != EveryHour {
		rank += 8
	}
	return rank
}

// LoadBaseline reads a speeds file or a JSON report, gzipped or not. It also returns how many
// of its rows name no road of the map, which must not be all.
func LoadBaseline(g *roadindex.Graph, path string) (b *Baseline, unknown int, err error) {
	file, err := unzip.Open(path)
	if err != nil {
		return nil, 0, err
	}
	defer file.Close()
	return ReadBaseline(g, file, path)
}

// ReadBaseline is LoadBaseline for a file that is open, and which messages call by name.
func ReadBaseline(g *roadindex.Graph, file io.Reader, name string) (b *Baseline, unknown int, err error) {
	l := loader{Baseline: &Baseline{graph: g, rows: map[period][]baselineRow{}}, numbers: map[stretch]int{}}
	src := bufio.NewReader(file)
	start, _ := src.Peek(64) // a short file has less
	if bytes.HasPrefix(bytes.TrimSpace(start), []byte("{")) {
		err = l.addReport(src, name)
	} else {
		err = readRows(src, name, maxBaselineRows, l.add)
	}
	switch {
	case err != nil:
		return nil, 0, err
	case len(l.numbers) == 0:
		return nil, 0, fmt.Errorf("%s: has no rows", name)
	case len(l.rows) == 0:
		return nil, 0, fmt.Errorf("%s: none of its %d rows names a road of this map; %w", name, l.unknown, l.firstMisfit)
	}
	l.reports.size = cachedReports
	l.findSlots()
	return l.Baseline, l.unknown, nil
}

// loader fills a Baseline.
type loader struct {
	*Baseline
	numbers     map[stretch]int // where each stands in stretches, or -1 if the map lacks it
	unknown     int
	firstMisfit error // why the first of those rows is unknown
}

func (l *loader) addReport(src io.Reader, name string) error {
	var content events.TrafficReport
	if err := json.NewDecoder(src).Decode(&content); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	for i, edge := range content.Edges {
		if err := l.add(edge, always); err != nil {
			return fmt.Errorf("%s: edges[%d]: %w", name, i, err)
		}
	}
	return nil
}

func (l *loader) add(edge events.TrafficEdge, when period) error {
	if err := checkEdge(edge); err != nil {
		return err
	}
	number := l.number(stretch{edge.From, edge.To})
	if number < 0 {
		l.unknown++
		return nil
	}
	row := baselineRow{stretch: uint32(number), isSpeed: true} // closed, at a speed of 0
	switch {
	case edge.KMH != nil:
		row.value = *edge.KMH
	case edge.Seconds != nil:
		row.value, row.isSpeed = *edge.Seconds, false
	}
	l.rows[when] = append(l.rows[when], row)
	return nil
}

func (l *loader) number(s stretch) int {
	number, seen := l.numbers[s]
	if seen {
		return number
	}
	number = -1
	misfit := l.graph.NewReport().SetTime(string(s.from), string(s.to), 0)
	l.firstMisfit = cmp.Or(l.firstMisfit, misfit)
	if misfit == nil {
		number = len(l.stretches)
		l.stretches = append(l.stretches, s)
	}
	l.numbers[s] = number
	return number
}

func (b *Baseline) findSlots() {
	alike := func(s, other slot) bool {
		for when := range b.rows {
			if when.holds(s) != when.holds(other) {
				return false
			}
		}
		return true
	}
	for s := range slot(len(b.slots)) {
		for !alike(s, b.slots[s]) {
			b.slots[s]++
		}
	}
}

// slot returns the same for local times at which the same rows hold. A nil baseline has one slot.
func (b *Baseline) slot(local time.Time) slot {
	if b == nil {
		return 0
	}
	return b.slots[int(local.Weekday())*24+local.Hour()]
}

// Hourly reports whether the times differ from one hour or day to another.
func (b *Baseline) Hourly() bool { return slices.Max(b.slots[:]) > 0 }

// Report returns the times of the hour and day that a time shows in its own location. Of the
// rows that name a stretch then, the most precise hold, and of those the slowest. Calls in a row
// for hours that are alike return the same report, which must not be changed.
func (b *Baseline) Report(local time.Time) *roadindex.Report {
	s := b.slot(local)
	return b.reports.get(s, func() *roadindex.Report { return b.compile(s) })
}

func (b *Baseline) compile(s slot) *roadindex.Report {
	var periods []period
	for when := range b.rows {
		if when.holds(s) {
			periods = append(periods, when)
		}
	}
	slices.SortFunc(periods, func(p, q period) int { return int(q.precision()) - int(p.precision()) })
	report := b.graph.NewReport()
	report.Baseline = true
	named := make([]uint8, len(b.stretches)) // by a period of what precision
	for _, when := range periods {
		for _, row := range b.rows[when] {
			if named[row.stretch] <= when.precision() {
				named[row.stretch] = when.precision()
				b.set(report, row)
			}
		}
	}
	return report
}

// set cannot fail, since every stretch was found on the map when it was read.
func (b *Baseline) set(report *roadindex.Report, row baselineRow) {
	from, to := string(b.stretches[row.stretch].from), string(b.stretches[row.stretch].to)
	if row.isSpeed {
		_ = report.SetSpeed(from, to, row.value)
	} else {
		_ = report.SetTime(from, to, roadindex.Seconds(row.value))
	}
}
