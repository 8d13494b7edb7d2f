package dispatch

import "github.com/hailway/hailway/pkg/events"

// why is the cause of a change, with the words for whoever it concerns.
type why struct {
	cause events.Cause
	text  string
}

var (
	whyCancelled  = func(reason string) why { return why{events.CauseCancelled, "Cancelled: " + reason + "."} }
	whyReassigned = why{events.CauseReassigned, "The ride has been given to another vehicle."}
	whyGivenUp    = why{events.CauseHandedBack, "The driver has handed it back."}
	whyUnfit      = why{events.CauseHandedBack, "The vehicle has gone offline, or is no longer of the kind needed."}
	whyBreakdown  = why{events.CauseBreakdown, "The vehicle has broken down."}
	whySilent     = why{events.CauseSilent, "The vehicle gives no sign of life."}
	whyStuck      = why{events.CauseStuck, "The vehicle should be driving, and does not move."}
	whyNoWay      = why{events.CauseNoWay, "Closed roads keep the vehicle from a stop."}
	whySooner     = why{events.CauseLate, "The vehicle is late, and another can come much sooner."}

	whyLate        = why{events.CauseLate, "The promise to the rider cannot be kept."}
	whyNotPickedUp = why{events.CauseNotPickedUp, "The driver arrived long ago, and has reported neither a pickup nor a no-show."}
	whyPassed      = why{events.CausePassedDropoff, "The vehicle has left the drop-off. Did the rider get out?"}
	whyStranded    = why{events.CauseStranded, "The ride has lost its vehicle, and no other can take it yet."}
)

// isRescue reports whether a ride that leaves its vehicle for this cause is saved from it, and not merely moved or handed back.
func (w why) isRescue() bool {
	return w.cause != events.CauseHandedBack && w.cause != events.CauseReassigned
}

func (d *Dispatch) notice(w why, job string, v *vehicle) events.Notice {
	n := events.Notice{Cause: w.cause, Time: d.now(), Text: w.text, Ride: job, Vehicle: v.ID}
	if d.Tasks.Get(job) != nil {
		n.Ride, n.Task = "", job
	}
	return n
}

// losing returns a copy of a vehicle that lacks a job, and tells its driver why.
func (d *Dispatch) losing(v *vehicle, job string, w why) *events.Vehicle {
	next := d.without(v, job)
	next.Notices = []events.Notice{d.notice(w, job, v)}
	return next
}

// tell notes in the next state of a ride why it has left a vehicle.
func (d *Dispatch) tell(next *events.Ride, from *vehicle, w why) {
	next.Notice = new(d.notice(w, next.ID, from))
	if w.isRescue() {
		next.Rescues++
	}
}
