package web_test

import (
	"testing"
	"time"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// cab is the driver's page of the vehicle "cab", on a phone that reaches a town's server over a network that can fail.
type cab struct {
	*tab
	town    *town
	network *mobileNetwork
}

// startCab has the vehicle stand at 5_5, with any settings. The services keep real time, as a phone does.
func startCab(t *testing.T, settings ...st.JSON) *cab {
	t.Helper()
	w := startTown(t, "", st.Options{WallClock: true})
	w.AddVehicle("cab", "5_5", settings...)
	return w.cab()
}

func (w *town) cab() *cab {
	w.t.Helper()
	network := startNetwork(w.t, w.URL)
	c := &cab{newTab(w.browser, w.t, network.URL, 390, 844), w, network}
	c.excuse("Failed to load resource")
	c.excuse("when fetching the script")
	c.standAt(500, 500)
	c.beforeLoad(`window.buzzes = 0; navigator.vibrate = () => ++window.buzzes > 0;`)
	return c
}

// beforeLoad runs a script ahead of each page's own.
func (c *cab) beforeLoad(script string) {
	c.t.Helper()
	_, err := chromedp.Call(c.ctx, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: script})
	c.check(err)
}

// open is signIn on a phone that has no service workers, as over plain HTTP. That spares it storing the page.
func (c *cab) open(texts ...string) {
	c.t.Helper()
	c.beforeLoad(`delete Navigator.prototype.serviceWorker;`)
	c.signIn(texts...)
}

// signIn opens the page by a link, and waits until the sheet shows some texts.
func (c *cab) signIn(texts ...string) {
	c.t.Helper()
	c.visit("/driver#token=" + c.town.Driver("cab").Token)
	c.see("#connection", "Live")
	c.see("#sheet", texts...)
}

// install is signIn, and waits until the phone has all that the page needs to open.
func (c *cab) install(texts ...string) {
	c.t.Helper()
	c.signIn(texts...)
	await[bool](c.tab, "the page is installed", `() => {
		caches.match("/v1/map/roads").then((roads) => { window.hasRoads = Boolean(roads); });
		return window.hasRoads;
	}`)
}

func (c *cab) reload() {
	c.t.Helper()
	c.do(chromedp.Reload())
}

// miss waits until an element shows nothing, or is gone.
func (c *cab) miss(selector string) {
	c.t.Helper()
	await[bool](c.tab, selector+" is empty", `(selector) => !document.querySelector(selector)?.innerText`, selector)
}

// locate returns the middle of a button.
func (c *cab) locate(label string) pixel {
	c.t.Helper()
	return await[pixel](c.tab, label+" is on the page", `(label) => {
		const { x, y, width, height } = [...document.querySelectorAll("button")].find((b) => b.innerText === label).getBoundingClientRect();
		return { x: x + width / 2, y: y + height / 2 };
	}`, label)
}

func (c *cab) awaitState(ride events.Ride, state events.RideState) events.Ride {
	c.t.Helper()
	for deadline := time.Now().Add(patience); ride.State != state; time.Sleep(25 * time.Millisecond) {
		if time.Now().After(deadline) {
			c.t.Fatalf("the ride is %s, want %s", ride.State, state)
		}
		ride = c.town.Ride(ride.ID)
	}
	return ride
}

func (c *cab) wantState(ride events.Ride, state events.RideState) {
	c.t.Helper()
	if got := c.town.Ride(ride.ID).State; got != state {
		c.t.Fatalf("the ride is %s, want %s", got, state)
	}
}

// bookAnn books a ride from where the cab stands, and takes it through some steps.
func (c *cab) bookAnn(to string, steps ...string) events.Ride {
	c.t.Helper()
	ride := c.town.Book("5_5", to, st.JSON{"rider": "ann"})
	if len(c.town.Offers("cab")) > 0 {
		c.town.Answer("cab", "accept")
	}
	c.town.Step(ride.ID, steps...)
	return ride
}
