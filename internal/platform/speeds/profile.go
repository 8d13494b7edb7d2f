package speeds

import (
	"io"
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/traffic"
	"github.com/hailway/hailway/pkg/roadindex"
)

// Profile is the usual speeds as a file holds them: factors for all day, and for the hours that have their own.
type Profile struct {
	roads  *Roads
	allDay []float32
	hours  [slots][]float32 // nil for an hour that has none
}

// Profile returns the usual speeds, with all the evidence in them, today's too.
func (m *Memory) Profile() *Profile {
	var own [slots][]Tally
	for s, t := range m.settled {
		own[s] = faded(t, 0, m.newest())
	}
	for _, t := range m.hours {
		s := m.roads.slotOf(t.Time)
		own[s] = sum(own[s], faded(t, dayVariance, m.newest()))
	}
	var all []Tally
	for _, tallies := range own {
		all = sum(all, tallies)
	}
	p := &Profile{roads: m.roads, allDay: m.roads.copyOrOnes(nil)}
	m.roads.groups().fit(p.allDay, all, len(groupings))
	for s, tallies := range own {
		if len(tallies) > 0 {
			p.hours[s] = slices.Clone(p.allDay)
			m.roads.groups().fit(p.hours[s], tallies, len(groupings))
		}
	}
	return p
}

// Hours returns how many hours, of all kinds of day, have factors of their own.
func (p *Profile) Hours() (count int) {
	for _, factors := range p.hours {
		if factors != nil {
			count++
		}
	}
	return count
}

// AllDay returns the factors, by edge, of the hours that have none of their own. The caller must not change them.
func (p *Profile) AllDay() []float32 { return p.allDay }

// Factors returns those of a time's hour. The caller must not change them.
func (p *Profile) Factors(at time.Time) []float32 { return p.factors(p.roads.slotOf(at)) }

// factors returns those of an hour. A kind of day of which nothing is known is taken to be like the first that is.
func (p *Profile) factors(s slot) []float32 {
	known := func(factors []float32) bool { return factors != nil }
	if day := s - slot(s.hour()); !slices.ContainsFunc(p.hours[day:day+24], known) {
		s = slot(max(0, slices.IndexFunc(p.hours[:], known))/24*24 + s.hour())
	}
	if p.hours[s] == nil {
		return p.allDay
	}
	return p.hours[s]
}

// times returns the time of each edge under some factors, by the base times of an hour.
func (p *Profile) times(factors []float32, at time.Time) []roadindex.Millis {
	g, base := p.roads.graph, p.roads.base(at)
	times := make([]roadindex.Millis, g.Edges())
	for e := range times {
		times[e] = base.Arc(g.EdgeArcs(roadindex.Edge(e))[0])
		if times[e] > 0 && times[e] < roadindex.Unreachable {
			times[e] = min(max(1, roadindex.Seconds(times[e].Seconds()*float64(factors[e]))), roadindex.Unreachable-1)
		}
	}
	return times
}

// WriteHourly writes a speeds file that stands in for the base times too. It has a row for each
// edge for all day, and one for each hour in which the edge differs from that.
func (p *Profile) WriteHourly(out io.Writer) error {
	w := traffic.NewWriter(out, p.roads.graph)
	allDay := p.times(p.allDay, p.roads.timeOf(noonSlot))
	if err := w.Write(traffic.EveryDay, traffic.EveryHour, allDay); err != nil {
		return err
	}
	for hour := range slot(24) {
		var byKind [len(dayKinds)][]roadindex.Millis
		for kind := range byKind {
			s := 24*slot(kind) + hour
			byKind[kind] = differing(p.times(p.factors(s), p.roads.timeOf(s)), allDay)
		}
		for kind, times := range byKind {
			// Kinds of day that agree share their rows.
			var days traffic.Days
			for other := range byKind {
				if slices.Equal(byKind[other], times) {
					days |= dayKinds[other]
				}
			}
			if slices.IndexFunc(dayKinds[:], func(d traffic.Days) bool { return d&days != 0 }) != kind {
				continue
			}
			if err := w.Write(days, hour.hour(), times); err != nil {
				return err
			}
		}
	}
	return w.Flush()
}

// differing sets to 0 the times that are within the dead band of some others.
func differing(times, others []roadindex.Millis) []roadindex.Millis {
	for e, other := range others {
		if math.Abs(float64(times[e])-float64(other)) < deadBand*float64(other) {
			times[e] = 0
		}
	}
	return times
}
