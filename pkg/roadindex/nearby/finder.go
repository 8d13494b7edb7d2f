package nearby

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hailway/hailway/pkg/roadindex"
)

// Finder searches one set under one set of weights. It is safe for concurrent use.
// An object to which there is no way is never found.
type Finder interface {
	// Nearest returns the objects that a query asks for, nearest first.
	Nearest(from roadindex.Place, q Query) []Hit
	// Members returns the objects of Nearest by rising ID and without their times,
	// which can be much less work.
	Members(from roadindex.Place, q Query) []ID
	// Meet returns the objects at which people best meet, the best first.
	Meet(people []roadindex.Place, objective Objective, q Query) []Meeting
}

// Query says which objects are wanted.
type Query struct {
	// K is the most objects to return. Zero means all.
	K int
	// Within is the longest time allowed, for each person. It has no default: zero
	// finds only what takes no time to reach, and Unreachable sets no limit.
	Within roadindex.Millis
	// Where is what the objects must pass.
	Where Filter
}

// Hit is an object and the time to it.
type Hit struct {
	ID   ID
	Time roadindex.Millis
}

// Objective is what a meeting makes least.
type Objective uint8

// The objectives of a meeting.
const (
	Max Objective = iota // the time of the last to arrive
	Sum                  // the total of all times
)

// Meeting is an object as a place to meet.
type Meeting struct {
	ID   ID
	Cost time.Duration      // by the objective; a sum may not fit in Millis
	Each []roadindex.Millis // by person
}

// Aggregate sums up one attribute over some objects.
type Aggregate struct {
	Count   int // of the objects
	Numbers int // of those whose attribute reads as a number
	// Sum, Min and Max are of these numbers, and zero if there are none.
	Sum, Min, Max float64
}

// Aggregate sums up an attribute over some objects, such as those of Finder.Members.
func (s *Set) Aggregate(ids []ID, attribute string) Aggregate {
	total := Aggregate{Count: len(ids)}
	for _, id := range ids {
		text, _ := s.Object(id).Attributes.Get(attribute)
		v := read(text)
		if !v.isNumber {
			continue
		}
		total.Numbers++
		if total.Numbers == 1 {
			total.Min, total.Max = v.number, v.number
		}
		total.Sum, total.Min, total.Max = total.Sum+v.number, min(total.Min, v.number), max(total.Max, v.number)
	}
	return total
}

// Pair is an object of one set, an object of another, and the time from the one to the other.
type Pair struct {
	From, To ID
	Time     roadindex.Millis
}

// ErrTooManyPairs is the error for a join that passes its limit.
var ErrTooManyPairs = errors.New("the join has too many pairs")

// Join pairs each object of a set with all that a query finds from it, by rising From,
// then Time, then To. It fails once there are more than limit pairs, or if ctx ends.
func Join(ctx context.Context, from *Set, to Finder, q Query, limit int) ([]Pair, error) {
	var pairs []Pair
	for id, o := range from.All() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, hit := range to.Nearest(o.Place, q) {
			pairs = append(pairs, Pair{id, hit.ID, hit.Time})
		}
		if len(pairs) > limit {
			return nil, fmt.Errorf("%w: more than %d; ask for a shorter time", ErrTooManyPairs, limit)
		}
	}
	return pairs, nil
}
