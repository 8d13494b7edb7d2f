package web_test

import (
	"fmt"
	"net/http"
	"slices"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
)

func TestGoingOnlineKeepsAndShowsWhatADispatcherHasSet(t *testing.T) {
	w := startTown(t, "", st.Options{WallClock: true})
	c := w.cab()
	c.open("You are offline", "Seats for riders")
	w.Dispatcher.Put("/v1/vehicles/cab", st.JSON{"online": false, "seats": 6, "tags": []string{"wheelchair"}, "managed": true}).OK()
	c.press("Go online")
	c.see("#sheet", "You are online", "6 seats", "wheelchair")
	c.press("Go offline")
	c.see("#sheet", "You are offline")
	w.Dispatcher.Do(http.MethodPatch, "/v1/vehicles/cab", st.JSON{"seats": 7}).OK()
	c.see("#sheet", "7 seats")
	c.press("Go online")
	c.see("#sheet", "You are online")
	if v := w.Vehicle("cab"); v.Seats != 7 || !slices.Equal(v.Tags, []string{"wheelchair"}) || !v.Managed {
		t.Errorf("the vehicle is %+v", v)
	}
}

func TestStopsShowTheirCrossStreetTagsBookedTimeAndLateness(t *testing.T) {
	w := startTown(t, "", st.Options{})
	w.AddVehicle("cab", "5_0", autoAccept, st.JSON{"tags": []string{"wheelchair"}})
	book := func(from, to float64, more st.JSON) {
		more["pickup"], more["dropoff"] = st.At(500, from), st.At(500, to)
		w.Dispatcher.Post("/v1/rides", more).OK()
	}
	book(120, 380, st.JSON{"tags": []string{"wheelchair"}, "max_wait_seconds": 30})
	book(610, 790, st.JSON{"pickup_at": w.Now().Add(5 * time.Minute)})
	w.Advance(2 * time.Minute)
	w.Move("cab", "5_0")
	w.Advance(time.Second)
	c := w.cab()
	c.allowPosition("denied")
	c.open("Avenue 5 at Street 1", "Avenue 5 at Street 4", "Avenue 5 at Street 6", "Avenue 5 at Street 8", "wheelchair", "Booked for", "2 min late")
	c.wantFit()
}

func TestTheNextTurnCountsDownWithoutANetworkAndALinkOpensThePhonesNavigation(t *testing.T) {
	c := startCab(t, autoAccept)
	c.town.Dispatcher.Post("/v1/rides", st.JSON{"pickup": st.At(800, 550), "dropoff": st.Node("9_9")}).OK()
	c.open("Avenue 8")
	c.see("#turn", "300 m", "Turn left onto Avenue 8")
	c.network.cut()
	c.standAt(720, 505)
	c.see("#turn", "80 m", "Turn left onto Avenue 8")
	c.see("#sheet", "130 m")
	c.standAt(800, 510)
	c.see("#turn", "40 m", "Straight on to the stop")

	stop := roadtest.At(800, 550)
	place := fmt.Sprintf("%.6f,%.6f", stop.Lat, stop.Lon)
	for phone, want := range map[string]string{"Android 15": "geo:" + place, "iPhone": "https://maps.apple.com/?daddr=" + place} {
		await[bool](c.tab, "the link is "+want, `(phone, want) => {
			Object.defineProperty(navigator, "userAgent", { value: phone, configurable: true });
			return document.querySelector("a.navigate").href.startsWith(want);
		}`, phone, want)
	}
}

func TestAnIdleCabIsShownWhereToMove(t *testing.T) {
	w := startTown(t, "", st.Options{})
	w.AddVehicle("cab", "0_0")
	c := w.cab()
	c.allowPosition("denied")
	c.open("You are online")
	w.Book("9_9", "9_7", st.JSON{"max_wait_seconds": 10})
	st.Eventually(t, "the cab is sent", func() bool {
		w.Advance(5 * time.Second)
		w.Move("cab", "0_0")
		return w.Vehicle("cab").MoveTo != nil
	})
	c.see("#sheet", "Move to", "Navigate")
	c.see("#turn", "Turn")
}

func TestAfterARestartThePhoneSendsAFixAtOnce(t *testing.T) {
	c := startCab(t)
	c.beforeLoad(`{ const set = setInterval; window.setInterval = (f, ms) => ms < 30_000 && set(f, ms); }`) // no heartbeat does it
	c.bookAnn("9_5", "arrive", "pickup")
	c.open("Drop off ann")
	st.Eventually(t, "the first fix is sent", func() bool { return c.network.count("/fixes") > 0 })
	c.town.Restart()
	st.Eventually(t, "the server knows where the cab is", func() bool { return c.town.Vehicle("cab").Position != nil })
	c.see("#sheet", "Drop off ann", "400 m")
}
