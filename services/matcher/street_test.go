// The tests here run real servers, for what is I/O. How the matcher decides is tested in its rooms, on package dispatchtest.
package matcher_test

import (
	"fmt"
	"maps"
	"net/http"
	"strings"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// auto has a vehicle take what it is given, without an offer.
var auto = st.JSON{"auto_accept": true}

// street starts a map of one street, from 0_0 to 39_0.
func street(t *testing.T, o st.Options) *st.Server {
	o.Graph = roadtest.Grid(t, 40, 1)
	return st.Start(t, o)
}

func wantRide(t *testing.T, ride events.Ride, state events.RideState, vehicle string) {
	t.Helper()
	if ride.State != state || ride.Vehicle != vehicle {
		t.Fatalf("the ride is %s with %q, want %s with %q", ride.State, ride.Vehicle, state, vehicle)
	}
}

// wantPlan checks a vehicle's stops, written as "pickup 1_0, dropoff 5_0".
func wantPlan(t *testing.T, s *st.Server, vehicle, want string) {
	t.Helper()
	var stops []string
	for _, stop := range s.Vehicle(vehicle).Plan {
		stops = append(stops, fmt.Sprint(stop.Kind, " ", stop.Place.Node))
	}
	if got := strings.Join(stops, ", "); got != want {
		t.Errorf("the plan of %s is %q, want %q", vehicle, got, want)
	}
}

func circle(node string, meters float64) st.JSON {
	return st.JSON{"center": st.Node(node), "radius_meters": meters}
}

// errand returns the request for a task at one junction, with any further fields.
func errand(node string, more ...st.JSON) st.JSON {
	task := st.JSON{"title": "Photograph the sign", "area": circle(node, 10)}
	for _, fields := range more {
		maps.Copy(task, fields)
	}
	return task
}

func postTask(s *st.Server, node string, more ...st.JSON) events.Task {
	return st.Read[events.Task](s.Dispatcher.Post("/v1/tasks", errand(node, more...)).Want(http.StatusCreated))
}
