package roam

import (
	"math"
	"slices"
	"sync"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/search"
	"github.com/hailway/hailway/pkg/roadindex/roam/internal/sketch"
)

const (
	noNode roadindex.Node = math.MaxUint32

	forward, backward = sketch.Forward, sketch.Backward
)

// journey is the scratch space of one query. A method settles the direct time, and
// if it reports a rho-route, leaves that in path.
type journey struct {
	Query
	roads sketch.Roads
	ends  [2][]roadindex.Link // by direction: the exits of From, and the entries of To

	direct, limit roadindex.Millis // upper bounds, until the method is done
	path          []roadindex.Node
	via           roadindex.Node

	balls    [2]ball
	bridges  [2][]roadindex.Link
	room     []roadindex.Link
	byGoal   search.Heap[roadindex.Node]
	clusters search.Heap[clusterID]
}

var journeys = sync.Pool{New: func() any { return new(journey) }}

func beginJourney(w *roadindex.Weights, q Query) *journey {
	j := journeys.Get().(*journey)
	j.Query, j.roads = q, sketch.Roads{Weights: w}
	j.ends = [2][]roadindex.Link{w.Exits(j.ends[forward][:0], q.From), w.Entries(j.ends[backward][:0], q.To)}
	j.direct, j.limit = roadindex.Unreachable, roadindex.Unreachable-1
	j.offerDirect(w.Along(q.From, q.To))
	return j
}

func (j *journey) end() {
	j.Query, j.roads = Query{}, sketch.Roads{}
	journeys.Put(j)
}

// offerDirect takes note of a way between the ends.
func (j *journey) offerDirect(time roadindex.Millis) {
	if time < j.direct {
		j.direct, j.limit = time, Limit(time, j.Rho)
	}
}

func (j *journey) answer(method Method, found bool) (Answer, error) {
	if j.direct == roadindex.Unreachable {
		return Answer{}, roadindex.ErrNoWay
	}
	a := Answer{Direct: j.direct, Method: method}
	switch start, atJunction := j.From.Junction(); {
	case atJunction && j.From == j.To && j.Area.Contains(start): // it passes no node, yet is there
		a.Via, j.path = start, j.path[:0]
	case found:
		a.Via = j.roads.Graph().NodeJunction(j.via)
	default:
		return a, nil
	}
	route, err := j.roads.RouteAlong(j.From, j.path, j.To)
	if err != nil {
		return Answer{}, err
	}
	a.Feasible, a.Time, a.Route = true, route.Time, route
	return a, nil
}

// ball is a search from one end (Definition 2), which remembers its paths.
type ball struct {
	search.Frontier
	parent []roadindex.Node
}

// open empties the ball of one end, and returns it.
func (j *journey) open(dir sketch.Direction) *ball {
	b, nodes := &j.balls[dir], j.roads.Graph().Nodes()
	b.Reset(nodes)
	if len(b.parent) < nodes {
		b.parent = make([]roadindex.Node, nodes)
	}
	return b
}

// start opens the ball of one end, with that end's own nodes in it.
func (j *journey) start(dir sketch.Direction) *ball {
	b := j.open(dir)
	for _, end := range j.ends[dir] {
		if b.Reach(end.Node, end.Time) {
			b.parent[end.Node] = noNode
		}
	}
	return b
}

// relax follows the arcs of a settled node.
func (j *journey) relax(dir sketch.Direction, n roadindex.Node, time roadindex.Millis) {
	b := &j.balls[dir]
	for _, l := range j.roads.Neighbours(&j.room, n, dir) {
		if b.Reach(l.Node, time+l.Time) {
			b.parent[l.Node] = n
		}
	}
}

// through returns the time of the best way known through a node.
func (j *journey) through(n roadindex.Node) roadindex.Millis {
	return j.balls[forward].Time(n).Plus(j.balls[backward].Time(n))
}

// join makes the path of the two balls' ways to a node. It joins them at a node and
// not at a junction, where they might form a banned turn.
func (j *journey) join(via roadindex.Node) {
	j.via, j.path = via, j.path[:0]
	for n := via; n != noNode; n = j.balls[forward].parent[n] {
		j.path = append(j.path, n)
	}
	slices.Reverse(j.path)
	for n := j.balls[backward].parent[via]; n != noNode; n = j.balls[backward].parent[n] {
		j.path = append(j.path, n)
	}
}
