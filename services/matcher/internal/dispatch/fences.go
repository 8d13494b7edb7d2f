package dispatch

import (
	"slices"

	"github.com/hailway/hailway/pkg/events"
)

// LogCrossings stores which fences each vehicle is in. So their events keep their order among
// all others, and a tracker that starts anew does not report them twice.
func (s *State) LogCrossings(_ events.Caller, q events.Crossings) (events.Empty, error) {
	for _, c := range q.Crossings {
		v := s.vehicles[c.Vehicle]
		if v == nil || slices.Contains(v.Fences, c.Fence) == c.Inside {
			continue
		}
		e := events.Event{Type: events.FenceLeave, Vehicle: v.edit(), Crossing: &c}
		e.Vehicle.Fences = slices.DeleteFunc(slices.Clone(v.Fences), func(id string) bool { return id == c.Fence })
		if c.Inside {
			e.Type, e.Vehicle.Fences = events.FenceEnter, append(e.Vehicle.Fences, c.Fence)
		} else if c.Removed {
			e.Type, e.Crossing = events.VehicleUpdated, nil
		}
		s.emit(e)
	}
	return events.Empty{}, nil
}
