package simulator

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
)

// repairTime is how long a vehicle of the fleet is off the road after a breakdown.
const repairTime = time.Hour

// BadDay says how often drivers let their riders down. With the zero value none does.
//
// Each rate but IgnoreMoveRate is a share of the accepted rides, and befalls the first driver who accepts the
// ride. A stall begins at once, and the rest at a random moment before the drop-off that was then expected.
type BadDay struct {
	// StallRate is for a driver who stands still for StallFor, and goes on sending fixes and accepting offers.
	StallRate float64
	StallFor  time.Duration
	// WrongTurnRate is for a driver who leaves the route at a junction, and finds the way again a street later.
	WrongTurnRate float64
	// OutageRate is for a driver who has no network for OutageFor, drives on, and reports it all afterwards.
	OutageRate float64
	OutageFor  time.Duration
	// BreakdownRate is for a vehicle that breaks down, and leaves its riders where it stands.
	BreakdownRate float64
	// IgnoreMoveRate is the share of the requests to move elsewhere that idle drivers ignore.
	IgnoreMoveRate float64
}

// hasMishaps reports whether anything may befall a ride.
func (b BadDay) hasMishaps() bool {
	return b.StallRate > 0 || b.WrongTurnRate > 0 || b.OutageRate > 0 || b.BreakdownRate > 0
}

// mishaps are what goes wrong for one driver. A time is zero unless it applies.
type mishaps struct {
	// These have been drawn and have yet to happen, the earliest first.
	wrongTurnsAt, outagesAt, breakdownsAt agenda

	stalledUntil, outageUntil, brokenUntil time.Time

	// astray is the end of the street into which the driver has wrongly turned, until it is there.
	astray roadindex.Place

	// The phone keeps these during an outage.
	heldFixes []events.Fix
	heldSteps []step
	// unheard are the drop-offs of riders who got in during an outage. The driver makes them even if the ride has gone to another.
	unheard []stop

	moves        *rand.Rand      // decides which requests to move are ignored
	askedTo      roadindex.Place // the last of those, since plans repeat it
	ignoresAsked bool
}

// agenda holds times in order.
type agenda []time.Time

func (a *agenda) add(at time.Time) {
	i, _ := slices.BinarySearchFunc(*a, at, time.Time.Compare)
	*a = slices.Insert(*a, i, at)
}

func (a *agenda) due(now time.Time) bool { return len(*a) > 0 && !(*a)[0].After(now) }

func (a *agenda) pop() { *a = (*a)[1:] }

func (d *driver) stalled() bool { return d.now.Before(d.stalledUntil) }

func (d *driver) inOutage() bool { return !d.outageUntil.IsZero() }

func (d *driver) broken() bool { return !d.brokenUntil.IsZero() }

// listens reports whether offers and plans reach the driver.
func (d *driver) listens() bool { return !d.inOutage() && !d.broken() }

// drawMishaps decides what befalls the first driver who accepts a ride. That depends on the ride's row alone.
func (w *world) drawMishaps(d *driver, row int, o events.Offer) {
	day, span := w.settings.BadDay, time.Duration(0)
	for _, s := range o.Plan {
		if s.Ride == o.Ride {
			span = max(span, s.ETA.Sub(w.now))
		}
	}
	draw := func(a *agenda, stream uint64, rate float64) {
		rng := w.settings.randomOf(row, stream)
		if rng.Float64() < rate {
			a.add(w.now.Add(time.Duration(rng.Float64() * float64(span))))
		}
	}
	draw(&d.wrongTurnsAt, wrongTurnStream, day.WrongTurnRate)
	draw(&d.outagesAt, outageStream, day.OutageRate)
	draw(&d.breakdownsAt, breakdownStream, day.BreakdownRate)
	if w.settings.randomOf(row, stallStream).Float64() < day.StallRate && !d.stalled() {
		d.stalledUntil, d.route = w.now.Add(day.StallFor), nil
		w.record.stalled(d)
	}
}

