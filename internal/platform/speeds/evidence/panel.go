package evidence

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// comparable is how far apart in time two passes of an edge may be, and be expected to agree.
	comparable = 30 * time.Minute
	// backlogGrain is the longest time that one table spans.
	backlogGrain = 5 * time.Minute
	// lightSeconds is the time of an edge whose junction adds as much variance as its length does.
	lightSeconds = 10
	// leastVariance is that of a pass, however well drives agree.
	leastVariance = 0.03 * 0.03
	// About so many of the last passes tell the model's error, and so many pairs of them their scatter.
	errorPasses, scatterPairs = 500, 1000

	// A pass that misses by more than surpriseDeviations, and by leastSurprise, counts as if it had missed by
	// that much, and with surpriseVariance added.
	surpriseDeviations, leastSurprise, surpriseVariance = 4, 0.2, 0.1

	// A vehicle is doubted if the mean logarithm of its misses differs from the fleet's by more than
	// mostLean, and than chance explains. Its last leanPasses or so count.
	mostLean, leanPasses = 0.3, 10
)

// Panel weighs the passes of a fleet. It learns from them how well drives of one edge agree, so that
// one pass can settle an edge's time where they all do, and many are needed where lights scatter
// them. It is not safe for concurrent use.
type Panel struct {
	roads    *speeds.Roads
	edges    map[roadindex.Edge]*edgeState
	vehicles map[int]*runningMean // of the logarithms of their misses
	trend    trendWatch

	// scatter is the variance between passes of one edge, for each unit of Pass.exposure.
	scatter runningMean
	// modelError is the variance of the model's own misses: on edges not driven of late, and on the others.
	modelError [2]runningMean
}

// edgeState is what the next pass of an edge is compared with.
type edgeState struct {
	last   Pass
	streak int       // how many passes in a row that vehicle has made
	shared time.Time // when another vehicle last drove it
	watch
}

// runningMean is a mean that forgets.
type runningMean struct{ mean, count float64 }

func (r *runningMean) add(x, memory float64) {
	r.count = min(r.count+1, memory)
	r.mean += (x - r.mean) / r.count
}

// addExcess is add for the part of a variance that is left over, whose mean cannot be negative.
func (r *runningMean) addExcess(x, memory float64) {
	r.add(x, memory)
	r.mean = max(0, r.mean)
}

// NewPanel returns a panel that takes drives to scatter widely, until it has seen a few.
func NewPanel(roads *speeds.Roads) *Panel {
	return &Panel{
		roads: roads, edges: map[roadindex.Edge]*edgeState{}, vehicles: map[int]*runningMean{},
		scatter: runningMean{0.02, 3}, modelError: [2]runningMean{{0.1, 3}, {0.1, 3}},
	}
}

// exposure is how much chance a pass is open to, where that of a long edge is 1.
func (p *Pass) exposure() float64 { return 1/p.Share + lightSeconds/max(p.Seconds, 2) }

// miss is by what share the pass took longer than expected.
func (p *Pass) miss() float64 { return p.Ratio/p.Expected - 1 }

// differenceFrom is by what share of their mean the pass took longer than another.
func (p *Pass) differenceFrom(other *Pass) float64 {
	return (p.Ratio - other.Ratio) / max((p.Ratio+other.Ratio)/2, p.Expected/2)
}

func (p *Pass) comparableTo(other *Pass) bool { return p.At.Sub(other.At).Abs() < comparable }

func (n *Panel) variance(p *Pass) float64 {
	return leastVariance + p.Blur + n.scatter.mean*p.exposure()
}

// errorOn returns the model's error on edges like that of a pass.
func (n *Panel) errorOn(p *Pass) *runningMean {
	if e := n.edges[p.Edge]; e != nil && p.comparableTo(&e.last) {
		return &n.modelError[1]
	}
	return &n.modelError[0]
}

// deviation returns how large a miss is to be expected of a pass.
func (n *Panel) deviation(p *Pass) float64 {
	return max(leastSurprise/surpriseDeviations, math.Sqrt(n.variance(p)+n.errorOn(p).mean))
}

// Sum returns the tables of some passes, the oldest first, and how many passes it left out: those
// of vehicles far slower or faster than the fleet, which no other bears out. It reorders them.
func (n *Panel) Sum(passes []Pass) (tables []speeds.Table, doubted int) {
	slices.SortStableFunc(passes, func(a, b Pass) int { return a.At.Compare(b.At) })
	trend := n.findTrend(passes)
	suspects := n.findSuspects(passes)
	var sheet map[roadindex.Edge]speeds.Tally
	for i := range passes {
		p := &passes[i]
		if i == 0 || !n.shareTable(passes[i-1].At, p.At, passes[len(passes)-1].At) {
			tables, sheet = appendTable(tables, sheet, passes[max(0, i-1)].At), map[roadindex.Edge]speeds.Tally{}
		}
		if !n.weigh(sheet, p, suspects[p.Vehicle]) {
			doubted++
		}
	}
	if len(passes) > 0 {
		tables = appendTable(tables, sheet, passes[len(passes)-1].At)
	}
	if len(tables) > 0 {
		tables[0].Trend = float32(trend)
	}
	return tables, doubted
}

