package tally

import (
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/nearby"
)

// Finder answers all questions by one kind of expansion, which lends its finished tally to read.
type Finder func(people []roadindex.Place, objective nearby.Objective, q nearby.Query, read func(*Tally))

// Nearest is a meeting of one.
func (f Finder) Nearest(from roadindex.Place, q nearby.Query) (hits []nearby.Hit) {
	f([]roadindex.Place{from}, nearby.Max, q, func(t *Tally) { hits = t.Hits() })
	return hits
}

// Members costs an expansion as much as Nearest.
func (f Finder) Members(from roadindex.Place, q nearby.Query) []nearby.ID {
	return IDs(f.Nearest(from, q))
}

// Meet returns the objects at which people best meet.
func (f Finder) Meet(people []roadindex.Place, objective nearby.Objective, q nearby.Query) (meetings []nearby.Meeting) {
	f(people, objective, q, func(t *Tally) { meetings = t.Meetings(t.each) })
	return meetings
}
