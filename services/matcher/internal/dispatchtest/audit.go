package dispatchtest

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"time"

	fastjson "github.com/segmentio/encoding/json"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/core"
)

// World is all that a dispatcher can see.
type World struct {
	Vehicles []events.Vehicle
	Rides    []events.Ride
	Tasks    []events.Task
	Offers   []events.Offer
}

// Look returns the world as it is now.
func (c *City) Look() World {
	c.tb.Helper()
	all := events.Page{Limit: 1000}
	vehicles, errVehicles := c.Core.ListVehicles(Desk, all)
	rides, errRides := c.Core.ListRides(Desk, events.RideQuery{Page: all})
	tasks, errTasks := c.Core.ListTasks(Desk, events.TaskQuery{Page: all})
	must(c.tb, cmp.Or(errVehicles, errRides, errTasks))
	w := World{Vehicles: vehicles.Vehicles, Rides: rides.Rides().Rides, Tasks: tasks.Tasks().Tasks}
	for _, v := range w.Vehicles {
		w.Offers = append(w.Offers, c.Offers(v.ID)...)
	}
	return w
}

func (w World) ride(id string) events.Ride {
	if i := slices.IndexFunc(w.Rides, func(r events.Ride) bool { return r.ID == id }); i >= 0 {
		return w.Rides[i]
	}
	return events.Ride{}
}

func (w World) plan(vehicle string) []events.Stop {
	if i := slices.IndexFunc(w.Vehicles, func(v events.Vehicle) bool { return v.ID == vehicle }); i >= 0 {
		return w.Vehicles[i].Plan
	}
	return nil
}

// audit returns the first rule that the last command has broken. It reads only what callers are shown.
func (c *City) audit(before World) (err error) {
	w := c.Look()
	stops, offers := map[string]string{}, map[string][]events.Offer{} // by job
	for _, v := range w.Vehicles {
		for _, stop := range v.Plan {
			stops[stop.Job()] += fmt.Sprint(stop.Kind, " by ", v.ID, ";")
		}
		if len(v.Plan) == 0 {
			delete(c.offPlan, v.ID)
		}
		err = cmp.Or(err, w.checkSeats(v, c.offPlan[v.ID]), w.checkStops(v), c.checkETAs(v), w.checkPromises(v, before))
	}
	for _, o := range w.Offers {
		offers[o.Job()] = append(offers[o.Job()], o)
	}
	for _, r := range w.Rides {
		err = cmp.Or(err, checkRide(r, stops[r.ID], offers[r.ID]), checkProgress(before.ride(r.ID), r))
	}
	for _, t := range w.Tasks {
		err = cmp.Or(err, w.checkTask(t, stops[t.ID], len(offers[t.ID])))
	}
	return cmp.Or(err, c.checkFollower())
}

// checkSeats walks a plan, and counts who is aboard.
func (w World) checkSeats(v events.Vehicle, offPlan bool) error {
	seats, parties, private := 0, 0, 0
	board := func(r events.Ride, sign int) {
		seats, parties = seats+sign*r.Seats, parties+sign
		if !r.Shared {
			private += sign
		}
	}
	for _, r := range w.Rides {
		if r.Vehicle == v.ID && r.State == events.Onboard {
			board(r, 1)
		}
	}
	if seats > v.Seats || private == 0 && v.FreeSeats != v.Seats-seats {
		return fmt.Errorf("%s has %d seats, %d taken and %d free", v.ID, v.Seats, seats, v.FreeSeats)
	}
	for i, stop := range v.Plan {
		switch stop.Kind {
		case events.StopPickup:
			board(w.ride(stop.Ride), 1)
		case events.StopDropoff:
			board(w.ride(stop.Ride), -1)
		case events.StopTask:
		}
		if !offPlan && (seats > v.Seats || private > 0 && parties > 1) {
			return fmt.Errorf("after stop %d, %s has %d parties in %d of %d seats, %d of them private", i, v.ID, parties, seats, v.Seats, private)
		}
	}
	return nil
}

// checkStops holds the stops that are yet to begin a job against that job.
func (w World) checkStops(v events.Vehicle) error {
	for i, stop := range v.Plan {
		if stop.Kind != events.StopDropoff && !v.Online {
			return fmt.Errorf("%s is offline, and has a %s to make", v.ID, stop.Kind)
		}
		if stop.Kind != events.StopPickup {
			continue
		}
		r := w.ride(stop.Ride)
		lacks := func(tag string) bool { return !slices.Contains(v.Tags, tag) }
		if slices.ContainsFunc(r.Tags, lacks) || !stop.By.Equal(r.PickupBy) || locate.Point(stop.Place) != locate.Point(r.Pickup) {
			return fmt.Errorf("stop %d of %+v does not fit %+v", i, v, r)
		}
	}
	return nil
}

