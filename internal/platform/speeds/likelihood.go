package speeds

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// tails is the degrees of freedom of the Student's t that errors are taken to follow.
	// So few give a trip little say if it went another way, or stood still.
	tails = 4
	// outlier is the factor by which a trip must miss its prediction to have no say at all.
	outlier = 5
	// leastNoise keeps a few trips that happen to agree from being trusted without limit.
	leastNoise = 0.1
	iterations = 30
)

// fit moves the factors, by a share of the way, to the likeliest ones for the journeys.
func (m *tripModel) fit(journeys []journey, step float64) {
	p := newProblem(m, journeys)
	if len(p.journeys) == 0 {
		return
	}
	start := make([]float64, len(p.free))
	for i, group := range p.free {
		start[i] = m.logs[group] / p.units[i]
	}
	// A search that stalls still returns the best point that it found.
	result, _ := optimize.Minimize(optimize.Problem{Func: p.cost, Grad: p.gradient}, start,
		&optimize.Settings{MajorIterations: iterations}, &optimize.LBFGS{})
	if result == nil {
		return
	}
	for i, group := range p.free {
		m.logs[group] += step * (result.X[i]*p.units[i] - m.logs[group])
	}
	m.retime()
}

// problem is the search for the factors of the groups that some journeys drive through. Its
// cost is the negative logarithm of their posterior probability.
type problem struct {
	*tripModel
	journeys []journey
	noise    float64          // the usual error of a journey, as a logarithm
	edges    []roadindex.Edge // those driven
	free     []int32          // the groups of those edges; there is a variable for each
	units    []float64        // of the variables, in which each has about the same effect

	trialLogs, groupSlopes   []float64
	trialSeconds, edgeSlopes []float64
	at                       []float64 // the variables that the slopes belong to
}

func newProblem(m *tripModel, journeys []journey) *problem {
	p := &problem{
		tripModel: m, trialLogs: slices.Clone(m.logs), groupSlopes: make([]float64, len(m.logs)),
		trialSeconds: make([]float64, len(m.base)), edgeSlopes: make([]float64, len(m.base)),
	}
	var misses []float64
	for _, j := range journeys {
		if miss := math.Abs(math.Log(j.predicted(m.seconds) / j.took)); miss < math.Log(outlier) {
			p.journeys, misses = append(p.journeys, j), append(misses, miss)
		}
	}
	if len(misses) > 0 {
		const medianOfT = 0.741 // of its size
		p.noise = max(leastNoise, median(misses)/medianOfT)
		p.chooseVariables()
	}
	return p
}

// chooseVariables scales each variable by the curvature of the cost along it. The search
// would otherwise crawl, as one factor bears on all the journeys and another on a single one.
func (p *problem) chooseVariables() {
	driven := make([]bool, len(p.base))
	curvature, within := make([]float64, len(p.logs)), make([]float64, len(p.logs))
	for _, j := range p.journeys {
		predicted := j.predicted(p.seconds)
		for _, l := range j.legs {
			driven[l.edge] = true
			part := float64(l.share) * p.seconds[l.edge] / predicted / p.noise
			for _, group := range &p.of[l.edge] {
				curvature[group] += part * (part + 2*within[group]) // sums to the square of the group's part
				within[group] += part
			}
		}
		for _, l := range j.legs {
			for _, group := range &p.of[l.edge] {
				within[group] = 0
			}
		}
	}
	for e, is := range driven {
		if is {
			p.edges = append(p.edges, roadindex.Edge(e))
		}
	}
	for group, c := range curvature {
		if c > 0 {
			spread := p.spreads[group]
			p.free, p.units = append(p.free, int32(group)), append(p.units, 1/math.Sqrt(c+1/(spread*spread)))
		}
	}
}

// cost also finds the slopes, which share most of its work.
func (p *problem) cost(x []float64) (cost float64) {
	p.at = append(p.at[:0], x...)
	for i, group := range p.free {
		log, spread := x[i]*p.units[i], p.spreads[group]
		p.trialLogs[group], p.groupSlopes[group] = log, log/(spread*spread)
		cost += log * log / (2 * spread * spread)
	}
	for _, e := range p.edges {
		p.trialSeconds[e], p.edgeSlopes[e] = p.timeOf(e, p.trialLogs), 0
	}
	width := tails * p.noise * p.noise
	for i := range p.journeys {
		j := &p.journeys[i]
		predicted := j.predicted(p.trialSeconds)
		miss := math.Log(predicted / j.took)
		cost += (tails + 1) / 2.0 * math.Log1p(miss*miss/width)
		slope := (tails + 1) * miss / (width + miss*miss) / predicted
		for _, l := range j.legs {
			p.edgeSlopes[l.edge] += slope * float64(l.share)
		}
	}
	for _, e := range p.edges {
		for _, group := range &p.of[e] {
			p.groupSlopes[group] += p.edgeSlopes[e] * p.trialSeconds[e]
		}
	}
	return cost
}

func (p *problem) gradient(slopes, x []float64) {
	if !slices.Equal(x, p.at) {
		p.cost(x)
	}
	for i, group := range p.free {
		slopes[i] = p.groupSlopes[group] * p.units[i]
	}
}
