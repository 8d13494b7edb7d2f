// Package tasks holds what tasks ask for, and what came of them: the [Board] of all that are in memory, the checks
// of a new one, its workers and their results, and each as a job for the planner. It knows nothing of plans or offers.
package tasks

import (
	"slices"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/roam"
	"github.com/hailway/hailway/services/matcher/internal/journal"
)

// Board is the tasks that are open, and those that have ended and are not yet retired.
type Board struct {
	graph   *roadindex.Graph
	areas   *roam.Finder
	journal *journal.Journal
	byID    map[string]*Task
	all     []*Task // by number
}

// Task is a stored task.
type Task struct {
	*events.Task // never changed, only replaced

	Number int // in order of arrival
}

// New returns an empty board, for a map whose areas a finder knows.
func New(g *roadindex.Graph, areas *roam.Finder, j *journal.Journal) *Board {
	return &Board{graph: g, areas: areas, journal: j, byID: map[string]*Task{}}
}

// Get returns the task with an id, or nil.
func (b *Board) Get(id string) *Task { return b.byID[id] }

// All returns the tasks in their order of arrival. The caller must not change the list.
func (b *Board) All() []*Task { return b.all }

// Apply stores the task of an event.
func (b *Board) Apply(e *events.Event) (undo func()) {
	if e.Task == nil {
		return nil
	}
	t := b.byID[e.Task.ID]
	if t == nil {
		t = &Task{Task: e.Task, Number: b.journal.NextNumber()}
		b.byID[t.ID], b.all = t, append(b.all, t)
		return func() {
			delete(b.byID, t.ID)
			b.all = b.all[:len(b.all)-1]
		}
	}
	before := t.Task
	t.Task = e.Task
	return func() { t.Task = before }
}

// Retire forgets the tasks that have ended, and are chosen by their ids.
func (b *Board) Retire(chosen map[string]bool) {
	for id := range chosen {
		delete(b.byID, id)
	}
	b.all = slices.DeleteFunc(b.all, func(t *Task) bool { return t.State.Ended() && chosen[t.ID] })
}
