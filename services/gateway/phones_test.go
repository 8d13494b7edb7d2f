package gateway_test

import (
	"fmt"
	"math"
	"net/http"
	"testing"
	"time"

	"github.com/hailway/hailway/internal/stack"
	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/gateway/internal/board"
)

func TestAPhonesFixGivesTheSamePositionInEveryForm(t *testing.T) {
	s := st.Start(t, st.Options{})
	at, when := st.At(150, 200), st.Epoch.Add(-10*time.Second)
	query := fmt.Sprintf("id=%%s&lat=%.7f&lon=%.7f&bearing=90", *at.Lat, *at.Lon)
	located := fmt.Sprintf(`{"device_id": "%%s", "location": {"timestamp": %q, "coords": {"latitude": %.7f, "longitude": %.7f, "heading": 90, "speed": `,
		when.Format("2006-01-02T15:04:05.000Z"), *at.Lat, *at.Lon)
	const knots = 5.144
	for id, c := range map[string]struct {
		method, query, body, agent string
		speed                      float64 // negative for none
	}{
		"seconds": {method: "GET", query: fmt.Sprint(query, "&speed=10&timestamp=", when.Unix()), speed: knots},
		"millis":  {method: "POST", query: fmt.Sprint(query, "&speed=10&timestamp=", when.UnixMilli()), speed: knots},
		"iso":     {method: "GET", query: query + "&speed=-1&timestamp=2030-01-07T09:59:50+02:00", speed: -1},
		"form":    {method: "POST", body: fmt.Sprint(query, "&speed=10&timestamp=", when.Unix()), speed: knots},
		"app":     {method: "GET", query: fmt.Sprint(query, "&speed=10&timestamp=", when.UnixMilli()), agent: "OsmAnd~ 4.9.10", speed: 10},
		"json":    {method: "POST", body: located + "10}}}", speed: 10},
		"unknown": {method: "POST", body: located + "-1}}}", speed: -1},
	} {
		driver := s.Driver(id)
		driver.Put("/v1/vehicles/"+id, nil).OK()
		path, body := "/osmand?token="+driver.Token, any(nil)
		if c.body != "" {
			body = fmt.Sprintf(c.body, id)
		} else {
			path += "&" + fmt.Sprintf(c.query, id)
		}
		phone := st.NewClient(t, s.URL, "").With("User-Agent", c.agent).With("Content-Type", "application/x-www-form-urlencoded")
		phone.Do(c.method, path, body).Want(http.StatusOK)

		p := s.Vehicle(id).Position
		if p == nil || math.Abs(*p.Lon-*at.Lon) > 2e-7 || math.Abs(*p.Lat-*at.Lat) > 2e-7 || !p.Time.Equal(when) || *p.Heading != 90 {
			t.Fatalf("%s: the position is %+v", id, p)
		}
		if (p.Speed == nil) != (c.speed < 0) || p.Speed != nil && math.Abs(*p.Speed-c.speed) > 0.001 {
			t.Errorf("%s: the speed is not %v m/s", id, c.speed)
		}
	}
}

func TestEveryFormOfHeartbeatIsASignOfLife(t *testing.T) {
	s := st.Start(t, st.Options{})
	driver := s.AddVehicle("cab", "3_3")
	for _, body := range []string{
		"id=cab&batt=80", "id=cab&lat=&lon=", "id=cab&lat=45&lon=10&valid=false",
		`{"device_id": "cab"}`, `{"device_id": "cab", "location": {"event": "heartbeat", "battery": {"level": 0.8}}}`,
	} {
		s.Advance(time.Minute)
		driver.Post("/osmand", body).Want(http.StatusOK)
		if at := s.Vehicle("cab").Position; at.Node != "3_3" || !at.Time.Equal(s.Now()) {
			t.Errorf("after %s the position is %+v", body, at)
		}
	}
	driver.Post("/osmand", `{}`).WantProblem(http.StatusBadRequest, "location")
}

func TestTheBoardShowsSilenceAfterTheTimeThatWasSet(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.Restart(func(c *stack.Config) { c.Silence = 30 * time.Second })
	driver := s.AddVehicle("cab", "3_3")
	frames := st.Listen[board.FleetFrame](s.Dispatcher, "/v1/fleet/events")
	waitUntil := func(state string) {
		frames.Until(func(f board.FleetFrame) bool { return len(f.Vehicles) == 1 && f.Vehicles[0].State == state })
	}
	waitUntil("idle")
	s.Advance(31 * time.Second)
	waitUntil("silent")
	driver.Post("/osmand", "id=cab&batt=80").OK()
	waitUntil("idle")
}

func TestAPhoneIsNotMadeToRepeatAFixThatIsIgnored(t *testing.T) {
	s := st.Start(t, st.Options{})
	s.AddVehicle("cab", "3_3")
	for _, query := range []string{
		fmt.Sprint("id=cab&lat=45&lon=10&timestamp=", st.Epoch.AddDate(1, 0, 0).Unix()),
		fmt.Sprint("id=cab&lat=45&lon=10&timestamp=", st.Epoch.Add(-time.Hour).Unix()),
		"id=cab&lat=0&lon=0",
		"id=cab&lat=45&lon=10&valid=false",
		"id=stranger&lat=45&lon=10",
	} {
		if taken := st.Read[events.FixesTaken](s.Dispatcher.Get("/osmand?" + query).Want(http.StatusOK)); taken.Accepted != 0 {
			t.Errorf("%s was accepted", query)
		}
	}
	s.Dispatcher.Get("/osmand?id=cab&lat=45").WantProblem(http.StatusBadRequest, "longitude")
	s.Dispatcher.Get("/osmand?id=cab&lat=north&lon=10").WantProblem(http.StatusBadRequest, "north")
	s.Dispatcher.Get("/osmand?id=cab&lat=45&lon=10&timestamp=noon").WantProblem(http.StatusBadRequest, "timestamp")
	if at := s.Vehicle("cab").Position.Node; at != "3_3" {
		t.Errorf("the vehicle has moved to %q", at)
	}
}
