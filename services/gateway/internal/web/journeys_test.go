package web_test

import (
	"testing"
	"time"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestARideGoesFromTwoClicksThroughTheDriversPageToComplete(t *testing.T) {
	w := startTown(t, "", st.Options{})
	desk := w.dashboard(w.desktop())
	desk.see("#list", "No rides or tasks yet")
	driver := w.driversPage(200)
	driver.press("Go online")
	driver.see("#sheet", "Waiting for an offer")
	desk.see("#legend", "1 Free")

	desk.press("Book")
	desk.clickMap(550, 500)
	desk.clickMap(800, 750)
	desk.see("#panel", "Street 5", "Avenue 8", "Pickup in 35 s", "cab would be asked first")
	desk.press("Book ride")
	desk.see("#panel", "Offered to cab")
	ride := w.onlyRide()
	wantAt(t, "the pickup", ride.Pickup, 550, 500)
	wantAt(t, "the drop-off", ride.Dropoff, 800, 750)

	driver.see("#sheet", "New ride", "15 s", "Adds 1 min of driving", "Street 5", "Avenue 8")
	driver.wantFit()
	driver.press("Accept")
	desk.see("#list", "Street 5 → Avenue 8", "Assigned")
	w.Advance(40 * time.Second)
	driver.standAt(550, 500)
	driver.visit("/driver") // which sets the phone's clock by the server's
	driver.see("#connection", "Live")
	driver.press("Arrived")
	driver.press("Picked up")
	driver.standAt(800, 750)
	driver.see("#sheet", "Drop off", "Here")
	driver.press("Dropped off")
	driver.see("#sheet", "Waiting for an offer")
	desk.see("#panel", "Complete", "Booked", "Assigned to cab", "The vehicle arrived", "Picked up", "Dropped off")
	desk.see("#figures", "Served 1", "Mean wait 0:40")
	desk.wantFit()
	if state := w.Ride(ride.ID).State; state != events.Complete {
		t.Errorf("the ride is %s", state)
	}
}

func TestATaskIsDrawnOnTheMapAndFinishedByADriver(t *testing.T) {
	w := startTown(t, "", st.Options{})
	w.AddVehicle("cab", "5_5")
	desk, driver := w.dashboard(w.desktop()), w.driversPage(500)
	desk.press("Task")
	desk.clickMap(600, 600)
	desk.clickMap(720, 600)
	desk.see("#panel", "Its radius is 120 m")
	desk.write("What is to be done", "Count bikes")
	desk.press("Post task")

	driver.see("#sheet", "New task", "Count bikes")
	driver.press("Accept")
	desk.see("#panel", "Assigned", "cab on its way")
	driver.write("What you found", "Twelve")
	driver.press("Finish task")
	desk.see("#panel", "Complete", "Twelve")
	task := st.Read[events.TaskList](w.Dispatcher.Get("/v1/tasks")).Tasks[0]
	wantAt(t, "the area", *task.Area.Center, 600, 600)
	if string(task.Result) != `"Twelve"` || task.Deadline.Sub(w.Now()).Round(time.Minute) != time.Hour {
		t.Errorf("the task has the result %s, and is due at %v", task.Result, task.Deadline)
	}
}

func TestBothPagesCatchUpAfterARestart(t *testing.T) {
	w := startTown(t, "", st.Options{})
	w.AddVehicle("cab", "5_5", autoAccept)
	before := w.Book("6_5", "9_5")
	desk, driver := w.dashboard(w.desktop()), w.driversPage(500)
	desk.press("Assigned")
	desk.see("#panel", "Assigned to cab")
	driver.see("#sheet", "Arrived")
	for _, p := range []*tab{desk, driver} {
		p.excuse("status of 503")
	}

	w.Stack.Stop()
	for _, p := range []*tab{desk, driver} {
		p.see("#outage", "No connection")
	}
	w.Restart()
	driver.standAt(900, 500)
	w.Step(before.ID, "arrive", "pickup")
	w.Book("0_9", "0_7", st.JSON{"rider": "newcomer", "seats": 6})

	desk.see("#list", "On board", "newcomer")
	desk.see("#panel", "Assigned to cab", "Picked up")
	desk.see("#legend", "1 With riders")
	driver.press("Dropped off")
	desk.see("#panel", "Complete")
	for _, p := range []*tab{desk, driver} {
		p.see("#connection", "Live")
	}
}

func TestNamesThatContainHTMLStayText(t *testing.T) {
	const markup = `<img src=x onerror="alert(1)"><i>&amp;`
	w := startTown(t, markup, st.Options{})
	w.AddVehicle("cab", "5_5", autoAccept)
	task := st.Read[events.Task](w.Dispatcher.Post("/v1/tasks", st.JSON{"title": "Do" + markup, "area": st.JSON{"center": st.Node("6_5"), "radius_meters": 50}}))
	w.Admin.With("Content-Type", "text/csv").Put("/v1/directories/shops", "node,name\n7_7,Shop<img src=x><i>&amp;\n").OK()
	desk, driver := w.dashboard(w.desktop()), w.driversPage(500)
	wantText := func(p *tab, selector string, texts ...string) {
		t.Helper()
		p.see(selector, texts...)
		if made := await[int](p, "the elements are counted", `() => document.querySelectorAll("img[src=x], i").length`); made > 0 {
			t.Errorf("names have become %d elements", made)
		}
		p.wantFit()
	}
	wantText(driver, "#sheet", "Do"+markup, "Street 5"+markup)
	w.Dispatcher.Post("/v1/tasks/"+task.ID+"/complete", st.JSON{"result": "Found" + markup}).OK()
	desk.press("Do" + markup)
	wantText(desk, "#panel", "Do"+markup, "Found"+markup)

	ride := w.Book("6_5", "9_5")
	w.Dispatcher.Post("/v1/rides/"+ride.ID+"/cancel", st.JSON{"reason": "Why" + markup}).OK()
	desk.press("Cancelled")
	wantText(desk, "#panel", "Why"+markup, "Street 5"+markup)

	desk.press("Places")
	desk.choose("Shown on the map", "shops")
	desk.see("#panel", "Click the map for the nearest")
	desk.press("Reset the view")
	desk.clickMap(700, 600)
	wantText(desk, "#panel", "Shop<img src=x><i>&amp;")
	desk.write("Search", "<i>nothing")
	wantText(desk, "#list", "Nothing matches “<i>nothing”")
}
