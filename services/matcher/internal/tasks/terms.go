package tasks

import (
	"cmp"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/limits"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	defaultLife      = time.Hour
	maxWorkers       = 50
	maxPolygonBytes  = 64 << 10
	maxAreaJunctions = 20_000
)

// Terms checks a request, and returns the task that it asks for, with no id.
func (b *Board) Terms(q events.TaskRequest) (*events.Task, error) {
	now := b.journal.Now()
	t := &events.Task{
		State: events.TaskSearching, Title: q.Title, Area: q.Area, DwellSeconds: q.DwellSeconds, Workers: limits.OrElse(q.Workers, 1), Tags: q.Tags,
		Deadline: plan.At(cmp.Or(q.Deadline, now.Add(defaultLife))).Time(), CreatedAt: now,
		Vehicles: []string{}, Results: []events.TaskResult{},
	}
	switch left := t.Deadline.Sub(now); {
	case left <= 0:
		return nil, events.Invalid("the deadline is in the past; it is now %s", now.Format(time.RFC3339))
	case left > limits.FurthestAhead:
		return nil, events.Invalid("the deadline is more than a year ahead")
	case len(t.Area.Polygon) > maxPolygonBytes:
		return nil, events.Invalid("a task's polygon may take %d KiB", maxPolygonBytes>>10)
	}
	_, err := b.sitesIn(&t.Area)
	return t, cmp.Or(err, limits.Text("title", t.Title), limits.Tags(t.Tags),
		limits.Range("dwell_seconds", t.DwellSeconds, 0, limits.MaxSeconds), limits.Range("workers", t.Workers, 1, maxWorkers))
}

func (b *Board) sitesIn(a *events.Area) ([]roadindex.Junction, error) {
	area, err := locate.Area(b.graph, b.areas, a)
	if err != nil {
		return nil, err
	}
	sites := area.Stops()
	switch {
	case len(sites) == 0:
		return nil, events.Invalid("area: it has no road junction at which a vehicle may stop")
	case len(sites) > maxAreaJunctions:
		return nil, events.Invalid("area: it has %d junctions, and a task's may have %d", len(sites), maxAreaJunctions)
	}
	return sites, nil
}

// OffMap reports whether a task is open, and this map has no road in its area.
func (b *Board) OffMap(t *Task) bool {
	if t.State.Ended() {
		return false
	}
	_, err := b.sitesIn(new(t.Area))
	return err != nil
}

// Job returns a task as the planner sees it before it has a worker: to be done anywhere in its area.
func (b *Board) Job(t *Task) *plan.Job {
	junctions, _ := b.sitesIn(new(t.Area)) // it was checked, though perhaps on another map
	var sites []*plan.Stop
	for _, j := range junctions {
		sites = append(sites, t.stopAt(b.graph.JunctionPlace(j)))
	}
	if len(sites) == 0 {
		sites = append(sites, t.stopAt(roadindex.Place{}))
	}
	return plan.NewTask(t.ID, t.Tags, sites)
}

// JobAt returns a task as one worker has it: to be done at the place in their plan.
func (b *Board) JobAt(t *Task, place events.Place) *plan.Job {
	return plan.NewTask(t.ID, t.Tags, []*plan.Stop{t.stopAt(locate.Restore(b.graph, place))})
}

func (t *Task) stopAt(place roadindex.Place) *plan.Stop {
	dwell := roadindex.Seconds(t.DwellSeconds)
	return &plan.Stop{Place: place, Promise: plan.At(t.Deadline) - plan.Instant(dwell), Dwell: dwell}
}

// Describe returns a task's stop as messages have it, without an ETA.
func (b *Board) Describe(t *Task, stop *plan.Stop) events.Stop {
	return events.Stop{Kind: events.StopTask, Task: t.ID, Place: locate.Describe(b.graph, stop.Place), By: stop.Promise.Time(), DwellSeconds: t.DwellSeconds}
}
