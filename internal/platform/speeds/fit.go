package speeds

import (
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// No factor lies beyond these, so learning never closes a road.
	leastFactor, mostFactor = 0.1, 30

	// A residual counts toward its groups as if it lay within outlierDeviations of the others,
	// or within leastClip. So a jam slows its own roads, and not its district.
	outlierDeviations = 4
	leastClip         = 0.05

	// mostDoubt is the largest share by which an edge is slowed for being uncertain.
	mostDoubt = 0.1

	// streetLikeness is the correlation taken between the residuals of one street. A long street
	// so counts for a few edges, and not for dozens, toward its area.
	streetLikeness = 0.2
	// A group of many streets takes no factor from fewStreets of them, and a full one from enoughStreets.
	fewStreets, enoughStreets = 2, 5
)

// observation is a tally during a fit.
type observation struct {
	edge            roadindex.Edge
	ratio, variance float64
	expected        float64 // the factor so far
	company         float64 // what its weight is divided by, for the other observations of its street
}

// residual is by what share the edge takes longer than the fit has it so far.
func (o *observation) residual() float64 { return o.ratio/o.expected - 1 }

// fit multiplies each edge's factor by what some tallies, at most one an edge, add to it. It uses
// the first so many groupings and, if that is all of them, gives the edges factors of their own.
//
// How far the groups of a grouping differ is estimated from the tallies, by the method of moments.
// Where they differ no more than noise would make them, no factor moves.
func (s *groups) fit(factors []float32, tallies []Tally, levels int) {
	if len(tallies) == 0 {
		return
	}
	observations := s.observe(factors, tallies)
	byGroup := make([]float64, s.count())
	for level := range levels {
		s.fitGrouping(level, observations, byGroup[s.first[level]:s.first[level+1]])
	}
	for e := range factors {
		factor := float64(factors[e])
		for _, group := range s.of[e][:levels] {
			factor *= byGroup[group]
		}
		factors[e] = bounded(factor)
	}
	if levels == len(groupings) {
		s.fitEdges(factors, observations)
	}
}

// fitEdges gives the edges factors of their own. Routes seek out the edges that are timed too fast, and
// would so be timed too short. To offset that, each edge is slowed by the variance that its estimate still has.
func (s *groups) fitEdges(factors []float32, observations []observation) {
	spread := s.scatterOf(observations).variance
	doubt := min(spread, mostDoubt)
	for e, factor := range factors {
		factors[e] = bounded(float64(factor) * (1 + doubt))
	}
	for i := range observations {
		o := &observations[i]
		left := doubt * o.variance / (spread + o.variance)
		factors[o.edge] = bounded(o.expected * (1 + shrunk(o.residual(), o.variance, spread) + left))
	}
}

func bounded(factor float64) float32 { return float32(min(max(factor, leastFactor), mostFactor)) }

// observe returns the observations of some tallies, with those of a street together.
func (s *groups) observe(factors []float32, tallies []Tally) []observation {
	position, onStreet := make([]int32, len(factors)), make([]int32, len(factors))
	for i, t := range tallies {
		position[t.Edge] = int32(i + 1)
		onStreet[s.street[t.Edge]]++
	}
	observations := make([]observation, 0, len(tallies))
	for _, e := range s.byStreet {
		if position[e] > 0 {
			t := tallies[position[e]-1]
			observations = append(observations, observation{
				edge: e, ratio: float64(t.Ratio), variance: 1 / float64(t.Weight), expected: float64(factors[e]),
				company: 1 + streetLikeness*float64(onStreet[s.street[e]]-1),
			})
		}
	}
	return observations
}

// scatter describes the residuals of some observations, without heeding the outliers.
type scatter struct {
	center, clip float64
	variance     float64 // beyond that of their own noise
}

func (c scatter) clipped(o *observation) float64 {
	limit := c.clip
	if off := o.residual() - c.center; off*off > limit*limit {
		limit = max(limit, outlierDeviations*math.Sqrt(o.variance))
	}
	return min(max(o.residual(), c.center-limit), c.center+limit)
}

