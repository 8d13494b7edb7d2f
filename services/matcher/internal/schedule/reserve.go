package schedule

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/booking"
	"github.com/hailway/hailway/services/matcher/internal/fleet"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// runSpan is how near in time a vehicle's other reserved rides must be, to stand in the way of one more.
const runSpan = 24 * time.Hour

// Fit finds room for a ride among the others that are reserved for a vehicle, by the speeds of
// its hour. Where the vehicle is today does not matter.
func (s *Schedule) Fit(r *booking.Ride, v *fleet.Vehicle, force bool) (booking.Choice, error) {
	var planner plan.Planner
	w := s.WeightsAt(r.PickupAt)
	return s.book.Fit(r, &planner, s.run(r, v, &planner, w), w, events.AssignmentDetails{Vehicle: v.ID, Force: force})
}

// Reserve returns a ride as it is once a dispatcher has given it to a vehicle, if it fits.
func (s *Schedule) Reserve(r *booking.Ride, v *fleet.Vehicle, force bool) (*events.Ride, error) {
	choice, err := s.Fit(r, v, force)
	if err != nil {
		return nil, err
	}
	pickup, dropoff := choice.Times()
	next := reserved(r, v.ID, pickup.Time(), dropoff.Time())
	if choice.Forced {
		booking.Postpone(next, pickup.Time(), dropoff.Time())
	}
	return next, nil
}

// run plans a vehicle's reserved rides around the time of one that is left out. It begins early enough to reach any.
func (s *Schedule) run(around *booking.Ride, v *fleet.Vehicle, planner *plan.Planner, w *roadindex.Weights) *plan.Plan {
	start := plan.Start{From: new(roadindex.Origin), Ready: plan.At(around.PickupAt.Add(-runSpan - LongestApproach)), Seats: v.Seats, Tags: v.Tags}
	start.From.Set(w, around.From)
	run := new(plan.Plan)
	run.Set(start, nil)
	for _, r := range s.reserved {
		if r == around || r.Vehicle != v.ID || r.PickupAt.Sub(around.PickupAt).Abs() > runSpan {
			continue
		}
		if at, ok := planner.Best(run, s.book.Job(r).Under(w), plan.Unbounded); ok {
			run.Insert(at)
		}
	}
	return run
}

// Return returns a ride that leaves its vehicle's plan, and stays that vehicle's.
func (s *Schedule) Return(r *booking.Ride) *events.Ride {
	direct := roadindex.Seconds(r.DirectSeconds).Duration()
	return reserved(r, r.Vehicle, r.PickupAt, r.PickupAt.Add(s.book.Dwell()+direct))
}

func reserved(r *booking.Ride, vehicle string, pickup, dropoff time.Time) *events.Ride {
	next := r.Edit(events.Assigned)
	next.Vehicle, next.Pinned, next.Reserved = vehicle, true, true
	next.PickupETA, next.DropoffETA, next.Late, next.Trouble = &pickup, &dropoff, false, nil
	return next
}
