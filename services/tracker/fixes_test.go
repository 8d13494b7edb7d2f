package tracker_test

import (
	"math"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

func fixAt(node string, when time.Time) events.Fix {
	return events.Fix{Vehicle: "cab", Place: st.Node(node), Time: when}
}

func wantAt(t *testing.T, s *st.Server, node events.NodeID) {
	t.Helper()
	if p := s.Vehicle("cab").Position; p == nil || p.Node != node {
		t.Errorf("the vehicle is at %+v, want %s", p, node)
	}
}

func TestABadFixInABatchIsRejectedAlone(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("cab", "0_0")
	bad := [][2]string{
		{`{"vehicle": "ghost", "node": "1_1"}`, "unknown vehicle"},
		{`{"node": "1_1"}`, "no vehicle"},
		{`{"vehicle": "a.b", "node": "1_1"}`, "1 to 64"},
		{`{"vehicle": "cab", "node": "nowhere"}`, "nowhere"},
		{`{"vehicle": "cab", "lon": 45.001, "lat": 10.001}`, "swapped"},
		{`{"vehicle": "cab", "lon": 10, "lat": 95}`, ""},
		{`{"vehicle": "cab", "lon": 10}`, "lon and lat"},
		{`{"vehicle": "cab", "lon": "ten", "lat": 45}`, "lon must be a number"},
		{`{"vehicle": "cab", "node": "1_1", "time": "noon"}`, "RFC 3339"},
		{`7`, "an object"},
	}
	body := `{"fixes": [`
	for _, c := range bad {
		body += c[0] + ","
	}
	taken := st.Read[events.FixesTaken](s.Dispatcher.Post("/v1/fixes", body+`{"vehicle": "cab", "node": "4_4", "battery": 80}]}`))
	if taken.Accepted != 1 || len(taken.Rejected) != len(bad) {
		t.Fatalf("%+v", taken)
	}
	for i, r := range taken.Rejected {
		if r.Index != i || !strings.Contains(r.Reason, bad[i][1]) {
			t.Errorf("%s: %+v", bad[i][0], r)
		}
	}
	wantAt(t, s, "4_4")
}

func TestAFixDatedNextYearDoesNotHoldUpTheNext(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("cab", "0_0")
	if taken := s.Send(fixAt("5_5", s.Now().AddDate(1, 0, 0))); taken.Accepted != 0 || !strings.Contains(taken.Rejected[0].Reason, "future") {
		t.Errorf("%+v", taken)
	}
	wantAt(t, s, "0_0")
	s.Advance(time.Second)
	s.Send(fixAt("1_0", s.Now()))
	wantAt(t, s, "1_0")
}

func TestLateAndRepeatedFixesMoveNothing(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("cab", "0_0")
	for words, fix := range map[string]events.Fix{"older": fixAt("5_5", s.Now().Add(-time.Second)), "repeats": fixAt("0_0", s.Now())} {
		if taken := s.Send(fix); taken.Accepted != 0 || !strings.Contains(taken.Rejected[0].Reason, words) {
			t.Errorf("%+v", taken)
		}
	}
	wantAt(t, s, "0_0")
}

func TestOfABacklogTheNewestFixWinsAndAgesFromItsOwnTime(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.Dispatcher.Put("/v1/vehicles/cab", nil).OK()
	backlog := []events.Fix{fixAt("7_7", s.Now().Add(-4*time.Minute))}
	for age := 5 * time.Minute; age < time.Hour; age += time.Second { // more than goes in one message
		backlog = append(backlog, fixAt("1_1", s.Now().Add(-age)))
	}
	if taken := s.Send(backlog...); taken.Accepted != len(backlog) {
		t.Errorf("%d of %d were accepted", taken.Accepted, len(backlog))
	}
	wantAt(t, s, "7_7")
	wantNearest(t, s, nil, "cab")
	s.Advance(61 * time.Second)
	wantNearest(t, s, nil)
}

func TestASilentVehicleIsInNoAnswerAndGetsNoOffer(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("cab", "1_0")
	watch := startWatch(s, st.JSON{"to": st.Node("0_0")})
	for range 5 {
		s.Advance(time.Minute)
		wantIDs(t, getWatch(s, watch.ID).Vehicles, "cab")
	}
	s.Advance(time.Second)
	wantIDs(t, getWatch(s, watch.ID).Vehicles)
	wantNearest(t, s, nil)
	if ride := s.Book("1_0", "5_0"); ride.State != events.Searching {
		t.Errorf("the ride is %s", ride.State)
	}

	s.Move("cab", "1_0")
	s.Advance(time.Second)
	wantNearest(t, s, nil, "cab")
	s.Offer("cab")
}

func TestAWildFixIsDroppedAndAJumpIsBelievedOnceItIsConfirmed(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.Dispatcher.Put("/v1/vehicles/cab", nil).OK()
	var accepted []int
	for _, p := range [][2]float64{{10, 4}, {20, -3}, {30, 5}, {40, 2}, {850, 803}, {60, -4}, {810, 904}, {820, 897}, {830, 903}} {
		s.Advance(time.Second)
		accepted = append(accepted, s.Send(events.Fix{Vehicle: "cab", Place: st.At(p[0], p[1]), Time: s.Now(), Speed: new(10.0), Accuracy: new(8.0)}).Accepted)
	}
	if at := s.Vehicle("cab").Position; !slices.Equal(accepted, []int{1, 1, 1, 1, 0, 1, 0, 0, 1}) || math.Abs(*at.Lat-*st.At(0, 900).Lat) > 1e-6 {
		t.Errorf("accepted: %v; the vehicle is at latitude %v", accepted, *at.Lat)
	}
}

func TestADriverNeedNotNameTheVehicle(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("cab", "0_0").Post("/v1/fixes", `{"fixes": [{"node": "2_2"}]}`).Want(http.StatusOK)
	wantAt(t, s, "2_2")
}
