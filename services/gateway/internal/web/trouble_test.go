package web_test

import (
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// standFor moves the clock on, while "cab" goes on reporting from a junction.
func (w *town) standFor(d time.Duration, node string) {
	w.t.Helper()
	for ; d > 0; d -= 30 * time.Second {
		w.Advance(30 * time.Second)
		w.Move("cab", node)
	}
}

func TestEachCauseOfTroubleShowsAndHasItsRemedy(t *testing.T) {
	reassign := func(w *town, desk *tab) {
		w.AddVehicle("spare", "0_9", autoAccept)
		desk.press("Reassign")
		desk.press("spare")
		desk.press("Yes")
	}
	confirm := func(label string) func(*town, *tab) {
		return func(_ *town, desk *tab) {
			desk.press(label)
			desk.press("Yes")
		}
	}
	abort := func(_ *town, desk *tab) {
		desk.press("Abort ride")
		desk.write("Reason", "took the bus")
		desk.press("Yes")
		desk.see("#panel", "Cancelled: took the bus")
	}
	for _, c := range []struct {
		name, shown string
		cause       events.Cause
		befall      func(w *town, ride string)
		remedy      func(*town, *tab)
		state       events.RideState
		vehicle     string
	}{
		{"a phone dies at the pickup", "No signal", events.CauseSilent, func(w *town, ride string) {
			w.Step(ride, "arrive")
			w.Advance(6 * time.Minute)
		}, reassign, events.Assigned, "spare"},
		{"a cab stands with its rider", "Not moving", events.CauseStuck, func(w *town, ride string) {
			w.Step(ride, "arrive", "pickup")
			w.standFor(4*time.Minute, "2_5")
		}, func(w *town, desk *tab) {
			w.AddVehicle("spare", "1_5", autoAccept)
			confirm("Breakdown")(w, desk)
			desk.see("#panel", "has broken down")
		}, events.Assigned, "spare"},
		{"a cab is boxed in with its rider", "No way", events.CauseNoWay, func(w *town, ride string) {
			w.Step(ride, "arrive", "pickup")
			var edges []st.JSON
			for _, to := range []string{"1_5", "3_5", "2_4", "2_6"} {
				edges = append(edges, st.JSON{"from": "2_5", "to": to, "closed": true})
			}
			w.Dispatcher.Put("/v1/traffic/box", st.JSON{"edges": edges}).OK()
			w.standFor(time.Minute, "2_5")
		}, abort, events.Cancelled, "cab"},
		{"a cab crawls to the pickup", "Late", events.CauseLate, func(w *town, _ string) {
			for _, node := range []string{"2_6", "2_7", "2_8", "2_9", "3_9"} {
				w.standFor(time.Minute, node)
			}
		}, confirm("Breakdown"), events.Searching, ""},
		{"a rider does not come", "Not picked up", events.CauseNotPickedUp, func(w *town, ride string) {
			w.Step(ride, "arrive")
			w.standFor(6*time.Minute, "2_5")
		}, confirm("No-show"), events.Cancelled, "cab"},
		{"a driver forgets the drop-off", "Passed drop-off", events.CausePassedDropoff, func(w *town, ride string) {
			w.Step(ride, "arrive", "pickup")
			for _, node := range []string{"4_5", "6_5", "8_5", "9_5", "9_6", "9_7", "9_8", "9_9"} {
				w.standFor(30*time.Second, node)
			}
		}, confirm("Dropped off"), events.Complete, "cab"},
		{"the only cab breaks down", "Stranded", events.CauseStranded, func(w *town, ride string) {
			w.Step(ride, "arrive", "pickup")
			w.Dispatcher.Post("/v1/vehicles/cab/breakdown", nil).OK()
			w.Advance(time.Minute)
		}, abort, events.Cancelled, ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			w := startTown(t, "", st.Options{})
			w.AddVehicle("cab", "2_5", autoAccept)
			id := w.Book("2_5", "6_5", st.JSON{"rider": "ann"}).ID
			c.befall(w, id)
			trouble := w.Ride(id).Trouble
			if trouble == nil || trouble.Cause != c.cause {
				t.Fatalf("the ride's trouble is %+v", trouble)
			}
			desk := w.dashboard(w.desktop())
			desk.excuse("status of 422") // an ended ride shows its direct route, and closed roads leave none
			desk.see("#filter", "1 in trouble")
			desk.see("#list li:first-child", "ann", c.shown)
			desk.press("ann")
			desk.see("#panel", c.shown, trouble.Text)
			desk.wantFit()

			c.remedy(w, desk)
			st.Eventually(t, "the remedy has worked", func() bool {
				ride := w.Ride(id)
				return ride.State == c.state && ride.Vehicle == c.vehicle
			})
			await[bool](desk, "the panel agrees with the server", `(troubled) => Boolean(document.querySelector("#trouble")) === troubled`, w.Ride(id).Trouble != nil)
		})
	}
}

