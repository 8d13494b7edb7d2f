package core

import (
	"cmp"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/booking"
	"github.com/hailway/hailway/services/matcher/internal/limits"
	"github.com/hailway/hailway/services/matcher/internal/records"
)

// Book makes a ride, and offers it at once if some vehicle can take it. retired is what the archive has for its idempotency key.
func (c *Core) Book(caller events.Caller, b events.Booking, retired *records.Record) (events.Ride, error) {
	receipt, earlier, err := c.checkKey(caller, b.IdempotencyKey, b.RideRequest, retired)
	if err != nil {
		return events.Ride{}, err
	}
	if earlier != nil {
		return *earlier.Ride, nil
	}
	terms, err := c.rideTerms(caller, b.RideRequest)
	if err != nil {
		return events.Ride{}, err
	}
	c.dispatch.Book(terms, receipt)
	return c.dispatch.ShowRide(c.rides.Get(terms.ID)), nil
}

// Quote says what booking a ride now would bring.
func (c *Core) Quote(caller events.Caller, q events.RideRequest) (events.Quote, error) {
	terms, err := c.rideTerms(caller, q)
	if err != nil {
		return events.Quote{}, err
	}
	quote := c.dispatch.Quote(terms)
	if !caller.RunsFleet() {
		quote.Vehicle = ""
	}
	return quote, nil
}

func (c *Core) rideTerms(caller events.Caller, q events.RideRequest) (*events.Ride, error) {
	if caller.Role == events.Rider {
		q.Rider = cmp.Or(q.Rider, caller.ID)
		if q.Rider != caller.ID {
			return nil, events.Forbidden("%v may not book for another rider", caller)
		}
	}
	terms, err := c.rides.Terms(q, c.schedule.WeightsAt(q.PickupAt))
	if err == nil {
		terms.ID = c.newID()
		if terms.Notice != nil {
			terms.Notice.Ride = terms.ID
		}
	}
	return terms, err
}

// onRide runs a command on a ride that the caller may know of, and returns the ride as it is afterwards.
func (c *Core) onRide(caller events.Caller, id string, command func(*booking.Ride) error) (events.Ride, error) {
	r := c.rides.Get(id)
	if r == nil || !r.VisibleTo(caller) {
		return events.Ride{}, events.NotFound("there is no ride %.80q", id)
	}
	if err := command(r); err != nil {
		return events.Ride{}, err
	}
	return c.dispatch.ShowRide(r), nil
}

// GetRide returns a ride, with its ETAs as they are now.
func (c *Core) GetRide(caller events.Caller, ref events.Ref) (events.Ride, error) {
	return c.onRide(caller, ref.ID, func(*booking.Ride) error { return nil })
}

// rideStep is onRide for a step that may be sent again.
func (c *Core) rideStep(s step, command func(*booking.Ride) error) (events.Ride, error) {
	return once(c, s, rideOf, func() (events.Ride, error) { return c.onRide(s.caller, s.job, command) })
}

// Arrive notes that a vehicle is at a pickup. It may be one that has lost the ride while its driver had no network.
func (c *Core) Arrive(caller events.Caller, q events.Step) (events.Ride, error) {
	return once(c, step{caller, q.ID, q.IdempotencyKey, events.Arrive.Verb}, rideOf, func() (events.Ride, error) {
		if r := c.rides.Get(q.ID); r != nil && caller.Role == events.Driver && r.MayBeReclaimedBy(caller.ID) {
			if err := c.dispatch.Reclaim(r, caller.ID); err != nil {
				return events.Ride{}, err
			}
		}
		return c.onRide(caller, q.ID, func(r *booking.Ride) error { return c.dispatch.Arrive(r, q.StepDetails) })
	})
}

// PickUp notes that a rider has got in.
func (c *Core) PickUp(caller events.Caller, q events.Step) (events.Ride, error) {
	return c.rideStep(step{caller, q.ID, q.IdempotencyKey, events.PickUp.Verb}, func(r *booking.Ride) error { return c.dispatch.PickUp(r, q.StepDetails) })
}

// DropOff completes a ride.
func (c *Core) DropOff(caller events.Caller, q events.Step) (events.Ride, error) {
	return c.rideStep(step{caller, q.ID, q.IdempotencyKey, events.DropOff.Verb}, func(r *booking.Ride) error { return c.dispatch.DropOff(r, q.StepDetails) })
}

// Cancel ends a ride before its pickup, unless it is a driver who gives it up.
func (c *Core) Cancel(caller events.Caller, q events.Cancellation) (events.Ride, error) {
	return c.rideStep(step{caller, q.ID, q.IdempotencyKey, events.CancelRide.Verb}, func(r *booking.Ride) error {
		switch err := limits.Text("reason", q.Reason); {
		case err != nil:
			return err
		case q.IfState != "" && r.State != q.IfState:
			return events.CodeOutOfTurn.Errorf("the ride is %s, and not %.20s", r.State, q.IfState)
		case !r.LacksVehicle() && !r.AwaitsPickup():
			return events.CodeOutOfTurn.Errorf("cancel is out of turn: the ride is %s", r.State)
		case caller.Role == events.Driver:
			return c.dispatch.GiveUpRide(r, q.CancellationDetails)
		}
		c.dispatch.EndRide(r, events.Cancelled, cmp.Or(q.Reason, "cancelled by the "+string(caller.Role)), q.Time)
		return nil
	})
}

// Abort ends a ride in any open state.
func (c *Core) Abort(caller events.Caller, q events.Abort) (events.Ride, error) {
	return c.rideStep(step{caller, q.ID, q.IdempotencyKey, events.AbortRide.Verb}, func(r *booking.Ride) error {
		if err := limits.Text("reason", q.Reason); err != nil {
			return err
		}
		if r.State.Ended() {
			return events.CodeOutOfTurn.Errorf("abort is out of turn: the ride is %s", r.State)
		}
		c.dispatch.EndRide(r, events.Cancelled, cmp.Or(q.Reason, "aborted by the "+string(caller.Role)), q.Time)
		return nil
	})
}

// Assign gives a ride to the vehicle that a dispatcher has chosen.
func (c *Core) Assign(caller events.Caller, q events.Assignment) (events.Ride, error) {
	return c.rideStep(step{caller, q.ID, q.IdempotencyKey, events.AssignRide.Verb}, func(r *booking.Ride) error {
		if _, err := c.vehicle(caller, q.Vehicle); err != nil {
			return err
		}
		return c.dispatch.Assign(r, q.AssignmentDetails)
	})
}

// ListRides begins a page of the rides that the caller may see.
func (c *Core) ListRides(caller events.Caller, q events.RideQuery) (*records.Listing, error) {
	l, err := records.ListRides(caller, q)
	if err != nil {
		return nil, err
	}
	all := c.rides.All()
	l.Fill(len(all), func(i int) records.Record { return records.Record{Number: all[i].Number, Ride: all[i].Ride} },
		func(i int) records.Record {
			return records.Record{Number: all[i].Number, Ride: new(c.dispatch.ShowRide(all[i]))}
		})
	return l, nil
}
