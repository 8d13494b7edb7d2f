package speeds

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	recordVersion = 1
	// A pace is stored in hundredths of a millisecond a metre, and a weight as its logarithm.
	paceUnitsPerSecond, weightUnitsPerOctave = 1e5, 8
)

// record is a change of the speeds log. It stores paces and not ratios, so it keeps its meaning
// under other base times.
type record struct {
	// Reset forgets all that came before. A snapshot has it.
	Reset bool `json:"reset,omitempty"`

	// The keys of the edges that the tables name. Each position is given as its difference from the one before.
	Lon     []int32 `json:"lon,omitempty"`
	Lat     []int32 `json:"lat,omitempty"`
	Heading []int32 `json:"heading,omitempty"`

	// Evidence is new tallies. The others are the parts of a snapshot.
	Evidence []storedTable `json:"evidence,omitempty"`
	Now      []storedTable `json:"now,omitempty"`
	Hours    []storedTable `json:"hours,omitempty"`
	Settled  []storedTable `json:"settled,omitempty"`
}

// storedTable is a Table, by columns.
type storedTable struct {
	Time int64 `json:"time"` // in Unix time
	// Key has the number of each row's key, as its difference from the one before.
	Key     []int32 `json:"key"`
	Pace    []int64 `json:"pace"`
	Weight  []int16 `json:"weight"`
	Changed []int   `json:"changed,omitempty"` // rows
	Trend   float32 `json:"trend,omitempty"`
}

// change is a record as the ledger stores it: packed, under a version.
type change struct{ record }

type envelope struct {
	Version int    `json:"version"`
	Packed  []byte `json:"packed"`
}

func (c change) MarshalJSON() ([]byte, error) {
	packed, err := bus.Pack(c.record)
	if err != nil {
		return nil, err
	}
	return json.Marshal(envelope{recordVersion, packed})
}

func (c *change) UnmarshalJSON(data []byte) error {
	var e envelope
	if err := json.Unmarshal(data, &e); err != nil {
		return err
	}
	if e.Version != recordVersion {
		return fmt.Errorf("learned speeds are stored in version %d, and this Hailway reads version %d; upgrade it, or pass --learn=false", e.Version, recordVersion)
	}
	if err := bus.Unpack(e.Packed, &c.record); err != nil {
		return err
	}
	return c.check()
}

var errDamaged = errors.New("a record of learned speeds is damaged; restore a backup, or pass --learn=false")

func (r *record) check() error {
	if len(r.Lat) != len(r.Lon) || len(r.Heading) != len(r.Lon) {
		return errDamaged
	}
	for _, t := range slices.Concat(r.Evidence, r.Now, r.Hours, r.Settled) {
		if len(t.Pace) != len(t.Key) || len(t.Weight) != len(t.Key) {
			return errDamaged
		}
		number := 0
		for _, step := range t.Key {
			number += int(step)
			if number < 0 || number >= len(r.Lon) {
				return errDamaged
			}
		}
	}
	return nil
}

// encoder writes tables into a record.
type encoder struct {
	roads *Roads
	record
	numbers []int32 // of the keys so far, by edge, counted from 1
	last    key
}

func (r *Roads) newEncoder() *encoder {
	return &encoder{roads: r, numbers: make([]int32, r.graph.Edges())}
}

func (w *encoder) number(e roadindex.Edge) int32 {
	if w.numbers[e] == 0 {
		k := w.roads.keys().of[e]
		w.Lon, w.Lat, w.Heading = append(w.Lon, k.lon-w.last.lon), append(w.Lat, k.lat-w.last.lat), append(w.Heading, k.heading)
		w.numbers[e], w.last = int32(len(w.Lon)), k
	}
	return w.numbers[e] - 1
}

func (w *encoder) tables(tables []Table) (stored []storedTable) {
	for _, t := range tables {
		if len(t.Tallies) > 0 {
			stored = append(stored, w.table(t))
		}
	}
	return stored
}

