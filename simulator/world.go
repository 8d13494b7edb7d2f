package simulator

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// world is the drivers and the riders of one simulation.
type world struct {
	settings Settings
	roads    roadTimes
	graph    *roadindex.Graph
	link     link
	record   *recorder // nil if nothing is kept
	receiver receiver
	declines *rand.Rand // decides which offers are declined

	now     time.Time
	drivers []*driver
	moving  int
	byID    map[string]*driver
	steps   []step // that drivers have yet to send, like the fixes
	fixes   []events.Fix
	noShows map[string]bool // by ride
	tasks   int             // made so far
}

// newWorld adds a fleet to the services.
func newWorld(ctx context.Context, roads roadTimes, l link, settings Settings, fleet []roadindex.Place, start time.Time) (*world, error) {
	g := roads(start).Graph()
	w := &world{
		settings: settings, roads: roads, graph: g, link: l, now: start, byID: map[string]*driver{},
		noShows: map[string]bool{}, declines: settings.random(declineStream),
		receiver: receiver{g: g, noise: settings.GPSNoise, rng: settings.random(noiseStream), heartbeat: cmp.Or(settings.Silence, events.Silence) * 4 / 5},
	}
	for _, place := range fleet[:settings.Vehicles] {
		w.addDriver(place)
	}
	return w, w.setOnline(ctx, true)
}

func (w *world) addDriver(place roadindex.Place) *driver {
	d := &driver{number: len(w.drivers) + 1, id: vehicleID(len(w.drivers) + 1), place: place, now: w.now}
	d.spread = spread{sigma: w.settings.ActualSpread, rng: w.settings.randomOf(d.number, spreadStream)}
	d.moves = w.settings.randomOf(d.number, moveStream)
	w.drivers, w.byID[d.id] = append(w.drivers, d), d
	w.sendFix(d)
	return d
}

func (w *world) vehicleSettings(online bool) events.VehicleSettings {
	return events.VehicleSettings{Seats: &w.settings.Capacity, Online: &online, AutoMove: true}
}

func (w *world) setOnline(ctx context.Context, online bool) error {
	messages := make([]message, len(w.drivers))
	for i, d := range w.drivers {
		messages[i] = vehicleMessage(d.id, w.vehicleSettings(online))
	}
	return firstError(w.link.send(ctx, messages))
}

// step brings the world to a time, makes the requests that are due, and answers all offers.
func (w *world) step(ctx context.Context, now time.Time, due []request) error {
	before, weights := w.roads(w.now), w.roads(now)
	if before != weights { // the hour has changed, which in any zone it does on a quarter of UTC's
		const quarter = 15 * time.Minute
		for _, d := range w.drivers {
			w.drive(d, before, earlier(now, w.now.Truncate(quarter).Add(quarter)))
		}
	}
	w.now, w.moving = now, 0
	for _, d := range w.drivers {
		w.drive(d, weights, now)
		if d.moving() {
			w.moving++
		}
	}
	reconnected := w.sufferMishaps(weights)
	w.link.advance(now)
	for _, phase := range [...]func() error{
		func() error { return w.report(ctx) },
		func() error { return w.resync(ctx, reconnected) },
		func() error { return w.book(ctx, due) },
		func() error { return w.postTasks(ctx, due) },
		func() error { return w.addCommuters(ctx, due) },
		func() error { return w.answerOffers(ctx, weights) },
		func() error { return w.link.tick(ctx) },
		func() error { return w.answerOffers(ctx, weights) },
		func() error { return w.askAfterOverdue(ctx) },
	} {
		if err := phase(); err != nil {
			return err
		}
	}
	return nil
}

// report tells where the drivers are, and what they have done on the way.
func (w *world) report(ctx context.Context) error {
	if err := firstError(w.link.send(ctx, fixMessages(w.fixes))); err != nil {
		return err
	}
	messages := make([]message, len(w.steps))
	for i := range w.steps {
		messages[i] = w.steps[i].message
	}
	replies := w.link.send(ctx, messages)
	for i, answer := range replies {
		w.record.answered(w.steps[i], answer, w.now)
	}
	w.steps, w.fixes = w.steps[:0], w.fixes[:0]
	return firstError(replies, overtaken...)
}

// drive moves a driver on to a time, and takes its fixes on the way.
func (w *world) drive(d *driver, weights *roadindex.Weights, until time.Time) {
	if d.offline {
		d.now = until
		return
	}
	interval := w.settings.FixInterval
	if interval == 0 && until.Sub(d.now) > longestFixGap {
		interval = longestFixGap
	}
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
	if w.settings.FixInterval == 0 || until.Sub(d.fixedAt) >= w.receiver.heartbeat {
		w.takeFix(d)
	}
}

func (w *world) takeFix(d *driver) {
	if w.receiver.due(d) && d.now.After(d.fixedAt) {
		w.sendFix(d)
	}
}

