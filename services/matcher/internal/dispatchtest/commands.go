package dispatchtest

import (
	"bytes"
	"encoding/json"
	"maps"
	"time"

	"github.com/hailway/hailway/pkg/events"
)

// With is further fields of a request, as in its JSON.
type With map[string]any

// Auto has a vehicle take what it is given, without an offer.
var Auto = With{"auto_accept": true}

// Desk is the dispatcher, who gives every command that names no other caller.
var Desk = events.Caller{Role: events.Dispatcher, ID: "desk"}

// Driver returns the driver of a vehicle.
func Driver(vehicle string) events.Caller { return events.Caller{Role: events.Driver, ID: vehicle} }

// Rider returns a rider.
func Rider(id string) events.Caller { return events.Caller{Role: events.Rider, ID: id} }

func request[Q any](c *City, fields With, more []With) (q Q) {
	c.tb.Helper()
	for _, m := range more {
		maps.Copy(fields, m)
	}
	strict := json.NewDecoder(bytes.NewReader(encode(c.tb, fields)))
	strict.DisallowUnknownFields()
	must(c.tb, strict.Decode(&q))
	return q
}

// At returns the place of a letter that lies on a road.
func (c *City) At(letter string) events.Place {
	c.tb.Helper()
	return events.Place{Node: events.NodeID(c.Map.ID(letter))}
}

// Put adds a vehicle, or replaces its settings.
func (c *City) Put(vehicle string, settings ...With) (events.Vehicle, error) {
	c.tb.Helper()
	return Call(c, c.Core.PutVehicle, Desk, request[events.VehicleRequest](c, With{"id": vehicle}, settings))
}

// Set is Put that must succeed.
func (c *City) Set(vehicle string, settings ...With) {
	c.tb.Helper()
	_, err := c.Put(vehicle, settings...)
	must(c.tb, err)
}

// Cab adds a vehicle at a letter.
func (c *City) Cab(vehicle, at string, settings ...With) {
	c.tb.Helper()
	c.Set(vehicle, settings...)
	c.Move(vehicle, at)
}

// Move puts a vehicle at a letter.
func (c *City) Move(vehicle, to string) {
	c.tb.Helper()
	c.Fix(events.Fix{Vehicle: vehicle, Place: c.At(to)})
}

// Fix gives the core a position of now.
func (c *City) Fix(position events.Fix) {
	c.tb.Helper()
	position.Time = c.now
	c.Core.Advance(c.now, c.Map.Index.Weights())
	c.Core.Move([]events.Fix{position})
	_, _ = c.Do(func() {}) // what cannot be stored is not the fix's concern
}

// Trip returns the booking of a ride between two letters.
func (c *City) Trip(from, to string, terms ...With) events.Booking {
	c.tb.Helper()
	return request[events.Booking](c, With{"pickup": c.At(from), "dropoff": c.At(to)}, terms)
}

// TryBook books a ride.
func (c *City) TryBook(caller events.Caller, b events.Booking) (events.Ride, error) {
	c.tb.Helper()
	return Call(c, func(caller events.Caller, b events.Booking) (events.Ride, error) { return c.Core.Book(caller, b, nil) }, caller, b)
}

// Book books a Trip, and returns the ride's id.
func (c *City) Book(from, to string, terms ...With) string {
	c.tb.Helper()
	ride, err := c.TryBook(Desk, c.Trip(from, to, terms...))
	must(c.tb, err)
	return ride.ID
}

// TryStep takes one step of a ride: "arrive", "pickup", "dropoff" or "cancel".
func (c *City) TryStep(caller events.Caller, ride, step string) error {
	c.tb.Helper()
	if step == "cancel" {
		_, err := Call(c, c.Core.Cancel, caller, events.Cancellation{ID: ride})
		return err
	}
	if r, err := c.Core.GetRide(Desk, events.Ref{ID: ride}); err == nil && r.Vehicle != "" {
		plan := c.Vehicle(r.Vehicle).Plan
		c.offPlan[r.Vehicle] = c.offPlan[r.Vehicle] || len(plan) == 0 || plan[0].Ride != ride
	}
	methods := map[string]func(events.Caller, events.Step) (events.Ride, error){"arrive": c.Core.Arrive, "pickup": c.Core.PickUp, "dropoff": c.Core.DropOff}
	_, err := Call(c, methods[step], caller, events.Step{ID: ride})
	return err
}

