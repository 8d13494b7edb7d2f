package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	defaultTaskLife  = time.Hour
	maxWorkers       = 50
	maxResultBytes   = 16 << 10
	maxPolygonBytes  = 64 << 10
	maxAreaJunctions = 20_000
)

// PostTask makes a task, and offers it at once to the vehicles for which passing through its area costs least.
func (s *State) PostTask(c events.Caller, p events.Posting) (events.Task, error) {
	receipt, earlier, err := s.checkKey(c, p.IdempotencyKey, p.TaskRequest)
	if err != nil {
		return events.Task{}, err
	}
	if earlier != nil {
		return *earlier.Task, nil
	}
	next := &events.Task{
		Title: p.Title, Area: p.Area, DwellSeconds: p.DwellSeconds, Workers: orElse(p.Workers, 1), Tags: p.Tags,
		Deadline: plan.At(cmp.Or(p.Deadline, s.now.Add(defaultTaskLife))).Time(), CreatedAt: s.now,
		Vehicles: []string{}, Results: []events.TaskResult{},
	}
	if err := s.checkTask(next); err != nil {
		return events.Task{}, err
	}
	next.ID = s.config.NewID()
	e := taskEvent(next, 0)
	e.Receipt = receipt
	s.emit(e)
	t := s.task(next.ID)
	s.search(t)
	return *t.Task, nil
}

func (s *State) checkTask(t *events.Task) error {
	switch left := t.Deadline.Sub(s.now); {
	case left <= 0:
		return events.Invalid("the deadline is in the past; it is now %s", s.now.Format(time.RFC3339))
	case left > furthestAhead:
		return events.Invalid("the deadline is more than a year ahead")
	case len(t.Area.Polygon) > maxPolygonBytes:
		return events.Invalid("a task's polygon may take %d KiB", maxPolygonBytes>>10)
	}
	_, err := s.stopsIn(&t.Area)
	return cmp.Or(err, checkText("title", t.Title), checkTags(t.Tags),
		checkRange("dwell_seconds", t.DwellSeconds, 0, maxSeconds), checkRange("workers", t.Workers, 1, maxWorkers))
}

func (s *State) stopsIn(a *events.Area) ([]roadindex.Junction, error) {
	area, err := locate.Area(s.weights.Graph(), s.config.Areas, a)
	if err != nil {
		return nil, err
	}
	stops := area.Stops()
	switch {
	case len(stops) == 0:
		return nil, events.Invalid("area: it has no road junction at which a vehicle may stop")
	case len(stops) > maxAreaJunctions:
		return nil, events.Invalid("area: it has %d junctions, and a task's may have %d", len(stops), maxAreaJunctions)
	}
	return stops, nil
}

// visibleTask returns a task that the caller may know of: a driver, if they have it or are being asked.
func (s *State) visibleTask(c events.Caller, id string) (*task, error) {
	t := s.task(id)
	asked := func(o *offer) bool { return c.Drives(o.Vehicle) }
	if t != nil && (c.RunsFleet() || slices.ContainsFunc(t.Vehicles, c.Drives) || slices.ContainsFunc(t.offers, asked)) {
		return t, nil
	}
	return nil, events.NotFound("there is no task %.80q", id)
}

// GetTask returns a task.
func (s *State) GetTask(c events.Caller, ref events.Ref) (events.Task, error) {
	t, err := s.visibleTask(c, ref.ID)
	if err != nil {
		return events.Task{}, err
	}
	return t.ShownTo(c), nil
}

// openTask returns a task that has not ended.
func (s *State) openTask(c events.Caller, id, step string) (*task, error) {
	t, err := s.visibleTask(c, id)
	if err != nil {
		return nil, err
	}
	if !t.State.Ended() && s.now.After(t.Deadline) {
		t.expire(s)
	}
	if t.State.Ended() {
		return nil, events.Conflict("%s is out of turn: the task is %s", step, t.State)
	}
	return t, nil
}

// worker returns the vehicle whose open part of a task a caller means.
func (s *State) worker(c events.Caller, t *task, named string) (*vehicle, error) {
	if named != "" && !c.Drives(named) {
		return nil, events.Forbidden("%v may not act for vehicle %.80q", c, named)
	}
	for _, id := range t.Vehicles {
		if c.Drives(id) && (named == "" || named == id) && !t.DoneBy(id) {
			return s.vehicles[id], nil
		}
	}
	return nil, events.Conflict("out of turn: the task is %s, and the vehicle has not taken it, or has done its part", t.State)
}

// CompleteTask takes one worker's result. With the last of them the task is complete.
func (s *State) CompleteTask(c events.Caller, q events.TaskStep) (events.Task, error) {
	if len(q.Result) > maxResultBytes {
		return events.Task{}, events.Invalid("the result has %d bytes, and may have %d", len(q.Result), maxResultBytes)
	}
	t, err := s.openTask(c, q.ID, "complete")
	if err != nil {
		return events.Task{}, err
	}
	v, err := s.worker(c, t, q.Vehicle)
	if err != nil {
		return events.Task{}, err
	}
	next := t.edit()
	next.Results, next.Result = append(next.Results, events.TaskResult{Vehicle: v.ID, Time: s.now, Result: q.Result}), q.Result
	if len(next.Results) == next.Workers {
		next.State, next.EndedAt = events.TaskComplete, s.now
	}
	e := taskEvent(next, len(t.offers))
	e.Vehicle = s.without(v, t.ID)
	stop := v.Plan[slices.IndexFunc(v.Plan, func(stop events.Stop) bool { return stop.Task == t.ID })]
	e.Vehicle.Journey = v.Journey
	s.pass(e.Vehicle, locate.Restore(s.weights.Graph(), stop.Place), duration(t.DwellSeconds))
	s.emit(e)
	s.stir(v)
	s.followCommuter(v)
	return t.ShownTo(c), nil
}

// CancelTask ends a task, or gives up one worker's part of it.
func (s *State) CancelTask(c events.Caller, q events.TaskStep) (events.Task, error) {
	t, err := s.openTask(c, q.ID, "cancel")
	if err != nil {
		return events.Task{}, err
	}
	if c.RunsFleet() && q.Vehicle == "" {
		s.endTask(t, events.TaskCancelled)
		return *t.Task, nil
	}
	v, err := s.worker(c, t, q.Vehicle)
	if err != nil {
		return events.Task{}, err
	}
	t.release(s, v)
	return t.ShownTo(c), nil
}
