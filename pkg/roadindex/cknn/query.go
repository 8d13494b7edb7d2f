package cknn

import (
	"math"
	"slices"
	"sort"

	"github.com/hailway/hailway/pkg/roadindex"
)

// ID names an object. Memory grows with the highest ID, so count them from 0 and reuse them.
type ID uint32

// Neighbor is an object, with the time of its drive to the query.
type Neighbor struct {
	ID   ID
	Time roadindex.Millis
}

// rank orders neighbours by time, and then by ID.
func (n Neighbor) rank() uint64 { return uint64(n.Time)<<32 | uint64(n.ID) }

// Query asks for the objects with the shortest drive to a place. Those with no way there are left out.
type Query struct {
	To roadindex.Place
	// K is the most objects in the answer. Zero means all.
	K int
	// Within is the longest drive in the answer. Zero means any.
	Within roadindex.Millis
	// Filter, if set, says which objects count. It must not call the Monitor. For a
	// watch, call Monitor.Touch whenever what it says of an object may have changed.
	Filter func(ID) bool
	// Toward keeps to the objects that head toward To: those at a directed place from
	// which it lies at most 90 degrees off their heading, and those that are there.
	Toward bool
	// Sector keeps to the objects that lie in some direction from To.
	Sector Sector
}

// Sector is the directions at most Spread degrees to either side of Heading, which
// counts clockwise from north. The zero Sector is all directions.
type Sector struct{ Heading, Spread float64 }

// thereMeters is how near to a query an object lies in every direction.
const thereMeters = 1

// count returns the most objects in the answer.
func (q *Query) count() int {
	if q.K <= 0 {
		return math.MaxInt32 / 2
	}
	return min(q.K, math.MaxInt32/2)
}

// limit returns the last neighbour that the answer could hold.
func (q *Query) limit() Neighbor {
	if q.Within == 0 || q.Within >= roadindex.Unreachable {
		return Neighbor{math.MaxUint32, roadindex.Unreachable - 1}
	}
	return Neighbor{math.MaxUint32, q.Within}
}

// admits reports whether an object counts for the query, however far it is.
func (m *Monitor) admits(q *Query, id ID) bool {
	if q.Filter != nil && !q.Filter(id) {
		return false
	}
	return !q.Toward && q.Sector.Spread <= 0 || q.admitsDirection(m.graph, m.objects[id].place)
}

func (q *Query) admitsDirection(g *roadindex.Graph, p roadindex.Place) bool {
	from, to := p.Point(), q.To.Point()
	if from.MetersTo(to) <= thereMeters {
		return true
	}
	if q.Sector.Spread > 0 && !q.Sector.holds(to.HeadingTo(from)) {
		return false
	}
	if !q.Toward {
		return true
	}
	heading, known := g.Heading(p)
	return known && Sector{heading, 90}.holds(from.HeadingTo(to))
}

func (s Sector) holds(heading float64) bool {
	return math.Abs(math.Remainder(heading-s.Heading, 360)) <= s.Spread
}

// insert puts a neighbour into its place in a sorted list.
func insert(sorted []Neighbor, n Neighbor) []Neighbor {
	const short = 64 // a list in which it is faster to step back than to bisect
	if len(sorted) > short {
		return slices.Insert(sorted, sort.Search(len(sorted), func(i int) bool { return sorted[i].rank() > n.rank() }), n)
	}
	sorted = append(sorted, n)
	i := len(sorted) - 1
	for ; i > 0 && sorted[i-1].rank() > n.rank(); i-- {
		sorted[i] = sorted[i-1]
	}
	sorted[i] = n
	return sorted
}
