package records

import (
	"cmp"
	"math"
	"slices"
	"sort"
	"strconv"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/limits"
)

// Listing is a page of jobs in the making, the newest first. It begins with those that are in
// memory, and retired ones can be added.
type Listing struct {
	// Terms says which of their Record.Terms the jobs have: of each list, one at least.
	Terms [][]string
	// Since and Until, unless zero, bound when they were made.
	Since, Until time.Time

	first, limit int // the greatest number, and how many are wanted
	chosen       func(*Record) bool
	found        []Record // up to one more than the limit, to know whether there is a next page
}

// Wants reports whether jobs with numbers from low to high could change the page.
func (l *Listing) Wants(low, high int) bool {
	return low <= l.first && (len(l.found) <= l.limit || high > l.found[l.limit].Number)
}

// Add takes in those of some records that belong on the page.
func (l *Listing) Add(records []Record) {
	for _, r := range records {
		if r.Number <= l.first && l.chosen(&r) {
			l.found = append(l.found, r)
		}
	}
	slices.SortStableFunc(l.found, func(a, b Record) int { return cmp.Compare(b.Number, a.Number) })
	l.found = slices.CompactFunc(l.found, func(a, b Record) bool { return a.Number == b.Number })
	l.found = l.found[:min(len(l.found), l.limit+1)]
}

func (l *Listing) page() (records []Record, next string) {
	if len(l.found) > l.limit {
		return l.found[:l.limit], strconv.Itoa(l.found[l.limit].Number)
	}
	return l.found, ""
}

// Rides returns the page of a listing of rides.
func (l *Listing) Rides() events.RideList {
	records, next := l.page()
	list := events.RideList{Rides: make([]events.Ride, len(records)), Next: next}
	for i, r := range records {
		list.Rides[i] = *r.Ride
	}
	return list
}

// Tasks returns the page of a listing of tasks.
func (l *Listing) Tasks() events.TaskList {
	records, next := l.page()
	list := events.TaskList{Tasks: make([]events.Task, len(records)), Next: next}
	for i, r := range records {
		list.Tasks[i] = *r.Task
	}
	return list
}

const defaultPage, maxPage = 100, 1000

// ReadPage returns the number at which a page begins, which is start for the first, and its greatest length.
func ReadPage(page events.Page, start int) (first, limit int, err error) {
	if page.Cursor != "" {
		if start, err = strconv.Atoi(page.Cursor); err != nil || start < 0 {
			return 0, 0, events.Invalid("the cursor %.80q is not the next of any page", page.Cursor)
		}
	}
	limit = cmp.Or(page.Limit, defaultPage)
	return start, limit, limits.Range("limit", limit, 1, maxPage)
}

// ListRides begins a page of the rides that a caller may see.
func ListRides(c events.Caller, q events.RideQuery) (l *Listing, err error) {
	for _, state := range q.State {
		if err := state.Check(); err != nil {
			return nil, err
		}
	}
	l = &Listing{Terms: [][]string{stateTerms("ride", q.State)}, Since: q.Since, Until: q.Until}
	l.chosen = func(record *Record) bool {
		r := record.Ride
		return r != nil && r.VisibleTo(c) && among(q.State, r.State) && within(r.RequestedAt, q.Since, q.Until) &&
			(q.Vehicle == "" || q.Vehicle == r.Vehicle) && (q.Rider == "" || q.Rider == r.Rider) && (!q.Trouble || r.Trouble != nil)
	}
	if q.Trouble {
		l.Terms = append(l.Terms, nil) // which no retired ride has
	}
	own := map[events.Role]string{c.Role: c.ID}
	if rider := cmp.Or(own[events.Rider], q.Rider); rider != "" {
		l.Terms = append(l.Terms, []string{"rider:" + rider})
	}
	if vehicle := cmp.Or(own[events.Driver], q.Vehicle); vehicle != "" {
		l.Terms = append(l.Terms, []string{"vehicle:" + vehicle})
	}
	l.first, l.limit, err = ReadPage(q.Page, math.MaxInt-1)
	return l, err
}

// ListTasks begins a page of the tasks.
func ListTasks(q events.TaskQuery) (l *Listing, err error) {
	l = &Listing{Terms: [][]string{stateTerms("task", q.State)}, chosen: func(r *Record) bool { return r.Task != nil && among(q.State, r.Task.State) }}
	l.first, l.limit, err = ReadPage(q.Page, math.MaxInt-1)
	return l, err
}

// Fill begins a listing with those of the n jobs in memory that belong on its page. stored returns each, in the
// order of their numbers; show completes the few that are chosen.
func (l *Listing) Fill(n int, stored func(i int) Record, show func(i int) Record) {
	end := sort.Search(n, func(i int) bool { return stored(i).Number > l.first })
	var record Record
	for i := end - 1; i >= 0 && len(l.found) <= l.limit; i-- {
		record = stored(i)
		if l.chosen(&record) {
			l.found = append(l.found, show(i))
		}
	}
}

func stateTerms[S ~string](kind string, states []S) []string {
	if len(states) == 0 {
		return []string{kind}
	}
	terms := make([]string, len(states))
	for i, state := range states {
		terms[i] = kind + ":" + string(state)
	}
	return terms
}

func among[S comparable](wanted []S, state S) bool {
	return len(wanted) == 0 || slices.Contains(wanted, state)
}

func within(t, since, until time.Time) bool {
	return !t.Before(since) && (until.IsZero() || t.Before(until))
}
