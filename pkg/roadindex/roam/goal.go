package roam

import (
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam/internal/sketch"
)

// network is the roads, or their sketch.
type network interface {
	Neighbours(room *[]roadindex.Link, n roadindex.Node, dir sketch.Direction) []roadindex.Link
}

// goalSearch is a goal-directed search (section 6.1) between some ends of a network.
type goalSearch struct {
	*journey
	network network
	ends    [2][]roadindex.Link
	goal    *sketch.Goal
	inArea  func(roadindex.Node) bool
}

// bySketch rules the query out on the (s,t)-sketch where the projection theorem
// allows, and else answers it on the roads (Algorithm 3).
func (j *journey) bySketch(index *sketch.Sketch) bool {
	exits, entries := j.ends[forward], j.ends[backward]
	goal := index.Landmarks().Goal(entries)
	onRoads := goalSearch{j, j.roads, j.ends, &goal, j.Area.holdsNode}
	if wider, ok := index.Project(j.Area.box.southWest, j.Area.box.northEast, entries); ok {
		if !index.Spans(exits, entries) {
			onRoads.explore(&j.direct)
		}
		for dir, ends := range j.ends {
			j.bridges[dir] = index.Bridge(j.bridges[dir][:0], ends, sketch.Direction(dir))
		}
		onSketch := goalSearch{j, index, j.bridges, &goal, func(n roadindex.Node) bool { return index.In(wider, n) }}
		if _, ok := onSketch.run(); !ok {
			return false
		}
	}
	via, ok := onRoads.run()
	if ok {
		j.join(via)
	}
	return ok
}

// run returns a node of the area that lies on a rho-route (Algorithm 5).
func (s *goalSearch) run() (via roadindex.Node, ok bool) {
	if !s.explore(&s.limit) {
		return noNode, false
	}
	// The times from the start are now known, and guide better than any landmark.
	fromStart := s.balls[forward].Time
	s.begin(backward, fromStart)
	for n, ok := s.next(backward, fromStart, s.limit); ok; n, ok = s.next(backward, fromStart, s.limit) {
		if s.inArea(n) {
			return n, true
		}
	}
	return noNode, false
}

// explore searches from the start, until no way to the end can be within a time that
// falls with the direct one (Lemma 5). It reports whether it met the area.
func (s *goalSearch) explore(within *roadindex.Millis) (met bool) {
	back := s.open(backward)
	for _, end := range s.ends[backward] {
		back.Lower(end.Node, end.Time)
	}
	toEnd := s.goal.From
	s.begin(forward, toEnd)
	for n, ok := s.next(forward, toEnd, *within); ok; n, ok = s.next(forward, toEnd, *within) {
		s.offerDirect(s.through(n))
		met = met || s.inArea(n)
	}
	return met
}

// estimate bounds from below what is left of a way, from a node on.
type estimate func(roadindex.Node) roadindex.Millis

func (s *goalSearch) begin(dir sketch.Direction, left estimate) {
	s.byGoal.Clear()
	s.reach(s.open(dir), noNode, 0, s.ends[dir], left)
}

// next settles the most promising node, unless no way through it is within a time.
func (s *goalSearch) next(dir sketch.Direction, left estimate, within roadindex.Millis) (roadindex.Node, bool) {
	b := &s.balls[dir]
	for s.byGoal.Len() > 0 && s.byGoal.Least() <= within {
		if n, key := s.byGoal.Pop(); key == b.Time(n)+left(n) {
			s.reach(b, n, b.Time(n), s.network.Neighbours(&s.room, n, dir), left)
			return n, true
		}
	}
	return noNode, false
}

// reach relaxes some links of a node (Algorithm 4).
func (s *goalSearch) reach(b *ball, from roadindex.Node, time roadindex.Millis, links []roadindex.Link, left estimate) {
	for _, l := range links {
		if arrival := time + l.Time; b.Lower(l.Node, arrival) {
			b.parent[l.Node] = from
			if key := arrival + left(l.Node); key <= s.limit {
				s.byGoal.Push(l.Node, key)
			}
		}
	}
}
