package fleet

import (
	"slices"

	"github.com/hailway/hailway/pkg/events"
)

// LogCrossings stores which fences each vehicle is in. So their events keep their order among
// all others, and a tracker that starts anew does not report them twice.
func (f *Fleet) LogCrossings(crossings []events.Crossing) {
	for _, c := range crossings {
		v := f.byID[c.Vehicle]
		if v == nil || v.Removed || slices.Contains(v.Fences, c.Fence) == c.Inside {
			continue
		}
		e := events.Event{Type: events.FenceLeave, Vehicle: v.Edit(), Crossing: &c}
		e.Vehicle.Fences = slices.DeleteFunc(slices.Clone(v.Fences), func(id string) bool { return id == c.Fence })
		if c.Inside {
			e.Type, e.Vehicle.Fences = events.FenceEnter, append(e.Vehicle.Fences, c.Fence)
		} else if c.Removed {
			e.Type, e.Crossing = events.VehicleUpdated, nil
		}
		f.journal.Emit(e)
	}
}