func (s *groups) scatterOf(observations []observation) (c scatter) {
	const samples, deviationsPerMedian = 256, 1.48
	// Each is drawn by its weight among its street, so that the median is not that of one long avenue.
	total := 0.0
	for i := range observations {
		total += 1 / observations[i].company
	}
	sample := make([]float64, 0, samples+1)
	for i, due := 0, 0.5; i < len(observations); i++ {
		due -= samples / total / observations[i].company
		for ; due < 0; due++ {
			sample = append(sample, observations[i].residual())
		}
	}
	c.center = median(sample)
	for i, residual := range sample {
		sample[i] = math.Abs(residual - c.center)
	}
	deviation := deviationsPerMedian * median(sample)
	c.clip = max(leastClip, (outlierDeviations+1)*deviation)

	var moments spreadEstimate
	for i := range observations {
		o := &observations[i]
		moments.add(c.clipped(o)-c.center, o.variance, 1/(o.variance+deviation*deviation))
	}
	c.variance = moments.variance()
	return c
}

// groupSum is the evidence for one group.
type groupSum struct {
	weightedSum              // of the clipped residuals
	below, above weightedSum // of the outliers, as they are
	streets      int32
	lastStreet   int32
}

type weightedSum struct{ weight, sum float64 }

func (s *weightedSum) add(x, weight float64) { s.weight, s.sum = s.weight+weight, s.sum+weight*x }

func (g *groupSum) add(residual, clipped, weight float64, street int32) {
	g.weightedSum.add(clipped, weight)
	if residual < clipped {
		g.below.add(residual, weight)
	} else if residual > clipped {
		g.above.add(residual, weight)
	}
	if g.streets == 0 || street != g.lastStreet {
		g.streets, g.lastStreet = g.streets+1, street
	}
}

// mean returns the group's residual. Where the outliers are most of an area, it is the area that is slow or fast.
func (g *groupSum) mean(by grouping) float64 {
	const most = 0.75
	for _, outliers := range [...]weightedSum{g.below, g.above} {
		if !by.street && outliers.weight > most*g.weight {
			return outliers.sum / outliers.weight
		}
	}
	return g.sum / g.weight
}

// fitGrouping finds the factors of one grouping, and multiplies the observations' by them.
func (s *groups) fitGrouping(level int, observations []observation, factors []float64) {
	by, c := groupings[level], s.scatterOf(observations)
	sums := make([]groupSum, len(factors))
	for i := range observations {
		o := &observations[i]
		g, weight := &sums[s.of[o.edge][level]-s.first[level]], 1/(o.variance+c.variance)
		if by.holdsWholeStreets() {
			weight /= o.company
		}
		g.add(o.residual(), c.clipped(o), weight, s.street[o.edge])
	}
	var moments spreadEstimate
	for _, g := range sums {
		if g.weight > 0 {
			moments.add(g.mean(by), 1/g.weight, 1/(1/g.weight+by.spread*by.spread))
		}
	}
	spread := moments.variance()
	for i, g := range sums {
		factors[i] = 1
		breadth := min(1, float64(g.streets-fewStreets)/(enoughStreets-fewStreets))
		if by.street {
			breadth = 1
		}
		if g.weight > 0 && breadth > 0 {
			factors[i] = max(leastFactor, 1+breadth*shrunk(g.mean(by), 1/g.weight, spread))
		}
	}
	for i := range observations {
		o := &observations[i]
		o.expected *= factors[s.of[o.edge][level]-s.first[level]]
	}
}

// spreadEstimate finds how far some true values lie from zero, from estimates of known variances.
type spreadEstimate struct {
	weights, excess float64
	chance          float64 // the variance that excess would have if all the true values were zero
}

func (m *spreadEstimate) add(estimate, variance, weight float64) {
	weight *= weight
	m.weights += weight
	m.excess += weight * (estimate*estimate - variance)
	m.chance += 2 * weight * weight * variance * variance
}

// variance leaves out as much as chance could explain.
func (m *spreadEstimate) variance() float64 {
	const deviations = 2
	return max(0, m.excess-deviations*math.Sqrt(m.chance)) / m.weights
}

// shrunk draws an estimate of some variance toward zero, given the variance of the true values.
// One that lies far beyond both is no chance, and keeps most of its size.
func shrunk(estimate, variance, spread float64) float64 {
	spread = max(spread, estimate*estimate-outlierDeviations*outlierDeviations*(spread+variance))
	return estimate * spread / (spread + variance)
}

// median reorders the values, of which there must be some.
func median(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}
