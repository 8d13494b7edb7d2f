package forecast

import (
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/services/matcher/internal/fleet"
)

const (
	// Idle vehicles are spread over the pickups expected within horizon, at most mostSpread of them.
	horizon    = 3 * time.Minute
	mostSpread = 1000
	// One within nearEnough of its pickup stays, and none is sent further than tooFar.
	nearEnough, tooFar roadindex.Millis = 90_000, 900_000
)

// Rebalance gives each pickup that is expected soon the nearest spare vehicle that no other has,
// and suggests that it go there unless it is near enough.
func (d *Demand) Rebalance(f *fleet.Fleet, now time.Time, spare func(*fleet.Vehicle) bool) {
	if len(d.pickups) < fewPickups {
		return
	}
	unclaimed, count := make([]bool, len(f.All())), 0
	for i, v := range f.All() {
		if spare(v) {
			unclaimed[i] = true
			count++
		}
	}
	span := max(now.Sub(d.pickups[0].at), horizon)
	expected := int(float64(len(d.pickups)) * horizon.Seconds() / span.Seconds())
	var nearest []cknn.Neighbor
	for _, pickup := range d.sample(min(count, expected, mostSpread)) {
		nearest = f.Nearest(nearest[:0], cknn.Query{To: pickup, K: 1, Within: tooFar, Filter: func(id cknn.ID) bool { return unclaimed[id] }})
		for _, n := range nearest {
			unclaimed[n.ID] = false
			if v := f.All()[n.ID]; n.Time > nearEnough && v.MoveTo == nil {
				f.Send(v, new(locate.Describe(f.Weights().Graph(), pickup)))
			}
		}
	}
}

// SendToward asks the nearest idle vehicle to drive to the pickup of a ride that fits nowhere, and reports
// whether there is one. It will come too late for this rider, but in time for the next ones there.
func SendToward(f *fleet.Fleet, pickup roadindex.Place, described events.Place, idle func(*fleet.Vehicle) bool) (sent bool) {
	if !slices.ContainsFunc(f.All(), idle) {
		return false
	}
	nearest := f.Nearest(nil, cknn.Query{To: pickup, K: 1, Filter: func(id cknn.ID) bool { return idle(f.All()[id]) }})
	for _, n := range nearest {
		f.Send(f.All()[n.ID], &described)
	}
	return len(nearest) > 0
}
