package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	st "github.com/hailway/hailway/internal/testkit/stacktest"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex/air"
)

// The subjects are spelled out here, as a program in another language has them.

func TestTheReleasesCallsAreAnsweredForTheSameRoles(t *testing.T) {
	text, err := os.ReadFile(filepath.Join(releasedDir, "calls.txt"))
	noError(t, err)
	s := st.Start(t, st.Options{})
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		words := strings.Fields(line)
		service, verb, roles := words[0], words[1], words[2:]
		for _, role := range []string{"rider", "driver", "dispatcher", "admin"} {
			subject := "hailway.v1.default." + service + "." + role + ".cab." + verb
			msg, err := s.Conn.Request(subject, []byte("{}"), time.Minute)
			if err != nil {
				t.Errorf("%s: %v", subject, err)
				continue
			}
			var answer struct{ Error events.Error }
			_ = json.Unmarshal(msg.Data, &answer) // only a refusal matters
			if isRefused := answer.Error.Code == events.CodeForbidden; isRefused == slices.Contains(roles, role) {
				t.Errorf("%s is answered with %.200s, and the release allowed %v", subject, msg.Data, roles)
			}
		}
	}
}

func TestTheReleasesSubjectsAreStillPublishedToThoseWhoMayListen(t *testing.T) {
	s := st.Start(t, st.Options{Devices: true, Air: air.NextRegion})
	var subscriptions []*nats.Subscription
	listen := func(role events.Role, subjects ...string) {
		device := s.Device(role, "cab", nats.CustomInboxPrefix("hailway.v1.default.inbox."+string(role)+".cab"))
		for _, subject := range subjects {
			subscription, err := device.SubscribeSync("hailway.v1.default." + subject)
			noError(t, err)
			subscriptions = append(subscriptions, subscription)
		}
		_, err := device.Request("hailway.v1.default.matcher."+string(role)+".cab.list-rides", []byte("{}"), time.Minute)
		noError(t, err)
	}
	listen(events.Rider, "air.*.*.*")
	listen(events.Driver, "vehicle.cab.offer", "vehicle.cab.plan")
	listen(events.Dispatcher, "positions", "watch.*")

	s.Dispatcher.Post("/v1/watches", st.JSON{"to": st.Node("1_1")}).OK()
	s.AddVehicle("cab", "0_0")
	s.Book("1_0", "5_0")
	for _, subscription := range subscriptions {
		if _, err := subscription.NextMsg(10 * time.Second); err != nil {
			t.Errorf("%s: %v", subscription.Subject, err)
		}
	}
}