func (w *encoder) table(t Table) storedTable {
	s, base := storedTable{Time: t.Time.Unix(), Trend: t.Trend}, w.roads.BaseSeconds(t.Time)
	last := int32(0)
	for _, tally := range t.Tallies {
		meters := w.roads.graph.Meters(tally.Edge)
		if meters == 0 || base[tally.Edge] == 0 {
			continue
		}
		if tally.Changed {
			s.Changed = append(s.Changed, len(s.Key))
		}
		number := w.number(tally.Edge)
		s.Key, last = append(s.Key, number-last), number
		s.Pace = append(s.Pace, int64(math.Round(float64(tally.Ratio*base[tally.Edge])/meters*paceUnitsPerSecond)))
		s.Weight = append(s.Weight, int16(math.Round(weightUnitsPerOctave*math.Log2(float64(tally.Weight)))))
	}
	return s
}

// evidenceRecord returns the record that adds some tables to a memory.
func (r *Roads) evidenceRecord(tables []Table) record {
	w := r.newEncoder()
	w.Evidence = w.tables(tables)
	return w.record
}

// snapshot returns the record that makes this memory of any other.
func (m *Memory) snapshot() record {
	byTime := map[int64][]Tally{}
	for _, t := range m.now {
		byTime[t.at] = append(byTime[t.at], t.Tally)
	}
	var now []Table
	for _, at := range slices.Sorted(maps.Keys(byTime)) {
		now = append(now, Table{Time: time.Unix(at, 0), Tallies: byTime[at]})
	}
	w := m.roads.newEncoder()
	w.Reset = true
	w.Settled = w.tables(m.settled[:])
	w.Hours = w.tables(m.hours)
	w.Now = w.tables(now)
	return w.record
}

// apply returns the memory after a record. It leaves out the roads that this map lacks.
func (m *Memory) apply(r *record) *Memory {
	edges := make([]roadindex.Edge, len(r.Lon))
	var k key
	for i := range edges {
		k = key{k.lon + r.Lon[i], k.lat + r.Lat[i], r.Heading[i]}
		edges[i] = m.roads.keys().find(k)
	}
	if r.Reset {
		m = NewMemory(m.roads)
		for _, t := range m.roads.decode(r.Settled, edges) {
			s := &m.settled[m.roads.slotOf(t.Time)] // two share a slot only if the time zone has changed
			*s = Table{Time: later(s.Time, t.Time), Tallies: sum(s.Tallies, t.Tallies)}
		}
		m.history = m.with(m.roads.decode(r.Hours, edges))
		for _, t := range m.roads.decode(r.Now, edges) {
			m.now = addRecent(m.now, t)
		}
	}
	return m.With(m.roads.decode(r.Evidence, edges)...)
}

func (r *Roads) decode(stored []storedTable, edges []roadindex.Edge) []Table {
	tables := make([]Table, len(stored))
	for i, s := range stored {
		t := Table{Time: time.Unix(s.Time, 0), Trend: s.Trend, Tallies: make([]Tally, 0, len(s.Key))}
		base, number := r.BaseSeconds(t.Time), int32(0)
		for row, step := range s.Key {
			number += step
			if e := edges[number]; e != roadindex.NoEdge && base[e] > 0 {
				_, changed := slices.BinarySearch(s.Changed, row)
				t.Tallies = append(t.Tallies, Tally{
					Edge: e, Ratio: float32(float64(s.Pace[row])/paceUnitsPerSecond*r.graph.Meters(e)) / base[e],
					Weight: float32(math.Exp2(float64(s.Weight[row]) / weightUnitsPerOctave)), Changed: changed,
				})
			}
		}
		t.Tallies = oneEach(t.Tallies)
		tables[i] = t
	}
	return tables
}

// oneEach puts tallies in the order of their edges, and joins those of edges that a newer map has joined.
func oneEach(tallies []Tally) []Tally {
	slices.SortStableFunc(tallies, func(a, b Tally) int { return cmp.Compare(a.Edge, b.Edge) })
	joined := tallies[:0]
	for _, t := range tallies {
		if last := len(joined) - 1; last >= 0 && joined[last].Edge == t.Edge {
			joined[last] = joined[last].Plus(t)
		} else {
			joined = append(joined, t)
		}
	}
	return joined
}
