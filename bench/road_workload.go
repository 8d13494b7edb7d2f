package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// placeMaker draws the objects and the questions of the experiments on directories.
type placeMaker struct {
	g   *roadindex.Graph
	rng *rand.Rand
}

func newPlaceMaker(g *roadindex.Graph) placeMaker { return placeMaker{g, rand.New(rand.NewPCG(5, 5))} }

func (m placeMaker) edge() roadindex.Edge { return roadindex.Edge(m.rng.IntN(m.g.Edges())) }

// place returns a point somewhere along a random edge.
func (m placeMaker) place() roadindex.Place { return m.g.EdgePlace(m.edge(), m.rng.Float64(), false) }

var objectAttributes = []string{"kind", "ports"}

// object has one of 50 kinds, and up to 20 ports.
func (m placeMaker) object(p roadindex.Place) nearby.Object {
	values := []string{"kind " + strconv.Itoa(m.rng.IntN(50)), strconv.Itoa(1 + m.rng.IntN(20))}
	return nearby.Object{Place: p, Attributes: nearby.NewAttributes(objectAttributes, values)}
}

// set returns objects that are uniform, or else in clusters. As in the ROAD paper,
// those of a cluster lie within ten nodes of its centre.
func (m placeMaker) set(count, clusters int) *nearby.Set {
	areas := make([][]roadindex.Edge, clusters)
	for i := range areas {
		areas[i] = m.edgesAround(m.g.Tail(m.g.EdgeArcs(m.edge())[0]), 10)
	}
	objects := make([]nearby.Object, count)
	for i := range objects {
		p := m.place()
		if clusters > 0 {
			area := areas[i%clusters]
			p = m.g.EdgePlace(area[m.rng.IntN(len(area))], m.rng.Float64(), false)
		}
		objects[i] = m.object(p)
	}
	return nearby.NewSet(m.g, objects)
}

func (m placeMaker) edgesAround(centre roadindex.Node, hops int) (edges []roadindex.Edge) {
	depth, queue := map[roadindex.Node]int{centre: 0}, []roadindex.Node{centre}
	for ; len(queue) > 0 && depth[queue[0]] < hops; queue = queue[1:] {
		for a, end := m.g.Out(queue[0]); a < end; a++ {
			edges = append(edges, m.g.ArcEdge(a))
			if _, seen := depth[m.g.Head(a)]; !seen {
				depth[m.g.Head(a)], queue = depth[queue[0]]+1, append(queue, m.g.Head(a))
			}
		}
	}
	return edges
}

// diameter returns the longest of some random journeys.
func (m placeMaker) diameter(w *roadindex.Weights) (longest roadindex.Millis) {
	for range 100_000 {
		if time := w.Time(m.place(), m.place()); time < roadindex.Unreachable {
			longest = max(longest, time)
		}
	}
	return longest
}

// closures calls follow with weights in which one random edge is closed, and then
// with it open again, n times.
func (m placeMaker) closures(index *roadindex.Index, n int, follow func(*roadindex.Weights) error) (mean time.Duration, err error) {
	for range n {
		ids, closed := m.g.NodeIDs(m.edge()), m.g.NewReport()
		if err := closed.SetTime(ids[0], ids[1], roadindex.Unreachable); err != nil {
			return 0, err
		}
		for _, report := range []*roadindex.Report{closed, m.g.NewReport()} {
			w, start := index.SetTraffic(report), time.Now()
			if err := follow(w); err != nil {
				return 0, err
			}
			mean += time.Since(start) / time.Duration(2*n)
		}
	}
	return mean, nil
}

// placeQuestion is a kind of query, for some number of people.
type placeQuestion struct {
	people int
	ask    func(f nearby.Finder, people []roadindex.Place) []nearby.ID
}

func kNearest(k int) nearby.Query { return nearby.Query{K: k, Within: roadindex.Unreachable} }

func askNearest(q nearby.Query) placeQuestion {
	return placeQuestion{1, func(f nearby.Finder, from []roadindex.Place) (ids []nearby.ID) {
		for _, hit := range f.Nearest(from[0], q) {
			ids = append(ids, hit.ID)
		}
		return ids
	}}
}

func askMembers(q nearby.Query) placeQuestion {
	return placeQuestion{1, func(f nearby.Finder, from []roadindex.Place) []nearby.ID { return f.Members(from[0], q) }}
}

func askMeeting(people int, objective nearby.Objective, q nearby.Query) placeQuestion {
	return placeQuestion{people, func(f nearby.Finder, from []roadindex.Place) (ids []nearby.ID) {
		for _, meeting := range f.Meet(from, objective, q) {
			ids = append(ids, meeting.ID)
		}
		return ids
	}}
}

// compareFinders returns each finder's mean time for a question, in the median of five rounds.
// Each round puts the same n new queries to all, and their answers must agree.
func (m placeMaker) compareFinders(question placeQuestion, n int, finders ...nearby.Finder) ([]time.Duration, error) {
	const rounds = 5
	means := make([][]time.Duration, len(finders))
	for range rounds {
		places := make([]roadindex.Place, n*question.people)
		for i := range places {
			places[i] = m.place()
		}
		var agreed [][]nearby.ID
		for f, finder := range finders {
			answers := make([][]nearby.ID, n)
			means[f] = append(means[f], each(n, func(i int) {
				answers[i] = question.ask(finder, places[i*question.people:][:question.people])
			}))
			if f > 0 && !slices.EqualFunc(agreed, answers, slices.Equal) {
				return nil, fmt.Errorf("searches %d and %d disagree", f, f+1)
			}
			agreed = answers
		}
	}
	medians := make([]time.Duration, len(finders))
	for f := range means {
		slices.Sort(means[f])
		medians[f] = means[f][rounds/2]
	}
	return medians, nil
}
