// Package plain finds objects without an index of their own: by [Expansion] of the
// network, or by a [Scan] of all objects with the labels of the road index. Both
// cost nothing to make, so they answer while an index is being built or repaired.
package plain

import (
	"sync"

	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/tally"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// Expansion returns a finder that runs Dijkstra's algorithm until it has its answer,
// from all people at once. It is best where objects are dense.
func Expansion(w *roadindex.Weights, set *nearby.Set) nearby.Finder { return expansion{w, set} }

type expansion struct {
	w   *roadindex.Weights
	set *nearby.Set
}

func (e expansion) Nearest(from roadindex.Place, q nearby.Query) []nearby.Hit {
	s := e.expand([]roadindex.Place{from}, nearby.Max, q)
	defer s.release()
	return s.found.Hits()
}

func (e expansion) Members(from roadindex.Place, q nearby.Query) []nearby.ID {
	return tally.IDs(e.Nearest(from, q))
}

func (e expansion) Meet(people []roadindex.Place, objective nearby.Objective, q nearby.Query) []nearby.Meeting {
	s := e.expand(people, objective, q)
	defer s.release()
	return s.found.Meetings(s.found.Each)
}

type scratch struct {
	crowd tally.Crowd
	found tally.Tally
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func (s *scratch) release() {
	s.found.Release()
	scratches.Put(s)
}

func (e expansion) expand(people []roadindex.Place, objective nearby.Objective, q nearby.Query) *scratch {
	s, g := scratches.Get().(*scratch), e.w.Graph()
	s.crowd.Start(e.w, people, nil)
	s.found.Start(e.w, e.set, people, objective, q)
	for {
		state, time, _ := s.crowd.Next()
		if s.found.Finished(time, nil) {
			return s
		}
		n, person := s.crowd.Split(state)
		s.found.Pass(n, person, time)
		for a, end := g.Out(n); a < end; a++ {
			s.crowd.Reach(s.crowd.State(g.Head(a), person), time+e.w.Arc(a))
		}
	}
}
