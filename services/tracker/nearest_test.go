package tracker_test

import (
	"maps"
	"net/http"
	"slices"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func wantIDs(t *testing.T, vehicles []events.NearVehicle, want ...string) {
	t.Helper()
	var got []string
	for _, v := range vehicles {
		got = append(got, v.ID)
	}
	if !slices.Equal(got, want) || vehicles == nil {
		t.Errorf("the vehicles are %#v, want %v", vehicles, want)
	}
}

// wantNearest checks the vehicles nearest to 0_0, unless the query names another place.
func wantNearest(t *testing.T, s *st.Server, query st.JSON, want ...string) {
	t.Helper()
	body := st.JSON{"to": st.Node("0_0")}
	maps.Copy(body, query)
	wantIDs(t, st.Read[events.NearestVehicles](s.Dispatcher.Post("/v1/vehicles/nearest", body)).Vehicles, want...)
}

func TestTheNearestVehicleIsTheOneWithTheShortestDriveToThePlace(t *testing.T) {
	m := roadtest.Draw(t, `
		A-f------p-c-B
		|            |
		D------------C`, roadtest.OneWay("ABCDA"))
	s := st.Start(t, st.Options{Map: m.Map})
	s.AddVehicle("past", m.ID("c"))
	s.AddVehicle("coming", m.ID("f"))
	wantNearest(t, s, st.JSON{"to": st.Node(m.ID("p"))}, "coming", "past")
}

func TestFiltersChooseAmongTheNearest(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("here", "0_0", st.JSON{"seats": 1})
	s.AddVehicle("offline", "1_0", st.JSON{"online": false})
	s.AddVehicle("van", "2_0", st.JSON{"seats": 6, "tags": []string{"wheelchair", "pets"}, "auto_accept": true})
	s.AddVehicle("cab", "3_0", st.JSON{"tags": []string{"pets"}})
	s.Dispatcher.Put("/v1/vehicles/unseen", nil).OK()

	wantNearest(t, s, nil, "here", "van", "cab")
	wantNearest(t, s, st.JSON{"k": 2}, "here", "van")
	wantNearest(t, s, st.JSON{"within_seconds": 20}, "here", "van")
	wantNearest(t, s, st.JSON{"within_seconds": 19.9}, "here")
	wantNearest(t, s, st.JSON{"within_seconds": 0}, "here")
	wantNearest(t, s, st.JSON{"tags": []string{"pets"}}, "van", "cab")
	wantNearest(t, s, st.JSON{"tags": []string{"pets", "wheelchair"}}, "van")
	wantNearest(t, s, st.JSON{"min_seats": 4}, "van", "cab")
	s.Step(s.Book("2_0", "9_0", st.JSON{"seats": 3}).ID, "arrive", "pickup")
	wantNearest(t, s, st.JSON{"min_seats": 4}, "cab")

	for id, heading := range map[string]float64{"van": 90, "cab": 270} {
		fix := events.Fix{Vehicle: id, Place: st.At(650, 0)}
		fix.Heading = &heading
		s.Send(fix)
	}
	wantNearest(t, s, st.JSON{"toward": true}, "here", "cab")

	for _, field := range []string{"k", "within_seconds", "min_seats"} {
		s.Dispatcher.Post("/v1/vehicles/nearest", st.JSON{"to": st.Node("0_0"), field: -1}).WantProblem(http.StatusUnprocessableEntity, field)
	}
}

func TestAfterARestartAVehicleIsKnownAndFoundFromItsNextFix(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("van", "2_0", st.JSON{"tags": []string{"wheelchair"}})
	s.Restart()
	wantNearest(t, s, nil)
	s.Move("van", "3_0")
	wantNearest(t, s, st.JSON{"tags": []string{"wheelchair"}}, "van")
}
