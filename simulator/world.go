package simulator

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/simulator/internal/trips"
)

// request is a trip that is due, with the time at which its rider asks.
type request struct {
	*trips.Trip
	at time.Time
}

// world is the drivers and the riders of one simulation.
type world struct {
	settings Settings
	index    *roadindex.Index
	link     link
	record   *recorder // nil if nothing is kept
	receiver receiver

	now     time.Time
	drivers []*driver
	byID    map[string]*driver
	steps   []step
	fixes   []events.Fix
}

// newWorld adds a fleet to the services.
func newWorld(ctx context.Context, index *roadindex.Index, l link, settings Settings, fleet []roadindex.Place, start time.Time) (*world, error) {
	w := &world{
		settings: settings, index: index, link: l, now: start, byID: map[string]*driver{},
		receiver: receiver{g: index.Graph(), noise: settings.GPSNoise, rng: settings.random(noiseStream)},
	}
	for i, place := range fleet[:settings.Vehicles] {
		d := &driver{number: i + 1, id: vehicleID(i + 1), place: place, now: start}
		w.drivers, w.byID[d.id] = append(w.drivers, d), d
		w.fixes = append(w.fixes, w.receiver.fix(d))
	}
	return w, w.setOnline(ctx, true)
}

func (w *world) setOnline(ctx context.Context, online bool) error {
	vehicles := make([]events.VehicleRequest, len(w.drivers))
	for i, d := range w.drivers {
		vehicles[i] = events.VehicleRequest{ID: d.id, VehicleSettings: events.VehicleSettings{Seats: &w.settings.Capacity, Online: &online, AutoMove: true}}
	}
	return w.link.putVehicles(ctx, vehicles)
}

// step brings the world to a time, books the requests that are due, and answers all offers.
func (w *world) step(ctx context.Context, now time.Time, due []request) error {
	weights := w.index.Weights()
	for _, d := range w.drivers {
		w.drive(d, weights, now)
	}
	w.now = now
	if err := w.link.report(ctx, now, w.steps, w.fixes); err != nil {
		return err
	}
	w.steps, w.fixes = w.steps[:0], w.fixes[:0]
	if err := w.book(ctx, due); err != nil {
		return err
	}
	if err := w.answerOffers(ctx, weights); err != nil {
		return err
	}
	if err := w.link.tick(ctx); err != nil {
		return err
	}
	return w.answerOffers(ctx, weights)
}

// drive moves a driver on to a time, and takes its fixes on the way.
func (w *world) drive(d *driver, weights *roadindex.Weights, until time.Time) {
	interval := w.settings.FixInterval
	if interval > 0 && (!d.goal().IsZero() || w.receiver.due(d)) {
		phase := interval * time.Duration(d.number) / time.Duration(len(w.drivers))
		at := d.now.Add(-phase).Truncate(interval).Add(phase + interval).Truncate(time.Millisecond)
		for ; !at.After(until) && (!d.goal().IsZero() || w.receiver.due(d)); at = at.Add(interval) {
			if at.After(d.now) {
				d.advance(weights, at, w)
				w.takeFix(d)
			}
		}
	}
	d.advance(weights, until, w)
	if interval == 0 || until.Sub(d.fixedAt) >= heartbeat {
		w.takeFix(d)
	}
}

func (w *world) takeFix(d *driver) {
	if w.receiver.due(d) && d.now.After(d.fixedAt) {
		w.fixes = append(w.fixes, w.receiver.fix(d))
	}
}

func (w *world) book(ctx context.Context, due []request) error {
	if len(due) == 0 {
		return nil
	}
	g := w.index.Graph()
	requests := make([]events.RideRequest, len(due))
	for i, r := range due {
		waited := w.now.Sub(r.at) // for this step
		requests[i] = events.RideRequest{
			Pickup: locate.Describe(g, r.Pickup), Dropoff: locate.Describe(g, r.Dropoff), Seats: &r.Seats,
			MaxWaitSeconds:  new(max(0, w.settings.MaxWait-waited).Seconds()),
			MaxDelaySeconds: new(max(0, w.settings.MaxDelay-waited).Seconds()),
		}
	}
	bookings, err := w.link.book(ctx, requests)
	if err != nil {
		return err
	}
	for i, b := range bookings {
		if b.err != nil && !hasStatus(b.err, http.StatusUnprocessableEntity, http.StatusTooManyRequests) {
			return b.err
		}
		if w.record != nil {
			w.record.booked(due[i], b)
		}
	}
	return nil
}

// answerOffers goes on until the answers bring no more offers.
func (w *world) answerOffers(ctx context.Context, weights *roadindex.Weights) error {
	for {
		offers, plans, err := w.link.news()
		if err != nil {
			return err
		}
		for i := range plans {
			if d := w.byID[plans[i].ID]; d != nil {
				d.follow(weights.Graph(), &plans[i])
			}
		}
		var answers []answer
		for _, o := range offers {
			if d := w.byID[o.Vehicle]; d != nil {
				answers = append(answers, answer{call: w.decide(d, weights, o), vehicle: d.id, offer: o.ID})
			}
		}
		if len(answers) == 0 {
			return nil
		}
		if err := w.link.answer(ctx, answers); err != nil {
			return err
		}
	}
}

func (w *world) decide(d *driver, weights *roadindex.Weights, o events.Offer) events.Call[events.Ref, events.Offer] {
	if d.canKeep(weights, o.Plan) {
		return events.AcceptOffer
	}
	if w.record != nil {
		w.record.run.Declined++
	}
	return events.DeclineOffer
}

// busy reports whether any driver has stops to make, and a way to them.
func (w *world) busy() bool {
	return slices.ContainsFunc(w.drivers, func(d *driver) bool {
		return len(d.stops) > 0 && (d.route != nil || w.index.Weights().Time(d.place, d.goal()) < roadindex.Unreachable)
	})
}

func (w *world) drove(d *driver, from, to time.Time) {
	if w.record != nil {
		w.record.drove(d, from, to)
	}
}

func (w *world) arrived(d *driver, s stop) { w.say(events.Arrive, d, s) }

func (w *world) served(d *driver, s stop) {
	if s.Kind == events.StopPickup {
		w.say(events.PickUp, d, s)
	} else {
		w.say(events.DropOff, d, s)
	}
	if w.record != nil {
		w.record.served(d, s)
	}
}

func (w *world) say(call events.Call[events.Step, events.Ride], d *driver, s stop) {
	w.steps = append(w.steps, step{call, d.id, events.Step{ID: s.Ride, StepDetails: events.StepDetails{Time: d.now}}})
}
