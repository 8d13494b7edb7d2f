package simulator

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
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

// step is a driver's message about its work.
type step struct {
	message
	ride string // if it is about one
	late bool   // it was held through an outage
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
	q := events.Step{ID: ride, StepDetails: events.StepDetails{Time: d.now}}
	_, q.IdempotencyKey = heldStamp(d, call.Verb, ride)
	return message{d.id, call.Endpoint, q, http.MethodPost, "/v1/rides/" + ride + "/" + call.Verb, q.StepDetails}
}

func noShowMessage(d *driver, ride string) message {
	q := events.Cancellation{ID: ride}
	q.Time, q.IdempotencyKey = heldStamp(d, events.CancelRide.Verb, ride)
	return message{d.id, events.CancelRide.Endpoint, q, http.MethodPost, "/v1/rides/" + ride + "/cancel", q.CancellationDetails}
}

func resultMessage(d *driver, task string) message {
	q := events.TaskStep{ID: task, TaskStepDetails: events.TaskStepDetails{Vehicle: d.id, Result: json.RawMessage(`{"done":true}`)}}
	q.Time, q.IdempotencyKey = heldStamp(d, events.CompleteTask.Verb, task)
	return message{d.id, events.CompleteTask.Endpoint, q, http.MethodPost, "/v1/tasks/" + task + "/complete", q.TaskStepDetails}
}

// heldStamp returns the time and the idempotency key of a step that waits for the network. One that is sent at once needs neither.
func heldStamp(d *driver, verb, job string) (at time.Time, key string) {
	if !d.inOutage() {
		return time.Time{}, ""
	}
	return d.now, fmt.Sprintf("%s-%s-%d", verb, job, d.now.UnixMilli())
}

func breakdownMessage(d *driver) message {
	return message{d.id, events.BreakDown.Endpoint, events.Ref{ID: d.id}, http.MethodPost, "/v1/vehicles/" + d.id + "/breakdown", events.Empty{}}
}

func planQuery(d *driver) message {
	return message{d.id, events.GetVehicle.Endpoint, events.Ref{ID: d.id}, http.MethodGet, "/v1/vehicles/" + d.id, nil}
}

func rideQuery(ride string) message {
	return message{"", events.GetRide.Endpoint, events.Ref{ID: ride}, http.MethodGet, "/v1/rides/" + ride, nil}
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
