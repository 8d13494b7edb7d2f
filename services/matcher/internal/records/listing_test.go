package records_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/records"
)

var (
	noon = time.Date(2030, time.January, 7, 12, 0, 0, 0, time.UTC)
	desk = events.Caller{Role: events.Dispatcher, ID: "desk"}
)

// jobs returns twelve, made a minute apart. Every fourth is a task; the rides of ann are complete, and those of bob searching.
func jobs() (inMemory, retired []records.Record) {
	for n := 1; n <= 12; n++ {
		id, at := fmt.Sprint(n), noon.Add(time.Duration(n)*time.Minute)
		switch {
		case n%4 == 0:
			retired = append(retired, records.Record{Number: n, Task: &events.Task{ID: id, State: events.TaskExpired, CreatedAt: at}})
		case n%2 == 0:
			inMemory = append(inMemory, records.Record{Number: n, Ride: &events.Ride{ID: id, State: events.Searching, Rider: "bob", RequestedAt: at}})
		default:
			retired = append(retired, records.Record{
				Number: n, Ride: &events.Ride{ID: id, State: events.Complete, Rider: "ann", Vehicle: "cab", RequestedAt: at},
				Offers: []*events.Offer{{ID: "offer" + id}}, Receipt: &events.Receipt{Key: "key" + id},
			})
		}
	}
	return inMemory, retired
}

// fill reads the archive as its index would: only records that have the listing's terms.
func fill(l *records.Listing) {
	inMemory, retired := jobs()
	stored := func(i int) records.Record { return inMemory[i] }
	l.Fill(len(inMemory), stored, stored)
	for _, r := range slices.Backward(retired) {
		lacks := func(terms []string) bool {
			return !slices.ContainsFunc(terms, func(term string) bool { return slices.Contains(r.Terms(), term) })
		}
		if made, _ := r.Times(); l.Wants(r.Number, r.Number) && !slices.ContainsFunc(l.Terms, lacks) && !made.Before(l.Since) {
			l.Add([]records.Record{r, r})
		}
	}
}

func TestPagesRunFromTheNewestThroughMemoryAndArchiveAlike(t *testing.T) {
	for want, c := range map[string]struct {
		caller events.Caller
		query  events.RideQuery
	}{
		"[11 10 9 7 6 5 3 2 1]": {desk, events.RideQuery{}},
		"[10 6 2]":              {events.Caller{Role: events.Rider, ID: "bob"}, events.RideQuery{}},
		"[11 9 7 5 3 1]":        {events.Caller{Role: events.Driver, ID: "cab"}, events.RideQuery{}},
		"[7 5]":                 {desk, events.RideQuery{State: []events.RideState{events.Complete}, Since: noon.Add(5 * time.Minute), Until: noon.Add(9 * time.Minute)}},
	} {
		var got []string
		for c.query.Page = (events.Page{Cursor: "99", Limit: 2}); c.query.Cursor != ""; {
			l, _ := records.ListRides(c.caller, c.query)
			fill(l)
			for _, r := range l.Rides().Rides {
				got = append(got, r.ID)
			}
			c.query.Cursor = l.Rides().Next
		}
		if fmt.Sprint(got) != want {
			t.Errorf("got %v, want %s", got, want)
		}
	}
	l, _ := records.ListTasks(events.TaskQuery{State: []events.TaskState{events.TaskExpired}})
	fill(l)
	if tasks := l.Tasks().Tasks; len(tasks) != 3 || tasks[0].ID != "12" {
		t.Errorf("the tasks are %+v", tasks)
	}
}

func TestABadQueryIsRefused(t *testing.T) {
	for _, q := range []events.RideQuery{{State: []events.RideState{"lost"}}, {Page: events.Page{Cursor: "x"}}, {Page: events.Page{Limit: 1001}}} {
		if _, err := records.ListRides(desk, q); !errors.Is(err, events.CodeInvalid) {
			t.Errorf("%+v gives %v", q, err)
		}
	}
}
