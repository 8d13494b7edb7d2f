package gateway

import (
	"context"
	"net/http"

	"github.com/hailway/hailway/pkg/events"
)

type posting struct {
	Key  string `header:"Idempotency-Key" doc:"Sent again with the same key within a day, the request makes no second task."`
	Body events.TaskRequest
}

type taskStep struct {
	ID   string `path:"id"`
	Key  string `header:"Idempotency-Key" doc:"Sent again with the same key, the step gets its first answer and changes nothing."`
	Body *events.TaskStepDetails
}

func (s *Service) addTasks() {
	handle(s, operation{id: "post-task", route: "POST /v1/tasks", summary: "Have something done by vehicles that pass an area", roles: events.PostTask.Roles, status: http.StatusCreated},
		func(ctx context.Context, c events.Caller, in *posting) (*created[events.Task], error) {
			task, err := ask(ctx, s, events.PostTask, c, events.Posting{TaskRequest: in.Body, IdempotencyKey: in.Key})
			return &created[events.Task]{"/v1/tasks/" + task.ID, task}, err
		})
	forward(s, operation{id: "list-tasks", route: "GET /v1/tasks", summary: "The tasks, the newest first"},
		events.ListTasks, func(in *events.TaskQuery) events.TaskQuery { return *in })
	forward(s, operation{id: "get-task", route: "GET /v1/tasks/{id}", summary: "A task, with its results"}, events.GetTask, ref)

	toStep := func(in *taskStep) events.TaskStep {
		return events.TaskStep{ID: in.ID, IdempotencyKey: in.Key, TaskStepDetails: orZero(in.Body)}
	}
	forward(s, operation{id: "complete-task", route: "POST /v1/tasks/{id}/complete", summary: "Hand in a worker's result"}, events.CompleteTask, toStep)
	forward(s, operation{id: "cancel-task", route: "POST /v1/tasks/{id}/cancel", summary: "Cancel a task; as its worker, give it up"}, events.CancelTask, toStep)

	forward(s, operation{id: "detour", route: "POST /v1/detours", summary: "A route through an area, with a small detour"},
		events.FindDetour, bodyOf[events.DetourQuery])
}