func TestNewTroubleSoundsOnlyIfTheDispatcherWantsIt(t *testing.T) {
	w := startTown(t, "", st.Options{})
	desk := w.dashboard(w.desktop())
	await[bool](desk, "notes are counted", `() => {
		window.notes = 0;
		const { start } = OscillatorNode.prototype;
		OscillatorNode.prototype.start = function (time) { notes++; start.call(this, time); };
		return true;
	}`)
	strand := func(vehicle, count string, notes int) {
		t.Helper()
		w.AddVehicle(vehicle, "2_5", autoAccept)
		w.Step(w.Book("2_5", "6_5").ID, "arrive", "pickup")
		w.Advance(6 * time.Minute)
		desk.see("#filter", count+" in trouble")
		await[bool](desk, "the title and the notes are right", `(count, wanted) => document.title.startsWith("(" + count) && notes === wanted`, count, notes)
	}
	desk.press("Vehicles")
	strand("one", "1", 0)
	desk.press("Sound on new trouble") // which plays its two notes
	strand("two", "2", 4)
}

func TestADispatcherEditsAndRemovesAVehicle(t *testing.T) {
	w := startTown(t, "", st.Options{})
	w.AddVehicle("cab", "2_5")
	for range 8 {
		w.Advance(15 * time.Second)
		w.Send(events.Fix{Vehicle: "cab", Place: st.Node("2_5"), Time: w.Now().Add(3 * time.Minute)})
	}
	later := w.Book("2_5", "6_5", st.JSON{"rider": "ann", "pickup_at": w.Now().Add(5 * time.Hour)})
	w.Dispatcher.Post("/v1/rides/"+later.ID+"/assign", st.JSON{"vehicle": "cab"}).OK()
	desk := w.dashboard(w.phone())
	desk.excuse("status of 404") // the plan may be asked for just as the vehicle goes
	desk.see("#list", "Reserved")
	desk.press("Vehicles")
	desk.press("cab")
	desk.press("Settings")
	for label, text := range map[string]string{"Label": "Blue van", "Plate": "HW 123", "Driver's name": "Zoë", "Seats": "7", "Tags": "wheelchair, ramp,"} {
		desk.write(label, text)
	}
	desk.do(chromedp.Click(chromedp.CSS(".check input")))
	desk.wantFit()
	desk.press("Save")
	desk.see("#panel", "Blue van", "cab · HW 123 · Zoë · Managed", "0 of 7", "Tags:", "wheelchair", "ramp", "clock is 3 min fast")
	if v := w.Vehicle("cab"); !v.Managed || len(v.Tags) != 2 || !v.Online {
		t.Errorf("the vehicle is %+v", v)
	}

	desk.do(chromedp.KeyEvent(kb.Escape))
	desk.write("Search", "hw 123")
	desk.press("Blue van")
	desk.press("Remove")
	desk.press("Yes")
	desk.see("#toast", "Blue van has been removed")
	desk.see("#list", "Nothing matches")
}
