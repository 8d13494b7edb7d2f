package core

import (
	"slices"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/records"
	"github.com/hailway/hailway/services/matcher/internal/tasks"
)

// PostTask makes a task, and offers it at once. retired is what the archive has for its idempotency key.
func (c *Core) PostTask(caller events.Caller, p events.Posting, retired *records.Record) (events.Task, error) {
	receipt, earlier, err := c.checkKey(caller, p.IdempotencyKey, p.TaskRequest, retired)
	if err != nil {
		return events.Task{}, err
	}
	if earlier != nil {
		return *earlier.Task, nil
	}
	terms, err := c.tasks.Terms(p.TaskRequest)
	if err != nil {
		return events.Task{}, err
	}
	terms.ID = c.newID()
	c.dispatch.Post(terms, receipt)
	return *c.tasks.Get(terms.ID).Task, nil
}

// onTask runs a command on a task that the caller may know of: a driver, if they have it or are
// being asked. It returns the task as it is afterwards.
func (c *Core) onTask(caller events.Caller, id string, command func(*tasks.Task) error) (events.Task, error) {
	t := c.tasks.Get(id)
	asked := caller.Role == events.Driver && c.offers.IsOffered(id, caller.ID)
	if t == nil || !caller.RunsFleet() && !asked && !slices.ContainsFunc(t.Vehicles, caller.Drives) {
		return events.Task{}, events.NotFound("there is no task %.80q", id)
	}
	if err := command(t); err != nil {
		return events.Task{}, err
	}
	return t.ShownTo(caller), nil
}

// GetTask returns a task.
func (c *Core) GetTask(caller events.Caller, ref events.Ref) (events.Task, error) {
	return c.onTask(caller, ref.ID, func(*tasks.Task) error { return nil })
}

// taskStep is onTask for a step that may be sent again.
func (c *Core) taskStep(s step, command func(*tasks.Task) error) (events.Task, error) {
	return once(c, s, taskOf, func() (events.Task, error) { return c.onTask(s.caller, s.job, command) })
}

// checkOpen returns an error if a task has ended, as it does at its deadline.
func (c *Core) checkOpen(t *tasks.Task, step string) error {
	if !t.State.Ended() && c.journal.Now().After(t.Deadline) {
		c.dispatch.EndTask(t, events.TaskExpired)
	}
	if t.State.Ended() {
		return events.CodeOutOfTurn.Errorf("%s is out of turn: the task is %s", step, t.State)
	}
	return nil
}

// worker returns the vehicle whose open part of a task a caller means.
func worker(caller events.Caller, t *tasks.Task, named string) (string, error) {
	if named != "" && !caller.Drives(named) {
		return "", events.Forbidden("%v may not act for vehicle %.80q", caller, named)
	}
	for _, id := range t.Working() {
		if caller.Drives(id) && (named == "" || named == id) {
			return id, nil
		}
	}
	return "", events.CodeOutOfTurn.Errorf("out of turn: the task is %s, and the vehicle has not taken it, or has done its part", t.State)
}

// CompleteTask takes one worker's result. With the last of them the task is complete.
func (c *Core) CompleteTask(caller events.Caller, q events.TaskStep) (events.Task, error) {
	if err := tasks.CheckResult(q.Result); err != nil {
		return events.Task{}, err
	}
	return c.taskStep(step{caller, q.ID, q.IdempotencyKey, events.CompleteTask.Verb}, func(t *tasks.Task) error {
		if err := c.checkOpen(t, "complete"); err != nil {
			return err
		}
		vehicle, err := worker(caller, t, q.Vehicle)
		if err == nil {
			c.dispatch.CompleteTask(t, vehicle, q.TaskStepDetails)
		}
		return err
	})
}

// CancelTask ends a task, or gives up one worker's part of it.
func (c *Core) CancelTask(caller events.Caller, q events.TaskStep) (events.Task, error) {
	return c.taskStep(step{caller, q.ID, q.IdempotencyKey, events.CancelTask.Verb}, func(t *tasks.Task) error {
		if err := c.checkOpen(t, "cancel"); err != nil {
			return err
		}
		if caller.RunsFleet() && q.Vehicle == "" {
			c.dispatch.EndTask(t, events.TaskCancelled)
			return nil
		}
		vehicle, err := worker(caller, t, q.Vehicle)
		if err == nil {
			c.dispatch.GiveUpTask(t, vehicle)
		}
		return err
	})
}

// ListTasks begins a page of the tasks.
func (c *Core) ListTasks(_ events.Caller, q events.TaskQuery) (*records.Listing, error) {
	l, err := records.ListTasks(q)
	if err != nil {
		return nil, err
	}
	all := c.tasks.All()
	stored := func(i int) records.Record { return records.Record{Number: all[i].Number, Task: all[i].Task} }
	l.Fill(len(all), stored, stored)
	return l, nil
}
