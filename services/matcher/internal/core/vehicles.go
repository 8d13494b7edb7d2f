package core

import (
	"cmp"
	"strconv"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/fleet"
	"github.com/hailway/hailway/services/matcher/internal/records"
)

// vehicleID returns which vehicle a caller means, if they may act for it.
func vehicleID(caller events.Caller, id string) (string, error) {
	if caller.Role == events.Driver {
		id = cmp.Or(id, caller.ID)
	}
	if !caller.Drives(id) {
		return "", events.Forbidden("%v may not act for vehicle %q", caller, id)
	}
	return id, events.CheckID("a vehicle's id", id)
}

func (c *Core) vehicle(caller events.Caller, id string) (*fleet.Vehicle, error) {
	id, err := vehicleID(caller, id)
	if err != nil {
		return nil, err
	}
	if v := c.fleet.Get(id); v != nil && !v.Removed {
		return v, nil
	}
	return nil, events.NotFound("there is no vehicle %q", id)
}

// PutVehicle adds a vehicle, or replaces its settings.
func (c *Core) PutVehicle(caller events.Caller, q events.VehicleRequest) (events.Vehicle, error) {
	id, err := vehicleID(caller, q.ID)
	if err != nil {
		return events.Vehicle{}, err
	}
	changes, err := c.fleet.AsChanges(id, q.VehicleSettings, !caller.RunsFleet())
	if err != nil {
		return events.Vehicle{}, err
	}
	return c.change(caller, id, changes)
}

// PatchVehicle changes some of a vehicle's settings.
func (c *Core) PatchVehicle(caller events.Caller, q events.VehiclePatch) (events.Vehicle, error) {
	v, err := c.vehicle(caller, q.ID)
	if err != nil {
		return events.Vehicle{}, err
	}
	return c.change(caller, v.ID, q.VehicleChanges)
}

// DeleteVehicle removes a vehicle that has nobody aboard.
func (c *Core) DeleteVehicle(caller events.Caller, ref events.Ref) (events.Empty, error) {
	v, err := c.vehicle(caller, ref.ID)
	if err != nil {
		return events.Empty{}, err
	}
	return events.Empty{}, c.dispatch.RemoveVehicle(v.ID)
}

// BreakDown takes a vehicle offline, and has all its jobs search again.
func (c *Core) BreakDown(caller events.Caller, ref events.Ref) (events.Vehicle, error) {
	v, err := c.vehicle(caller, ref.ID)
	if err != nil {
		return events.Vehicle{}, err
	}
	c.dispatch.BreakDown(v.ID)
	return c.dispatch.ShowVehicle(v), nil
}

func (c *Core) change(caller events.Caller, id string, changes events.VehicleChanges) (events.Vehicle, error) {
	next, err := c.fleet.WithChanges(id, changes, !caller.RunsFleet())
	if err != nil {
		return events.Vehicle{}, err
	}
	if err := c.dispatch.PutVehicle(next); err != nil {
		return events.Vehicle{}, err
	}
	return c.dispatch.ShowVehicle(c.fleet.Get(id)), nil
}

// GetVehicle returns a vehicle, with its position and its ETAs as they are now.
func (c *Core) GetVehicle(caller events.Caller, ref events.Ref) (events.Vehicle, error) {
	v, err := c.vehicle(caller, ref.ID)
	if err != nil {
		return events.Vehicle{}, err
	}
	return c.dispatch.ShowVehicle(v), nil
}

// ListVehicles returns a page of the fleet.
func (c *Core) ListVehicles(_ events.Caller, page events.Page) (events.VehicleList, error) {
	first, limit, err := records.ReadPage(page, 0)
	if err != nil {
		return events.VehicleList{}, err
	}
	list, all := events.VehicleList{Vehicles: []events.Vehicle{}}, c.fleet.All()
	for _, v := range all[min(first, len(all)):] {
		if v.Removed {
			continue
		}
		if len(list.Vehicles) == limit {
			list.Next = strconv.Itoa(v.Number)
			break
		}
		list.Vehicles = append(list.Vehicles, c.dispatch.ShowVehicle(v))
	}
	return list, nil
}

// LogCrossings stores which fences each vehicle is in.
func (c *Core) LogCrossings(_ events.Caller, q events.Crossings) (events.Empty, error) {
	c.fleet.LogCrossings(q.Crossings)
	return events.Empty{}, nil
}

// ListOffers returns a vehicle's open offers.
func (c *Core) ListOffers(caller events.Caller, ref events.Ref) (events.OfferList, error) {
	v, err := c.vehicle(caller, ref.ID)
	if err != nil {
		return events.OfferList{}, err
	}
	return events.OfferList{Offers: c.offers.OpenFor(v.ID, c.journal.Now())}, nil
}

// Accept gives the job of an offer to its vehicle, if that can still keep every promise.
func (c *Core) Accept(caller events.Caller, ref events.Ref) (events.Offer, error) {
	return c.answer(caller, ref.ID, c.dispatch.Accept)
}

// Decline passes the job of an offer on.
func (c *Core) Decline(caller events.Caller, ref events.Ref) (events.Offer, error) {
	return c.answer(caller, ref.ID, c.dispatch.Decline)
}

func (c *Core) answer(caller events.Caller, id string, answer func(id string) error) (events.Offer, error) {
	if o := c.offers.Get(id); o == nil || !caller.Drives(o.Vehicle) {
		return events.Offer{}, events.NotFound("there is no offer %.80q", id)
	}
	if err := answer(id); err != nil {
		return events.Offer{}, err
	}
	return *c.offers.Get(id), nil
}
