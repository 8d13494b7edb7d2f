package gateway

import (
	"context"
	"net/http"

	"github.com/hailway/hailway/pkg/events"
)

type booking struct {
	Key  string `header:"Idempotency-Key" doc:"Sent again with the same key within a day, the request books no second ride."`
	Body events.RideRequest
}

// created is the answer that has made something.
type created[T any] struct {
	Location string `header:"Location"`
	Body     T
}

type step struct {
	ID   string `path:"id"`
	Key  string `header:"Idempotency-Key" doc:"Sent again with the same key, the step gets its first answer and changes nothing."`
	Body *events.StepDetails
}

type assignment struct {
	ID   string `path:"id"`
	Key  string `header:"Idempotency-Key" doc:"Sent again with the same key, the step gets its first answer and changes nothing."`
	Body events.AssignmentDetails
}

type cancellation struct {
	ID   string `path:"id"`
	Key  string `header:"Idempotency-Key" doc:"Sent again with the same key, the step gets its first answer and changes nothing."`
	Body *events.CancellationDetails
}

type abort struct {
	ID   string `path:"id"`
	Key  string `header:"Idempotency-Key" doc:"Sent again with the same key, the step gets its first answer and changes nothing."`
	Body *events.AbortDetails
}

func (s *Service) addRides() {
	handle(s, operation{id: "book-ride", route: "POST /v1/rides", summary: "Book a ride", roles: events.BookRide.Roles, status: http.StatusCreated},
		func(ctx context.Context, c events.Caller, in *booking) (*created[events.Ride], error) {
			ride, err := ask(ctx, s, events.BookRide, c, events.Booking{RideRequest: in.Body, IdempotencyKey: in.Key})
			return &created[events.Ride]{"/v1/rides/" + ride.ID, ride}, err
		})
	forward(s, operation{id: "list-rides", route: "GET /v1/rides", summary: "The caller's rides, the newest first"},
		events.ListRides, func(in *events.RideQuery) events.RideQuery { return *in })
	forward(s, operation{id: "get-ride", route: "GET /v1/rides/{id}", summary: "A ride, with its ETAs"},
		events.GetRide, ref)

	toStep := func(in *step) events.Step {
		return events.Step{ID: in.ID, IdempotencyKey: in.Key, StepDetails: orZero(in.Body)}
	}
	forward(s, operation{id: "arrive", route: "POST /v1/rides/{id}/arrive", summary: "The vehicle is at the pickup"}, events.Arrive, toStep)
	forward(s, operation{id: "pickup", route: "POST /v1/rides/{id}/pickup", summary: "The rider has got in"}, events.PickUp, toStep)
	forward(s, operation{id: "dropoff", route: "POST /v1/rides/{id}/dropoff", summary: "The rider has got out"}, events.DropOff, toStep)
	forward(s, operation{id: "assign-ride", route: "POST /v1/rides/{id}/assign", summary: "Give a ride to a vehicle of one's own choice"},
		events.AssignRide, func(in *assignment) events.Assignment {
			return events.Assignment{ID: in.ID, IdempotencyKey: in.Key, AssignmentDetails: in.Body}
		})
	forward(s, operation{id: "cancel-ride", route: "POST /v1/rides/{id}/cancel", summary: "Cancel a ride; as its driver, hand it back or report a no-show"},
		events.CancelRide, func(in *cancellation) events.Cancellation {
			return events.Cancellation{ID: in.ID, IdempotencyKey: in.Key, CancellationDetails: orZero(in.Body)}
		})
	forward(s, operation{id: "abort-ride", route: "POST /v1/rides/{id}/abort", summary: "End a ride in any open state, also with the rider aboard"},
		events.AbortRide, func(in *abort) events.Abort {
			return events.Abort{ID: in.ID, IdempotencyKey: in.Key, AbortDetails: orZero(in.Body)}
		})
}
