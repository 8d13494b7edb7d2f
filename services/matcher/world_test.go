package matcher_test

import (
	"encoding/json"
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
