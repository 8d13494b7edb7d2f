package web_test

import (
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/gateway"
)

func TestAClosedStreetBendsAPlanUntilItIsOpenedAgain(t *testing.T) {
	w := startTown(t, "", st.Options{})
	w.AddVehicle("cab", "4_5", autoAccept)
	w.Book("5_5", "9_5")
	desk := w.dashboard(w.desktop())
	wantDrive := func(distance string) {
		t.Helper()
		desk.press("Vehicles")
		desk.press("cab")
		desk.see("#panel", "To drive "+distance)
		desk.press("Closure")
	}
	wantDrive("500 m")
	desk.clickMap(750, 500)
	desk.see("#panel", "Street 5 · 1 block", "1 nearby plan")
	desk.press("Close street")
	desk.see("#panel", "Open again")
	wantDrive("700 m")
	desk.press("Open again")
	desk.see("#panel", "Every street is open")
	wantDrive("500 m")
}

func TestASlowRoadIsPaintedWhileItIsSlow(t *testing.T) {
	w := startTown(t, "", st.Options{})
	desk := w.dashboard(w.desktop())
	wantJam := func(painted bool) {
		t.Helper()
		await[bool](desk, "the map agrees with the roads", `(wanted) => {
			const key = getComputedStyle(document.querySelector("#speeds .jammed"), "::before").backgroundColor.match(/\d+/g).map(Number);
			const roads = document.querySelector("canvas.painted");
			const context = new OffscreenCanvas(roads.width, roads.height).getContext("2d");
			context.drawImage(roads, 0, 0);
			const { data } = context.getImageData(0, 0, roads.width, roads.height);
			return data.some((_, i) => i % 4 === 0 && key.every((part, j) => data[i + j] === part)) === wanted;
		}`, painted)
	}
	desk.see("#speeds", "<50%", "No road here differs")
	w.Dispatcher.Put("/v1/traffic/jam", st.JSON{"edges": []st.JSON{{"from": "4_5", "to": "5_5", "seconds": 60}}}).OK()
	wantJam(true)
	desk.press("Light or dark")
	wantJam(true)
	w.Dispatcher.Delete("/v1/traffic/jam").OK()
	wantJam(false)
	desk.choose("Speeds", "off")
	desk.visit("/")
	await[bool](desk, "the choice is kept", `() => document.querySelector("#speeds select").value === "off" && !document.querySelector("#speeds ul")`)
}

func TestTheShareOnTimeCountsALateRide(t *testing.T) {
	w := startTown(t, "", st.Options{})
	w.AddVehicle("cab", "5_5", autoAccept)
	desk := w.dashboard(w.desktop())
	for _, drive := range []time.Duration{10 * time.Second, 30 * time.Minute} {
		w.Move("cab", "5_5")
		ride := w.Book("5_5", "6_5")
		w.Step(ride.ID, "arrive", "pickup")
		w.Advance(drive)
		w.Step(ride.ID, "dropoff")
	}
	desk.see("#figures", "On time 50% 1 late")
}

func TestRidesWithoutAVehicleComeFirstAndAnyCanBeReassignedOrCancelled(t *testing.T) {
	w := startTown(t, "", st.Options{})
	w.AddVehicle("near", "5_5", autoAccept)
	w.AddVehicle("far", "9_9", autoAccept)
	served := w.Book("6_5", "9_5", st.JSON{"rider": "ann"})
	stuck := w.Book("6_2", "9_2", st.JSON{"rider": "bob", "seats": 6})
	w.Advance(time.Minute)
	desk := w.dashboard(w.desktop())
	desk.see("#list li:first-child", "bob", "Searching")

	desk.write("Search", "ann")
	desk.see("#list li:first-child", "ann")
	desk.press("ann")
	desk.press("Reassign")
	desk.see("#panel", "far 1 min away")
	desk.press("1 min away")
	desk.see("#panel", "Moved to far")

	desk.do(chromedp.KeyEvent(kb.Escape))
	desk.clickMap(600, 200)
	desk.press("Cancel ride")
	desk.press("Yes")
	desk.see("#panel", "cancelled by the admin")
	if vehicle, state := w.Ride(served.ID).Vehicle, w.Ride(stuck.ID).State; vehicle != "far" || state != events.Cancelled {
		t.Errorf("one ride is with %s, and the other is %s", vehicle, state)
	}
}

