package simulator

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// link carries a world's messages to the services and back.
type link interface {
	// advance has a simulation's services take a time as now.
	advance(now time.Time)
	// send returns once all the messages are answered. Those of one vehicle keep their order.
	send(ctx context.Context, messages []message) []reply
	// tick has a simulation's matcher do what has fallen due.
	tick(ctx context.Context) error
	// news returns the open offers and the plans that have come since it was last called.
	news() ([]events.Offer, []events.Vehicle, error)
}

// message is one call, as NATS and as HTTP have it.
type message struct {
	vehicle string // whose it is, if a driver's

	endpoint events.Endpoint
	request  any

	method, path string
	body         any
}

type reply struct {
	data []byte
	err  error
}

// fixesPerMessage fit in one message, in either form.
const fixesPerMessage = 4000

func fixMessages(fixes []events.Fix) (messages []message) {
	for part := range slices.Chunk(fixes, fixesPerMessage) {
		batch := events.Fixes{Fixes: part}
		messages = append(messages, message{"", events.SendFixes.Endpoint, batch, http.MethodPost, "/v1/fixes", batch})
	}
	return messages
}

func vehicleMessage(id string, settings events.VehicleSettings) message {
	return message{id, events.PutVehicle.Endpoint, events.VehicleRequest{VehicleSettings: settings}, http.MethodPut, "/v1/vehicles/" + id, settings}
}

func bookingMessage(q events.RideRequest) message {
	return message{"", events.BookRide.Endpoint, q, http.MethodPost, "/v1/rides", q}
}

func taskMessage(q events.TaskRequest) message {
	return message{"", events.PostTask.Endpoint, q, http.MethodPost, "/v1/tasks", q}
}

func answerMessage(call events.Call[events.Ref, events.Offer], o events.Offer) message {
	return message{o.Vehicle, call.Endpoint, events.Ref{ID: o.ID}, http.MethodPost, "/v1/offers/" + o.ID + "/" + call.Verb, events.Empty{}}
}

func stepMessage(call events.Call[events.Step, events.Ride], d *driver, ride string) message {
	step := events.Step{ID: ride, StepDetails: events.StepDetails{Time: d.now}}
	return message{d.id, call.Endpoint, step, http.MethodPost, "/v1/rides/" + ride + "/" + call.Verb, step.StepDetails}
}

func noShowMessage(d *driver, ride string) message {
	return message{d.id, events.CancelRide.Endpoint, events.Ref{ID: ride}, http.MethodPost, "/v1/rides/" + ride + "/cancel", events.Empty{}}
}

func resultMessage(d *driver, task string) message {
	step := events.TaskStep{ID: task, TaskStepDetails: events.TaskStepDetails{Vehicle: d.id, Result: json.RawMessage(`{"done":true}`)}}
	return message{d.id, events.CompleteTask.Endpoint, step, http.MethodPost, "/v1/tasks/" + task + "/complete", step.TaskStepDetails}
}

// hasStatus reports whether a service has refused a call with one of the given statuses.
func hasStatus(err error, statuses ...int) bool {
	refusal, ok := errors.AsType[*events.Error](err)
	return ok && slices.Contains(statuses, refusal.Status)
}

// The refusals that a simulation lives with: of a call about a job that someone else has
// cancelled or passed on meanwhile, and of a job that cannot be had.
var (
	overtaken = []int{http.StatusConflict, http.StatusNotFound}
	refused   = []int{http.StatusUnprocessableEntity, http.StatusTooManyRequests}
)

// firstError returns the first error among replies that is not a refusal with one of the given statuses.
func firstError(replies []reply, but ...int) error {
	for _, r := range replies {
		if r.err != nil && !hasStatus(r.err, but...) {
			return r.err
		}
	}
	return nil
}
