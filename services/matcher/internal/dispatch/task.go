package dispatch

import (
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// task is a stored task, with what is known of it besides.
type task struct {
	*events.Task // never changed, only replaced
	work

	request *plan.Request         // made when needed
	stops   map[string]*plan.Stop // of each worker, likewise
}

// edit returns a copy of the stored task, to be changed and handed to taskEvent.
func (t *task) edit() *events.Task {
	next := *t.Task
	next.Vehicles, next.Results = slices.Clone(next.Vehicles), slices.Clone(next.Results)
	return &next
}

// taskEvent returns the event that leaves a task as next, with so many open offers.
func taskEvent(next *events.Task, offers int) events.Event {
	switch {
	case next.State.Ended():
	case len(next.Vehicles) == next.Workers:
		next.State = events.TaskAssigned
	case offers > 0:
		next.State = events.TaskOffered
	default:
		next.State = events.TaskSearching
	}
	return events.Event{Type: next.State.Event(), Task: next}
}

func (t *task) vacancies() int {
	if t.State.Ended() {
		return 0
	}
	return t.Workers - len(t.Vehicles) - len(t.offers)
}

func (t *task) suits(v *vehicle) bool { return v.hasTags(t.Tags) && !slices.Contains(t.Vehicles, v.ID) }

func (*task) searchFrom() time.Time { return time.Time{} }

func (t *task) deadline() time.Time { return t.Deadline }

func (t *task) forget() { t.request, t.stops = nil, nil }

// noteRelease learns from an event of the task whether a worker has given it up.
func (t *task) noteRelease(e *events.Event) {
	if v := e.Vehicle; v != nil && !slices.Contains(t.Vehicles, v.ID) {
		delete(t.stops, v.ID)
		if v.Online {
			t.refusals = append(t.refusals, refusal{Vehicle: v.ID})
		}
	}
}

func (t *task) stopAt(place roadindex.Place) *plan.Stop {
	dwell := roadindex.Seconds(t.DwellSeconds)
	return &plan.Stop{Place: place, Latest: plan.At(t.Deadline) - plan.Instant(dwell), Dwell: dwell}
}

func (t *task) plan(s *State) *plan.Request {
	if t.request != nil {
		return t.request
	}
	junctions, _ := s.stopsIn(new(t.Area)) // it was checked, though perhaps on another map
	var stops []*plan.Stop
	for _, j := range junctions {
		stops = append(stops, t.stopAt(s.weights.Graph().JunctionPlace(j)))
	}
	if len(stops) == 0 {
		stops = append(stops, t.stopAt(roadindex.Place{}))
	}
	t.request = plan.NewErrand(s.weights, t.ID, stops)
	return t.request
}

func (t *task) planned(s *State, v *vehicle, stop *events.Stop) *plan.Stop {
	if t.stops == nil {
		t.stops = map[string]*plan.Stop{}
	}
	if t.stops[v.ID] == nil {
		t.stops[v.ID] = t.stopAt(locate.Restore(s.weights.Graph(), stop.Place))
		plan.NewErrand(s.weights, t.ID, []*plan.Stop{t.stops[v.ID]})
	}
	return t.stops[v.ID]
}

func (t *task) describe(s *State, stop *plan.Stop) events.Stop {
	return events.Stop{Kind: events.StopTask, Task: t.ID, Place: s.describePlace(stop.Place), By: stop.Latest.Time(), DwellSeconds: t.DwellSeconds}
}

func (t *task) offered(_ *State, o *events.Offer, _ plan.Insertion) events.Event {
	o.Task = t.ID
	return taskEvent(t.edit(), len(t.offers)+1)
}

func (t *task) unoffered() events.Event { return taskEvent(t.edit(), len(t.offers)-1) }

func (t *task) taken(_ *State, v *vehicle, _ plan.Insertion) events.Event {
	next, others := t.edit(), 0
	next.Vehicles = append(next.Vehicles, v.ID)
	for _, o := range t.offers {
		if o.Vehicle != v.ID {
			others++
		}
	}
	return taskEvent(next, others)
}

func (t *task) release(s *State, v *vehicle) {
	next := t.edit()
	next.Vehicles = slices.DeleteFunc(next.Vehicles, func(id string) bool { return id == v.ID })
	e := taskEvent(next, len(t.offers))
	e.Vehicle = s.without(v, t.ID)
	s.emit(e)
	s.stir(v)
	s.search(t)
}

func (t *task) expire(s *State) { s.endTask(t, events.TaskExpired) }

// endTask closes a task that is not complete. The results that it has stay.
func (s *State) endTask(t *task, state events.TaskState) {
	s.withdrawOffers(t, "the task is "+string(state))
	for _, id := range t.Vehicles {
		v := s.vehicles[id]
		if !t.DoneBy(id) {
			s.emit(events.Event{Type: events.VehicleReplanned, Vehicle: s.without(v, t.ID)})
			s.stir(v)
		}
	}
	next := t.edit()
	next.State, next.EndedAt = state, s.now
	s.emit(taskEvent(next, 0))
}
