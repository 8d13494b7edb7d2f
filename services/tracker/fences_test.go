package tracker_test

import (
	"net/http"
	"slices"
	"testing"
	"time"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// fenced starts a town with the fence "depot" east of x = 250, and a vehicle outside it.
func fenced(t *testing.T) *st.Server {
	s := st.Start(t, st.Options{})
	s.Dispatcher.Put("/v1/fences/depot", st.Box(250, -50, 650, 50)).OK()
	s.AddVehicle("cab", "0_0")
	return s
}

func wantCrossing(t *testing.T, stream *st.Stream[events.Event], kind events.EventType, fence string) {
	t.Helper()
	e := stream.Until(func(e events.Event) bool { return e.Crossing != nil })
	if e.Type != kind || e.Crossing.Fence != fence || e.Crossing.Vehicle != "cab" {
		t.Fatalf("%s of %+v, want %s of %s", e.Type, e.Crossing, kind, fence)
	}
}

func TestAParkedCarThatJittersAcrossAFenceEntersItOnce(t *testing.T) {
	s := fenced(t)
	s.Dispatcher.Put("/v1/fences/yard", st.Box(-50, 450, 50, 550)).OK()
	stream := st.Listen[events.Event](s.Dispatcher, "/v1/events")
	for _, east := range []float64{244, 256, 241, 259, 235, 252, 247, 262, 238} {
		s.Advance(40 * time.Second)
		s.Send(events.Fix{Vehicle: "cab", Place: st.At(east, 3), Accuracy: new(10.0)})
	}
	s.Move("cab", "0_5")
	wantCrossing(t, stream, events.FenceEnter, "depot")
	wantCrossing(t, stream, events.FenceLeave, "depot")
	wantCrossing(t, stream, events.FenceEnter, "yard")
}

func TestFencesAndWhoIsInThemSurviveARestart(t *testing.T) {
	s := fenced(t)
	s.Move("cab", "4_0")
	st.Eventually(t, "the crossing is stored", func() bool { return slices.Contains(s.Vehicle("cab").Fences, "depot") })
	s.Restart()
	stream := st.Listen[events.Event](s.Driver("cab"), "/v1/vehicles/cab/events")
	s.Move("cab", "5_0")
	if fence := st.Read[events.Fence](s.Dispatcher.Get("/v1/fences/depot")); !slices.Equal(fence.Vehicles, []string{"cab"}) || fence.Geometry == nil {
		t.Errorf("the fence is %+v", fence)
	}
	s.Move("cab", "9_0")
	wantCrossing(t, stream, events.FenceLeave, "depot")
}

func TestNobodyLeavesAFenceThatIsDeleted(t *testing.T) {
	s := fenced(t)
	stream := st.Listen[events.Event](s.Dispatcher, "/v1/events")
	s.Move("cab", "4_0")
	wantCrossing(t, stream, events.FenceEnter, "depot")
	s.Dispatcher.Delete("/v1/fences/depot").Want(http.StatusNoContent)
	if e := stream.Next(); e.Type != events.VehicleUpdated || len(e.Vehicle.Fences) > 0 {
		t.Errorf("%s of %+v", e.Type, e.Vehicle)
	}
	s.Restart()
	s.Dispatcher.Delete("/v1/fences/depot").WantProblem(http.StatusNotFound, "depot")
}

func TestAFenceMustBeASoundPolygonOnTheMap(t *testing.T) {
	s := st.Start(t, st.Options{})
	for words, body := range map[string]string{
		"Point":   `{"type": "Point", "coordinates": [10, 45]}`,
		"cross":   `{"type": "Polygon", "coordinates": [[[10, 45], [10.01, 45.01], [10.01, 45], [10, 45.01], [10, 45]]]}`,
		"swapped": `{"type": "Polygon", "coordinates": [[[45, 10], [45.005, 10], [45.005, 10.005], [45, 10]]]}`,
		"rings":   `{"type": "Polygon", "coordinates": [10, 45]}`,
	} {
		s.Dispatcher.Put("/v1/fences/bad", body).WantProblem(http.StatusUnprocessableEntity, words)
	}
	s.Dispatcher.With("Content-Type", "application/geo+json").Put("/v1/fences/good", st.JSON{"type": "Feature", "geometry": st.Box(0, 0, 90, 90)}).OK()
	if list := st.Read[events.FenceList](s.Dispatcher.Get("/v1/fences")).Fences; len(list) != 1 || list[0].ID != "good" {
		t.Errorf("the fences are %+v", list)
	}
}
