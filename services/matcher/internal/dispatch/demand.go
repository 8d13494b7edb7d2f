package dispatch

import (
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	// The pickups of the last memory stand for those to come, if there are at least fewPickups.
	memory     = 10 * time.Minute
	fewPickups = 30
	// sampleSize is how many of them an outlook is made of.
	sampleSize = 128

	// While every vehicle is busy, a delay d costs (1 - patience) d + crowding d²: little at first, and more near ten minutes.
	patience, crowding = 0.85, 1.0 / 2_000_000
	// tightness is what a second's drive with no room for another rider adds while every vehicle is busy.
	tightness = 0.7
	// ahead is what a second's drive toward demand is worth while every vehicle is busy.
	ahead = 1.2

	rebalanceEvery = 30 * time.Second
	// Idle vehicles are spread over the pickups expected within horizon, at most mostSpread of them.
	horizon    = 3 * time.Minute
	mostSpread = 1000
	// One within nearEnough of its pickup stays, and none is sent further than tooFar.
	nearEnough, tooFar roadindex.Millis = 90_000, 900_000
)

// demand is the recent pickups, the oldest first. It is all that the matcher knows of the future.
type demand struct {
	places []roadindex.Place
	times  []time.Time
}

func (d *demand) add(p roadindex.Place, at time.Time) {
	d.expire(at)
	d.places, d.times = append(d.places, p), append(d.times, at)
}

func (d *demand) expire(now time.Time) {
	for len(d.times) > 0 && now.Sub(d.times[0]) > memory {
		d.places, d.times = d.places[1:], d.times[1:]
	}
}

// sample returns up to n of the pickups, evenly spaced in their order.
func (d *demand) sample(n int) []roadindex.Place {
	n = min(n, len(d.places))
	places := make([]roadindex.Place, n)
	for i := range places {
		places[i] = d.places[len(d.places)-1-i*len(d.places)/n]
	}
	return places
}

// foresees reports whether the matcher is to act on the demand that it expects.
func (s *State) foresees() bool { return s.config.Effort > 0 && len(s.demand.places) >= fewPickups }

// lookAhead sets what plans cost. The busier the fleet, the more it matters to leave room for
// the next riders and to end near them; with vehicles to spare, only those at hand count.
func (s *State) lookAhead() {
	s.planner.Policy = plan.Policy{}
	if !s.foresees() {
		return
	}
	var available, busy float64
	for _, v := range s.fleet {
		if s.available(v) && v.Destination == nil {
			available++
			if len(v.Plan) > 0 {
				busy++
			}
		}
	}
	share := busy / max(available, 1)
	s.planner.Policy = plan.Policy{
		Patience: patience * share, Crowding: crowding, Tightness: tightness * share, Ahead: ahead * share,
		Outlook: plan.NewOutlook(s.weights, s.demand.sample(sampleSize)),
	}
}

// rebalance gives each pickup that is expected soon the nearest unoccupied vehicle that no other has,
// and suggests that it go there unless it is near enough.
func (s *State) rebalance() {
	if !s.foresees() {
		return
	}
	spare := make([]bool, len(s.fleet))
	count := 0
	for i, v := range s.fleet {
		spare[i] = v.unoccupied() && s.available(v)
		if spare[i] {
			count++
		}
	}
	span := max(s.now.Sub(s.demand.times[0]), horizon)
	expected := int(float64(len(s.demand.places)) * horizon.Seconds() / span.Seconds())
	for _, pickup := range s.demand.sample(min(count, expected, mostSpread)) {
		s.near = s.locator.Nearest(s.near[:0], cknn.Query{To: pickup, K: 1, Within: tooFar, Filter: func(id cknn.ID) bool { return spare[id] }})
		for _, n := range s.near {
			spare[n.ID] = false
			if v := s.fleet[n.ID]; n.Time > nearEnough && v.MoveTo == nil {
				s.send(v, new(s.describePlace(pickup)))
			}
		}
	}
}

// sendToward asks the nearest idle vehicle to drive to a ride's pickup. It will come too
// late for this rider, but in time for the next ones there.
func (s *State) sendToward(r *ride) {
	idle := func(v *vehicle) bool { return v.idle() && s.mayAsk(r, v) }
	if !slices.ContainsFunc(s.fleet, idle) {
		return
	}
	for _, n := range s.locator.Nearest(nil, cknn.Query{To: r.pickup, K: 1, Filter: func(id cknn.ID) bool { return idle(s.fleet[id]) }}) {
		r.sentFor = true
		s.send(s.fleet[n.ID], &r.Pickup)
	}
}

// send sets where an idle vehicle is asked to go, or with nil clears that.
func (s *State) send(v *vehicle, to *events.Place) {
	next := v.edit()
	next.MoveTo = to
	s.emit(events.Event{Type: events.VehicleSent, Vehicle: next})
}