// sufferMishaps begins and ends those that are due, and returns the drivers whose network is back.
func (w *world) sufferMishaps(weights *roadindex.Weights) (reconnected []*driver) {
	if !w.settings.BadDay.hasMishaps() {
		return nil
	}
	for _, d := range w.drivers {
		if d.wrongTurnsAt.due(w.now) && d.turnWrong(weights) {
			d.wrongTurnsAt.pop()
			w.record.turnedWrong(d)
		}
		switch { // one at a time: the next waits its turn
		case d.inOutage():
			if !w.now.Before(d.outageUntil) {
				w.fixes, w.steps = append(w.fixes, d.heldFixes...), append(w.steps, d.heldSteps...)
				d.heldFixes, d.heldSteps, d.outageUntil = nil, nil, time.Time{}
				reconnected = append(reconnected, d)
			}
		case d.broken():
			if !w.now.Before(d.brokenUntil) && d.number <= w.settings.Vehicles { // a commuter's journey is over
				d.brokenUntil = time.Time{}
				w.steps = append(w.steps, step{message: vehicleMessage(d.id, w.vehicleSettings(true))})
			}
		case d.breakdownsAt.due(w.now):
			w.breakDown(d)
		case d.outagesAt.due(w.now):
			d.outagesAt.pop()
			d.outageUntil = w.now.Add(w.settings.BadDay.OutageFor)
			w.record.lostNetwork(d)
		}
	}
	return reconnected
}

// breakDown takes a vehicle off the road, with all that was still to befall it.
func (w *world) breakDown(d *driver) {
	w.record.brokeDown(d)
	d.mishaps = mishaps{brokenUntil: w.now.Add(repairTime), moves: d.moves}
	d.stops, d.made, d.route, d.aboard, d.offline = nil, nil, nil, 0, true
	d.arrived, d.home, d.moveTo = time.Time{}, roadindex.Place{}, roadindex.Place{}
	if d.now.After(d.fixedAt) {
		w.sendFix(d)
	}
	w.steps = append(w.steps, step{message: breakdownMessage(d)})
}

// resync has drivers fetch the plans that they have missed.
func (w *world) resync(ctx context.Context, drivers []*driver) error {
	messages := make([]message, len(drivers))
	for i, d := range drivers {
		messages[i] = planQuery(d)
	}
	for _, answer := range w.link.send(ctx, messages) {
		if answer.err != nil {
			return answer.err
		}
		var v events.Vehicle
		if err := bus.Decode(answer.data, &v); err != nil {
			return err
		}
		w.hear(&v)
	}
	return nil
}

// ignores reports whether the driver takes no notice of a plan's request to move.
func (d *driver) ignores(g *roadindex.Graph, v *events.Vehicle, rate float64) bool {
	if v.MoveTo == nil || rate == 0 {
		d.askedTo = roadindex.Place{}
		return false
	}
	to := locate.Restore(g, *v.MoveTo)
	if to != d.askedTo {
		d.askedTo, d.ignoresAsked = to, d.moves.Float64() < rate
	}
	return d.ignoresAsked
}

// turnWrong sends the driver down a street that leaves its route at the next junction, and reports whether there is one.
func (d *driver) turnWrong(w *roadindex.Weights) bool {
	if !d.moving() || !d.place.Directed() || len(d.stops) == 0 || !d.astray.IsZero() {
		return false
	}
	g, along, route := w.Graph(), d.place.Edge(), d.route.Edges()
	if len(route) == 0 || along == route[len(route)-1] { // the stop comes before the junction
		return false
	}
	first, end := g.Out(g.Head(g.EdgeArcs(along)[0]))
	for arc := first; arc < end; arc++ {
		street := g.ArcEdge(arc)
		if street == roadindex.NoEdge || street == g.Twin(along) || slices.Contains(route, street) {
			continue
		}
		to := g.EdgePlace(street, 1, true)
		if w.Time(d.place, to) < roadindex.Unreachable && w.Time(to, d.goal()) < roadindex.Unreachable {
			d.astray, d.route = to, nil
			return true
		}
	}
	return false
}
