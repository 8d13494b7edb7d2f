package roam

import (
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam/internal/sketch"
)

// biSearch is the state of BIS (section 4.2, Algorithms 6 and 7). Its arrays are by direction.
type biSearch struct {
	*journey
	toArea [2]roadindex.Millis // the time to the area's nearest node, once that is settled
	paused [2]bool             // by a temporary stop
	best   roadindex.Millis    // the fastest way known through the area
	bestAt roadindex.Node
}

// bis grows a ball from each end in lockstep. One that reaches the centre of the
// area waits for the other, and goes on if that leaves the query open.
func (j *journey) bis() bool {
	const unknown = roadindex.Unreachable
	s := biSearch{journey: j, toArea: [2]roadindex.Millis{unknown, unknown}, best: unknown}
	out, back := j.start(forward), j.start(backward)
	for _, exit := range j.ends[forward] {
		j.offerDirect(j.through(exit.Node))
	}
	for dir := forward; ; dir = dir.Reverse() {
		// Until the direct time is final the limit may yet fall, and a yes could be wrong.
		if s.best <= j.limit && out.Least()+back.Least() >= j.direct {
			j.join(s.bestAt)
			return true
		}
		other := dir.Reverse()
		switch {
		case !s.needed(dir):
			if !s.needed(other) {
				return false
			}
		case !s.paused[dir]:
			s.step(dir)
		case s.paused[other] || !s.needed(other):
			s.paused = [2]bool{}
		}
	}
}

// needed reports whether a node of the area that one ball has yet to settle could lie
// on a rho-route. It is Lemma 1, with the balls' radii for their times to the centre.
// Once neither is needed their radii add up to over the limit, so the direct time is final.
func (s *biSearch) needed(dir sketch.Direction) bool {
	other := dir.Reverse()
	return s.balls[dir].Least()+min(s.toArea[other], s.balls[other].Least()) <= s.limit
}

func (s *biSearch) step(dir sketch.Direction) {
	b := &s.balls[dir]
	n, time, ok := b.Next()
	if !ok {
		return
	}
	if junction := s.roads.Graph().NodeJunction(n); s.Area.Contains(junction) {
		s.toArea[dir] = min(s.toArea[dir], time)
		s.paused[dir] = junction == s.Area.centre
		if through := s.through(n); through < s.best {
			s.best, s.bestAt = through, n
		}
	}
	for _, l := range s.roads.Neighbours(&s.room, n, dir) {
		if b.Reach(l.Node, time+l.Time) {
			b.parent[l.Node] = n
			s.offerDirect(s.through(l.Node))
		}
	}
}
