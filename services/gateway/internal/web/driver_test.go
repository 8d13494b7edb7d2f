package web_test

import (
	"slices"
	"sync/atomic"
	"testing"
	"time"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestADriverDeclinesOneOfferAndLetsAnotherLapse(t *testing.T) {
	w := startTown(t, "", st.Options{})
	w.AddVehicle("cab", "5_5")
	driver := w.driversPage(500)
	declined := w.Book("6_5", "9_5")
	driver.press("Decline")
	driver.see("#sheet", "Waiting for an offer")
	if state := w.Ride(declined.ID).State; state != events.Searching {
		t.Errorf("the ride is %s", state)
	}
	w.Step(declined.ID, "cancel")

	w.Book("5_6", "5_9")
	driver.see("#sheet", "New ride")
	w.Advance(16 * time.Second)
	driver.see("#toast", "The offer has lapsed")
}

func TestACommuterWithoutGPSSetsTheirPositionAndDestinationOnTheMap(t *testing.T) {
	w := startTown(t, "", st.Options{})
	w.Driver("cab").Put("/v1/vehicles/cab", st.JSON{"online": false, "seats": 2, "tags": []string{"pets"}}).OK()
	driver := w.phone()
	driver.allowPosition("denied")
	driver.visit("/driver#token=" + w.Driver("cab").Token)
	driver.press("Go online")
	driver.see("#sheet", "may not know your position")
	driver.press("Set it on the map")
	driver.clickMap(250, 200)
	driver.see("#sheet", "Waiting for an offer")

	driver.press("Destination")
	driver.clickMap(650, 700)
	driver.choose("Longest detour", "0.5")
	driver.wantFit()
	driver.press("Set destination")
	driver.see("#sheet", "Heading to Street 7")
	v := w.Vehicle("cab")
	wantAt(t, "the vehicle", v.Position.Place, 250, 200)
	wantAt(t, "the destination", *v.Destination, 650, 700)
	if *v.Rho != 0.5 || v.Seats != 2 || !slices.Equal(v.Tags, []string{"pets"}) {
		t.Errorf("the vehicle has a rho of %v, %d seats and the tags %q", *v.Rho, v.Seats, v.Tags)
	}
	driver.press("Go offline")
	driver.see("#sheet", "You are offline")
}

// oneTakeover is a demo's fleet, as far as the gateway knows it.
type oneTakeover struct {
	token func(vehicle string) string
	taken atomic.Value
}

func (d *oneTakeover) TakeOver(vehicle string) (string, error) {
	d.taken.Store(vehicle)
	return d.token(vehicle), nil
}

func (d *oneTakeover) HandBack(string) { d.taken.Store("") }

func TestInADemoTheDashboardsUserTakesOverAVehicleAndHandsItBack(t *testing.T) {
	demo := new(oneTakeover)
	w := startTown(t, "", st.Options{Demo: demo})
	demo.token = func(vehicle string) string { return w.Driver(vehicle).Token }
	w.AddVehicle("sim-1", "0_0")
	w.AddVehicle("sim-2", "5_5")
	p := w.dashboard(w.phone())
	p.visit("/driver")
	p.choose("Vehicle", "sim-2")
	p.press("Take over")
	p.see("#vehicle", "sim-2")
	w.Book("6_5", "9_5")
	p.press("Accept")
	p.see("#sheet", "Arrived")
	if taken := demo.taken.Load(); taken != "sim-2" {
		t.Errorf("%q is taken over", taken)
	}
	p.press("Hand the vehicle back")
	p.see("#sheet", "Hand the vehicle back?")
	p.press("Hand back")
	p.see("#gate", "Drive in the demo")
	if taken := demo.taken.Load(); taken != "" {
		t.Errorf("%q is still taken over", taken)
	}
}
