package evidence

import (
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/speeds"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/mapmatch"
)

// Outcome is what became of a drive between two fixes.
type Outcome string

// A drive is taken, or left out for one of these reasons.
const (
	Taken Outcome = "taken"
	// AtStop held a stop, or the wait for work.
	AtStop Outcome = "stop"
	// Parked took too long: the vehicle stood, or sent no fixes.
	Parked Outcome = "parked"
	// Jumped is too fast, or has no plausible way by road.
	Jumped Outcome = "jump"
	// Turned went back the way it came, and how far it went before that is not known.
	Turned Outcome = "u_turn"
	// Coarse counts fixes, whose accuracy is too poor for a drive to begin or end at them.
	Coarse Outcome = "coarse"
)

const (
	// longestDrive is longer than a red light, and than the time between sparse fixes.
	longestDrive = 2 * time.Minute
	topSpeed     = 55 // m/s
	// A way by road is at most mostBend times as long as the line between its fixes, plus their noise.
	mostBend = 2
	// Near a stop, a drive that takes standSeconds longer than expected has stood there. Near is within stopMeters.
	standSeconds, stopMeters = 15, 50
	// movingSpeed, in m/s, is what a receiver that stands does not report.
	movingSpeed = 1

	// Between fixes that are more than sparseSeconds apart, the fastest way is likelier than the
	// shortest, if it is at most fastestBend times as long.
	sparseSeconds, fastestBend = 8, 1.3
	junctionMeters             = 0.5
)

// Timer times the drives of vehicles on one map. It is safe for concurrent use.
type Timer struct {
	Roads   *speeds.Roads
	Matcher *mapmatch.Matcher
	// Weights give the turn costs, and the fastest ways.
	Weights *roadindex.Weights
	// Factors returns what has been learned so far, by edge, or nil.
	Factors func(time.Time) []float32
}

// Timings are what a Timer has found.
type Timings struct {
	Passes   []Pass
	Outcomes map[Outcome]int
}

// Count adds to the drives of an outcome.
func (t *Timings) Count(outcome Outcome, drives int) {
	if t.Outcomes == nil {
		t.Outcomes = map[Outcome]int{}
	}
	t.Outcomes[outcome] += drives
}

// Add appends other timings.
func (t *Timings) Add(other Timings) {
	t.Passes = append(t.Passes, other.Passes...)
	for outcome, drives := range other.Outcomes {
		t.Count(outcome, drives)
	}
}

// drive is the way between two fixes.
type drive struct {
	mapmatch.Hop
	start, end *mapmatch.Fix
	legs       []leg
	turns      float64 // seconds, which no factor changes
	meters     float64
	expected   float64 // seconds, without the turns
	outcome    Outcome
}

// leg is the part of a drive that lies on one edge.
type leg struct {
	edge        roadindex.Edge
	share       float64
	base, whole float64 // the base time of the whole edge, and the time expected for it
	pass        int     // the one that it belongs to, while times are divided
}

func (d *drive) seconds() float64 { return d.end.Time.Sub(d.start.Time).Seconds() }

func (d *drive) noise() float64 { return max(noise(d.start), noise(d.end)) }

// Time appends the passes of a vehicle's trail, and forgets the fixes that it is done with. It keeps
// the last drive back, which the next fixes may show to end in a stop, unless none has shown the vehicle to
// move for longer than a drive may take.
func (m *Timer) Time(to *Timings, vehicle int, t *Trail, now time.Time) {
	if len(t.fixes) < 2 {
		return
	}
	last := t.fixes[len(t.fixes)-1]
	ended := now.Sub(t.moved) > longestDrive
	if len(t.fixes) < 3 && !ended {
		return
	}
	drives := m.drives(t)
	done := len(drives)
	if !ended {
		done = max(0, done-1)
	} else if done > 0 {
		drives[done-1].leadsTo(Parked)
	}
	for _, d := range drives[:done] {
		to.Count(d.outcome, 1)
	}
	to.Passes = t.divide(to.Passes, vehicle, drives[:done], ended)
	if done < len(drives) {
		m.keepFrom(t, &drives[done])
	} else {
		t.fixes = []mapmatch.Fix{last} // so that the drive from here is known to be a long one
	}
}

// keepFrom drops the fixes before a drive, and fixes its start on the road, where the drive before it ended.
func (m *Timer) keepFrom(t *Trail, d *drive) {
	kept := t.fixes[d.First:]
	if cap(t.fixes) > 64 { // after a backlog
		t.fixes = nil
	}
	t.fixes = append(t.fixes[:0], kept...)
	first := &t.fixes[0]
	first.Point = d.From.Point()
	first.Heading, first.HasHeading = m.Roads.Graph().Heading(d.From)
	first.HasSpeed = false
	t.halts = slices.DeleteFunc(t.halts, func(h halt) bool { return h.until.Before(first.Time) })
}

