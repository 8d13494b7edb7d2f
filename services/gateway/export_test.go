package gateway_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

// exported returns the rows of an export, each by the names of its columns.
func exported(t *testing.T, answer *st.Response) (rides []map[string]string) {
	t.Helper()
	text, marked := bytes.CutPrefix(answer.OK().Body, []byte("\ufeff"))
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil || !marked || !strings.HasPrefix(answer.Header.Get("Content-Type"), "text/csv") {
		t.Fatalf("%v in %.200q", err, answer.Body)
	}
	for _, row := range rows[1:] {
		ride := map[string]string{}
		for i, name := range rows[0] {
			ride[name] = row[i]
		}
		rides = append(rides, ride)
	}
	return rides
}

// sendAll makes many calls of a dispatcher at once.
func sendAll[Q, A any](t *testing.T, s *st.Server, call events.Call[Q, A], requests []Q) {
	t.Helper()
	client, err := bus.NewClient(s.Conn, st.Region)
	if err != nil {
		t.Fatal(err)
	}
	defer client.Close()
	var sent []bus.Pending[A]
	for _, q := range requests {
		sent = append(sent, bus.Send(client, call, events.Caller{Role: events.Dispatcher, ID: "desk"}, q))
	}
	for _, p := range sent {
		if err := p.Done(t.Context()); err != nil {
			t.Fatal(err)
		}
	}
}

func TestAnExportHoldsEveryRideThatItsCallerMaySee(t *testing.T) {
	s := st.Start(t, st.Options{Keep: time.Hour})
	const many = 1300 // more than a page of the list, or two of the archive
	sendAll(t, s, events.BookRide, slices.Repeat([]events.Booking{{RideRequest: events.RideRequest{
		Pickup: st.Node("1_0"), Dropoff: st.Node("5_0"), MaxWaitSeconds: new(0.0),
	}}}, many))
	s.Advance(time.Second)
	s.Checkpoint()
	s.AddVehicle("cab", "0_0", st.JSON{"auto_accept": true})
	ride := s.Step(s.Book("1_0", "5_0", st.JSON{"rider": "ann"}).ID, "arrive", "pickup", "dropoff")

	ids := map[string]bool{}
	all := exported(t, s.Dispatcher.Get("/v1/rides.csv"))
	for _, row := range all {
		ids[row["id"]] = true
	}
	if unserved := exported(t, s.Dispatcher.Get("/v1/rides.csv?state=unserved")); len(all) != many+1 || len(ids) != len(all) || len(unserved) != many {
		t.Errorf("%d rows have %d ids, and %d are unserved", len(all), len(ids), len(unserved))
	}
	own := exported(t, s.Rider("ann").Get("/v1/rides.csv"))
	if len(own) != 1 || fmt.Sprint(own[0]["id"], own[0]["vehicle"], own[0]["direct_seconds"], own[0]["ended_at"]) != ride.ID+"cab402030-01-07T08:10:01Z" {
		t.Errorf("the rider gets %v", own)
	}
	s.Dispatcher.Get("/v1/rides.csv?state=lost").Want(http.StatusUnprocessableEntity)
}

func TestNoTextOfAUserIsExportedAsAFormula(t *testing.T) {
	s := st.Start(t, st.Options{})
	for reason, want := range map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-1": "'-1", "@SUM(A1)": "'@SUM(A1)", " =1": " '=1", "\t=1": "\t'=1", "late;=1": "late;'=1",
		`a "quoted", well-known café`: `a "quoted", well-known café`,
	} {
		ride := s.Book("1_0", "5_0", st.JSON{"rider": "-ann", "tags": []string{"=tag"}})
		s.Dispatcher.Post("/v1/rides/"+ride.ID+"/cancel", st.JSON{"reason": reason}).OK()
		if row := exported(t, s.Dispatcher.Get("/v1/rides.csv"))[0]; row["reason"] != want || row["rider"] != "'-ann" || row["tags"] != "'=tag" {
			t.Errorf("%q is exported in %q", reason, row)
		}
	}
}
