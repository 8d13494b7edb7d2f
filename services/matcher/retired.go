package matcher

import (
	"context"
	"errors"
	"slices"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/dispatch"
	"github.com/hailway/hailway/services/matcher/internal/records"
)

// Bounds of the lookups that run, and of those that wait.
const (
	lookupWorkers = 2
	lookupQueue   = 256
)

// orRetired handles a call about one job. If the state has no such job, retired answers for one in the
// archive, and reports whether the caller may know of it.
func orRetired[Q, A any](s *Service, call events.Call[Q, A], live func(events.Caller, Q) (A, error),
	id func(Q) string, retired func(events.Caller, Q, *records.Record) (A, bool, error),
) bus.Handler {
	return bus.Handle(call, func(c events.Caller, q Q) (A, error) {
		answer, err := live(c, q)
		if !errors.Is(err, events.CodeNotFound) || s.archive == nil {
			return answer, err
		}
		s.answerFromArchive(func(ctx context.Context) (any, error) {
			record, failed := s.archive.ByID(ctx, id(q), s.now())
			if failed != nil {
				return nil, failed
			}
			if record != nil {
				if answer, visible, refused := retired(c, q, record); visible {
					return answer, refused
				}
			}
			return nil, err
		})
		return answer, nil
	})
}

func retiredRide(c events.Caller, ref events.Ref, r *records.Record) (events.Ride, bool, error) {
	if r.Ride == nil || r.Ride.ID != ref.ID {
		return events.Ride{}, false, nil
	}
	return *r.Ride, r.Ride.VisibleTo(c), nil
}

func retiredTask(c events.Caller, ref events.Ref, r *records.Record) (events.Task, bool, error) {
	if r.Task == nil || r.Task.ID != ref.ID {
		return events.Task{}, false, nil
	}
	return r.Task.ShownTo(c), c.RunsFleet() || slices.ContainsFunc(r.Task.Vehicles, c.Drives), nil
}

// rideStep handles a step of a ride, whose request has an id and a key. For a retired ride it is a repeat, or out of turn.
func rideStep[Q any](s *Service, call events.Call[Q, events.Ride], live func(events.Caller, Q) (events.Ride, error), idAndKey func(Q) (string, string)) bus.Handler {
	id := func(q Q) string {
		id, _ := idAndKey(q)
		return id
	}
	return orRetired(s, call, live, id, func(c events.Caller, q Q, r *records.Record) (events.Ride, bool, error) {
		id, key := idAndKey(q)
		if earlier := records.FindStep(r.Steps, c, key, call.Verb); earlier != nil && earlier.Ride != nil {
			return *earlier.Ride, true, nil
		}
		ride, visible, _ := retiredRide(c, events.Ref{ID: id}, r)
		return ride, visible, events.CodeOutOfTurn.Errorf("out of turn: the ride is %s", ride.State)
	})
}

// taskStep is rideStep for a task.
func taskStep(s *Service, call events.Call[events.TaskStep, events.Task], live func(events.Caller, events.TaskStep) (events.Task, error)) bus.Handler {
	return orRetired(s, call, live, func(q events.TaskStep) string { return q.ID }, func(c events.Caller, q events.TaskStep, r *records.Record) (events.Task, bool, error) {
		if earlier := records.FindStep(r.Steps, c, q.IdempotencyKey, call.Verb); earlier != nil && earlier.Task != nil {
			return *earlier.Task, true, nil
		}
		task, visible, _ := retiredTask(c, events.Ref{ID: q.ID}, r)
		return task, visible, events.CodeOutOfTurn.Errorf("out of turn: the task is %s", task.State)
	})
}

// retiredOffer gives the same answer to a repeat.
func retiredOffer(answer events.OfferState) func(events.Caller, events.Ref, *records.Record) (events.Offer, bool, error) {
	return func(c events.Caller, ref events.Ref, r *records.Record) (events.Offer, bool, error) {
		i := slices.IndexFunc(r.Offers, func(o *events.Offer) bool { return o.ID == ref.ID && c.Drives(o.Vehicle) })
		if i < 0 {
			return events.Offer{}, false, nil
		}
		return *r.Offers[i], true, dispatch.Answered(r.Offers[i], answer)
	}
}

// listing handles a call for a page of jobs, from the state and the archive together.
func listing[Q, A any](s *Service, call events.Call[Q, A], begin func(events.Caller, Q) (*records.Listing, error), page func(*records.Listing) A) bus.Handler {
	return bus.Handle(call, func(c events.Caller, q Q) (answer A, err error) {
		l, err := begin(c, q)
		switch {
		case err != nil:
			return answer, err
		case s.archive == nil:
			return page(l), nil
		}
		s.answerFromArchive(func(ctx context.Context) (any, error) {
			err := s.archive.Complete(ctx, l, s.now())
			return page(l), err
		})
		return answer, nil
	})
}

// afterRetiredKey wraps the handler of a request that makes a job. If its idempotency key may be that of
// a retired one, the call waits for the archive to be read, and the loop does not.
func afterRetiredKey[Q, A any](s *Service, keyOf func(Q) string, handle func(events.Caller, Q, *records.Record) (A, error)) func(events.Caller, Q) (A, error) {
	return func(caller events.Caller, q Q) (none A, _ error) {
		key, known := s.core.ReceiptKey(caller, keyOf(q))
		if keyOf(q) == "" || known || s.archive == nil || !s.archive.MayHaveKey(key, s.now()) {
			return handle(caller, q, nil)
		}
		c := s.current
		s.readArchive(func(ctx context.Context) {
			retired, err := s.archive.ByKey(ctx, key, s.now())
			if err != nil {
				s.reply(c.msg, nil, err)
			} else if !s.onLoop(func() { s.answer(c.again(func() (any, error) { return handle(caller, q, retired) })) }) {
				s.reply(c.msg, nil, events.Unavailable("the matcher is stopping; try again"))
			}
		})
		return none, nil
	}
}

// answerFromArchive has the current call answered by what is read there.
func (s *Service) answerFromArchive(read func(context.Context) (any, error)) {
	msg := s.current.msg
	s.readArchive(func(ctx context.Context) {
		value, err := read(ctx)
		s.reply(msg, value, err)
	})
}

// readArchive puts the current call off, and leaves it to a reader of the archive.
func (s *Service) readArchive(read func(context.Context)) {
	c := s.current
	c.putOff = func() {
		select {
		case s.lookups <- read:
		default:
			s.reply(c.msg, nil, events.Unavailable("too many calls are waiting for the archive"))
		}
	}
}

// lookUp reads the archive for the calls that need it, until the service stops and none is left.
func (s *Service) lookUp() {
	for read := range s.lookups {
		ctx, cancel := context.WithTimeout(context.Background(), logTimeout)
		read(ctx)
		cancel()
	}
}
