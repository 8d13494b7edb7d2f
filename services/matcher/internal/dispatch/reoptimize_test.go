package dispatch_test

import (
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

// misplaced starts a ride whose vehicle is far off, and then a better vehicle beside its pickup.
func misplaced(t *testing.T, better dt.With) (city *dt.City, ride string) {
	city = dt.Draw(t, `ap---d-------------------b-x-y`, dt.Effort(5))
	city.Cab("far", "b", dt.Auto)
	ride = city.Book("p", "d")
	city.Cab("near", "a", better)
	return city, ride
}

func TestARideMovesOnlyToAVehicleThatAcceptsIt(t *testing.T) {
	for answer, holder := range map[string]string{"accept": "near", "decline": "far"} {
		city, ride := misplaced(t, nil)
		city.Wait(10 * time.Second)
		city.WantRide(ride, events.Assigned, "far")
		if !city.Offer("near").Transfer {
			t.Error("the offer is not called a transfer")
		}
		city.Answer("near", answer)
		city.Wait(10 * time.Second)
		city.WantRide(ride, events.Assigned, holder)
		if len(city.Offers("near")) > 0 {
			t.Errorf("after %s it is offered again", answer)
		}
	}
}

func TestARiderIsToldWhenTheRideMoves(t *testing.T) {
	city, ride := misplaced(t, dt.Auto)
	if moved := dt.Count(city.Wait(10*time.Second), events.RideMoved); moved != 1 {
		t.Errorf("the rider is told %d times", moved)
	}
	city.WantRide(ride, events.Assigned, "near")
	city.WantETAs(ride, 20, 60)
}

func TestARideNeverMovesAfterItsDriverHasArrived(t *testing.T) {
	city, ride := misplaced(t, nil)
	city.Wait(10 * time.Second)
	offer := city.Offer("near")
	city.Step(ride, "arrive")
	_, err := city.TryAnswer(offer, "accept")
	city.WantRefusal(err, events.CodeOfferLapsed, "has arrived")
	city.Set("near", dt.Auto)
	city.Wait(10 * time.Second)
	city.WantRefusal(city.TryAssign(ride, "near"), events.CodeOutOfTurn, "out of turn")
	city.WantRide(ride, events.Arrived, "far")
}

func TestARideIsMovedToMakeRoomForOneThatFitsNowhere(t *testing.T) {
	city := dt.Draw(t, `e---q---a--p----b---d`, dt.Effort(5))
	small, hasty := dt.With{"seats": 1}, dt.With{"max_wait_seconds": 60}
	city.Cab("west", "a", dt.Auto, small)
	city.Cab("east", "b", dt.Auto, small)
	first, second := city.Book("p", "d", hasty), city.Book("q", "e", hasty)
	city.WantRide(second, events.Searching, "")
	city.Wait(0)
	city.WantRide(first, events.Assigned, "east")
	city.WantRide(second, events.Assigned, "west")
}

func TestWhatWasOvertakenWhileTheSearchRanIsDropped(t *testing.T) {
	for name, meanwhile := range map[string]func(city *dt.City, ride string){
		"the driver arrives":          func(city *dt.City, ride string) { city.Step(ride, "arrive") },
		"the other cab drives off":    func(city *dt.City, _ string) { city.Skip(50 * time.Second); city.Move("near", "y") },
		"the other cab goes offline":  func(city *dt.City, _ string) { city.Set("near", dt.With{"online": false}) },
		"the dispatcher pins the cab": func(city *dt.City, ride string) { city.Assign(ride, "far") },
	} {
		t.Run(name, func(t *testing.T) {
			city, ride := misplaced(t, dt.Auto)
			end := city.BeginSearch()
			meanwhile(city, ride)
			end()
			if got := city.Ride(ride).Vehicle; got != "far" {
				t.Errorf("the ride is with %q", got)
			}
		})
	}
}

func TestNewWeightsDiscardNothingOfASearchThatStillHolds(t *testing.T) {
	city, ride := misplaced(t, dt.Auto)
	end := city.BeginSearch()
	city.Skip(2 * time.Second)
	city.Report("p", "d", 41*time.Second)
	end()
	city.WantRide(ride, events.Assigned, "near")
	city.WantETAs(ride, 12, 53)
}

func TestNewWeightsDiscardWhatTheyHaveTurnedIntoALoss(t *testing.T) {
	for _, takes := range []time.Duration{280 * time.Second, dt.Closed} { // in time but slower than the other, or never
		city, ride := misplaced(t, dt.Auto)
		end := city.BeginSearch()
		city.Report("a", "p", takes)
		end()
		city.WantRide(ride, events.Assigned, "far")
	}
}