// sendFix queues a fix for the next report, or during an outage for the first after it.
func (w *world) sendFix(d *driver) {
	if d.inOutage() {
		d.heldFixes = append(d.heldFixes, w.receiver.fix(d))
	} else {
		w.fixes = append(w.fixes, w.receiver.fix(d))
	}
}

// sendStep is sendFix for a step.
func (w *world) sendStep(d *driver, ride string, m message) {
	if d.inOutage() {
		d.heldSteps = append(d.heldSteps, step{message: m, ride: ride, late: true})
	} else {
		w.steps = append(w.steps, step{message: m, ride: ride})
	}
}

// hear gives a driver its new plan, if it listens.
func (w *world) hear(v *events.Vehicle) {
	d := w.byID[v.ID]
	if d == nil || !d.listens() {
		return
	}
	if d.ignores(w.graph, v, w.settings.BadDay.IgnoreMoveRate) {
		v.MoveTo = nil
	}
	d.follow(w.graph, v)
	if !d.stalled() {
		return
	}
	for _, s := range d.stops {
		if s.Kind == events.StopPickup && !w.noShows[s.Ride] {
			w.record.waitsForStalled(d, s)
		}
	}
}

// answerOffers goes on until the answers bring no more offers.
func (w *world) answerOffers(ctx context.Context, weights *roadindex.Weights) error {
	for {
		offers, plans, err := w.link.news()
		if err != nil {
			return err
		}
		for i := range plans {
			w.hear(&plans[i])
		}
		var answers []message
		for _, o := range offers {
			if d := w.byID[o.Vehicle]; d != nil && !d.takenOver && d.listens() {
				answers = append(answers, answerMessage(w.decide(d, weights, o), o))
			}
		}
		if len(answers) == 0 {
			return nil
		}
		if err := firstError(w.link.send(ctx, answers), overtaken...); err != nil {
			return err
		}
	}
}

func (w *world) decide(d *driver, weights *roadindex.Weights, o events.Offer) events.Call[events.Ref, events.Offer] {
	if w.declines.Float64() < w.settings.DeclineRate {
		return events.DeclineOffer
	}
	if !d.hasWay(weights, o.Plan) {
		w.record.undrivableOffer()
		return events.DeclineOffer
	}
	row, first := w.record.accepted(o)
	if first && w.settings.BadDay.hasMishaps() {
		w.drawMishaps(d, row, o)
	}
	return events.AcceptOffer
}

// busy reports whether any driver has stops to make or a journey to end, and a way to them, or has yet to report after an outage.
func (w *world) busy() bool {
	return slices.ContainsFunc(w.drivers, func(d *driver) bool {
		if d.inOutage() {
			return true
		}
		return (len(d.stops) > 0 || !d.home.IsZero()) && (d.route != nil || w.roads(w.now).Time(d.place, d.goal()) < roadindex.Unreachable)
	})
}

// setOut has a vehicle that has stood silent say that it is still there, as a phone does when it
// senses motion. Without that fix, the time parked would look like part of the drive.
func (w *world) setOut(d *driver) {
	if d.now.Sub(d.fixedAt) > w.settings.FixInterval {
		w.sendFix(d)
	}
}

func (w *world) drove(d *driver, from, to time.Time, meters float64) {
	w.record.drove(d, from, to, meters)
}

func (w *world) arrived(d *driver, s stop) {
	w.sendStep(d, s.Ride, stepMessage(events.Arrive, d, s.Ride))
}

// absent is true of a rider who does not show, and of one who has left in another vehicle. The driver cannot tell them apart.
func (w *world) absent(d *driver, s stop) (giveUpAt time.Time, absent bool) {
	if s.Kind != events.StopPickup || !w.noShows[s.Ride] && w.record.waitsAt(s) {
		return time.Time{}, false
	}
	if s.NotBefore.IsZero() {
		return d.arrived, true
	}
	return later(d.arrived, s.NotBefore).Add(w.settings.NoShowWait), true
}

func (w *world) missed(d *driver, s stop) {
	w.sendStep(d, s.Ride, noShowMessage(d, s.Ride))
	if !w.noShows[s.Ride] {
		return
	}
	w.record.missed(s)
	if !d.inOutage() { // or else another driver may yet be sent
		delete(w.noShows, s.Ride)
	}
}

func (w *world) served(d *driver, s stop) {
	switch s.Kind {
	case events.StopPickup:
		w.sendStep(d, s.Ride, stepMessage(events.PickUp, d, s.Ride))
	case events.StopDropoff:
		w.sendStep(d, s.Ride, stepMessage(events.DropOff, d, s.Ride))
	case events.StopTask:
		w.sendStep(d, "", resultMessage(d, s.Task))
	}
	w.record.served(d, s)
}
