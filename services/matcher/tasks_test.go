package matcher_test

import (
	"maps"
	"net/http"
	"slices"
	"testing"
	"time"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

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

func wantTask(t *testing.T, task events.Task, state events.TaskState, vehicles ...string) {
	t.Helper()
	if task.State != state || !slices.Equal(task.Vehicles, vehicles) {
		t.Fatalf("the task is %s with %v, want %s with %v", task.State, task.Vehicles, state, vehicles)
	}
}

func TestATaskGoesToTheVehicleThatPassesAnywayAtTheBestPointOfItsArea(t *testing.T) {
	s := st.Start(t, st.Options{})
	driver := s.AddVehicle("passing", "0_0")
	s.Book("0_0", "9_0")
	s.Answer("passing", "accept")
	s.AddVehicle("nearer", "6_4")
	task := postTask(s, "6_1", st.JSON{"area": circle("6_1", 110)})
	path := "/v1/tasks/" + task.ID
	driver.Post(path+"/complete", nil).WantProblem(http.StatusConflict, "out of turn")
	s.Driver("nearer").Get(path).WantProblem(http.StatusNotFound, "no task")
	if offer := s.Answer("passing", "accept"); offer.Task != task.ID || offer.AddedSeconds != 0 {
		t.Errorf("the offer is %+v", offer)
	}
	wantPlan(t, s, "passing", "pickup 0_0, task 6_0, dropoff 9_0")

	done := st.Read[events.Task](driver.Post(path+"/complete", `{"result": {"sign": ["bent", 2]}}`))
	wantTask(t, done, events.TaskComplete, "passing")
	if string(done.Result) != `{"sign":["bent",2]}` {
		t.Errorf("the result is %s", done.Result)
	}
	driver.Post(path+"/complete", nil).WantProblem(http.StatusConflict, "complete")
	s.Dispatcher.Post(path+"/cancel", nil).WantProblem(http.StatusConflict, "complete")
	wantPlan(t, s, "passing", "pickup 0_0, dropoff 9_0")
}

func TestATaskBreaksNoPromiseToARider(t *testing.T) {
	s := street(t, st.Options{})
	s.AddVehicle("cab", "0_0", auto)
	s.Book("0_0", "20_0", st.JSON{"max_delay_seconds": 30})
	soon := st.Epoch.Add(3 * time.Minute)
	wantTask(t, postTask(s, "5_0", st.JSON{"dwell_seconds": 31, "deadline": soon}), events.TaskSearching)
	wantTask(t, postTask(s, "5_0", st.JSON{"dwell_seconds": 30, "deadline": soon}), events.TaskAssigned, "cab")
}

func TestATaskIsOfferedAgainWhenDeclinedOrAbandoned(t *testing.T) {
	s := street(t, st.Options{})
	camera := st.JSON{"tags": []string{"camera"}}
	s.AddVehicle("blind", "0_0")
	for id, node := range map[string]string{"a": "1_0", "b": "2_0", "c": "3_0", "d": "4_0"} {
		s.AddVehicle(id, node, camera)
	}
	task := postTask(s, "0_0", camera)
	s.Answer("a", "decline")
	s.Answer("b", "accept")
	s.Driver("b").Post("/v1/tasks/"+task.ID+"/cancel", nil).OK()
	s.Answer("c", "accept")
	s.Driver("c").Put("/v1/vehicles/c", st.JSON{"online": false}).OK()
	s.Answer("d", "accept")
	wantTask(t, s.Task(task.ID), events.TaskAssigned, "d")
	wantTask(t, st.Read[events.Task](s.Dispatcher.Post("/v1/tasks/"+task.ID+"/cancel", nil)), events.TaskCancelled, "d")
	for _, id := range []string{"b", "c", "d"} {
		wantPlan(t, s, id, "")
	}
}

func TestATaskIsCompleteWhenEachOfItsWorkersIsDone(t *testing.T) {
	s := street(t, st.Options{})
	a, b := s.AddVehicle("a", "1_0", auto), s.AddVehicle("b", "2_0", auto)
	s.AddVehicle("spare", "3_0", auto)
	path := "/v1/tasks/" + postTask(s, "0_0", st.JSON{"workers": 2}).ID
	wantTask(t, st.Read[events.Task](a.Post(path+"/complete", st.JSON{"result": "open"})), events.TaskAssigned, "a", "b")
	a.Post(path+"/complete", nil).WantProblem(http.StatusConflict, "done its part")
	a.Post(path+"/complete", st.JSON{"vehicle": "b"}).WantProblem(http.StatusForbidden, "may not act")
	if seen := st.Read[events.Task](b.Get(path)); len(seen.Results) > 0 || seen.Result != nil {
		t.Errorf("a worker sees another's result: %+v", seen)
	}
	b.Post(path+"/complete", st.JSON{"result": "shut"}).OK()
	task := st.Read[events.Task](s.Dispatcher.Get(path))
	wantTask(t, task, events.TaskComplete, "a", "b")
	if len(task.Results) != 2 {
		t.Errorf("the results are %+v", task.Results)
	}
}

func TestATaskExpiresAtItsDeadline(t *testing.T) {
	s := street(t, st.Options{})
	driver := s.AddVehicle("cab", "0_0", auto)
	soon := st.JSON{"deadline": st.Epoch.Add(time.Minute)}
	taken, tooFar := postTask(s, "3_0", soon), postTask(s, "30_0", soon)
	s.Advance(61 * time.Second)
	wantTask(t, s.Task(taken.ID), events.TaskExpired, "cab")
	wantTask(t, s.Task(tooFar.ID), events.TaskExpired)
	wantPlan(t, s, "cab", "")
	driver.Post("/v1/tasks/"+taken.ID+"/complete", nil).WantProblem(http.StatusConflict, "expired")
}

func TestABadAreaTaskOrDetourIsRefused(t *testing.T) {
	s := st.Start(t, st.Options{})
	bowTie := st.JSON{"type": "Polygon", "coordinates": [][][2]float64{{{10, 45}, {10.01, 45.01}, {10.01, 45}, {10, 45.01}, {10, 45}}}}
	detour := func(area st.JSON, rho float64) *st.Response {
		return s.Dispatcher.Post("/v1/detours", st.JSON{"from": st.Node("0_0"), "to": st.Node("5_0"), "rho": rho, "area": area})
	}
	for _, c := range []struct {
		words string
		area  st.JSON
	}{
		{"no road", st.JSON{"center": st.At(50, 50), "radius_meters": 20}},
		{"no road", st.JSON{"polygon": st.Box(20, 20, 80, 80)}},
		{"cross", st.JSON{"polygon": bowTie}},
		{"swapped", st.JSON{"center": events.At(45.001, 10.001), "radius_meters": 100}},
		{"radius", circle("1_1", -5)},
		{"nowhere", circle("nowhere", 50)},
		{"either", st.JSON{"center": st.Node("1_1")}},
	} {
		s.Dispatcher.Post("/v1/tasks", errand("", st.JSON{"area": c.area})).WantProblem(http.StatusUnprocessableEntity, c.words)
		detour(c.area, 1).WantProblem(http.StatusUnprocessableEntity, c.words)
	}
	detour(circle("1_1", 50), -0.1).WantProblem(http.StatusUnprocessableEntity, "negative")
	for words, fields := range map[string]st.JSON{"past": {"deadline": st.Epoch.Add(-time.Second)}, "workers": {"workers": 0}, "dwell_seconds": {"dwell_seconds": -1}} {
		s.Dispatcher.Post("/v1/tasks", errand("1_1", fields)).WantProblem(http.StatusUnprocessableEntity, words)
	}
	if s.Logged() != 0 {
		t.Error("something was stored")
	}
}
