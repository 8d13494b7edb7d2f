package simulator

import (
	"context"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/hailway/hailway/internal/bus"
	"github.com/hailway/hailway/pkg/events"
)

const (
	// window is how many calls are sent before their answers are awaited.
	window          = 1024
	fixesPerMessage = 4000
	newsQueue       = 1 << 18
)

var operator = events.Caller{Role: events.Admin, ID: "simulator"}

func asDriver(vehicle string) events.Caller { return events.Caller{Role: events.Driver, ID: vehicle} }

// lockstep is the link, over NATS, to services that run on the simulation's clock.
type lockstep struct {
	Services
	client *bus.Client
	sub    *nats.Subscription
	pushed chan *nats.Msg
}

func newLockstep(s Services) (*lockstep, error) {
	l := &lockstep{Services: s, pushed: make(chan *nats.Msg, newsQueue)}
	var err error
	if l.client, err = bus.NewClient(s.Conn, s.Region); err != nil {
		return nil, err
	}
	if l.sub, err = s.Conn.ChanSubscribe(s.Region.Subject("vehicle", "*", "*"), l.pushed); err != nil {
		l.client.Close()
		return nil, err
	}
	return l, nil
}

func (l *lockstep) close() {
	_ = l.sub.Unsubscribe()
	l.client.Close()
}

// pipeline sends a call for each item, in order and many at a time, and hands each to wait.
func pipeline[T, A any](items []T, send func(T) bus.Pending[A], wait func(bus.Pending[A]) error) error {
	var err error
	for part := range slices.Chunk(items, window) {
		pending := make([]bus.Pending[A], len(part))
		for i, item := range part {
			pending[i] = send(item)
		}
		for _, p := range pending {
			if failed := wait(p); err == nil {
				err = failed
			}
		}
		if err != nil {
			break
		}
	}
	return err
}

func (l *lockstep) putVehicles(ctx context.Context, vehicles []events.VehicleRequest) error {
	return pipeline(vehicles,
		func(v events.VehicleRequest) bus.Pending[events.Vehicle] {
			return bus.Send(l.client, events.PutVehicle, asDriver(v.ID), v)
		},
		func(p bus.Pending[events.Vehicle]) error { return p.Done(ctx) })
}

func (l *lockstep) report(ctx context.Context, now time.Time, steps []step, fixes []events.Fix) error {
	l.Clock.set(now)
	for part := range slices.Chunk(fixes, fixesPerMessage) {
		if err := bus.Send(l.client, events.SendFixes, operator, events.Fixes{Fixes: part}).Done(ctx); err != nil {
			return err
		}
	}
	return pipeline(steps,
		func(s step) bus.Pending[events.Ride] { return bus.Send(l.client, s.call, asDriver(s.vehicle), s.Step) },
		func(p bus.Pending[events.Ride]) error { return unlessOvertaken(p.Done(ctx)) })
}

func (l *lockstep) tick(ctx context.Context) error {
	return bus.Send(l.client, events.Tick, operator, events.Empty{}).Done(ctx)
}

func (l *lockstep) book(ctx context.Context, requests []events.RideRequest) ([]booking, error) {
	var bookings []booking
	err := pipeline(requests,
		func(r events.RideRequest) bus.Pending[events.Ride] {
			return bus.Send(l.client, events.BookRide, operator, events.Booking{RideRequest: r})
		},
		func(p bus.Pending[events.Ride]) error {
			ride, err := p.Wait(ctx)
			bookings = append(bookings, booking{ride, err})
			return nil
		})
	return bookings, err
}

func (l *lockstep) answer(ctx context.Context, answers []answer) error {
	return pipeline(answers,
		func(a answer) bus.Pending[events.Offer] {
			return bus.Send(l.client, a.call, asDriver(a.vehicle), events.Ref{ID: a.offer})
		},
		func(p bus.Pending[events.Offer]) error { return unlessOvertaken(p.Done(ctx)) })
}

// news has all that the answered calls caused, as the matcher sends that before its answers.
// Of a vehicle's plans it keeps the last, so that it does not matter how calls were batched.
func (l *lockstep) news() (offers []events.Offer, plans []events.Vehicle, err error) {
	if dropped, _ := l.sub.Dropped(); dropped > 0 {
		return nil, nil, errors.New("the simulator has missed offers: the fleet is too large")
	}
	last := map[string]*nats.Msg{}
	for range len(l.pushed) {
		msg := <-l.pushed
		if !strings.HasSuffix(msg.Subject, ".offer") {
			last[msg.Subject] = msg
			continue
		}
		var o events.Offer
		if err := bus.Decode(msg.Data, &o); err != nil {
			return nil, nil, err
		}
		if o.State == events.OfferOpen {
			offers = append(offers, o)
		}
	}
	plans = make([]events.Vehicle, 0, len(last))
	for _, msg := range last {
		plans = append(plans, events.Vehicle{})
		if err := bus.Decode(msg.Data, &plans[len(plans)-1]); err != nil {
			return nil, nil, err
		}
	}
	return offers, plans, nil
}
