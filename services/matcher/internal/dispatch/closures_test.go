package dispatch_test

import (
	"testing"
	"time"

	"github.com/hailway/hailway/pkg/events"
	dt "github.com/hailway/hailway/services/matcher/internal/dispatchtest"
)

const town = `
	A-p-B---C---D
	|   |   |   |
	E---F-m-G-q-H
	|   |   |   |
	I---J---K-d-L`

func closeBothWays(city *dt.City, roads ...string) {
	for _, road := range roads {
		city.Report(road[:1], road[1:], dt.Closed)
		city.Report(road[1:], road[:1], dt.Closed)
	}
}

func TestTheRideOfACabThatIsBoxedInSearchesAgainAtOnce(t *testing.T) {
	city := dt.Draw(t, town)
	city.Cab("boxed", "I", dt.Auto)
	ride := city.Book("p", "d")
	closeBothWays(city, "IE", "IJ")
	city.Wait(0)
	city.WantRescued(ride, "boxed", events.CauseNoWay)
	city.WantTrouble(ride, events.CauseStranded)
	city.Cab("free", "D", dt.Auto)
	city.Wait(0)
	city.WantPlan("free", "pickup p, dropoff d")
}

func TestAStopThatCannotBeReachedSpoilsNoOther(t *testing.T) {
	city := dt.Draw(t, town)
	city.Cab("cab", "A", dt.Auto)
	aboard := city.Book("A", "d")
	city.Step(aboard, "arrive", "pickup")
	cutOff := city.Book("D", "d")
	closeBothWays(city, "CD", "DH", "GH", "HL")
	city.Wait(0)
	city.WantRide(cutOff, events.Searching, "")
	if city.Ride(aboard).DropoffETA == nil {
		t.Error("the rider aboard has no ETA")
	}
	city.WantRide(city.Book("p", "d"), events.Assigned, "cab")
}

func TestARiderAboardWhoCannotBeDroppedOffIsTroubleAndHoldsUpNobody(t *testing.T) {
	city := dt.Draw(t, town)
	city.Cab("cab", "A", dt.Auto)
	cutOff, other := city.Book("A", "D"), city.Book("A", "L")
	city.Step(cutOff, "arrive", "pickup")
	city.Step(other, "arrive", "pickup")
	closeBothWays(city, "CD", "DH", "GH", "HL")
	city.Wait(0)
	city.WantPlan("cab", "dropoff L, dropoff D")
	city.WantTrouble(cutOff, events.CauseNoWay)
	city.WantTrouble(other, "")
}

func TestAStopOnAClosedRoadMovesToTheNearestOpenKerb(t *testing.T) {
	const town = `
		A-p-B---C---D
		|   |   |   |
		E---Fm--G---H
		|   |   |   |
		I---J---K-d-L`
	for name, c := range map[string]struct {
		before func(*dt.City) string
		after  func(*dt.City) string
		plan   string
	}{
		"a new pickup":   {after: func(city *dt.City) string { return city.Book("m", "d") }, plan: "pickup F, dropoff d"},
		"a new drop-off": {after: func(city *dt.City) string { return city.Book("p", "m") }, plan: "pickup p, dropoff F"},
		"a planned one":  {before: func(city *dt.City) string { return city.Book("m", "d") }, plan: "pickup F, dropoff d"},
		"one that searches": {plan: "pickup F, dropoff d", before: func(city *dt.City) string {
			city.Set("cab", dt.With{"online": false})
			return city.Book("m", "d")
		}},
		"with the rider aboard": {plan: "dropoff F", before: func(city *dt.City) string {
			ride := city.Book("A", "m")
			city.Step(ride, "arrive", "pickup")
			return ride
		}},
	} {
		t.Run(name, func(t *testing.T) {
			city, ride := dt.Draw(t, town), ""
			city.Cab("cab", "A", dt.Auto)
			if c.before != nil {
				ride = c.before(city)
			}
			hadCab := ride != "" && city.Ride(ride).Vehicle != ""
			closeBothWays(city, "FG")
			city.Set("cab", dt.Auto)
			city.Wait(10 * time.Second)
			if c.after != nil {
				ride = c.after(city)
			}
			city.WantPlan("cab", c.plan)
			if r := city.Ride(ride); r.Notice == nil || r.Notice.Cause != events.CauseStopMoved || r.Notice.Ride != ride || r.Late {
				t.Errorf("the ride is %+v", r)
			}
			if hadCab {
				city.WantTold("cab", ride, events.CauseStopMoved)
			}
		})
	}
}
