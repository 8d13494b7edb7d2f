package dispatch

import (
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// ride is a stored ride, with what is known of it besides.
type ride struct {
	*events.Ride // never changed, only replaced

	number          int
	pickup, dropoff roadindex.Place
	request         *plan.Request // made when needed
	offer           *offer        // the open one
	refusals        []refusal
	retryAt         time.Time
	sentFor         bool // an idle vehicle has been sent toward it
}

// edit returns a copy of the stored ride in a given state, to be changed and emitted.
func (r *ride) edit(state events.RideState) *events.Ride {
	next := *r.Ride
	next.State = state
	if state == events.Searching {
		next.Vehicle, next.PickupETA, next.DropoffETA, next.ArrivedAt, next.Late = "", nil, nil, time.Time{}, false
	}
	return &next
}

func (r *ride) isWaiting() bool { return r.State == events.Searching || r.State == events.Offered }

// awaitsPickup reports whether the ride has a vehicle that has yet to take the rider in.
func (r *ride) awaitsPickup() bool { return r.State == events.Assigned || r.State == events.Arrived }

// suits reports whether a vehicle is of the kind that the ride needs.
func (r *ride) suits(v *vehicle) bool {
	return v.Seats >= r.Seats && !slices.ContainsFunc(r.Tags, func(tag string) bool { return !slices.Contains(v.Tags, tag) })
}

// startOf returns the time from which a ride's wait and delay count.
func startOf(r *events.Ride) time.Time {
	if r.PickupAt.IsZero() {
		return r.RequestedAt
	}
	return r.PickupAt
}

// promise sets the latest pickup and drop-off of a ride that starts to wait at the given time.
func promise(r *events.Ride, start time.Time) {
	r.PickupBy = start.Add(duration(r.MaxWaitSeconds))
	r.DropoffBy = latestDropoff(r, start)
}

func latestDropoff(r *events.Ride, start time.Time) time.Time {
	return start.Add(duration(r.DirectSeconds) + duration(r.MaxDelaySeconds))
}

func duration(seconds float64) time.Duration { return roadindex.Seconds(seconds).Duration() }

// request returns a ride as the planner sees it.
func (s *State) request(r *ride) *plan.Request {
	if r.request == nil {
		dwell := roadindex.Seconds(s.config.Dwell.Seconds())
		r.request = (&plan.Request{
			ID: r.ID, Seats: r.Seats, Private: !r.Shared,
			Due:     plan.At(r.DropoffBy.Add(-duration(r.MaxDelaySeconds))),
			Pickup:  &plan.Stop{Place: r.pickup, Earliest: plan.At(r.PickupAt), Latest: plan.At(r.PickupBy), Dwell: dwell},
			Dropoff: &plan.Stop{Place: r.dropoff, Latest: plan.At(r.DropoffBy), Dwell: dwell},
		}).Prepare(s.weights)
	}
	return r.request
}

// ride returns a ride that the caller may know of.
func (s *State) ride(c events.Caller, id string) (*ride, error) {
	if r := s.rides[id]; r != nil && r.VisibleTo(c) {
		return r, nil
	}
	return nil, events.NotFound("there is no ride %.80q", id)
}

// GetRide returns a ride, with its ETAs as they are now.
func (s *State) GetRide(c events.Caller, ref events.Ref) (events.Ride, error) {
	r, err := s.ride(c, ref.ID)
	if err != nil {
		return events.Ride{}, err
	}
	return s.showRide(r), nil
}

// ListRides returns a page of the rides that the caller may see.
func (s *State) ListRides(c events.Caller, q events.RideQuery) (events.RideList, error) {
	first, limit, err := readPage(q.Page, len(s.booked))
	if err != nil {
		return events.RideList{}, err
	}
	for _, state := range q.State {
		if err := state.Check(); err != nil {
			return events.RideList{}, err
		}
	}
	list := events.RideList{Rides: []events.Ride{}}
	for _, r := range slices.Backward(s.booked[:min(first, len(s.booked))]) {
		if !r.VisibleTo(c) || !r.matches(q) {
			continue
		}
		if len(list.Rides) == limit {
			list.Next = cursor(r.number + 1)
			break
		}
		list.Rides = append(list.Rides, s.showRide(r))
	}
	return list, nil
}

func (r *ride) matches(q events.RideQuery) bool {
	return (len(q.State) == 0 || slices.Contains(q.State, r.State)) &&
		(q.Vehicle == "" || q.Vehicle == r.Vehicle) &&
		(q.Rider == "" || q.Rider == r.Rider)
}

func (s *State) showRide(r *ride) events.Ride {
	shown := *r.Ride
	s.timeRide(&shown)
	return shown
}
