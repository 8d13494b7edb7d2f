package speeds

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Trip is a recorded journey, whose route is not known. There must be a way between its ends.
type Trip struct {
	From, To roadindex.Place
	Start    time.Time
	Took     time.Duration
}

// schedule says how some trips are fitted.
type schedule struct {
	// rounds is how often they are routed and fitted, as their routes change with the speeds.
	rounds int
	// levellings is how often the whole map's factor is corrected at the end. Routes seek out
	// the roads that a fit has made too fast, so without it trips would be timed too short.
	levellings int
	// leeway multiplies the spreads of the groupings.
	leeway float64
}

var (
	allDaySchedule = schedule{rounds: 6, levellings: 2, leeway: 1}
	hourSchedule   = schedule{rounds: 1, levellings: 1, leeway: 0.5}
)

// fewestTripsOfAnHour can tell how that hour differs from the day.
const fewestTripsOfAnHour = 20

// FitTrips corrects the profile so that it best explains some trips: all day and, if hourly, in each
// hour that has enough of them. The base times must be the map's own, and the index is left as it is.
func (p *Profile) FitTrips(ctx context.Context, index *roadindex.Index, trips []Trip, hourly bool) error {
	before := slices.Clone(p.allDay)
	if err := p.fitTrips(ctx, index, p.allDay, trips, allDaySchedule); err != nil {
		return err
	}
	var bySlot [slots][]Trip
	for _, t := range trips {
		s := p.roads.slotOf(t.Start)
		bySlot[s] = append(bySlot[s], t)
	}
	for s, own := range bySlot {
		for e := range p.hours[s] {
			p.hours[s][e] *= p.allDay[e] / before[e]
		}
		if !hourly || len(own) < fewestTripsOfAnHour {
			continue
		}
		if p.hours[s] == nil {
			p.hours[s] = slices.Clone(p.allDay)
		}
		if err := p.fitTrips(ctx, index, p.hours[s], own, hourSchedule); err != nil {
			return err
		}
	}
	return nil
}

// fitTrips multiplies some factors by those that the trips add.
func (p *Profile) fitTrips(ctx context.Context, index *roadindex.Index, factors []float32, trips []Trip, plan schedule) error {
	weights := index.Weigh(factors)
	m, start := newTripModel(p.roads.groups(), weights, plan.leeway), slices.Clone(factors)
	for round := range plan.rounds + plan.levellings {
		if round > 0 {
			weights = index.Weigh(factors)
		}
		journeys, err := route(ctx, weights, trips)
		if err != nil {
			return err
		}
		if round == 0 || round >= plan.rounds {
			m.level(journeys)
		}
		if round < plan.rounds {
			// Ever shorter steps keep routes from swinging between two roads.
			m.fit(journeys, 2/float64(round+2))
		}
		for e := range factors {
			factors[e] = start[e] * float32(m.factorOf(roadindex.Edge(e), m.logs))
		}
	}
	return nil
}

// tripModel is the time of each edge, as its time before the fit and the factors of its groups.
type tripModel struct {
	*groups
	base    []float32 // seconds, by edge
	logs    []float64 // of the factors, by group; the first is the whole map's
	spreads []float64
	seconds []float64 // by edge, with the factors
}

func newTripModel(s *groups, w *roadindex.Weights, leeway float64) *tripModel {
	m := &tripModel{groups: s, base: edgeSeconds(w), logs: make([]float64, s.count()), seconds: make([]float64, len(s.of))}
	for level, by := range groupings {
		m.spreads = append(m.spreads, slices.Repeat([]float64{leeway * by.spread}, int(s.first[level+1]-s.first[level]))...)
	}
	m.retime()
	return m
}

// factorOf returns the factor of an edge under some logarithms of the groups' factors.
func (m *tripModel) factorOf(e roadindex.Edge, logs []float64) float64 {
	const limit = 12 // keeps a wild step of a search finite
	sum := 0.0
	for _, group := range &m.of[e] {
		sum += logs[group]
	}
	return math.Exp(min(max(sum, -limit), limit))
}

func (m *tripModel) timeOf(e roadindex.Edge, logs []float64) float64 {
	return float64(m.base[e]) * m.factorOf(e, logs)
}

func (m *tripModel) retime() {
	for e := range roadindex.Edge(len(m.seconds)) {
		m.seconds[e] = m.timeOf(e, m.logs)
	}
}

// level sets the whole map's factor so that as many journeys are timed too long as too short.
func (m *tripModel) level(journeys []journey) {
	const least = 0.1 // of a trip's duration is taken to be driving, however long its turns are
	var needed []float64
	for i := range journeys {
		j := &journeys[i]
		if driving := j.predicted(m.seconds) - j.turns; driving > 0 {
			needed = append(needed, max(j.took-j.turns, least*j.took)/driving)
		}
	}
	if len(needed) > 0 {
		m.logs[0] += math.Log(median(needed))
		m.retime()
	}
}

// Accuracy says how well some travel times predict recorded trips. Both figures are medians,
// as shares of the recorded duration.
type Accuracy struct {
	Error float64 // of the size of the difference
	Bias  float64 // of the difference, which is negative where the prediction is too short
}

// Measure compares one or more trips with their predicted times. It leaves none out.
func Measure(trips []Trip, predict func(Trip) roadindex.Millis) Accuracy {
	sizes, differences := make([]float64, len(trips)), make([]float64, len(trips))
	for i, t := range trips {
		differences[i] = predict(t).Seconds()/t.Took.Seconds() - 1
		sizes[i] = math.Abs(differences[i])
	}
	return Accuracy{Error: median(sizes), Bias: median(differences)}
}
