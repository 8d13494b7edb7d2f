package dispatch

import (
	"cmp"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	defaultMaxWaitSeconds  = 300
	defaultMaxDelaySeconds = 600

	// A ride may be booked up to furthestAhead. Up to clockSkew in the past means now.
	furthestAhead = 366 * 24 * time.Hour
	clockSkew     = time.Minute
)

// Book makes a ride, and offers it at once if some vehicle can take it.
func (s *State) Book(c events.Caller, b events.Booking) (events.Ride, error) {
	receipt, earlier, err := s.checkKey(c, b.IdempotencyKey, b.RideRequest)
	if err != nil {
		return events.Ride{}, err
	}
	if earlier != nil {
		return *earlier.Ride, nil
	}
	next, err := s.newRide(c, b.RideRequest)
	if err != nil {
		return events.Ride{}, err
	}
	s.emit(events.Event{Type: events.Searching.Event(), Ride: next, Receipt: receipt})
	r := s.ride(next.ID)
	s.searchNew(r)
	return s.showRide(r), nil
}

func (s *State) newRide(c events.Caller, q events.RideRequest) (*events.Ride, error) {
	r := &events.Ride{
		State: events.Searching, Rider: q.Rider, RequestedAt: s.now,
		Seats: orElse(q.Seats, 1), Shared: orElse(q.Shared, true), Tags: q.Tags,
		MaxWaitSeconds:  orElse(q.MaxWaitSeconds, defaultMaxWaitSeconds),
		MaxDelaySeconds: orElse(q.MaxDelaySeconds, defaultMaxDelaySeconds),
	}
	if err := cmp.Or(
		setRider(r, c),
		checkRange("seats", r.Seats, 1, maxSeats),
		checkTags(r.Tags),
		checkRange("max_wait_seconds", r.MaxWaitSeconds, 0, maxSeconds),
		checkRange("max_delay_seconds", r.MaxDelaySeconds, 0, maxSeconds),
		s.setPickupTime(r, q.PickupAt),
		s.setJourney(r, q.Pickup, q.Dropoff),
		checkRange("max_walk_meters", q.MaxWalkMeters, 0, maxWalkMeters),
	); err != nil {
		return nil, err
	}
	if q.MaxWalkMeters > 0 {
		if _, err := s.config.Foot(); err != nil {
			return nil, err
		}
		r.Walk = &events.Walk{MaxMeters: q.MaxWalkMeters, Origin: s.door(q.Pickup), Destination: s.door(q.Dropoff)}
	}
	promise(r, startOf(r))
	r.ID = s.config.NewID()
	return r, nil
}

func setRider(r *events.Ride, c events.Caller) error {
	if c.Role == events.Rider {
		r.Rider = cmp.Or(r.Rider, c.ID)
		if r.Rider != c.ID {
			return events.Forbidden("%v may not book for another rider", c)
		}
	}
	if r.Rider == "" {
		return nil
	}
	return events.CheckID("rider", r.Rider)
}

func (s *State) setPickupTime(r *events.Ride, at time.Time) error {
	switch ahead := at.Sub(s.now); {
	case at.IsZero():
	case ahead < -clockSkew:
		return events.Invalid("pickup_at is in the past; it is now %s", s.now.Format(time.RFC3339))
	case ahead > furthestAhead:
		return events.Invalid("pickup_at is more than a year ahead")
	case ahead > 0:
		r.PickupAt = plan.At(at).Time()
	}
	return nil
}

func (s *State) setJourney(r *events.Ride, pickup, dropoff events.Place) error {
	g := s.weights.Graph()
	from, err := locate.Stop(g, "pickup", pickup)
	if err != nil {
		return err
	}
	to, err := locate.Stop(g, "dropoff", dropoff)
	if err != nil {
		return err
	}
	r.Pickup, r.Dropoff = locate.Describe(g, from), locate.Describe(g, to)
	direct := s.weights.Time(locate.Restore(g, r.Pickup), locate.Restore(g, r.Dropoff))
	if direct == roadindex.Unreachable {
		return events.Invalid("there is no way by road from the pickup to the drop-off")
	}
	r.DirectSeconds = direct.Seconds()
	return nil
}