// drives lays a trail's fixes on the roads, and judges each drive.
func (m *Timer) drives(t *Trail) []drive {
	hops := m.joinAtJunctions(m.Matcher.Hops(t.fixes), t.fixes)
	drives := make([]drive, len(hops))
	for i, hop := range hops {
		d := &drives[i]
		d.Hop, d.start, d.end = hop, &t.fixes[hop.First], &t.fixes[hop.Last]
		m.measure(d)
		m.preferFastest(d)
		d.outcome = judge(m.Roads.Graph(), d, t)
		if i > 0 && (d.outcome == AtStop || d.outcome == Parked) {
			drives[i-1].leadsTo(d.outcome)
		}
	}
	return drives
}

// leadsTo leaves out a drive that is followed by standing, as that may have begun before its last fix.
func (d *drive) leadsTo(standing Outcome) {
	if d.outcome == Taken && (!d.end.HasSpeed || d.end.Speed < movingSpeed) {
		d.outcome = standing
	}
}

// joinAtJunctions joins hops that meet at a junction of a map with turn costs. A fix there does not
// tell how much of the turn's time has passed.
func (m *Timer) joinAtJunctions(hops []mapmatch.Hop, fixes []mapmatch.Fix) []mapmatch.Hop {
	g := m.Roads.Graph()
	if g.Nodes() == g.Junctions() {
		return hops
	}
	joined := hops[:0]
	for _, next := range hops {
		if len(joined) > 0 {
			h := &joined[len(joined)-1]
			into := g.MetersInto(h.To)
			atJunction := min(into, g.Meters(h.To.Edge())-into) < junctionMeters
			short := fixes[h.Last].Time.Sub(fixes[h.First].Time) < longestDrive/2
			if atJunction && short && next.First == h.Last && h.Edges != nil && next.Edges != nil {
				h.Last, h.To, h.Edges = next.Last, next.To, append(h.Edges, next.Edges[1:]...)
				continue
			}
		}
		joined = append(joined, next)
	}
	return joined
}

// measure finds the legs of a drive, and what they should take.
func (m *Timer) measure(d *drive) {
	g := m.Roads.Graph()
	base, factors := m.Roads.BaseSeconds(d.end.Time), m.Factors(d.end.Time)
	d.legs, d.turns, d.meters, d.expected = make([]leg, 0, len(d.Edges)), 0, 0, 0
	for i, e := range d.Edges {
		from, until := 0.0, g.Meters(e)
		if i == 0 {
			from = g.MetersInto(d.From)
		} else {
			d.turns += turnSeconds(m.Weights, d.Edges[i-1], e)
		}
		if i == len(d.Edges)-1 {
			until = g.MetersInto(d.To)
		}
		if until <= from || base[e] == 0 {
			continue
		}
		l := leg{edge: e, share: (until - from) / g.Meters(e), base: float64(base[e]), whole: float64(base[e])}
		if factors != nil {
			l.whole *= float64(factors[e])
		}
		d.legs, d.meters, d.expected = append(d.legs, l), d.meters+until-from, d.expected+l.share*l.whole
	}
}

// turnSeconds returns the map's cost of going from one edge on to another.
func turnSeconds(w *roadindex.Weights, from, to roadindex.Edge) float64 {
	g := w.Graph()
	if g.Nodes() == g.Junctions() {
		return 0
	}
	for turn, end := g.Out(g.Head(g.EdgeArcs(from)[0])); turn < end; turn++ {
		if onward, _ := g.Out(g.Head(turn)); g.ArcEdge(onward) == to && w.Arc(turn) < roadindex.Unreachable {
			return w.Arc(turn).Seconds()
		}
	}
	return 0
}

// preferFastest takes the fastest way for a drive whose fixes leave its way open.
func (m *Timer) preferFastest(d *drive) {
	if len(d.Edges) < 4 || d.seconds() <= sparseSeconds || d.meters < 1.05*d.start.Point.MetersTo(d.end.Point) {
		return
	}
	route, err := m.Weights.Route(d.From, d.To)
	if err != nil || route.Meters > fastestBend*d.meters {
		return
	}
	if edges := route.Edges(); len(edges) > 0 && edges[0] == d.From.Edge() && edges[len(edges)-1] == d.To.Edge() {
		d.Edges = edges
		m.measure(d)
	}
}

func judge(g *roadindex.Graph, d *drive, t *Trail) Outcome {
	line := d.start.Point.MetersTo(d.end.Point)
	switch {
	case t.halted(d.start.Time, d.end.Time):
		return AtStop
	case d.seconds() > longestDrive.Seconds():
		return Parked
	case d.turnsBack(g):
		return Turned
	case d.expected == 0, d.meters > topSpeed*d.seconds(), d.meters > mostBend*line+spacingDeviations*d.noise():
		return Jumped
	case d.seconds() > d.expected+d.turns+standSeconds && t.nearStop(middle(d.start.Point, d.end.Point), d.meters/2+stopMeters):
		return AtStop
	}
	return Taken
}

func (d *drive) turnsBack(g *roadindex.Graph) bool {
	for i := 1; i < len(d.Edges); i++ {
		if d.Edges[i] == g.Twin(d.Edges[i-1]) {
			return true
		}
	}
	return d.Edges == nil || len(d.Edges) == 1 && g.MetersInto(d.To) < g.MetersInto(d.From)
}

func middle(a, b roadindex.Point) roadindex.Point {
	return roadindex.Point{Lon: (a.Lon + b.Lon) / 2, Lat: (a.Lat + b.Lat) / 2}
}
