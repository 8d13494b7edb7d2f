package dispatchtest

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
)

func read[A any](c *City, method func(events.Caller, events.Ref) (A, error), id string) A {
	c.tb.Helper()
	answer, err := method(Desk, events.Ref{ID: id})
	must(c.tb, err)
	return answer
}

// Ride returns a ride as it is now.
func (c *City) Ride(id string) events.Ride {
	c.tb.Helper()
	return read(c, c.Core.GetRide, id)
}

// Task returns a task as it is now.
func (c *City) Task(id string) events.Task {
	c.tb.Helper()
	return read(c, c.Core.GetTask, id)
}

// Vehicle returns a vehicle as it is now.
func (c *City) Vehicle(id string) events.Vehicle {
	c.tb.Helper()
	return read(c, c.Core.GetVehicle, id)
}

// Offers returns a vehicle's open offers.
func (c *City) Offers(vehicle string) []events.Offer {
	c.tb.Helper()
	return read(c, c.Core.ListOffers, vehicle).Offers
}

// Offer returns a vehicle's open offer, of which it must have just one.
func (c *City) Offer(vehicle string) events.Offer {
	c.tb.Helper()
	offers := c.Offers(vehicle)
	if len(offers) != 1 {
		c.tb.Fatalf("%s has %d offers, want one", vehicle, len(offers))
	}
	return offers[0]
}

// Letter returns the letter at a place, or "" for nil, or "?" if there is none.
func (c *City) Letter(p *events.Place) string {
	if p == nil {
		return ""
	}
	for _, r := range c.picture {
		if (unicode.IsLetter(r) || unicode.IsDigit(r)) && c.Map.Point(string(r)).MetersTo(locate.Point(*p)) < 1 {
			return string(r)
		}
	}
	return "?"
}

// WantRide checks a ride's state and vehicle.
func (c *City) WantRide(id string, state events.RideState, vehicle string) {
	c.tb.Helper()
	if r := c.Ride(id); r.State != state || r.Vehicle != vehicle {
		c.tb.Fatalf("the ride is %s with %q, want %s with %q", r.State, r.Vehicle, state, vehicle)
	}
}

// WantETAs checks a ride's ETAs, in seconds since the Epoch, to a tenth of one.
func (c *City) WantETAs(id string, pickup, dropoff float64) {
	c.tb.Helper()
	is := func(eta *time.Time, seconds float64) bool {
		return eta != nil && eta.Sub(Epoch).Round(100*time.Millisecond).Seconds() == seconds
	}
	if r := c.Ride(id); !is(r.PickupETA, pickup) || !is(r.DropoffETA, dropoff) {
		c.tb.Errorf("the ETAs are %v and %v, want %v s and %v s after %v", r.PickupETA, r.DropoffETA, pickup, dropoff, Epoch)
	}
}

// WantPlan checks a vehicle's stops, written as "pickup p, dropoff d".
func (c *City) WantPlan(vehicle, want string) {
	c.tb.Helper()
	var stops []string
	for _, stop := range c.Vehicle(vehicle).Plan {
		stops = append(stops, fmt.Sprint(stop.Kind, " ", c.Letter(&stop.Place)))
	}
	if got := strings.Join(stops, ", "); got != want {
		c.tb.Errorf("the plan of %s is %q, want %q", vehicle, got, want)
	}
}

// WantMoveTo checks the letter to which a vehicle is asked to go, which is "" for none.
func (c *City) WantMoveTo(vehicle, want string) {
	c.tb.Helper()
	if got := c.Letter(c.Vehicle(vehicle).MoveTo); got != want {
		c.tb.Errorf("%s is sent to %q, want %q", vehicle, got, want)
	}
}

// WantTask checks a task's state and workers.
func (c *City) WantTask(id string, state events.TaskState, vehicles ...string) {
	c.tb.Helper()
	if t := c.Task(id); t.State != state || !slices.Equal(t.Vehicles, vehicles) {
		c.tb.Fatalf("the task is %s with %v, want %s with %v", t.State, t.Vehicles, state, vehicles)
	}
}

// WantRefusal checks that an error has a code, and some words in it.
func (c *City) WantRefusal(err error, code events.Code, words string) {
	c.tb.Helper()
	if !errors.Is(err, code) || !strings.Contains(err.Error(), words) {
		c.tb.Errorf("got %#v, want a refusal %q that says %q", err, code, words)
	}
}

// Count returns how many events are of a type.
func Count(stored []events.Event, kind events.EventType) (n int) {
	for _, e := range stored {
		if e.Type == kind {
			n++
		}
	}
	return n
}

// WantTrouble checks the cause of a ride's trouble, which is "" for none.
func (c *City) WantTrouble(ride string, want events.Cause) {
	c.tb.Helper()
	if t := c.Ride(ride).Trouble; t == nil && want != "" || t != nil && t.Cause != want {
		c.tb.Errorf("the trouble is %+v, want %q", t, want)
	}
}

// WantTold checks that a vehicle's driver has been given a notice about a ride.
func (c *City) WantTold(vehicle, ride string, cause events.Cause) {
	c.tb.Helper()
	for _, e := range c.Log {
		if e.Vehicle != nil && e.Vehicle.ID == vehicle && slices.ContainsFunc(e.Vehicle.Notices, func(n events.Notice) bool { return n.Ride == ride && n.Cause == cause }) {
			return
		}
	}
	c.tb.Errorf("%s has had no notice %q", vehicle, cause)
}

// WantRescued checks that a ride has left a vehicle for a cause, and that both its rider and that driver have been told.
func (c *City) WantRescued(ride, from string, cause events.Cause) {
	c.tb.Helper()
	c.WantTold(from, ride, cause)
	if r := c.Ride(ride); r.Rescues == 0 || r.Notice == nil || r.Notice.Cause != cause || r.Vehicle == from {
		c.tb.Errorf("the ride is %+v, with the notice %+v", r, r.Notice)
	}
}
