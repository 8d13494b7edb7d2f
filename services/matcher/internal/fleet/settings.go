package fleet

import (
	"cmp"
	"slices"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/limits"
)

const defaultSeats = 4

// AsChanges returns what replacing a vehicle's settings changes. What is left out goes back to its default, but
// for the label and its like, and for all that the driver of a managed vehicle may not change.
func (f *Fleet) AsChanges(id string, q events.VehicleSettings, byDriver bool) (events.VehicleChanges, error) {
	c := events.VehicleChanges{
		Seats: q.Seats, Online: new(limits.OrElse(q.Online, true)), Destination: q.Destination, Rho: q.Rho,
		Label: q.Label, Plate: q.Plate, DriverName: q.DriverName, Managed: q.Managed,
	}
	v := f.byID[id]
	replaces := v == nil || !v.Managed || !byDriver
	if replaces {
		c.Seats = new(limits.OrElse(q.Seats, defaultSeats))
	}
	if replaces || q.Tags != nil {
		c.Tags = &q.Tags
	}
	if replaces || q.AutoAccept {
		c.AutoAccept = &q.AutoAccept
	}
	if replaces || q.AutoMove {
		c.AutoMove = &q.AutoMove
	}
	switch {
	case q.Destination == nil:
		c.Destination = new(events.Place)
	case *q.Destination == (events.Place{}):
		return c, events.Invalid("destination: a place needs lon and lat, or a node")
	default:
		c.Rho = new(limits.OrElse(q.Rho, defaultRho))
	}
	return c, nil
}

// WithChanges checks some changes, and returns the vehicle with an id as they leave it, but for its free seats.
func (f *Fleet) WithChanges(id string, c events.VehicleChanges, byDriver bool) (*events.Vehicle, error) {
	v, old := f.byID[id], &events.Vehicle{ID: id, Plan: []events.Stop{}}
	if v != nil && v.Removed && v.Managed && byDriver {
		return nil, events.Forbidden("vehicle %q has been removed; only a dispatcher can add it again", id)
	}
	if v != nil && !v.Removed {
		old = v.Edit()
	}
	next := *old
	next.Seats, next.Tags = limits.OrElse(c.Seats, old.Seats), append([]string{}, limits.OrElse(c.Tags, old.Tags)...)
	next.Online, next.Managed = limits.OrElse(c.Online, old.Online), limits.OrElse(c.Managed, old.Managed)
	next.AutoAccept, next.AutoMove = limits.OrElse(c.AutoAccept, old.AutoAccept), limits.OrElse(c.AutoMove, old.AutoMove)
	next.Label, next.Plate, next.DriverName = limits.OrElse(c.Label, old.Label), limits.OrElse(c.Plate, old.Plate), limits.OrElse(c.DriverName, old.DriverName)
	if name := beyondDriver(old, &next); byDriver && name != "" {
		return nil, events.Forbidden("only a dispatcher may change %s of vehicle %q", name, id)
	}
	if err := cmp.Or(
		limits.Range("seats", next.Seats, 0, limits.MaxSeats), limits.Tags(next.Tags),
		limits.Text("label", next.Label), limits.Text("plate", next.Plate), limits.Text("driver_name", next.DriverName),
		f.setDestination(&next, c),
	); err != nil {
		return nil, err
	}
	if !next.Online || next.Destination != nil {
		next.MoveTo = nil
	}
	if next.Online != old.Online { // a fresh start
		next.Trouble = nil
	}
	return &next, nil
}

// beyondDriver returns the name of a setting that differs, and that a driver may not change, or "".
func beyondDriver(old, next *events.Vehicle) string {
	asSet := func(tags []string) []string { return slices.Compact(slices.Sorted(slices.Values(tags))) }
	switch {
	case next.Managed != old.Managed:
		return "managed"
	case !old.Managed:
	case next.Seats != old.Seats:
		return "seats"
	case !slices.Equal(asSet(next.Tags), asSet(old.Tags)):
		return "tags"
	case next.AutoAccept != old.AutoAccept:
		return "auto_accept"
	case next.AutoMove != old.AutoMove:
		return "auto_move"
	case next.Label != old.Label:
		return "label"
	case next.Plate != old.Plate:
		return "plate"
	case next.DriverName != old.DriverName:
		return "driver_name"
	}
	return ""
}

// Offline returns a vehicle that has gone offline, and on no journey.
func (v *Vehicle) Offline() *events.Vehicle {
	next := v.Edit()
	next.Online, next.Trouble, next.MoveTo = false, nil, nil
	next.Destination, next.Rho, next.Journey = nil, nil, nil
	return next
}

// Remove deletes a vehicle that has no stops. Its number stays taken, and is its own again if it is added anew.
func (f *Fleet) Remove(v *Vehicle) {
	gone := &events.Vehicle{ID: v.ID, Managed: v.Managed, Removed: true, Tags: []string{}, Plan: []events.Stop{}}
	f.journal.Emit(events.Event{Type: events.VehicleRemoved, Vehicle: gone})
}