func TestOnAPhoneTheNearestVehiclesChangeLiveAndPeopleFindWhereToMeet(t *testing.T) {
	w := startTown(t, "", st.Options{})
	w.AddVehicle("one", "5_6")
	w.AddVehicle("two", "9_9")
	desk := w.dashboard(w.phone())
	desk.wantFit()
	desk.press("Nearest")
	desk.clickMap(550, 500)
	desk.see("#panel li:first-child", "one")
	w.Advance(time.Minute)
	w.Move("one", "5_9")
	w.Move("two", "6_5")
	desk.see("#panel li:first-child", "two")
	desk.wantFit()

	file := filepath.Join(t.TempDir(), "cafes.csv")
	desk.check(os.WriteFile(file, []byte("node,name\n5_5,Middle\n0_0,Corner\n77_77,Lost\n"), 0o600))
	desk.press("Places")
	desk.do(chromedp.SetUploadFiles(chromedp.CSS("input[type=file]"), []string{file}))
	desk.press("Upload")
	desk.see("#panel", "Stored 2 places, and left out 1 row", "Row 3")
	desk.wantFit()

	desk.press("Meet")
	desk.press("Reset the view")
	desk.choose("Meet at", "cafes")
	desk.clickMap(250, 500)
	desk.clickMap(850, 500)
	desk.see("#panel li:first-child", "Middle")
	desk.wantFit()
}

func TestSigningInTakesOnlyTheRightTokenAndKeepsItOutOfTheAddress(t *testing.T) {
	w := startTown(t, "", st.Options{})
	p := w.desktop()
	p.excuse("status of 401")
	p.visit("/#token=not.a.token")
	p.see("#gate", "Sign in to dispatch")
	p.see("#gate .problem")
	signIn := func(token string) {
		p.write("Token", token)
		p.do(chromedp.KeyEvent(kb.Enter))
	}
	signIn(w.Rider("ann").Token)
	p.see("#gate", "needs a dispatcher's")
	signIn(w.Dispatcher.Token)
	p.see("#connection", "Live")
	if address := await[string](p, "the address is read", "() => location.href"); address != w.URL+"/" {
		t.Errorf("the address is %s", address)
	}
	p.visit("/")
	p.press("Sign out")
	p.see("#gate", "Sign in to dispatch")
}

func TestARideIsBookedByKeyboardAlone(t *testing.T) {
	w := startTown(t, "", st.Options{})
	w.AddVehicle("cab", "0_0", autoAccept)
	desk := w.dashboard(w.desktop())
	tabTo := func(selector string, modifiers ...chromedp.KeyOption) {
		t.Helper()
		for range 30 {
			desk.do(chromedp.KeyEvent(kb.Tab, modifiers...))
			if await[string](desk, "the focus is read", "(s) => String(document.activeElement.matches(s))", selector) == "true" {
				return
			}
		}
		t.Fatalf("the tab key does not lead to %s", selector)
	}
	tabTo("#tools button")
	desk.do(chromedp.KeyEvent(kb.Enter))
	tabTo(".surface")
	desk.do(chromedp.KeyEvent(kb.Enter + kb.ArrowRight + kb.ArrowRight + kb.ArrowDown + kb.Enter))
	desk.see("#panel", "cab would be asked first")
	tabTo("#panel .primary", chromedp.KeyModifiers(kb.ModifierShift))
	desk.do(chromedp.KeyEvent(kb.Enter))
	desk.see("#panel", "Assigned to cab")
}

func TestAnOperatorsTilesAreDrawnUnderTheRoads(t *testing.T) {
	tiles := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.Header().Set("Content-Type", "image/svg+xml")
		_, _ = w.Write([]byte(`<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>`))
	}))
	t.Cleanup(tiles.Close)
	w := startTown(t, "", st.Options{Tiles: gateway.Tiles{URL: tiles.URL + "/{z}/{x}/{y}.svg", Credit: "Our survey"}})
	p := w.desktop()
	p.excuse("asked for " + tiles.URL + "/")
	w.dashboard(p).see(".credit", "Our survey")
	await[bool](p, "the tiles have come", `() => [...document.querySelectorAll(".tiles img")].some((i) => i.naturalWidth === 256 && i.src.endsWith("/16/34589/23574.svg"))`)
}
