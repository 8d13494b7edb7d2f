package osrm

import (
	"cmp"
	"math"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
)

// intersection is a junction as a route passes it, or an end of the route.
type intersection struct {
	at      roadindex.Point
	arms    []arm // by bearing
	in, out int   // the arms that the route takes, or -1
}

// arm is a road as it leaves an intersection.
type arm struct {
	bearing float64
	edge    roadindex.Edge // that leads away, or NoEdge
	open    bool           // the route could have taken it
}

// intersectionOf returns where one stretch ends and the next begins.
func intersectionOf(g *roadindex.Graph, before, after *roadindex.Stretch) intersection {
	if !after.Enters { // a U-turn in the middle of a road
		back := after.From.HeadingTo(after.To)
		return intersection{at: after.From, arms: []arm{{back, after.Edge, true}}}
	}
	j, _ := g.Ends(after.Edge)
	entering, leaving := edgesAt(g, j)
	allowed := turnsFrom(g, g.Head(g.EdgeArcs(before.Edge)[0]), nil)
	in := arm{bearing: bearingBack(g, before.Edge), edge: g.Twin(before.Edge)}
	in.open = in.edge == after.Edge
	x := intersection{at: after.From, arms: []arm{in}}
	for _, e := range leaving {
		if e != in.edge {
			x.arms = append(x.arms, arm{bearingAlong(g.Shape(e)), e, e == after.Edge || slices.Contains(allowed, e)})
		}
	}
	for _, e := range entering {
		if e != before.Edge && g.Twin(e) == roadindex.NoEdge {
			x.arms = append(x.arms, arm{bearing: bearingBack(g, e), edge: roadindex.NoEdge})
		}
	}
	slices.SortStableFunc(x.arms, func(a, b arm) int { return cmp.Compare(wholeDegrees(a.bearing), wholeDegrees(b.bearing)) })
	x.in, x.out = slices.Index(x.arms, in), slices.IndexFunc(x.arms, func(a arm) bool { return a.edge == after.Edge })
	return x
}

// turnTo returns by how many degrees to the right the route would turn into an arm.
func (x *intersection) turnTo(a arm) float64 { return turnBetween(x.arms[x.in].bearing+180, a.bearing) }

// others returns the arms that the route does not take.
func (x *intersection) others() (arms []arm) {
	for i, a := range x.arms {
		if i != x.in && i != x.out {
			arms = append(arms, a)
		}
	}
	return arms
}

// edgesAt returns the edges that end and that begin at a junction.
func edgesAt(g *roadindex.Graph, j roadindex.Junction) (entering, leaving []roadindex.Edge) {
	add := func(edges []roadindex.Edge, a roadindex.Arc) []roadindex.Edge {
		if e := g.ArcEdge(a); e != roadindex.NoEdge && !slices.Contains(edges, e) {
			return append(edges, e)
		}
		return edges
	}
	for n, last := g.JunctionNodes(j); n < last; n++ {
		for _, a := range g.In(n) {
			entering = add(entering, a)
		}
		for a, end := g.Out(n); a < end; a++ {
			leaving = add(leaving, a)
		}
	}
	return entering, leaving
}

// turnsFrom appends the edges that may be driven next from a node.
func turnsFrom(g *roadindex.Graph, n roadindex.Node, edges []roadindex.Edge) []roadindex.Edge {
	for a, end := g.Out(n); a < end; a++ {
		if e := g.ArcEdge(a); e != roadindex.NoEdge {
			edges = append(edges, e)
		} else {
			edges = turnsFrom(g, g.Head(a), edges)
		}
	}
	return edges
}

// bearingAlong returns the direction of a line as a driver sees it, past a kink at its very beginning.
func bearingAlong(line []roadindex.Point) float64 {
	const sightMeters = 10
	i := 1
	for i < len(line)-1 && line[0].MetersTo(line[i]) < sightMeters {
		i++
	}
	return line[0].HeadingTo(line[i])
}

// bearingBack returns the direction of an edge, seen from its end.
func bearingBack(g *roadindex.Graph, e roadindex.Edge) float64 {
	line := g.Shape(e)
	slices.Reverse(line)
	return bearingAlong(line)
}

// turnBetween returns how many degrees to the right, from -180 to 180, one bearing is of another.
func turnBetween(from, to float64) float64 { return math.Remainder(to-from, 360) }

func wholeDegrees(bearing float64) int { return int(bearing+0.5) % 360 }

func (q *query) writeIntersection(x *intersection) {
	out := q.out.Raw(`{"location":`).Point(x.at, decimals).Raw(`"bearings":[`)
	for _, a := range x.arms {
		out.Int(wholeDegrees(a.bearing))
	}
	out.Close("]").Raw(`"entry":[`)
	for _, a := range x.arms {
		if a.open {
			out.Raw("true")
		} else {
			out.Raw("false")
		}
	}
	out.Close("]")
	if x.in >= 0 {
		out.Raw(`"in":`).Int(x.in)
	}
	if x.out >= 0 {
		out.Raw(`"out":`).Int(x.out)
	}
	out.Close("}")
}
