package matcher_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"time"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// world is all that a dispatcher can see of the matcher.
type world struct {
	Vehicles []events.Vehicle
	Rides    []events.Ride
	Tasks    []events.Task
	Offers   []events.Offer
}

func look(s *st.Server) world {
	w := world{
		Vehicles: st.Read[events.VehicleList](s.Dispatcher.Get("/v1/vehicles")).Vehicles,
		Rides:    st.Read[events.RideList](s.Dispatcher.Get("/v1/rides?limit=1000")).Rides,
		Tasks:    st.Read[events.TaskList](s.Dispatcher.Get("/v1/tasks?limit=1000")).Tasks,
	}
	for _, v := range w.Vehicles {
		w.Offers = append(w.Offers, s.Offers(v.ID)...)
	}
	return w
}

// lapsed tells the one refusal that has an effect: that of an accept which comes too late, and passes the offer on.
func lapsed(answer *st.Response) bool { return bytes.Contains(answer.Body, []byte("has lapsed")) }

func (w world) ride(id string) events.Ride {
	if i := slices.IndexFunc(w.Rides, func(r events.Ride) bool { return r.ID == id }); i >= 0 {
		return w.Rides[i]
	}
	return events.Ride{}
}

// stored returns the world as text, without what follows from the vehicles' positions.
func (w world) stored() string {
	w.Vehicles, w.Rides = slices.Clone(w.Vehicles), slices.Clone(w.Rides)
	for i := range w.Vehicles {
		v := &w.Vehicles[i]
		v.Position, v.Plan = nil, slices.Clone(v.Plan)
		for k := range v.Plan {
			v.Plan[k].ETA = time.Time{}
		}
	}
	for i := range w.Rides {
		w.Rides[i].PickupETA, w.Rides[i].DropoffETA, w.Rides[i].Late = nil, nil, false
	}
	text, _ := json.Marshal(w)
	return string(text)
}

// check returns the first invariant that does not hold.
func (w world) check(before world, strayed map[string]bool) (err error) {
	stops, offers := map[string]string{}, map[string][]events.Offer{}
	for _, v := range w.Vehicles {
		for _, stop := range v.Plan {
			stops[stop.Job()] += fmt.Sprint(stop.Kind, " by ", v.ID, ";")
		}
		err = cmp.Or(err, w.checkVehicle(v, strayed[v.ID]))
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
	return err
}

func (w world) checkVehicle(v events.Vehicle, strayed bool) error {
	load, riders, private := 0, 0, 0
	board := func(r events.Ride, sign int) {
		load, riders = load+sign*r.Seats, riders+sign
		if !r.Shared {
			private += sign
		}
	}
	for _, r := range w.Rides {
		if r.Vehicle == v.ID && r.State == events.Onboard {
			board(r, 1)
		}
	}
	if load > v.Seats || private == 0 && v.FreeSeats != v.Seats-load {
		return fmt.Errorf("%s has %d seats, %d taken and %d free", v.ID, v.Seats, load, v.FreeSeats)
	}
	for i, stop := range v.Plan {
		r := w.ride(stop.Ride)
		switch {
		case stop.Kind == events.StopDropoff:
			board(r, -1)
		case !v.Online:
			return fmt.Errorf("%s is offline, and has a %s to make", v.ID, stop.Kind)
		case stop.Kind == events.StopPickup:
			board(r, 1)
			if !strayed && (load > v.Seats || private > 0 && riders > 1) {
				return fmt.Errorf("after stop %d, %s has %d parties in %d of %d seats, %d of them private", i, v.ID, riders, load, v.Seats, private)
			}
			if len(r.Tags) > len(v.Tags) || !stop.By.Equal(r.PickupBy) || *stop.Place.Lon != *r.Pickup.Lon || *stop.Place.Lat != *r.Pickup.Lat {
				return fmt.Errorf("stop %d of %+v does not fit %+v", i, v, r)
			}
		}
	}
	return nil
}

func checkRide(r events.Ride, stops string, offers []events.Offer) error {
	wantStops, offersFit := "", len(offers) == 0
	switch r.State {
	case events.Offered:
		offersFit = len(offers) == 1 && offers[0].Vehicle == r.Vehicle && !offers[0].Transfer
	case events.Assigned:
		offersFit = offersFit || len(offers) == 1 && offers[0].Vehicle != r.Vehicle && offers[0].Transfer && !r.Pinned
		fallthrough
	case events.Arrived:
		wantStops = "pickup by " + r.Vehicle + ";"
		fallthrough
	case events.Onboard:
		wantStops += "dropoff by " + r.Vehicle + ";"
	default:
	}
	if stops != wantStops || !offersFit {
		return fmt.Errorf("a ride is %s with %q, has the stops %q and the offers %+v", r.State, r.Vehicle, stops, offers)
	}
	return nil
}

// checkProgress holds a ride against what it was one step before.
func checkProgress(was, r events.Ride) error {
	switch {
	case was.State.Ended() && r.State != was.State,
		was.State == events.Onboard && (r.Vehicle != was.Vehicle || r.State != events.Onboard && r.State != events.Complete),
		was.State == events.Assigned && r.State == events.Unserved:
		return fmt.Errorf("a ride that was %s with %q is %s with %q", was.State, was.Vehicle, r.State, r.Vehicle)
	case was.ID != "" && !r.Renewed && (r.PickupBy.After(was.PickupBy) || r.DropoffBy.After(was.DropoffBy)):
		return fmt.Errorf("the promise of %+v has slipped unannounced", r)
	case r.State == events.Assigned && r.Vehicle != was.Vehicle && r.Late:
		return fmt.Errorf("%+v was given to a vehicle that cannot keep its promise", r)
	}
	return nil
}

func (w world) checkTask(t events.Task, stops string, offers int) error {
	want := ""
	for _, v := range w.Vehicles {
		if !t.State.Ended() && slices.Contains(t.Vehicles, v.ID) && !t.DoneBy(v.ID) {
			want += "task by " + v.ID + ";"
		}
	}
	if stops != want || len(t.Vehicles)+offers > t.Workers || (offers > 0) != (t.State == events.TaskOffered) {
		return fmt.Errorf("%+v has the stops %q and %d offers", t, stops, offers)
	}
	return nil
}
