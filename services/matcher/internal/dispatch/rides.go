package dispatch

import (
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

func (s *State) showRide(r *ride) events.Ride {
	shown := *r.Ride
	s.timeRide(&shown)
	return shown
}
