//go:build unix

package faulttest

import (
	"cmp"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"testing"

	"github.com/anishathalye/porcupine"

	"github.com/hailway/hailway/pkg/events"
)

// command is what was asked about the ride of one rider, who books just one.
type command struct {
	rider, verb    string
	offer, vehicle string // of an accept or a decline
}

// outcome is its answer. With a status of 0 none came, and it may take effect at any later time.
type outcome struct {
	status int
	ride   events.Ride
}

// rideModel is what one server that never fails would know of a ride.
type rideModel struct {
	id                 string // once an answer has told it
	state              events.RideState
	vehicle            string
	accepted, declined string // offers
}

// stepsFrom has the state that each step of a driver needs, and stepsTo the one that it leads to.
var (
	stepsFrom = map[string]events.RideState{"arrive": events.Assigned, "pickup": events.Arrived, "dropoff": events.Onboard}
	stepsTo   = map[string]events.RideState{"arrive": events.Arrived, "pickup": events.Onboard, "dropoff": events.Complete}
)

// after returns the ride after a command, and whether that can succeed and can be refused.
func (m rideModel) after(c command) (next rideModel, succeeds, refused bool) {
	next = m
	switch c.verb {
	case "book":
		next.state = cmp.Or(m.state, events.Searching)
		return next, true, false
	case "get":
		return m, m.state != "", false
	case "accept": // an offer may lapse at any time
		if m.accepted == c.offer {
			return m, true, false
		}
		next.state, next.vehicle, next.accepted = events.Assigned, c.vehicle, c.offer
		return next, m.state == events.Searching && m.declined != c.offer, true
	case "decline":
		next.declined = c.offer
		return next, m.accepted != c.offer, m.declined != c.offer
	case "cancel":
		next.state = events.Cancelled
		repeat := m.state == events.Cancelled // all of a rider's calls have one key
		succeeds = repeat || m.state == events.Searching || m.state == events.Assigned || m.state == events.Arrived
	default:
		next.state, succeeds = stepsTo[c.verb], m.state == stepsFrom[c.verb]
	}
	return next, succeeds, !succeeds
}

// shows reports whether an answer has the ride as the model does, to which an offered ride is still searching.
func (m rideModel) shows(r events.Ride) bool {
	if r.State == events.Offered {
		r.State, r.Vehicle = events.Searching, ""
	}
	return r.ID == m.id && r.State == m.state && r.Vehicle == m.vehicle
}

var model = porcupine.Model{
	Partition: func(history []porcupine.Operation) [][]porcupine.Operation {
		byRider := map[string][]porcupine.Operation{}
		for _, op := range history {
			rider := op.Input.(command).rider
			byRider[rider] = append(byRider[rider], op)
		}
		return slices.Collect(maps.Values(byRider))
	},
	Init: func() any { return rideModel{} },
	Step: func(state, input, output any) (bool, any) {
		m, c, o := state.(rideModel), input.(command), output.(outcome)
		next, succeeds, refused := m.after(c)
		switch {
		case o.status == 0 && !succeeds:
			return true, m
		case o.status == 0:
			return true, next
		case o.status >= http.StatusBadRequest:
			return refused && o.status == http.StatusConflict, m
		case c.offer != "":
			return succeeds, next
		}
		next.id = cmp.Or(next.id, o.ride.ID)
		return succeeds && next.shows(o.ride), next
	},
}

// checkHistory fails the test unless one server could have given these answers, each at one moment of its call.
func checkHistory(t *testing.T, history []porcupine.Operation) {
	t.Helper()
	for _, ride := range model.Partition(history) {
		if porcupine.CheckOperations(model, ride) {
			continue
		}
		text := ""
		for _, op := range ride {
			o := op.Output.(outcome)
			text += fmt.Sprintf("\n%d to %d: %v: %d %s %s %s", op.Call, op.Return, op.Input, o.status, o.ride.ID, o.ride.State, o.ride.Vehicle)
		}
		t.Errorf("this history is not linearizable:%s", text)
	}
}

func TestTheModelRefusesARideThatIsLostOrDoubledOrHasTwoDrivers(t *testing.T) {
	op := func(verb, offer string, status int, id string, state events.RideState) porcupine.Operation {
		return porcupine.Operation{
			Input: command{verb: verb, offer: offer, vehicle: offer}, Output: outcome{status, events.Ride{ID: id, State: state}},
		}
	}
	booked, accepted := op("book", "", 201, "r", events.Offered), op("accept", "a", 200, "", "")
	for name, history := range map[string][]porcupine.Operation{
		"":                  {booked, accepted, accepted, op("accept", "b", 409, "", "")},
		"lost":              {booked, op("get", "", 404, "", "")},
		"doubled":           {booked, op("book", "", 201, "twin", events.Offered)},
		"two drivers":       {booked, accepted, op("accept", "b", 200, "", "")},
		"a lost accept":     {booked, accepted, op("get", "", 200, "r", events.Searching)},
		"accepted too late": {booked, op("cancel", "", 200, "r", events.Cancelled), accepted},
	} {
		for i := range history {
			history[i].Call, history[i].Return = int64(2*i), int64(2*i+1)
		}
		if passes := porcupine.CheckOperations(model, history); passes != (name == "") {
			t.Errorf("the history %q passes: %v", name, passes)
		}
	}
}
