package main

import (
	"context"
	"encoding/json"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// liveFleet is drivers on NATS, who accept every offer and drive their plans in real time. Each fix is
// a message of its own, in JSON. They do as little as they can, as they share the processors with the server.
type liveFleet struct {
	server  *server
	weights *roadindex.Weights

	mu      sync.Mutex
	cabs    []cab
	offered map[string]time.Time // when each ride's first offer came
	fixes   int
}

type cab struct {
	place    roadindex.Place
	plan     []events.Stop
	made     []string // the last stops, which a plan that was already on its way still has
	moveTo   *events.Place
	goal     roadindex.Place
	route    *roadindex.Route
	departed time.Time
}

// addVehicles adds a vehicle at each place, with the ids 0, 1 and so on.
func addVehicles(ctx context.Context, s *server, places []events.Place, settings events.VehicleSettings) error {
	id := 0
	for part := range slices.Chunk(places, fixesPerBatch) {
		var vehicles []events.VehicleRequest
		var fixes events.Fixes
		for _, place := range part {
			vehicles = append(vehicles, events.VehicleRequest{ID: strconv.Itoa(id), VehicleSettings: settings})
			fixes.Fixes = append(fixes.Fixes, events.Fix{Vehicle: strconv.Itoa(id), Place: place})
			id++
		}
		if _, err := askAll(ctx, s, events.PutVehicle, vehicles); err != nil {
			return err
		}
		if _, err := askAll(ctx, s, events.SendFixes, []events.Fixes{fixes}); err != nil {
			return err
		}
	}
	return nil
}

// newLiveFleet adds vehicles where trips begin, and has them listen.
func newLiveFleet(ctx context.Context, s *server, w *roadindex.Weights, trips []taxiJourney, vehicles int, settings events.VehicleSettings) (*liveFleet, error) {
	f := &liveFleet{server: s, weights: w, cabs: make([]cab, vehicles), offered: map[string]time.Time{}}
	places := make([]events.Place, vehicles)
	for i := range places {
		f.cabs[i].place = trips[len(trips)-1-i%len(trips)].from
		places[i] = locate.Describe(w.Graph(), f.cabs[i].place)
	}
	if _, err := s.conn.Subscribe(events.DefaultRegion.Offers("*"), f.takeOffer); err != nil {
		return nil, err
	}
	if _, err := s.conn.Subscribe(events.DefaultRegion.Plans("*"), f.takePlan); err != nil {
		return nil, err
	}
	return f, addVehicles(ctx, s, places, settings)
}

// tell sends a call, and asks for no answer.
func (f *liveFleet) tell(call events.Endpoint, request any) {
	data, _ := json.Marshal(request)
	_ = f.server.conn.Publish(call.Subject(events.DefaultRegion, dispatcher), data)
}

func (f *liveFleet) takeOffer(msg *nats.Msg) {
	var o struct {
		ID, Ride string
		State    events.OfferState
	}
	now := time.Now()
	if bus.Decode(msg.Data, &o) != nil || o.State != events.OfferOpen {
		return
	}
	f.tell(events.AcceptOffer.Endpoint, events.Ref{ID: o.ID})
	f.mu.Lock()
	defer f.mu.Unlock()
	if _, again := f.offered[o.Ride]; !again {
		f.offered[o.Ride] = now
	}
}

func (f *liveFleet) takePlan(msg *nats.Msg) {
	var v events.Vehicle
	if bus.Decode(msg.Data, &v) != nil {
		return
	}
	number, _ := strconv.Atoi(v.ID)
	f.mu.Lock()
	defer f.mu.Unlock()
	c := &f.cabs[number]
	c.plan, c.moveTo = slices.DeleteFunc(v.Plan, func(stop events.Stop) bool { return slices.Contains(c.made, stop.Ride+string(stop.Kind)) }), v.MoveTo
}

// drive has each vehicle move on and report once in fixEvery, one after another, until ctx ends.
func (f *liveFleet) drive(ctx context.Context) {
	inTime(ctx, float64(len(f.cabs))/fixEvery.Seconds(), func(i int, _ time.Time) bool {
		f.mu.Lock()
		defer f.mu.Unlock()
		c := &f.cabs[i%len(f.cabs)]
		f.move(c, time.Now())
		fix := events.Fix{Vehicle: strconv.Itoa(i % len(f.cabs)), Place: locate.Describe(f.weights.Graph(), c.place)}
		fix.Node = "" // which no GPS knows
		f.tell(events.SendFixes.Endpoint, events.Fixes{Fixes: []events.Fix{fix}})
		f.fixes++
		return true
	})
}

func (f *liveFleet) move(c *cab, now time.Time) {
	if c.route != nil {
		c.place = c.route.At(min(c.route.Time, roadindex.Millis(now.Sub(c.departed).Milliseconds())))
		if now.Sub(c.departed) >= c.route.Time.Duration() {
			c.place = c.goal
		}
	}
	g := f.weights.Graph()
	for len(c.plan) > 0 && locate.Restore(g, c.plan[0].Place) == c.place {
		stop := c.plan[0]
		c.plan, c.made = c.plan[1:], append(c.made[max(0, len(c.made)-4):], stop.Ride+string(stop.Kind))
		switch stop.Kind {
		case events.StopDropoff:
			f.tell(events.DropOff.Endpoint, events.Step{ID: stop.Ride})
		case events.StopPickup:
			f.tell(events.Arrive.Endpoint, events.Step{ID: stop.Ride})
			f.tell(events.PickUp.Endpoint, events.Step{ID: stop.Ride})
		case events.StopTask: // the load posts none
		}
	}
	goal := c.goal
	if len(c.plan) > 0 {
		goal = locate.Restore(g, c.plan[0].Place)
	} else if c.moveTo != nil {
		goal = locate.Restore(g, *c.moveTo)
	}
	if goal != c.goal {
		c.goal, c.departed = goal, now
		c.route, _ = f.weights.Route(c.place, goal) // without one it stays
	}
}

// inTime calls do so many times a second, with the time at which each call was due, until that returns false or ctx ends.
func inTime(ctx context.Context, perSecond float64, do func(i int, due time.Time) bool) {
	for i, began := 0, time.Now(); ctx.Err() == nil; i++ {
		due := began.Add(time.Duration(float64(i) / perSecond * float64(time.Second)))
		time.Sleep(time.Until(due))
		if !do(i, due) {
			return
		}
	}
}
