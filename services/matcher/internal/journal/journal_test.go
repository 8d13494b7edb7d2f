package journal_test

import (
	"slices"
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/journal"
)

var noon = time.Date(2030, time.January, 7, 12, 0, 0, 0, time.UTC)

// diary is a room that writes down what it is asked to do.
type diary struct {
	name  string
	lines *[]string
}

func (d diary) Apply(e *events.Event) (undo func()) {
	*d.lines = append(*d.lines, d.name+" does "+string(e.Type))
	return func() { *d.lines = append(*d.lines, d.name+" undoes "+string(e.Type)) }
}

func connected() (*journal.Journal, *[]string) {
	j, lines := journal.New(noon), new([]string)
	j.Connect(func(e *events.Event) { e.Receipt = new(events.Receipt) }, diary{"low", lines}, diary{"high", lines})
	return j, lines
}

func TestARollbackTakesBackTheLastEventFirstAndInEachTheLowestRoom(t *testing.T) {
	j, lines := connected()
	j.SetArrivals(7)
	j.Emit(events.Event{Type: "stored"})
	j.Commit()
	j.Emit(events.Event{Type: "one"})
	j.NextNumber()
	j.Emit(events.Event{Type: "two"})
	if pending := j.Pending(); len(pending) != 2 || pending[0].Time != noon || pending[0].Receipt == nil {
		t.Errorf("pending: %+v", pending)
	}
	*lines = nil
	j.Rollback()
	if want := []string{"low undoes two", "high undoes two", "low undoes one", "high undoes one"}; !slices.Equal(*lines, want) || len(j.Pending()) > 0 || j.Arrivals() != 7 {
		t.Errorf("got %q, and %d arrivals", *lines, j.Arrivals())
	}
}

func TestAStoredEventIsNotStoredAgainAndTimeNeverRunsBackwards(t *testing.T) {
	j, lines := connected()
	j.Replay(events.Event{Type: "old", Time: noon.Add(time.Hour)})
	j.Advance(noon.Add(time.Minute))
	if len(*lines) != 2 || len(j.Pending()) > 0 || j.Now() != noon.Add(time.Hour) {
		t.Errorf("got %q, at %v", *lines, j.Now())
	}
}

func TestAChoreFallsDueOnceInEachPeriod(t *testing.T) {
	j, _ := connected()
	var at time.Time
	for seconds, want := range []bool{true, false, false, true, false} {
		j.Advance(noon.Add(time.Duration(seconds) * time.Second))
		if j.Due(&at, 3*time.Second) != want {
			t.Errorf("after %d s it is due: %v", seconds, !want)
		}
	}
}
