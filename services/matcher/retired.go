package matcher

import (
	"context"
	"errors"
	"net/http"
	"slices"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/dispatch"
)

// lookup is the error of a call whose answer needs the archive. That is read beside the other calls.
type lookup func(context.Context) (any, error)

func (lookup) Error() string { return "the answer is in the archive" }

// Bounds of the lookups that run, and of those that wait.
const (
	lookupWorkers = 2
	lookupQueue   = 256
)

// orRetired handles a call about one job. If the state has no such job, retired answers for one in the
// archive, and reports whether the caller may know of it.
func orRetired[Q, A any](s *Service, call events.Call[Q, A], live func(events.Caller, Q) (A, error),
	id func(Q) string, retired func(events.Caller, string, *dispatch.Record) (A, bool, error),
) bus.Handler {
	return bus.Handle(call, func(c events.Caller, q Q) (A, error) {
		answer, err := live(c, q)
		if refusal, ok := errors.AsType[*events.Error](err); !ok || refusal.Status != http.StatusNotFound || s.archive == nil {
			return answer, err
		}
		return answer, lookup(func(ctx context.Context) (any, error) {
			record, failed := s.archive.ByID(ctx, id(q), s.now())
			if failed != nil {
				return nil, failed
			}
			if record != nil {
				if answer, visible, refused := retired(c, id(q), record); visible {
					return answer, refused
				}
			}
			return nil, err
		})
	})
}

func retiredRide(c events.Caller, id string, r *dispatch.Record) (events.Ride, bool, error) {
	if r.Ride == nil || r.Ride.ID != id {
		return events.Ride{}, false, nil
	}
	return *r.Ride, r.Ride.VisibleTo(c), nil
}

func retiredTask(c events.Caller, id string, r *dispatch.Record) (events.Task, bool, error) {
	if r.Task == nil || r.Task.ID != id {
		return events.Task{}, false, nil
	}
	return r.Task.ShownTo(c), c.RunsFleet() || slices.ContainsFunc(r.Task.Vehicles, c.Drives), nil
}

func rideIsOver(c events.Caller, id string, r *dispatch.Record) (events.Ride, bool, error) {
	ride, visible, _ := retiredRide(c, id, r)
	return ride, visible, events.Conflict("out of turn: the ride is %s", ride.State)
}

func taskIsOver(c events.Caller, id string, r *dispatch.Record) (events.Task, bool, error) {
	task, visible, _ := retiredTask(c, id, r)
	return task, visible, events.Conflict("out of turn: the task is %s", task.State)
}

// retiredOffer gives the same answer to a repeat.
func retiredOffer(answer events.OfferState) func(events.Caller, string, *dispatch.Record) (events.Offer, bool, error) {
	return func(c events.Caller, id string, r *dispatch.Record) (events.Offer, bool, error) {
		i := slices.IndexFunc(r.Offers, func(o *events.Offer) bool { return o.ID == id && c.Drives(o.Vehicle) })
		switch {
		case i < 0:
			return events.Offer{}, false, nil
		case r.Offers[i].State != answer:
			return events.Offer{}, true, events.Conflict("the offer was already %s", r.Offers[i].State)
		}
		return *r.Offers[i], true, nil
	}
}

// listing handles a call for a page of jobs, from the state and the archive together.
func listing[Q, A any](s *Service, call events.Call[Q, A], begin func(events.Caller, Q) (*dispatch.Listing, error), page func(*dispatch.Listing) A) bus.Handler {
	return bus.Handle(call, func(c events.Caller, q Q) (answer A, err error) {
		l, err := begin(c, q)
		switch {
		case err != nil:
			return answer, err
		case s.archive == nil:
			return page(l), nil
		}
		return answer, lookup(func(ctx context.Context) (any, error) {
			err := s.archive.Complete(ctx, l, s.now())
			return page(l), err
		})
	})
}

// byKey returns the retired job that was made with an idempotency key. It seldom has to read a page.
func (s *Service) byKey(key string) (*dispatch.Record, error) {
	if s.archive == nil {
		return nil, nil
	}
	ctx, cancel := context.WithTimeout(context.Background(), logTimeout)
	defer cancel()
	return s.archive.ByKey(ctx, key, s.now())
}

// lookUp answers the calls that need the archive, until the service stops and none is left.
func (s *Service) lookUp() {
	for a := range s.lookups {
		look, _ := errors.AsType[lookup](a.err)
		ctx, cancel := context.WithTimeout(context.Background(), logTimeout)
		value, err := look(ctx)
		cancel()
		bus.Reply(s.config.Conn, s.config.Region, a.call, value, err)
	}
}
