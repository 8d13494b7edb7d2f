package web_test

import (
	"net/http"
	"testing"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/hailway/hailway/internal/stack"
)

func TestThePageCanBeInstalledAndTakesANewVersionWholeAndOnlyAtRest(t *testing.T) {
	c := startCab(t)
	ride := c.bookAnn("6_5", "arrive", "pickup")
	c.install("Drop off ann")
	obstacles, err := chromedp.Call(c.ctx, page.GetInstallabilityErrors, struct{}{})
	c.check(err)
	for _, obstacle := range obstacles.InstallabilityErrors {
		t.Errorf("the page cannot be installed: %s", obstacle.ErrorID)
	}
	await[bool](c.tab, "the page is marked", `() => {
		navigator.serviceWorker.oncontrollerchange = () => { window.replaced = true; };
		navigator.serviceWorker.ready.then((registration) => registration.addEventListener("updatefound", () => {
			const worker = registration.installing;
			worker.addEventListener("statechange", () => { window.rejected ||= worker.state === "redundant"; });
		}));
		return window.old = true;
	}`)

	// The tiles' host is in the page's policy, so another makes another version. One of its files comes wrong.
	c.excuse("integrity")
	c.network.failOnce("/cab.js", func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		_, _ = w.Write([]byte("// of another version"))
	})
	c.town.Restart(func(config *stack.Config) { config.Tiles.URL = c.network.URL + "/{z}/{x}/{y}.png" })
	await[bool](c.tab, "the damaged version is rejected", `() => window.rejected`)
	await[bool](c.tab, "the whole one takes over", `() => window.replaced`)
	c.press("Breakdown")
	c.press("Back")
	await[bool](c.tab, "the page is still the old one", `() => window.old`)

	c.town.Step(ride.ID, "dropoff")
	await[bool](c.tab, "the page has loaded anew", `() => !window.old`)
	c.see("#sheet", "You are online")
	await[bool](c.tab, "one version is kept", `() => {
		caches.keys().then((names) => { window.versions = names.filter((name) => name.startsWith("hailway-driver-")).length; });
		return window.versions === 1;
	}`)
}
