package fleet

import (
	"math"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/pkg/roadindex/cknn"
	"github.com/hailway/hailway/services/matcher/internal/limits"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// thereMeters is how near a vehicle comes to where it was sent, or a commuter to their destination.
const thereMeters = 30

// Listen is called when positions begin to come.
func (f *Fleet) Listen(now time.Time) { f.listeningSince = now }

// Move takes in a position from the tracker, and reports whether it is at another place than the last.
func (f *Fleet) Move(v *Vehicle, p *events.Fix) (moved bool) {
	before := v.place
	v.place, v.seen = locate.Position(f.weights.Graph(), p), plan.At(p.Time)
	v.heading, v.speed = limits.OrElse(p.Heading, math.NaN()), limits.OrElse(p.Speed, math.NaN())
	v.clockOffset = nil
	if p.ClockOffsetSeconds != nil {
		v.clockOffset = new(*p.ClockOffsetSeconds) // the fixes of a batch share their memory
	}
	f.note(v, p, before)
	f.index(v)
	f.steer(v, limits.OrElse(p.Accuracy, 0))
	return v.place != before
}

// WaitAt notes the stop at which a driver has said that the vehicle is, or with the zero Place that there is none.
func (f *Fleet) WaitAt(v *Vehicle, stop roadindex.Place) {
	v.waitsAt = stop
	f.index(v)
}

func (f *Fleet) index(v *Vehicle) {
	if v.Online {
		f.online.Put(cknn.ID(v.Number), v.Whereabouts())
	} else {
		f.online.Remove(cknn.ID(v.Number))
	}
}

// Nearest appends the vehicles that are online and answer a query, the nearest first. Their ids are their numbers.
func (f *Fleet) Nearest(found []cknn.Neighbor, q cknn.Query) []cknn.Neighbor {
	return f.online.Nearest(found, q)
}

// Whereabouts returns where a vehicle is. The driver's word counts for more than the GPS.
func (v *Vehicle) Whereabouts() roadindex.Place {
	if v.waitsAt.IsZero() {
		return v.place
	}
	return v.waitsAt
}

// HasPosition reports whether the vehicle has had a fix, however long ago.
func (v *Vehicle) HasPosition() bool { return !v.place.IsZero() }

// Available reports whether a vehicle is to be offered work.
func (f *Fleet) Available(v *Vehicle) bool { return f.OnDuty(v) && !v.IsStuck() }

// OnDuty reports whether a vehicle can be given work, if a dispatcher so chooses.
func (f *Fleet) OnDuty(v *Vehicle) bool {
	return v.Online && f.located(v) && (v.Destination == nil || v.Journey != nil)
}

// located reports whether it is known where a vehicle is.
func (f *Fleet) located(v *Vehicle) bool { return v.HasPosition() && !f.longAgo(v.seen) }

// Silent reports whether a vehicle has sent no fix for so long that it must lose its work.
func (f *Fleet) Silent(v *Vehicle) bool { return f.longAgo(max(v.seen, plan.At(f.listeningSince))) }

func (f *Fleet) longAgo(at plan.Instant) bool {
	return plan.At(f.journal.Now())-at > plan.Instant(f.silence/time.Millisecond)
}

// BusyShare returns the share of the available vehicles, commuters aside, that have stops to make.
func (f *Fleet) BusyShare() float64 {
	var available, busy float64
	for _, v := range f.all {
		if !f.Available(v) || v.Destination != nil {
			continue
		}
		available++
		if len(v.Plan) > 0 {
			busy++
		}
	}
	return busy / max(available, 1)
}

// AwaitsPosition reports whether a vehicle is online, and has not yet had the time to say where since positions began to come.
func (f *Fleet) AwaitsPosition(v *Vehicle) bool { return v.Online && !v.HasPosition() && !f.Silent(v) }
