package dispatch

import (
	"slices"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/fleet"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// vehicle is one of the fleet, with what dispatch knows of it.
type vehicle struct {
	*fleet.Vehicle
	offers    *openOffers
	timetable timetable
	changed   bool // it is among Dispatch.changed
}

// vehicle returns the vehicle with an id, or nil.
func (d *Dispatch) vehicle(id string) *vehicle {
	if v := d.Fleet.Get(id); v != nil {
		return d.vehicles[v.Number]
	}
	return nil
}

// syncFleet adds the vehicle that has just joined the fleet, or drops one whose joining was rolled back.
func (d *Dispatch) syncFleet() {
	all := d.Fleet.All()
	d.vehicles = d.vehicles[:min(len(d.vehicles), len(all))]
	for _, v := range all[len(d.vehicles):] {
		d.vehicles = append(d.vehicles, &vehicle{Vehicle: v, offers: d.Offers.of(v.ID)})
	}
}

func (v *vehicle) hasOffers() bool { return len(*v.offers) > 0 }

// idle reports whether a vehicle has nothing to do and nowhere to go.
func (v *vehicle) idle() bool { return v.unoccupied() && v.MoveTo == nil }

func (v *vehicle) unoccupied() bool {
	return len(v.Plan) == 0 && !v.hasOffers() && v.Destination == nil
}

// markChanged has the next tick try the searching jobs on a vehicle.
func (d *Dispatch) markChanged(v *vehicle) {
	if !v.changed {
		v.changed, d.changed = true, append(d.changed, v)
	}
}

// Move takes in the tracker's positions.
func (d *Dispatch) Move(positions []events.Fix) {
	for i := range positions {
		v := d.vehicle(positions[i].Vehicle)
		if v == nil || v.Removed {
			continue
		}
		wasAvailable := d.Fleet.Available(v.Vehicle)
		moved := d.Fleet.Move(v.Vehicle, &positions[i])
		if !wasAvailable || moved && v.idle() {
			d.markChanged(v)
		}
		if positions[i].Speed != nil && (v.timetable.firm.Start().IsAt != nil || d.Fleet.IsAt(v.Vehicle) != nil) {
			v.timetable.valid = false
		}
		if v.Destination != nil || v.Trouble != nil || moved && d.followApproach(v) != nil {
			d.noteworthy = append(d.noteworthy, v)
		}
	}
}

// Observe acts on the positions that Move has taken in: commuters set out and arrive, a
// driver who has passed a drop-off is asked, and a vehicle that is heard from or moves is out of trouble.
func (d *Dispatch) Observe() {
	for _, v := range d.noteworthy {
		if d.vehicle(v.ID) != v {
			continue // rolled back
		}
		if t := v.Trouble; t != nil && (t.Cause == events.CauseSilent && !d.Fleet.Silent(v.Vehicle) || t.Cause == events.CauseStuck && !v.IsStuck()) {
			d.Fleet.SetTrouble(v.Vehicle, "", "")
			d.revise(v, why{})
		}
		if r := d.followApproach(v); r != nil {
			d.askAboutDropoff(r, v)
		}
		d.followCommuter(v)
	}
	d.noteworthy = d.noteworthy[:0]
}

func (d *Dispatch) followCommuter(v *vehicle) {
	if d.Fleet.FollowCommuter(v.Vehicle) {
		d.releaseUnfit(v)
		d.markChanged(v)
	}
}

// PutVehicle stores a vehicle with new settings, if it keeps the seats for its riders.
func (d *Dispatch) PutVehicle(next *events.Vehicle) error {
	if need := d.seatsNeeded(next); next.Seats < need {
		return events.CodeSeats.Errorf("vehicle %q needs %d seats for the rides that it has", next.ID, need)
	}
	next.FreeSeats = d.aboard(next.Plan).Free(next.Seats)
	d.emit(events.Event{Type: events.VehicleUpdated, Vehicle: next})
	v := d.vehicle(next.ID)
	d.releaseUnfit(v)
	d.followCommuter(v)
	d.markChanged(v)
	return nil
}

// seatsNeeded returns the most seats that the riders of a vehicle take at once. One that is offline keeps only those aboard.
func (d *Dispatch) seatsNeeded(v *events.Vehicle) int {
	load := int(d.aboard(v.Plan).Seats)
	if !v.Online {
		return load
	}
	most := load
	for _, stop := range v.Plan {
		switch stop.Kind {
		case events.StopPickup:
			load += stop.Seats
		case events.StopDropoff:
			load -= stop.Seats
		case events.StopTask:
		}
		most = max(most, load)
	}
	return most
}

// aboard returns who is in a vehicle: those whom its plan drops off without picking them up.
func (r *Rooms) aboard(stops []events.Stop) (load plan.Load) {
	for i, stop := range stops {
		picksUp := func(other events.Stop) bool { return other.Ride == stop.Ride }
		if !begins(stop) && !slices.ContainsFunc(stops[:i], picksUp) {
			load = load.With(plan.Party{Seats: stop.Seats, Private: !r.Rides.Get(stop.Ride).Shared})
		}
	}
	return load
}

// begins reports whether a stop is the first of its job, which the vehicle can therefore still hand back.
func begins(stop events.Stop) bool {
	switch stop.Kind {
	case events.StopPickup, events.StopTask:
		return true
	case events.StopDropoff:
	}
	return false
}

// hasArrived reports whether a stop is a pickup at which the driver has said that the vehicle is.
func (r *Rooms) hasArrived(stop *events.Stop) bool {
	switch stop.Kind {
	case events.StopPickup:
		return r.Rides.Get(stop.Ride).State == events.Arrived
	case events.StopDropoff, events.StopTask:
	}
	return false
}

// arrivedAt returns the pickup at which a vehicle waits, or the zero Place.
func (d *Dispatch) arrivedAt(v *vehicle) roadindex.Place {
	for i := range v.Plan {
		if d.hasArrived(&v.Plan[i]) {
			return d.Rides.Get(v.Plan[i].Ride).From
		}
	}
	return roadindex.Place{}
}

// releaseUnfit takes from a vehicle the offers and the jobs not yet begun that it can no longer do.
func (d *Dispatch) releaseUnfit(v *vehicle) {
	unfit := func(j job) bool { return !v.Online || !j.progress().suits(v) }
	d.passOnOffers(v, unfit)
	d.releaseAll(v, whyUnfit, unfit)
}

func (d *Dispatch) passOnOffers(v *vehicle, chosen func(job) bool) {
	for _, o := range slices.Clone(*v.offers) {
		if chosen(d.jobs[o.Job()]) {
			d.passOn(o, events.OfferWithdrawn, "the vehicle is offline, stuck, or no longer of the kind needed")
		}
	}
}

// releaseAll takes from a vehicle the chosen ones of its tasks, and of its rides that are not picked up.
func (d *Dispatch) releaseAll(v *vehicle, w why, chosen func(job) bool) {
	for _, stop := range v.Plan {
		if j := d.jobs[stop.Job()]; begins(stop) && chosen(j) {
			j.release(d, v, w)
		}
	}
}

// strike takes a job out of a vehicle's plan. The event that follows says what becomes of the job.
func (d *Dispatch) strike(v *vehicle, job string, w why) {
	d.emitPlan(events.Event{Type: events.VehicleReplanned, Vehicle: d.losing(v, job, w)})
	d.markChanged(v)
}

// without returns a copy of a vehicle that lacks a job's stops, or only those of the given kinds.
func (d *Dispatch) without(v *vehicle, job string, kinds ...events.StopKind) *events.Vehicle {
	return d.withPlan(v, slices.DeleteFunc(slices.Clone(v.Plan), func(stop events.Stop) bool {
		return stop.Job() == job && (len(kinds) == 0 || slices.Contains(kinds, stop.Kind))
	}))
}

// withPlan returns a copy of a vehicle with other stops.
func (d *Dispatch) withPlan(v *vehicle, stops []events.Stop) *events.Vehicle {
	next := *v.Vehicle.Vehicle
	next.Plan, next.MoveTo, next.Notices, next.FreeSeats = stops, nil, nil, d.aboard(stops).Free(v.Seats)
	d.Fleet.Pass(&next, v.Vehicle, v.Whereabouts(), 0)
	return &next
}
