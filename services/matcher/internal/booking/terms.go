package booking

import (
	"cmp"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/limits"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	defaultMaxWaitSeconds = 300
	// Unless a rider says, the delay may be defaultMaxDelaySeconds, or defaultDetourSeconds more than the wait.
	defaultMaxDelaySeconds, defaultDetourSeconds = 600, 300

	// clockSkew is how far in the past a pickup_at still means now.
	clockSkew = time.Minute
)

// Terms checks a request, and returns the ride that it asks for, with its promises by some weights, and no id.
func (b *Book) Terms(q events.RideRequest, w *roadindex.Weights) (*events.Ride, error) {
	r := &events.Ride{
		State: events.Searching, Rider: q.Rider, RequestedAt: b.journal.Now(),
		Seats: limits.OrElse(q.Seats, 1), Shared: limits.OrElse(q.Shared, true), Tags: q.Tags,
		MaxWaitSeconds: limits.OrElse(q.MaxWaitSeconds, defaultMaxWaitSeconds),
	}
	r.MaxDelaySeconds = limits.OrElse(q.MaxDelaySeconds, max(defaultMaxDelaySeconds, r.MaxWaitSeconds+defaultDetourSeconds))
	if err := cmp.Or(
		checkRider(r.Rider),
		limits.Range("seats", r.Seats, 1, limits.MaxSeats),
		limits.Tags(r.Tags),
		limits.Range("max_wait_seconds", r.MaxWaitSeconds, 0, limits.MaxSeconds),
		limits.Range("max_delay_seconds", limits.OrElse(q.MaxDelaySeconds, 0), 0, limits.MaxSeconds),
		setPickupTime(r, q.PickupAt),
		setJourney(r, w, q.Pickup, q.Dropoff),
		limits.Range("max_walk_meters", q.MaxWalkMeters, 0, maxWalkMeters),
	); err != nil {
		return nil, err
	}
	if q.MaxWalkMeters > 0 {
		if _, err := b.config.Foot(); err != nil {
			return nil, err
		}
		r.Walk = &events.Walk{MaxMeters: q.MaxWalkMeters, Origin: b.door(q.Pickup), Destination: b.door(q.Dropoff)}
	}
	Promise(r, StartOf(r))
	return r, nil
}

func checkRider(id string) error {
	if id == "" {
		return nil
	}
	return events.CheckID("rider", id)
}

func setPickupTime(r *events.Ride, at time.Time) error {
	switch ahead := at.Sub(r.RequestedAt); {
	case at.IsZero():
	case ahead < -clockSkew:
		return events.Invalid("pickup_at is in the past; it is now %s", r.RequestedAt.Format(time.RFC3339))
	case ahead > limits.FurthestAhead:
		return events.Invalid("pickup_at is more than a year ahead")
	case ahead > 0:
		r.PickupAt = plan.At(at).Time()
	}
	return nil
}

func setJourney(r *events.Ride, w *roadindex.Weights, pickup, dropoff events.Place) error {
	g := w.Graph()
	from, err := locate.Stop(g, "pickup", pickup)
	if err != nil {
		return err
	}
	to, err := locate.Stop(g, "dropoff", dropoff)
	if err != nil {
		return err
	}
	r.Pickup, r.Dropoff = locate.Describe(g, from), locate.Describe(g, to)
	MoveOffClosures(r, w, r.RequestedAt)
	direct := w.Time(locate.Restore(g, r.Pickup), locate.Restore(g, r.Dropoff))
	if direct == roadindex.Unreachable {
		return events.CodeNoRoute.Errorf("there is no way by road from the pickup to the drop-off")
	}
	r.DirectSeconds = direct.Seconds()
	return nil
}
