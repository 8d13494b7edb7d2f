package matcher_test

import (
	"net/http"
	"testing"

	"github.com/hailway/hailway/internal/testkit/roadtest"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func TestDetoursAndMeetingsAreAnsweredUnderTheTrafficInForce(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.Dispatcher.Put("/v1/traffic/fire", "0_0,1_0,0").OK()
	d := st.Read[events.Detour](s.Rider("ann").Post("/v1/detours", st.JSON{"from": st.Node("0_0"), "to": st.Node("8_0"), "rho": 0.25, "area": circle("4_3", 110)}))
	if !d.Feasible || d.DirectSeconds != 100 || *d.Seconds != 120 {
		t.Errorf("the detour is %+v", d)
	}
	m := st.Read[events.Meetings](s.Rider("ann").Post("/v1/meetings", st.JSON{"from": []events.Place{st.Node("0_0"), st.Node("2_0")}, "k": 1}))
	if m.Places[0].Seconds != 20 {
		t.Errorf("the meeting is %+v", m)
	}
}

func TestAMeetingAtThePlacesOfADirectoryIsPassedOn(t *testing.T) {
	m := roadtest.Draw(t, `
		G----N----F
		|    |    |
		|    n    |
		|    |    |
		W--w-X-e--E
		     |    |
		     S----H`, roadtest.Restrict("WX X XS", "restriction=no_right_turn"), roadtest.Restrict("NX X XE", "restriction=no_left_turn"))
	s := st.Start(t, st.Options{Map: m.Map})
	people := []events.Place{st.Node(m.ID("w")), st.Node(m.ID("n")), st.Node(m.ID("e"))}
	s.Admin.Put("/v1/directories/cafes", "id,node\nsouth,"+m.ID("S")).OK()
	cafe := st.Read[events.Meetings](s.Rider("ann").Post("/v1/meetings", st.JSON{"from": people, "directory": "cafes"})).Places[0]
	if want := m.Time("w", "S").Seconds(); cafe.Each[0] != want || cafe.Seconds != want || want < 12 {
		t.Errorf("the way round the ban takes %v s, and the meeting is %+v", want, cafe)
	}
	s.Admin.Post("/v1/meetings", st.JSON{"from": people, "directory": "inns"}).WantProblem(http.StatusNotFound, "inns")
}
