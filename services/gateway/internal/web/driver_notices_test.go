package web_test

import (
	"testing"
	"time"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestANoticeNamesWhoAndWhatBuzzesAndStaysUntilSeen(t *testing.T) {
	c := startCab(t, autoAccept)
	c.town.Book("8_5", "9_5", st.JSON{"rider": "ann"})
	c.open("Pick up ann")
	c.miss("#notices")
	bob := c.town.Book("6_5", "9_5", st.JSON{"rider": "bob"})
	c.see("#notices", "New next stop: bob", "Pick up bob, Street 5 at Avenue 6")
	c.press("OK")
	c.miss("#notices")

	buzzes := await[int](c.tab, "the buzzes are counted", `() => buzzes`)
	c.town.Rider("bob").Post("/v1/rides/"+bob.ID+"/cancel", nil).OK()
	c.see("#notices", "Cancelled: bob", "Street 5 at Avenue 6")
	await[bool](c.tab, "the phone buzzes", `(before) => buzzes > before`, buzzes)
	c.wantFit()
	c.reload()
	c.see("#notices", "Cancelled: bob")
	c.press("OK")
	c.reload()
	c.see("#connection", "Live")
	c.miss("#notices")
}

func TestWhatChangedWhileThePageWasClosedIsToldOnOpening(t *testing.T) {
	c := startCab(t, autoAccept)
	ann := c.town.Book("6_5", "9_5", st.JSON{"rider": "ann"})
	bob := c.town.Book("7_5", "9_5", st.JSON{"rider": "bob"})
	c.town.Book("8_5", "9_5", st.JSON{"rider": "cy"})
	c.open("Pick up ann")
	c.visit("/static/icon.svg")
	c.town.Step(bob.ID, "cancel")
	c.town.Step(ann.ID, "arrive", "pickup")
	c.visit("/driver")
	c.see("#notices", ": bob", "Pick up bob, Street 5 at Avenue 7", "New next stop: cy")
}

func TestADriverWhoPassesTheDropoffIsAskedWhetherTheRiderGotOut(t *testing.T) {
	w := startTown(t, "", st.Options{})
	w.AddVehicle("cab", "5_5")
	c := w.cab()
	c.allowPosition("denied") // a tracker reports for it
	ride := c.bookAnn("6_5", "arrive", "pickup")
	c.open("Drop off ann")
	for _, node := range []string{"6_5", "6_5", "7_5", "8_5", "9_5", "9_6", "9_7", "9_8"} {
		w.Advance(10 * time.Second)
		w.Move("cab", node)
	}
	w.Advance(time.Second)
	c.see("#notices", "Did ann get out?")
	c.press("Yes, got out")
	c.awaitState(ride, events.Complete)
	c.miss("#notices")
}

func TestABreakdownIsReportedAfterAQuestion(t *testing.T) {
	c := startCab(t)
	ride := c.bookAnn("9_5", "arrive", "pickup")
	c.open("Drop off ann")
	c.press("Breakdown")
	c.see("#sheet", "Report a breakdown?", "fetch ann")
	c.wantState(ride, events.Onboard)
	c.press("Report breakdown")
	c.see("#sheet", "You are offline")
	c.wantState(ride, events.Searching)
}

func TestSigningOutWithARiderAboardWarnsAndLeavesNoName(t *testing.T) {
	c := startCab(t)
	c.bookAnn("9_5", "arrive", "pickup")
	c.open("Drop off ann")
	c.press("Go offline and sign out")
	c.see("#sheet", "Sign out with a rider aboard?", "Still aboard: ann")
	c.press("Sign out")
	c.see("#gate", "Sign in to drive")
	await[bool](c.tab, "the rider is forgotten", `() => !Object.values(localStorage).join().includes('"ann"')`)
}
