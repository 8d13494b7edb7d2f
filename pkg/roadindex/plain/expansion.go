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
func Expansion(w *roadindex.Weights, set *nearby.Set) nearby.Finder {
	return tally.Finder(expansion{w, set}.expand)
}

type expansion struct {
	w   *roadindex.Weights
	set *nearby.Set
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

func (e expansion) expand(people []roadindex.Place, objective nearby.Objective, q nearby.Query, read func(*tally.Tally)) {
	s, g := scratches.Get().(*scratch), e.w.Graph()
	defer s.release()
	s.crowd.Start(e.w, people, nil)
	s.found.Start(e.w, e.set, people, objective, q)
	for {
		state, time, _ := s.crowd.Next()
		if s.found.Finished(time, nil) {
			read(&s.found)
			return
		}
		n, person := s.crowd.Split(state)
		s.found.Pass(n, person, time)
		for a, end := g.Out(n); a < end; a++ {
			s.crowd.Reach(s.crowd.State(g.Head(a), person), time+e.w.Arc(a))
		}
	}
}
