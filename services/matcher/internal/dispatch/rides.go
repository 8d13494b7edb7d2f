package dispatch

import (
	"slices"

	"github.com/hailway/hailway/pkg/events"
)

// visibleRide returns a ride that the caller may know of.
func (s *State) visibleRide(c events.Caller, id string) (*ride, error) {
	if r := s.ride(id); r != nil && r.VisibleTo(c) {
		return r, nil
	}
	return nil, events.NotFound("there is no ride %.80q", id)
}

// GetRide returns a ride, with its ETAs as they are now.
func (s *State) GetRide(c events.Caller, ref events.Ref) (events.Ride, error) {
	r, err := s.visibleRide(c, ref.ID)
	if err != nil {
		return events.Ride{}, err
	}
	return s.showRide(r), nil
}

// ListRides returns a page of the rides that the caller may see.
func (s *State) ListRides(c events.Caller, q events.RideQuery) (events.RideList, error) {
	for _, state := range q.State {
		if err := state.Check(); err != nil {
			return events.RideList{}, err
		}
	}
	rides, next, err := newestFirst(s.rides, q.Page, func(r *ride) bool { return r.VisibleTo(c) && r.matches(q) }, s.showRide)
	return events.RideList{Rides: rides, Next: next}, err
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
