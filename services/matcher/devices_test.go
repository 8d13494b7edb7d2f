package matcher_test

import (
	"encoding/json"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
)

const patience = 20 * time.Second

// These tests spell out subjects and messages, as a program in another language would.

func request(t *testing.T, device *nats.Conn, subject, body string) *nats.Msg {
	t.Helper()
	answer, err := device.Request("hailway.v1.default."+subject, []byte(body), patience)
	if err != nil {
		t.Fatalf("%s: %v", subject, err)
	}
	return answer
}

func subscribe(t *testing.T, device *nats.Conn, subject string) (next func() map[string]any) {
	t.Helper()
	sub, err := device.SubscribeSync("hailway.v1.default." + subject)
	if err := errors.Join(err, device.Flush()); err != nil {
		t.Fatal(err)
	}
	return func() (message map[string]any) {
		t.Helper()
		msg, err := sub.NextMsg(patience)
		if err == nil {
			err = json.Unmarshal(msg.Data, &message)
		}
		if err != nil {
			t.Fatalf("%s: %v", subject, err)
		}
		return message
	}
}

func TestADeviceDrivesARideOverNATSAloneInPlainJSON(t *testing.T) {
	s := street(t, st.Options{Devices: true})
	device := s.Device(events.Driver, "cab")
	want := func(subject, body, words string) {
		t.Helper()
		if answer := request(t, device, subject, body); !strings.Contains(string(answer.Data), words) {
			t.Fatalf("%s is answered %s, want %s", subject, answer.Data, words)
		}
	}
	want("matcher.driver.cab.put-vehicle", `{"seats": 3}`, `"seats":3`)
	want("tracker.driver.cab.fixes", `{"fixes": [{"lon": 10.001, "lat": 45, "heading": 90, "speed": 8}]}`, `"accepted":1`)
	offers, plans := subscribe(t, device, "vehicle.cab.offer"), subscribe(t, device, "vehicle.cab.plan")

	ride := `{"id": "` + s.Book("2_0", "5_0").ID + `"}`
	want("matcher.driver.cab.accept", `{"id": "`+offers()["id"].(string)+`"}`, `"state":"accepted"`)
	if offer, vehicle := offers(), plans(); offer["state"] != "accepted" || len(vehicle["plan"].([]any)) != 2 {
		t.Errorf("the device is told %v and %v", offer, vehicle)
	}
	refused := request(t, device, "matcher.driver.cab.dropoff", ride)
	if refused.Header.Get("Nats-Service-Error-Code") != "409" || !strings.HasPrefix(string(refused.Data), `{"error":{"status":409,"detail":"`) {
		t.Errorf("a step out of turn is answered %v %s", refused.Header, refused.Data)
	}
	want("matcher.driver.cab.arrive", ride, `"state":"arrived"`)
	want("matcher.driver.cab.pickup", ride, `"state":"onboard"`)
	want("matcher.driver.cab.dropoff", ride, `"state":"complete"`)
	want("matcher.driver.cab.book", `{}`, `"status":403`)
	want("matcher.driver.cab.get-vehicle", `{"id": "other"}`, `"status":403`)
	want("tracker.driver.cab.fixes", `{"fixes": [{"vehicle": "other", "node": "1_0"}]}`, `"status":403`)
	want("tracker.driver.cab.fixes", `{"fixes": `, `"status":422`)

	// A fix needs no answer.
	if err := device.Publish("hailway.v1.default.tracker.driver.cab.fixes", []byte(`{"fixes": [{"node": "7_0"}]}`)); err != nil {
		t.Fatal(err)
	}
	st.Eventually(t, "the vehicle has moved", func() bool { return s.Vehicle("cab").Position.Node == "7_0" })
}

func TestADeviceReachesOnlyItsOwnSubjects(t *testing.T) {
	s := street(t, st.Options{Devices: true})
	for _, token := range []string{"", "junk"} {
		if conn, err := nats.Connect(s.Stack.Bus.URL(), nats.Token(token)); !errors.Is(err, nats.ErrAuthorization) {
			conn.Close()
			t.Errorf("with the token %q: %v", token, err)
		}
	}
	refusals := make(chan error, 1)
	device := s.Device(events.Driver, "cab", nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { refusals <- err }))
	wantRefusal := func(subject string, err error) {
		t.Helper()
		if err == nil {
			select {
			case err = <-refusals:
			case <-time.After(patience):
			}
		}
		if !errors.Is(err, nats.ErrPermissionViolation) {
			t.Fatalf("%s: %v", subject, err)
		}
	}
	const root = "hailway.v1.default."
	for _, subject := range []string{
		root + "matcher.driver.other.put-vehicle", root + "matcher.admin.cab.put-vehicle", root + "positions", root + "log.dispatch",
		root + "vehicle.cab.offer", "hailway.v1.elsewhere.tracker.driver.cab.fixes", "$JS.API.STREAM.LIST",
	} {
		wantRefusal(subject, device.Publish(subject, []byte("{}")))
	}
	for _, subject := range []string{root + "vehicle.other.offer", root + "vehicle.*.plan", root + "positions", root + "inbox.driver.other.>", "_INBOX.>", ">"} {
		_, err := device.SubscribeSync(subject)
		wantRefusal(subject, err)
	}
}