// checkETAs times each drive between two stops by plain Dijkstra.
func (c *City) checkETAs(v events.Vehicle) error {
	const rounding = 20 * time.Millisecond // of a place that is described, and found again
	weights := c.Map.Index.Weights()
	for i := 1; i < len(v.Plan) && !v.Plan[i].ETA.IsZero(); i++ {
		from, to := v.Plan[i-1], v.Plan[i]
		drive := roadtest.Time(weights, locate.Restore(weights.Graph(), from.Place), locate.Restore(weights.Graph(), to.Place))
		want := from.ETA.Add(time.Duration(from.DwellSeconds*float64(time.Second)) + drive.Duration())
		if to.NotBefore.After(want) {
			want = to.NotBefore
		}
		if to.ETA.Sub(want).Abs() > rounding {
			return fmt.Errorf("stop %d of %s has the ETA %v, and by Dijkstra %v", i, v.ID, to.ETA, want)
		}
	}
	return nil
}

// checkPromises finds a stop that has been made late by giving its vehicle more work.
func (w World) checkPromises(v events.Vehicle, before World) error {
	old := before.plan(v.ID)
	find := func(stop events.Stop) int {
		return slices.IndexFunc(old, func(s events.Stop) bool { return s.Kind == stop.Kind && s.Job() == stop.Job() })
	}
	given := func(stop events.Stop) bool { return find(stop) < 0 && w.ride(stop.Ride).State != events.Arrived }
	if !slices.ContainsFunc(v.Plan, given) {
		return nil
	}
	for i, stop := range v.Plan {
		k := find(stop)
		wasAsLate := k >= 0 && (old[k].ETA.IsZero() || !stop.ETA.IsZero() && !old[k].ETA.Before(stop.ETA))
		if (stop.ETA.IsZero() || stop.ETA.After(stop.By)) && !wasAsLate {
			return fmt.Errorf("%s was given work, and is at stop %d at %v, past its promise of %v", v.ID, i, stop.ETA, stop.By)
		}
	}
	return nil
}

// checkRide finds a ride that is in two plans, in the wrong one, or in none when it should be.
func checkRide(r events.Ride, stops string, offers []events.Offer) error {
	pickup, dropoff := "pickup by "+r.Vehicle+";", "dropoff by "+r.Vehicle+";"
	wantStops, offersFit := "", len(offers) == 0
	switch r.State {
	case events.Offered: // an offer is no longer shown from the moment that it lapses
		offersFit = offersFit || len(offers) == 1 && offers[0].Vehicle == r.Vehicle && !offers[0].Transfer
	case events.Assigned:
		offersFit = offersFit || len(offers) == 1 && offers[0].Vehicle != r.Vehicle && offers[0].Transfer && !r.Pinned
		if !r.Reserved {
			wantStops = pickup + dropoff
		}
	case events.Arrived:
		wantStops = pickup + dropoff
	case events.Onboard:
		wantStops = dropoff
	case events.Searching, events.Complete, events.Cancelled, events.Unserved:
	}
	if stops != wantStops || !offersFit || r.Reserved && r.State != events.Assigned {
		return fmt.Errorf("%+v has the stops %q and the offers %+v", r, stops, offers)
	}
	return nil
}

// checkProgress holds a ride against what it was one command before.
func checkProgress(was, r events.Ride) error {
	switch {
	case was.State.Ended() && r.State != was.State,
		was.State == events.Onboard && r.Rescues == was.Rescues && (r.Vehicle != was.Vehicle || r.State != events.Onboard && !r.State.Ended()),
		was.State == events.Assigned && r.State == events.Unserved:
		return fmt.Errorf("a ride that was %s with %q is %s with %q", was.State, was.Vehicle, r.State, r.Vehicle)
	case was.ID != "" && !r.Renewed && (r.PickupBy.After(was.PickupBy) || r.DropoffBy.After(was.DropoffBy)):
		return fmt.Errorf("the promise of %+v has slipped unannounced", r)
	case r.State == events.Assigned && r.Vehicle != was.Vehicle && r.Late,
		r.State.Ended() && r.Trouble != nil:
		return fmt.Errorf("%+v was given to a vehicle that cannot keep its promise, or has ended in trouble", r)
	}
	return nil
}

func (w World) checkTask(t events.Task, stops string, offers int) error {
	want := ""
	for _, v := range w.Vehicles {
		if !t.State.Ended() && slices.Contains(t.Vehicles, v.ID) && !t.DoneBy(v.ID) {
			want += "task by " + v.ID + ";"
		}
	}
	if stops != want || len(t.Vehicles)+offers > t.Workers || offers > 0 && t.State != events.TaskOffered {
		return fmt.Errorf("%+v has the stops %q and %d offers", t, stops, offers)
	}
	return nil
}

// checkFollower compares all that the core would store with what the stored events alone have led to.
func (c *City) checkFollower() error {
	c.follower.Advance(c.now, c.Map.Index.Weights())
	whole := func(state *core.Core) []byte {
		checkpoint, retiring := state.Checkpoint()
		data, err := fastjson.Marshal([]any{checkpoint, retiring})
		must(c.tb, err)
		return data
	}
	got, want := whole(c.follower), whole(c.Core)
	if bytes.Equal(got, want) {
		return nil
	}
	at := 0
	for got[at] == want[at] {
		at++
	}
	return fmt.Errorf("the stored events lead to\n%.500s\nand the state is\n%.500s", got[max(at-250, 0):], want[max(at-250, 0):])
}
