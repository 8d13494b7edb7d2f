package booking

import (
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// Job returns a ride as the planner sees it. It is the same for as long as the ride's terms are.
func (b *Book) Job(r *Ride) *plan.Job {
	if r.job == nil {
		r.job = b.JobOn(r, r.Ride)
	}
	return r.job
}

// JobOn returns a ride as the planner would see it with the promises of other terms.
func (b *Book) JobOn(r *Ride, terms *events.Ride) *plan.Job {
	dwell := roadindex.Seconds(b.config.Dwell.Seconds())
	pickup := plan.Stop{Place: r.From, Earliest: plan.At(terms.PickupAt), Promise: plan.At(terms.PickupBy), Dwell: dwell}
	dropoff := plan.Stop{Place: r.To, Promise: plan.At(terms.DropoffBy), Dwell: dwell}
	party := plan.Party{Seats: r.Seats, Private: !r.Shared, Due: plan.At(terms.DropoffBy.Add(-duration(terms.MaxDelaySeconds)))}
	pickups, dropoffs := []*plan.Stop{&pickup}, []*plan.Stop{&dropoff}
	if ChoosesPoints(terms) {
		pickups, dropoffs = b.walkingStops(r, &pickup, &dropoff)
	} else if walk := terms.Walk; walk != nil {
		pickup.Earliest, dropoff.Walk = plan.At(walk.ThereAt), roadindex.Seconds(walk.FromDropoff.Seconds)
		dropoff.Promise -= plan.Instant(dropoff.Walk)
	}
	return plan.NewRide(r.ID, r.Tags, party, pickups, dropoffs)
}

// DescribePickup returns a ride's pickup as messages have it, without an ETA.
func (b *Book) DescribePickup(r *Ride, stop *plan.Stop) events.Stop {
	shown := b.describe(r, stop, r.Pickup)
	shown.Kind, shown.NotBefore = events.StopPickup, stop.Earliest.Time()
	return shown
}

// DescribeDropoff is DescribePickup for the drop-off.
func (b *Book) DescribeDropoff(r *Ride, stop *plan.Stop) events.Stop {
	shown := b.describe(r, stop, r.Dropoff)
	shown.Kind = events.StopDropoff
	return shown
}

func (b *Book) describe(r *Ride, stop *plan.Stop, place events.Place) events.Stop {
	if ChoosesPoints(r.Ride) {
		place = locate.Describe(b.config.Graph, stop.Place)
	}
	return events.Stop{Ride: r.ID, Place: place, Seats: r.Seats, By: stop.Promise.Time(), DwellSeconds: stop.Dwell.Seconds()}
}
