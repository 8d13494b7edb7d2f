package plain

import (
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/internal/tally"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// Scan returns a finder that asks the road index for the time to every object that
// passes the filter. It is best where objects are few, once the labels are filled.
func Scan(w *roadindex.Weights, set *nearby.Set) nearby.Finder { return scan{w, set} }

type scan struct {
	w   *roadindex.Weights
	set *nearby.Set
}

func (s scan) Nearest(from roadindex.Place, q nearby.Query) []nearby.Hit {
	return s.rank(s.origins([]roadindex.Place{from}), nearby.Max, q).Hits()
}

func (s scan) Members(from roadindex.Place, q nearby.Query) []nearby.ID {
	return tally.IDs(s.Nearest(from, q))
}

func (s scan) Meet(people []roadindex.Place, objective nearby.Objective, q nearby.Query) []nearby.Meeting {
	if len(people) == 0 {
		return nil
	}
	origins, times := s.origins(people), make([]roadindex.Millis, len(people))
	var to roadindex.Destination
	return s.rank(origins, objective, q).Meetings(func(id nearby.ID) []roadindex.Millis {
		to.Set(s.w, s.set.Object(id).Place)
		for person := range origins {
			times[person] = origins[person].TimeTo(&to)
		}
		return times
	})
}

func (s scan) origins(people []roadindex.Place) []roadindex.Origin {
	origins := make([]roadindex.Origin, len(people))
	for person, from := range people {
		origins[person].Set(s.w, from)
	}
	return origins
}

func (s scan) rank(origins []roadindex.Origin, objective nearby.Objective, q nearby.Query) *tally.Best {
	best, limit := new(tally.Best), tally.Limit(q)
	best.Reset(q.K)
	var to roadindex.Destination
objects:
	for id, o := range s.set.All() {
		if !q.Where.Match(o.Attributes) {
			continue
		}
		to.Set(s.w, o.Place)
		var cost tally.Cost
		for person := range origins {
			time := origins[person].TimeTo(&to)
			cost = cost.Plus(objective, time)
			if time > limit || cost > best.Bound() {
				continue objects
			}
		}
		best.Offer(id, cost)
	}
	return best
}
