package web_test

import (
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestAWholeRideWithNoNetworkAndAReloadArrivesWithItsTrueTimes(t *testing.T) {
	c := startCab(t, autoAccept)
	c.beforeLoad(`{ const now = Date.now; Date.now = () => now() - 7 * 60_000; }`) // the phone's clock is slow
	ride := c.town.Book("6_5", "8_8", st.JSON{"rider": "ann"})
	c.install("Pick up ann")
	c.network.cut()
	c.see("#outage", "No connection")

	type span struct{ from, until time.Time }
	tapped := map[string]span{}
	tap := func(label, next string) {
		await[bool](c.tab, "the buttons have settled", `() => !document.querySelector("[data-settling]")`)
		from := time.Now()
		c.press(label)
		c.see("#sheet", next)
		tapped[label] = span{from, time.Now()}
	}
	c.standAt(600, 500)
	c.see("#sheet", "Here")
	tap("Arrived", "Picked up")
	tap("Picked up", "Drop off ann")
	c.reload()
	c.see("#sheet", "Drop off ann", "Street 8", "500 m")
	c.see("#unsent", "2 steps")
	c.see("#turn", "Turn")
	c.see(".surface[data-loaded]")
	c.standAt(800, 800)
	c.see("#sheet", "Here")
	tap("Dropped off", "You are online")
	c.reload()
	c.see("#unsent", "3 steps")
	c.wantState(ride, events.Assigned)

	c.network.mend()
	ride = c.awaitState(ride, events.Complete)
	const clockError = time.Second // as the phone measures the server's clock over the network
	for label, got := range map[string]time.Time{"Arrived": ride.ArrivedAt, "Picked up": ride.PickedUpAt, "Dropped off": ride.EndedAt} {
		if want := tapped[label]; got.Before(want.from.Add(-clockError)) || got.After(want.until.Add(clockError)) {
			t.Errorf("%s is dated %v, and was tapped from %v until %v", label, got, want.from, want.until)
		}
	}
	c.see("#connection", "Live")
	c.miss("#unsent")
	c.miss("#notices")
}

func TestAStepWhoseAnswerIsLostCountsOnceAndOneFarFromItsStopAsks(t *testing.T) {
	c := startCab(t)
	ride := c.bookAnn("9_9", "arrive")
	c.open("Picked up")
	c.network.failOnce("/pickup", answerLost)
	c.press("Picked up")
	c.press("Dropped off")
	c.see("#sheet", "You are 570 m from the stop")
	c.press("Back")
	st.Eventually(t, "the step is repeated", func() bool { return c.network.count("/pickup") == 2 })
	c.miss("#unsent")
	c.miss("#notices")
	c.wantState(ride, events.Onboard)
	c.press("Dropped off")
	c.press("Dropped off anyway")
	c.awaitState(ride, events.Complete)
}

func TestTwoTapsMakeOneStepAlsoOnASlowNetwork(t *testing.T) {
	c := startCab(t)
	ride := c.bookAnn("6_5")
	c.open("Arrived")
	c.network.fail(slowed(time.Second))
	// The page times the second tap, and notes every label: a stale answer must not bring an old one back.
	await[bool](c.tab, "the thumb is ready", `() => {
		const sheet = document.querySelector("#sheet");
		const main = () => sheet.querySelector(".large.primary");
		window.labels = [];
		new MutationObserver(() => labels.at(-1) === main().innerText || labels.push(main().innerText)).observe(sheet, { childList: true, subtree: true });
		addEventListener("click", (tap) => tap.isTrusted && setTimeout(() => { main().click(); window.taps = (window.taps ?? 0) + 1; }, 700), true);
		return true;
	}`)
	c.press("Arrived")
	await[bool](c.tab, "the second tap has come", `() => window.taps === 1`)
	c.press("Picked up")
	await[bool](c.tab, "the fourth tap has come", `() => window.taps === 2`)
	c.awaitState(ride, events.Onboard)
	c.miss("#unsent")
	if labels := await[string](c.tab, "the labels are read", `() => labels.join(", ").replace(/^Arrived, /, "")`); labels != "Picked up, Dropped off" {
		t.Errorf("the button has read: %s", labels)
	}
	c.wantState(ride, events.Onboard)
}

func TestARequestThatHangsLocksNothingAndIsRepeated(t *testing.T) {
	c := startCab(t)
	c.beforeLoad(`{ const set = setTimeout; window.setTimeout = (f, ms, ...rest) => set(f, ms === 10_000 ? 4000 : ms, ...rest); }`) // a shorter time-out
	c.open("Waiting for an offer")
	c.network.failOnce("/accept", hanging)
	c.network.failOnce("/arrive", hanging)
	ride := c.town.Book("5_5", "9_5")
	c.press("Accept")
	c.press("Arrived")
	c.press("Picked up")
	c.see("#sheet", "Dropped off")
	c.awaitState(ride, events.Onboard)
	if accepts, arrivals := c.network.count("/accept"), c.network.count("/arrive"); accepts < 2 || arrivals < 2 {
		t.Errorf("accept was sent %d times, and arrive %d", accepts, arrivals)
	}
}

func TestThePageOpensWithItsPlanOnANetworkThatOnlyHangs(t *testing.T) {
	c := startCab(t)
	c.bookAnn("9_5", "arrive", "pickup")
	c.install("Drop off ann")
	c.network.fail(hanging)
	c.reload()
	c.see("#sheet", "Drop off ann", "400 m")
	c.see("#outage", "No connection")
}

func TestAStepThatTheServerRefusesLaterIsReported(t *testing.T) {
	c := startCab(t)
	ride := c.bookAnn("9_5")
	c.open("Arrived")
	c.network.cut()
	c.town.Step(ride.ID, "cancel")
	c.press("Arrived")
	c.see("#sheet", "Picked up")
	c.network.mend()
	c.see("#notices", "“Arrived” was not taken: ann")
	c.see("#sheet", "Waiting for an offer")
}

func TestAnOfferTakesNeitherATapNorWhatIsBeingTyped(t *testing.T) {
	c := startCab(t)
	task := st.Read[events.Task](c.town.Dispatcher.Post("/v1/tasks", st.JSON{"title": "Count bikes", "area": st.JSON{"center": st.Node("5_5"), "radius_meters": 50}}))
	c.town.Answer("cab", "accept")
	c.open("Count bikes")
	c.write("What you found", "Twel")
	thumb := c.locate("Finish task")
	await[bool](c.tab, "the thumb is ready", `() => {
		new MutationObserver((_, observer) => {
			document.querySelector(".offer .primary")?.click();
			if (document.querySelector(".offer")) observer.disconnect();
		}).observe(document.body, { childList: true, subtree: true });
		return true;
	}`)
	ride := c.town.Book("6_5", "9_5")
	c.see("#sheet", "New ride", "Count bikes")
	c.do(chromedp.KeyEvent("ve"))
	c.wantFit()
	if now := c.locate("Finish task"); now != thumb {
		t.Errorf("the button has moved from %v to %v", thumb, now)
	}
	c.reload()
	c.press("Finish task")
	st.Eventually(t, "the task is complete", func() bool { return c.town.Task(task.ID).State == events.TaskComplete })
	if result := string(c.town.Task(task.ID).Result); result != `"Twelve"` || c.network.count("/accept") > 0 {
		t.Errorf("the result is %s, and the ride is %s", result, c.town.Ride(ride.ID).State)
	}
}

func TestBeforeANoShowThePageSaysThatCancellingHandsTheRideBack(t *testing.T) {
	c := startCab(t, autoAccept)
	ride := c.town.Book("5_5", "9_5", st.JSON{"pickup_at": time.Now().Add(9 * time.Minute)})
	c.open("Booked for")
	c.press("Arrived")
	c.see("#sheet", "cancelling hands the ride back to another driver. After that it is a no-show")
	c.press("Give up")
	c.press("Hand it back")
	c.awaitState(ride, events.Searching)
	c.see("#sheet", "Waiting for an offer")
	c.miss("#notices")

	ride = c.bookAnn("9_5", "arrive")
	c.press("No-show")
	c.press("Cancel the ride")
	c.awaitState(ride, events.Cancelled)
}
