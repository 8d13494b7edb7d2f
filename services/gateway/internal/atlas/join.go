package atlas

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/hailway/hailway/pkg/roadindex"
)

const (
	// maxBend is the sharpest turn, in degrees, through which a road goes on.
	maxBend = 40
	// maxEdges bounds a road on each side of its first edge, so that its box stays small.
	maxEdges = 40
	// tolerance is how far, in degrees, a line may stray from its road: about 30 cm.
	tolerance = 3e-6
)

// joiner strings edges into roads. It uses each once, and its twin with it.
type joiner struct {
	w    *roadindex.Weights
	g    *roadindex.Graph
	used []bool
}

func join(w *roadindex.Weights) (roads []*Road) {
	j := joiner{w: w, g: w.Graph(), used: make([]bool, w.Graph().Edges())}
	for e := range roadindex.Edge(j.g.Edges()) {
		if j.used[e] {
			continue
		}
		j.use(e)
		before := j.extend(e, false)
		slices.Reverse(before)
		roads = append(roads, j.road(slices.Concat(before, []roadindex.Edge{e}, j.extend(e, true))))
	}
	return roads
}

func (j *joiner) use(e roadindex.Edge) {
	j.used[e] = true
	if !j.oneWay(e) {
		j.used[j.g.Twin(e)] = true
	}
}

func (j *joiner) oneWay(e roadindex.Edge) bool { return j.g.Twin(e) == roadindex.NoEdge }

// extend returns the edges that follow one, or that lead to it, the nearest first.
func (j *joiner) extend(e roadindex.Edge, forward bool) (run []roadindex.Edge) {
	for len(run) < maxEdges {
		e = j.straightest(e, forward)
		if e == roadindex.NoEdge {
			break
		}
		j.use(e)
		run = append(run, e)
	}
	return run
}

func (j *joiner) straightest(e roadindex.Edge, forward bool) roadindex.Edge {
	from, to := j.g.Ends(e)
	next, bend := leaving(j.g, to), func(other roadindex.Edge) float64 { return j.bend(e, other) }
	if !forward {
		next, bend = entering(j.g, from), func(other roadindex.Edge) float64 { return j.bend(other, e) }
	}
	best, least := roadindex.NoEdge, float64(maxBend)
	for _, other := range next {
		if j.used[other] || j.g.Name(other) != j.g.Name(e) || j.oneWay(other) != j.oneWay(e) || j.g.Stoppable(other) != j.g.Stoppable(e) {
			continue
		}
		if degrees := bend(other); degrees < least {
			best, least = other, degrees
		}
	}
	return best
}

func (j *joiner) bend(from, to roadindex.Edge) float64 {
	a, b := j.g.Shape(from), j.g.Shape(to)
	return math.Abs(math.Remainder(a[len(a)-2].HeadingTo(a[len(a)-1])-b[0].HeadingTo(b[1]), 360))
}

func (j *joiner) road(edges []roadindex.Edge) *Road {
	r := &Road{Name: j.g.Name(edges[0]), OneWay: j.oneWay(edges[0]), edges: edges, stoppable: j.g.Stoppable(edges[0])}
	var speeds []float64
	for _, e := range edges {
		r.meters += j.g.Meters(e)
		if arcs := j.g.EdgeArcs(e); len(arcs) > 0 {
			speeds = append(speeds, j.g.Meters(e)/max(j.w.Arc(arcs[0]), 1).Seconds())
		}
	}
	slices.Sort(speeds)
	if len(speeds) > 0 {
		r.speed = speeds[len(speeds)*3/4] // lights and jams slow some of its blocks
	}
	line := shape(j.g, edges)
	r.box = line.Bound()
	r.Line = encode(line)
	return r
}

// shape returns the line of edges that follow each other.
func shape(g *roadindex.Graph, edges []roadindex.Edge) (line orb.LineString) {
	for _, e := range edges {
		for _, p := range g.Shape(e)[min(len(line), 1):] {
			line = append(line, orb.Point{p.Lon, p.Lat})
		}
	}
	return line
}

// encode returns a line as a Road has it. It spoils the line.
func encode(line orb.LineString) (steps []int32) {
	var last [2]int32
	for _, p := range simplify.DouglasPeucker(tolerance).LineString(line) {
		at := [2]int32{int32(math.Round(p[0] * Micro)), int32(math.Round(p[1] * Micro))}
		steps = append(steps, at[0]-last[0], at[1]-last[1])
		last = at
	}
	return steps
}

func leaving(g *roadindex.Graph, j roadindex.Junction) (edges []roadindex.Edge) {
	for n, last := g.JunctionNodes(j); n < last; n++ {
		for a, end := g.Out(n); a < end; a++ {
			if e := g.ArcEdge(a); e != roadindex.NoEdge {
				edges = append(edges, e)
			}
		}
	}
	return edges
}

func entering(g *roadindex.Graph, j roadindex.Junction) (edges []roadindex.Edge) {
	for n, last := g.JunctionNodes(j); n < last; n++ {
		for _, a := range g.In(n) {
			if e := g.ArcEdge(a); e != roadindex.NoEdge {
				edges = append(edges, e)
			}
		}
	}
	return edges
}
