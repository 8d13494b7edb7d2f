package dispatch

import (
	"maps"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
	"github.com/hailway/hailway/services/matcher/internal/tasks"
)

// task is a posted task as a job.
type task struct {
	*tasks.Task
	work
	anywhere timed             // in its area, for a worker who has yet to be found
	sites    map[string]*timed // of each worker, by their plans
}

func (d *Dispatch) syncTask(id string) {
	posted := d.Tasks.Get(id)
	if posted == nil || posted.State.Ended() {
		d.drop(id)
		return
	}
	t, ok := d.jobs[id].(*task)
	if !ok {
		t = &task{Task: posted, sites: map[string]*timed{}}
		t.work = work{history: d.Offers.historyOf(id), number: posted.Number, needs: plan.Job{Tags: posted.Tags}}
		d.jobs[id] = t
		d.setWaiting(t, true)
	}
	maps.DeleteFunc(t.sites, func(worker string, _ *timed) bool { return !slices.Contains(t.Vehicles, worker) })
}

func (t *task) vacancies() int {
	if t.State.Ended() {
		return 0
	}
	return t.Workers - len(t.Vehicles) - len(t.open)
}

func (t *task) wants(v *vehicle) bool { return !slices.Contains(t.Vehicles, v.ID) }

func (*task) begun() bool { return false }

func (t *task) deadline() time.Time { return t.Deadline }

func (t *task) request(in *Rooms) *plan.Request {
	if t.anywhere.job == nil {
		t.anywhere.job = in.Tasks.Job(t.Task)
	}
	return t.anywhere.under(in)
}

// site returns the stop at which a worker does the task.
func (t *task) site(in *Rooms, worker string, place events.Place) *plan.Waypoint {
	if t.sites[worker] == nil {
		t.sites[worker] = &timed{job: in.Tasks.JobAt(t.Task, place)}
	}
	site, _ := t.sites[worker].under(in).Anchor()
	return site
}

func (t *task) forgetTimes() {
	t.anywhere.request = nil
	for _, site := range t.sites {
		site.request = nil
	}
}

func (t *task) offered(_ *Dispatch, o *events.Offer, _ plan.Insertion) events.Event {
	o.Task = t.ID
	return tasks.Event(t.Edit(), len(t.open)+1)
}

func (t *task) unoffered() events.Event { return tasks.Event(t.Edit(), len(t.open)-1) }

func (t *task) taken(_ *Dispatch, v *vehicle, _ plan.Insertion) events.Event {
	others := len(t.open)
	if t.isOfferedTo(v.ID) {
		others--
	}
	return tasks.Event(t.WithWorker(v.ID), others)
}

func (t *task) release(d *Dispatch, v *vehicle, w why) {
	e := tasks.Event(t.WithoutWorker(v.ID), len(t.open))
	e.Vehicle = d.losing(v, t.ID, w)
	d.emit(e)
	d.markChanged(v)
	d.search(t)
}

func (t *task) expire(d *Dispatch) { d.EndTask(t.Task, events.TaskExpired) }

// Post stores a new task, and offers it at once to the vehicles for which passing through its area costs least.
func (d *Dispatch) Post(t *events.Task, receipt *events.Receipt) {
	d.emit(events.Event{Type: t.State.Event(), Task: t, Receipt: receipt})
	d.search(d.jobs[t.ID])
}

// CompleteTask takes the result of one of an open task's workers.
func (d *Dispatch) CompleteTask(t *tasks.Task, worker string, q events.TaskStepDetails) {
	v := d.vehicle(worker)
	stop := v.Plan[slices.IndexFunc(v.Plan, func(stop events.Stop) bool { return stop.Task == t.ID })]
	e := tasks.Event(t.WithResult(worker, q.Result, d.timeOf(q.Time, t.CreatedAt)), len(d.Offers.peek(t.ID).open))
	e.Vehicle = d.without(v, t.ID)
	d.Fleet.Pass(e.Vehicle, v.Vehicle, locate.Restore(d.Fleet.Weights().Graph(), stop.Place), roadindex.Seconds(t.DwellSeconds).Duration())
	v.Excuse(plan.At(d.now()))
	d.emit(e)
	d.markChanged(v)
	d.followCommuter(v)
}

// GiveUpTask offers one worker's part of an open task to another.
func (d *Dispatch) GiveUpTask(t *tasks.Task, worker string) {
	d.jobs[t.ID].release(d, d.vehicle(worker), whyGivenUp)
}

// EndTask closes an open task that is not complete. The results that it has stay.
func (d *Dispatch) EndTask(t *tasks.Task, state events.TaskState) {
	d.withdrawOffers(d.jobs[t.ID], "the task is "+string(state))
	for _, worker := range t.Working() {
		d.strike(d.vehicle(worker), t.ID, whyCancelled("the task is "+string(state)))
	}
	next := t.Edit()
	next.State, next.EndedAt = state, d.now()
	d.emit(tasks.Event(next, 0))
}
