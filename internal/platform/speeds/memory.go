package speeds

import (
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// A tally of now counts in full for nowHolds, and then less and less until nowEnds.
	nowHolds, nowEnds = 30 * time.Minute, 55 * time.Minute
	// driftPerHour is the variance that an edge's time is taken to gain in an hour. It lets newer drives outweigh older ones.
	driftPerHour = 0.01

	// An hour's tallies become usual after settling, so that today's jam is not taken for the rule.
	settling = 20 * time.Hour
	// dayVariance is that of an edge's time from one day to the next, at the same hour.
	dayVariance = 0.01
	// Usual speeds lose half of their weight in halfLife, and are gone after Forgotten without a drive.
	halfLife = 14 * 24 * time.Hour
	// Forgotten is the age at which evidence no longer counts at all.
	Forgotten = 6 * halfLife

	// deadBand is how near to one a factor is taken for one.
	deadBand = 0.02
	// leastChange is how many seconds all edges together must differ by, to be worth new weights.
	leastChange = 15
)

// Memory is all that has been learned of one map. It never changes, and is safe for concurrent use.
type Memory struct {
	roads *Roads
	now   []recentTally // in the order of their edges
	*history
}

// recentTally is an edge's drives of the last hour, with the time of the last.
type recentTally struct {
	Tally
	at int64 // in Unix time
}

// NewMemory returns a memory of nothing.
func NewMemory(roads *Roads) *Memory { return &Memory{roads: roads, history: newHistory(roads)} }

// With returns the memory with more evidence, which may be of any time.
func (m *Memory) With(tables ...Table) *Memory {
	next := &Memory{roads: m.roads, now: m.now, history: m.with(tables)}
	newest := next.newest().Add(-nowEnds)
	for _, t := range tables {
		if t.Time.After(newest) {
			next.now = addRecent(next.now, t)
		}
	}
	stale := func(t recentTally) bool { return t.at < newest.Unix() }
	if slices.ContainsFunc(next.now, stale) {
		next.now = slices.DeleteFunc(slices.Clone(next.now), stale)
	}
	return next
}

func addRecent(now []recentTally, t Table) []recentTally {
	if t.Trend > 0 {
		now = slices.Clone(now)
		for i := range now {
			if now[i].at <= t.Time.Unix() {
				now[i].Ratio *= t.Trend
			}
		}
	}
	added := make([]recentTally, len(t.Tallies))
	for i, tally := range t.Tallies {
		added[i] = recentTally{tally, t.Time.Unix()}
	}
	return merge(now, added, func(t *recentTally) roadindex.Edge { return t.Edge }, func(older, newer recentTally) recentTally {
		if older.at > newer.at { // from a backlog
			older, newer = newer, older
		}
		age := time.Duration(newer.at-older.at) * time.Second
		if !newer.Changed {
			older.Weight = older.weightAfter(age) * float32(trust(age))
			newer.Tally = newer.Plus(older.Tally)
		}
		return newer
	})
}

func (t recentTally) weightAfter(age time.Duration) float32 {
	return 1 / (1/t.Weight + float32(driftPerHour*age.Hours()))
}

// trust returns how much of what was seen some time ago still holds, from 1 to 0.
func trust(age time.Duration) float64 {
	return min(max(float64(nowEnds-age)/float64(nowEnds-nowHolds), 0), 1)
}

// Factors returns, by edge, what the base time is multiplied by for a drive that sets out at a time.
// It returns nil if the roads are then as the base times say.
func (m *Memory) Factors(at time.Time) []float32 {
	usual := m.usualAt(at)
	var tallies []Tally
	for _, t := range m.now {
		age := at.Sub(time.Unix(t.at, 0)).Abs()
		if share := float32(trust(age)); share > 0 {
			// The departure itself fades: a well-attested jam would outlast any loss of weight.
			expected := factorOf(usual, t.Edge)
			tallies = append(tallies, Tally{Edge: t.Edge, Ratio: expected + share*(t.Ratio-expected), Weight: share * t.weightAfter(age)})
		}
	}
	// A fit costs the same however little it finds, and a few cabs on a map that is right would ask for one each period.
	departs := func(t Tally) bool { return math.Abs(float64(t.Ratio/factorOf(usual, t.Edge))-1) >= deadBand/2 }
	if !slices.ContainsFunc(tallies, departs) {
		return m.Usual(at)
	}
	factors := m.roads.copyOrOnes(usual)
	m.roads.groups().fit(factors, tallies, len(groupings))
	return withoutTrifles(factors, m.roads.BaseSeconds(at))
}

// Usual is Factors without today's departure from the usual speeds.
func (m *Memory) Usual(at time.Time) []float32 {
	usual := m.usualAt(at)
	if usual == nil {
		return nil
	}
	return withoutTrifles(slices.Clone(usual), m.roads.BaseSeconds(at))
}

// factorOf reads factors that may be nil.
func factorOf(factors []float32, e roadindex.Edge) float32 {
	if factors == nil {
		return 1
	}
	return factors[e]
}

func (r *Roads) copyOrOnes(factors []float32) []float32 {
	if factors == nil {
		return slices.Repeat([]float32{1}, r.graph.Edges())
	}
	return slices.Clone(factors)
}

// withoutTrifles sets the factors within the dead band to one, and returns nil if the rest change next to nothing.
func withoutTrifles(factors, seconds []float32) []float32 {
	change := 0.0
	for e, factor := range factors {
		if off := math.Abs(float64(factor) - 1); off < deadBand {
			factors[e] = 1
		} else {
			change += off * float64(seconds[e])
		}
	}
	if change < leastChange {
		return nil
	}
	return factors
}
