package simulator

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// link carries a world's messages to the services and back. Each method returns once all
// that it sent has been answered.
type link interface {
	putVehicles(ctx context.Context, vehicles []events.VehicleRequest) error
	// report tells what the drivers have done up to a time, which a simulation's services then take as now.
	report(ctx context.Context, now time.Time, steps []step, fixes []events.Fix) error
	book(ctx context.Context, requests []events.RideRequest) ([]booking, error)
	answer(ctx context.Context, answers []answer) error
	// tick has a simulation's matcher do what has fallen due.
	tick(ctx context.Context) error
	// news returns the open offers and the plans that have come since it was last called.
	news() ([]events.Offer, []events.Vehicle, error)
}

// step is a driver's word on a ride.
type step struct {
	call    events.Call[events.Step, events.Ride]
	vehicle string
	events.Step
}

type booking struct {
	ride events.Ride
	err  error
}

type answer struct {
	call    events.Call[events.Ref, events.Offer]
	vehicle string
	offer   string
}

// hasStatus reports whether a service has refused a call with one of the given statuses.
func hasStatus(err error, statuses ...int) bool {
	refusal, ok := errors.AsType[*events.Error](err)
	return ok && slices.Contains(statuses, refusal.Status)
}

// unlessOvertaken drops the error of a call about a ride that someone else has cancelled or passed on meanwhile.
func unlessOvertaken(err error) error {
	if hasStatus(err, http.StatusConflict, http.StatusNotFound) {
		return nil
	}
	return err
}