// Step takes a ride through steps that must succeed.
func (c *City) Step(ride string, steps ...string) {
	c.tb.Helper()
	for _, step := range steps {
		must(c.tb, c.TryStep(Desk, ride, step))
	}
}

// TryAssign is the dispatcher's choice of a vehicle.
func (c *City) TryAssign(ride, vehicle string, details ...With) error {
	c.tb.Helper()
	_, err := Call(c, c.Core.Assign, Desk, request[events.Assignment](c, With{"id": ride, "vehicle": vehicle}, details))
	return err
}

// Assign is TryAssign that must succeed.
func (c *City) Assign(ride, vehicle string, details ...With) {
	c.tb.Helper()
	must(c.tb, c.TryAssign(ride, vehicle, details...))
}

// TryAnswer has a driver "accept" or "decline" an offer.
func (c *City) TryAnswer(o events.Offer, answer string) (events.Offer, error) {
	c.tb.Helper()
	methods := map[string]func(events.Caller, events.Ref) (events.Offer, error){"accept": c.Core.Accept, "decline": c.Core.Decline}
	return Call(c, methods[answer], Driver(o.Vehicle), events.Ref{ID: o.ID})
}

// Answer has a driver answer their one open offer.
func (c *City) Answer(vehicle, answer string) events.Offer {
	c.tb.Helper()
	o, err := c.TryAnswer(c.Offer(vehicle), answer)
	must(c.tb, err)
	return o
}

// Circle returns the area around a letter.
func (c *City) Circle(letter string, meters float64) events.Area {
	c.tb.Helper()
	return events.Area{Center: new(c.At(letter)), RadiusMeters: &meters}
}

// TryPost posts a task at a junction.
func (c *City) TryPost(at string, terms ...With) (events.Task, error) {
	c.tb.Helper()
	posting := request[events.Posting](c, With{"area": c.Circle(at, 10)}, terms)
	return Call(c, func(caller events.Caller, p events.Posting) (events.Task, error) {
		return c.Core.PostTask(caller, p, nil)
	}, Desk, posting)
}

// Post is TryPost that must succeed, and returns the task's id.
func (c *City) Post(at string, terms ...With) string {
	c.tb.Helper()
	task, err := c.TryPost(at, terms...)
	must(c.tb, err)
	return task.ID
}

// TryTaskStep takes one step of a task: "complete" or "cancel".
func (c *City) TryTaskStep(caller events.Caller, task, step string, details ...With) error {
	c.tb.Helper()
	methods := map[string]func(events.Caller, events.TaskStep) (events.Task, error){"complete": c.Core.CompleteTask, "cancel": c.Core.CancelTask}
	_, err := Call(c, methods[step], caller, request[events.TaskStep](c, With{"id": task}, details))
	return err
}

// TaskStep is TryTaskStep that must succeed.
func (c *City) TaskStep(caller events.Caller, task, step string, details ...With) {
	c.tb.Helper()
	must(c.tb, c.TryTaskStep(caller, task, step, details...))
}

// Idle moves the clock in ticks of ten seconds, at each of which every vehicle that has a position reports the same again.
// It returns the events that this has stored.
func (c *City) Idle(d time.Duration) []events.Event {
	c.tb.Helper()
	first := len(c.Log)
	for ; d > 0; d -= 10 * time.Second {
		c.Skip(min(d, 10*time.Second))
		c.Core.Advance(c.now, c.Map.Index.Weights())
		for _, v := range c.Look().Vehicles {
			if v.Position != nil {
				c.Core.Move([]events.Fix{{Vehicle: v.ID, Place: v.Position.Place, Time: c.now}})
			}
		}
		c.Wait(0)
	}
	return c.Log[first:]
}

// BreakDown is a driver's word that their vehicle has broken down.
func (c *City) BreakDown(vehicle string) {
	c.tb.Helper()
	_, err := Call(c, c.Core.BreakDown, Driver(vehicle), events.Ref{})
	must(c.tb, err)
}
