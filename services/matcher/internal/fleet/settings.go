package fleet

import (
	"cmp"
	"slices"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/limits"
)

const defaultSeats = 4

// WithSettings checks some settings, and returns the vehicle with an id as they leave it, but for its free seats.
func (f *Fleet) WithSettings(id string, q events.VehicleSettings) (*events.Vehicle, error) {
	next := &events.Vehicle{
		ID: id, Seats: limits.OrElse(q.Seats, defaultSeats), Tags: append([]string{}, q.Tags...),
		Online: limits.OrElse(q.Online, true), AutoAccept: q.AutoAccept, AutoMove: q.AutoMove, Plan: []events.Stop{},
	}
	if err := cmp.Or(limits.Range("seats", next.Seats, 0, limits.MaxSeats), limits.Tags(next.Tags), f.setDestination(next, q)); err != nil {
		return nil, err
	}
	if v := f.byID[id]; v != nil {
		next.Plan, next.ReadyAt, next.Fences = slices.Clone(v.Plan), v.ReadyAt, v.Fences
		if next.Online && next.Destination == nil {
			next.MoveTo = v.MoveTo
		}
	}
	return next, nil
}