// shareTable reports whether passes of two times are summed together. Those of a backlog keep their own time.
func (n *Panel) shareTable(a, b, newest time.Time) bool {
	return newest.Sub(a)/backlogGrain == newest.Sub(b)/backlogGrain && (a.Unix()/60 == b.Unix()/60 || n.roads.HourOf(a).Equal(n.roads.HourOf(b)))
}

func appendTable(tables []speeds.Table, sheet map[roadindex.Edge]speeds.Tally, at time.Time) []speeds.Table {
	if len(sheet) == 0 {
		return tables
	}
	tallies := slices.SortedFunc(maps.Values(sheet), func(a, b speeds.Tally) int { return cmp.Compare(a.Edge, b.Edge) })
	return append(tables, speeds.Table{Time: at, Tallies: tallies})
}

// findSuspects returns the vehicles that are far slower or faster than the others that drive now.
func (n *Panel) findSuspects(passes []Pass) map[int]bool {
	const farthest = 2 // of a logarithm
	leans := map[int]*runningMean{}
	for i := range passes {
		p := &passes[i]
		if n.vehicles[p.Vehicle] == nil {
			n.vehicles[p.Vehicle] = &runningMean{}
		}
		leans[p.Vehicle] = n.vehicles[p.Vehicle]
		leans[p.Vehicle].add(min(math.Log(max(1+p.miss(), math.Exp(-farthest))), farthest), leanPasses)
	}
	if len(leans) < 3 {
		return nil // there is no majority
	}
	var values []float64
	for _, lean := range leans {
		values = append(values, lean.mean)
	}
	slices.Sort(values)
	center := values[len(values)/2]
	for i := range values {
		values[i] = math.Abs(values[i] - center)
	}
	slices.Sort(values)
	const mediansPerOutlier = 5
	suspects := map[int]bool{}
	for vehicle, lean := range leans {
		suspects[vehicle] = math.Abs(lean.mean-center) > mostLean+mediansPerOutlier*values[len(values)/2]
	}
	return suspects
}

// weigh adds a pass to the tallies, and reports whether it counts.
func (n *Panel) weigh(sheet map[roadindex.Edge]speeds.Tally, p *Pass, suspect bool) bool {
	before := sheet[p.Edge]
	if before.Changed {
		p.Expected = max(float64(before.Ratio), p.Expected/10)
	}
	deviation := n.deviation(p)
	limit := surpriseDeviations * deviation
	miss := min(max(p.miss(), -limit), limit)
	if !suspect {
		n.errorOn(p).addExcess(miss*miss-n.variance(p), errorPasses)
	}
	e := n.edges[p.Edge]
	if e == nil || !p.comparableTo(&e.last) {
		e = &edgeState{}
		n.edges[p.Edge] = e
	}
	tally := speeds.Tally{Edge: p.Edge, Ratio: float32(p.Ratio), Weight: float32(1 / n.variance(p))}
	agreed := n.compare(e, p, suspect)
	if changed, ok := e.add(witness{p.Vehicle, tally}, miss/deviation); ok {
		sheet[p.Edge] = changed
		return true
	}
	if suspect && !agreed {
		return false
	}
	if miss != p.miss() && !agreed {
		tally.Ratio, tally.Weight = float32(p.Expected*(1+miss)), float32(1/(n.variance(p)+surpriseVariance))
	}
	if p.At.Sub(e.shared) < comparable { // however often one vehicle comes by, it has less than two votes
		tally.Weight /= float32(e.streak * e.streak)
	}
	if before.Weight > 0 {
		tally = before.Plus(tally)
	}
	sheet[p.Edge] = tally
	return true
}

// compare notes a pass as an edge's last. It reports whether the one before, by another vehicle, agrees with it.
func (n *Panel) compare(e *edgeState, p *Pass, suspect bool) (agreed bool) {
	last := e.last
	e.last = *p
	if e.streak == 0 || last.Vehicle == p.Vehicle {
		e.streak++
		return false
	}
	e.streak, e.shared = 1, last.At
	difference := p.differenceFrom(&last)
	square, expected := difference*difference, n.variance(p)+n.variance(&last)
	if !suspect {
		usable := min(square, surpriseDeviations*surpriseDeviations*expected)
		n.scatter.addExcess((usable-p.Blur-last.Blur)/(p.exposure()+last.exposure()), scatterPairs)
	}
	return square < min(4*expected, mostLean*mostLean)
}
