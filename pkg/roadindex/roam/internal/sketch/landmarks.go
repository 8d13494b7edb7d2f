package sketch

import (
	"context"
	"slices"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/minplus"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
)

const (
	landmarkCount = 16
	pageNodes     = 256
	unreachable   = uint32(roadindex.Unreachable)

	// Repairs keep the bounds true but let them slacken, so landmarks are placed anew
	// once one arc in this many has changed.
	arcsPerChange = 32
)

// potentials are what one node knows of each landmark: the time from it, and
// Unreachable less the time to it. No potential rises along an arc by more than the
// arc's time, so each rise from one node to another bounds the time between them.
type potentials [2 * landmarkCount]uint32

// Landmarks bound travel times from below (Equation 2, for directed graphs).
type Landmarks struct {
	pages   []*[pageNodes]potentials // copied on write
	changes int                      // of arcs, since the landmarks were placed
}

func (l *Landmarks) of(n roadindex.Node) *potentials { return &l.pages[n/pageNodes][n%pageNodes] }

// placeLandmarks puts each landmark as far as it can be from those before it.
func placeLandmarks(ctx context.Context, roads Roads) *Landmarks {
	g := roads.Graph()
	l := &Landmarks{}
	for range g.Nodes()/pageNodes + 1 {
		l.pages = append(l.pages, new([pageNodes]potentials))
	}
	if g.Nodes() == 0 {
		return l
	}
	var from, to search.Frontier
	nearest := slices.Repeat([]roadindex.Millis{roadindex.Unreachable}, g.Nodes()) // there and back
	landmark := onMainNetwork(roads)
	for i := 0; i < landmarkCount && ctx.Err() == nil; i++ {
		roads.searchAll(&from, landmark, Forward)
		roads.searchAll(&to, landmark, Backward)
		farthest := roadindex.Millis(0)
		for n := range roadindex.Node(g.Nodes()) {
			p := l.of(n)
			p[2*i], p[2*i+1] = uint32(from.Time(n)), unreachable-uint32(to.Time(n))
			nearest[n] = min(nearest[n], from.Time(n).Plus(to.Time(n)))
			if nearest[n] > farthest && nearest[n] < roadindex.Unreachable {
				landmark, farthest = n, nearest[n]
			}
		}
	}
	return l
}

func onMainNetwork(roads Roads) roadindex.Node {
	g := roads.Graph()
	for a := range roadindex.Arc(g.Arcs()) {
		if e := g.ArcEdge(a); e != roadindex.NoEdge && g.Main(e) && roads.Arc(a) < roadindex.Unreachable {
			return g.Tail(a)
		}
	}
	return 0
}

func (r Roads) searchAll(f *search.Frontier, from roadindex.Node, dir Direction) {
	var room []roadindex.Link
	f.Reset(r.Graph().Nodes())
	f.Reach(from, 0)
	for n, time, ok := f.Next(); ok; n, time, ok = f.Next() {
		for _, l := range r.Neighbours(&room, n, dir) {
			f.Reach(l.Node, time+l.Time)
		}
	}
}

// repair returns bounds that hold after some arcs have changed. A slower arc breaks
// none. Past a faster one, potentials are lowered as far on as they rise too steeply.
func (l *Landmarks) repair(ctx context.Context, roads Roads, changed []roadindex.Arc) *Landmarks {
	g := roads.Graph()
	next := &Landmarks{pages: slices.Clone(l.pages), changes: l.changes + len(changed)}
	if next.changes > g.Arcs()/arcsPerChange {
		return placeLandmarks(ctx, roads)
	}
	var open search.Heap[roadindex.Node]
	var room []roadindex.Link
	for i := 0; i < len(potentials{}) && ctx.Err() == nil; i++ {
		lower := func(n roadindex.Node, to roadindex.Millis) {
			if uint32(to) >= next.of(n)[i] {
				return
			}
			if page := n / pageNodes; next.pages[page] == l.pages[page] {
				next.pages[page] = new(*l.pages[page])
			}
			next.of(n)[i] = uint32(to)
			open.Push(n, to)
		}
		for _, a := range changed {
			lower(g.Head(a), roadindex.Millis(next.of(g.Tail(a))[i])+roads.Arc(a))
		}
		for open.Len() > 0 {
			if n, potential := open.Pop(); uint32(potential) == next.of(n)[i] {
				for _, link := range roads.Neighbours(&room, n, Forward) {
					lower(link.Node, potential+link.Time)
				}
			}
		}
	}
	return next
}

// Goal is a place to which times are bounded.
type Goal struct {
	landmarks *Landmarks
	headroom  potentials // Unreachable less the place's own potentials
}

// Goal returns the goal with the given entries.
func (l *Landmarks) Goal(entries []roadindex.Link) Goal {
	goal := Goal{landmarks: l}
	for _, entry := range entries {
		for i, p := range l.of(entry.Node) {
			goal.headroom[i] = max(goal.headroom[i], unreachable-min(p+uint32(entry.Time), unreachable))
		}
	}
	return goal
}

// From returns a time that no way from a node to the goal is below. It is monotone (Lemma 6).
func (g *Goal) From(n roadindex.Node) roadindex.Millis {
	return roadindex.Millis(unreachable - min(minplus.Dot(g.landmarks.of(n)[:], g.headroom[:]), unreachable))
}
