package dispatch

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// Listing is a page of jobs in the making, the newest first. It begins with those that the State
// has, and retired ones can be added.
type Listing struct {
	// Terms says which of their Record.Terms the jobs have: of each list, one at least.
	Terms [][]string
	// Since and Until, unless zero, bound when they were made.
	Since, Until time.Time

	first, limit int // the greatest number, and how many are wanted
	chosen       func(*Record) bool
	found        []Record // up to one more than the limit, to know whether there is a next page
}

// Terms returns the words by which a record can be looked for.
func (r *Record) Terms() []string {
	terms := []string{r.ID()}
	for _, o := range r.Offers {
		terms = append(terms, o.ID)
	}
	if r.Receipt != nil {
		terms = append(terms, r.Receipt.Key)
	}
	if r.Task != nil {
		return append(terms, "task", "task:"+string(r.Task.State))
	}
	return append(terms, "ride", "ride:"+string(r.Ride.State), "rider:"+r.Ride.Rider, "vehicle:"+r.Ride.Vehicle)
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
		return l.found[:l.limit], cursor(l.found[l.limit].Number)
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

// show returns the record of a job, with its ETAs as they are now.
func (s *State) show(j job) Record {
	record := recordOf(j)
	if r, ok := j.(*ride); ok {
		record.Ride = new(s.showRide(r))
	}
	return record
}

// ListRides begins a page of the rides that the caller may see.
func (s *State) ListRides(c events.Caller, q events.RideQuery) (*Listing, error) {
	for _, state := range q.State {
		if err := state.Check(); err != nil {
			return nil, err
		}
	}
	matches := func(r *events.Ride) bool {
		return r.VisibleTo(c) && among(q.State, r.State) && within(r.RequestedAt, q.Since, q.Until) &&
			(q.Vehicle == "" || q.Vehicle == r.Vehicle) && (q.Rider == "" || q.Rider == r.Rider)
	}
	l := &Listing{Terms: [][]string{stateTerms("ride", q.State)}, chosen: func(r *Record) bool { return r.Ride != nil && matches(r.Ride) }}
	own := map[events.Role]string{c.Role: c.ID}
	if rider := cmp.Or(own[events.Rider], q.Rider); rider != "" {
		l.Terms = append(l.Terms, []string{"rider:" + rider})
	}
	if vehicle := cmp.Or(own[events.Driver], q.Vehicle); vehicle != "" {
		l.Terms = append(l.Terms, []string{"vehicle:" + vehicle})
	}
	l.Since, l.Until = q.Since, q.Until
	return l, begin(s, l, s.rides, q.Page, func(r *ride) bool { return matches(r.Ride) })
}

// ListTasks begins a page of the tasks.
func (s *State) ListTasks(_ events.Caller, q events.TaskQuery) (*Listing, error) {
	l := &Listing{Terms: [][]string{stateTerms("task", q.State)}, chosen: func(r *Record) bool { return r.Task != nil && among(q.State, r.Task.State) }}
	return l, begin(s, l, s.tasks, q.Page, func(t *task) bool { return among(q.State, t.State) })
}

func begin[J job](s *State, l *Listing, jobs []J, page events.Page, chosen func(J) bool) (err error) {
	if l.first, l.limit, err = readPage(page, math.MaxInt-1); err != nil {
		return err
	}
	end, _ := position(jobs, l.first+1)
	for i := end - 1; i >= 0 && len(l.found) <= l.limit; i-- {
		if chosen(jobs[i]) {
			l.found = append(l.found, s.show(jobs[i]))
		}
	}
	return nil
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
