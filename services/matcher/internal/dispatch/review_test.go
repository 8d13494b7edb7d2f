package dispatch_test

import (
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/core"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

func TestTrafficRevisesETAsAndTellsARiderWhoWillBeLate(t *testing.T) {
	city := dt.Draw(t, `ab-p--d`)
	city.Cab("cab", "a", dt.Auto)
	ride := city.Book("p", "d")
	after := func(takes time.Duration, kind events.EventType, late bool) {
		t.Helper()
		city.Report("a", "b", takes)
		if told := city.Wait(0); len(told) != 1 || told[0].Type != kind || told[0].Ride.Late != late {
			t.Fatalf("at %v the rider is told %+v", takes, told)
		}
		city.WantRide(ride, events.Assigned, "cab")
	}
	after(12*time.Second, events.RideRevised, false)
	city.WantETAs(ride, 32, 62)
	after(6*time.Minute, events.RideLate, true)
	after(10*time.Second, events.RideRevised, false)
	city.WantETAs(ride, 30, 60)
}

func TestARiderHearsOfADriverWhoHasLostHalfAMinute(t *testing.T) {
	city := dt.Draw(t, `a--p--d`)
	city.Cab("cab", "a", dt.Auto)
	city.Book("p", "d")
	for i, want := range []int{0, 0, 1, 0} {
		if told := dt.Count(city.Wait(10*time.Second), events.RideRevised); told != want {
			t.Errorf("after %d s the rider is told %d times, want %d", 10*(i+1), told, want)
		}
	}
}

func TestOnlyARiderWhoseETAAReportHasMovedIsToldOfSeconds(t *testing.T) {
	city := dt.Draw(t, `a--p--d---------------b--q-r-e`)
	city.Cab("west", "a", dt.Auto)
	city.Cab("east", "b", dt.Auto)
	city.Book("p", "d")
	affected := city.Book("q", "e")
	for i := range 5 { // both cabs lose 2 s each time
		city.Report("q", "r", 20*time.Second+time.Duration(i%2)*200*time.Millisecond)
		if told := city.Wait(2 * time.Second); len(told) > 0 {
			t.Fatalf("a change of 1%% on one road has told %+v", told[0].Ride)
		}
	}
	city.Report("q", "r", 25*time.Second)
	if told := city.Wait(2 * time.Second); len(told) != 1 || told[0].Ride.ID != affected {
		t.Errorf("5 s more on one road tell %d riders", len(told))
	}
}

func TestLearnedSpeedsTellRidersOnlyOfETAsThatHaveMovedNoticeably(t *testing.T) {
	city := dt.Draw(t, `ab-p--d`, func(c *core.Config) { c.Reports = func() uint64 { return 0 } })
	city.Cab("cab", "a", dt.Auto)
	city.Book("p", "d")
	for takes, want := range []int{0, 1} {
		city.Report("a", "b", time.Duration(15+20*takes)*time.Second)
		if told := len(city.Wait(time.Duration(10*takes) * time.Second)); told != want {
			t.Errorf("the rider is told %d times, want %d", told, want)
		}
	}
}
