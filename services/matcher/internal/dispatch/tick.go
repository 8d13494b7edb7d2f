package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/fleet"
)

const (
	rebalanceEvery = 30 * time.Second
	// fewVehicles is how many are asked one by one, instead of by where they are.
	fewVehicles = 64
	// A paced tick tries jobs until it has taken tickSteps: one for each vehicle asked, and jobSteps for each job.
	tickSteps, jobSteps = 12_000, 60
)

// Tick does what has fallen due: offers lapse, jobs search again or give up, rides for later enter
// their plans, ETAs are revised, and idle vehicles are sent to where riders are expected.
func (d *Dispatch) Tick() {
	for _, j := range slices.Clone(d.waiting) {
		if d.now().After(j.deadline()) {
			j.expire(d)
		}
	}
	for _, o := range slices.Clone(d.Offers.open) {
		if o.State == events.OfferOpen && !d.now().Before(o.ExpiresAt) {
			d.passOn(o, events.OfferExpired, "")
		}
	}
	if d.Journal.Due(&d.takeOverAt, takeOverEvery) {
		d.takeOverReserved()
	}
	d.retry()
	d.reviewFleet()
	if d.Journal.Due(&d.rebalanceAt, rebalanceEvery) {
		d.updateMargin()
		d.rebalance()
	}
}

// retry tries the jobs that want a vehicle: on all now and then, and at once on those that have come free.
func (d *Dispatch) retry() {
	changed := slices.DeleteFunc(d.changed, func(v *vehicle) bool { return d.vehicle(v.ID) != v }) // rolled back
	d.changed = nil
	for _, v := range changed {
		v.changed = false
	}
	first, _ := d.amongWaiting(d.retryFrom)
	d.searching, d.retryFrom = 0, 0
	steps := 0
	for _, j := range slices.Concat(d.waiting[first:], d.waiting[:first]) {
		if j.vacancies() == 0 {
			continue
		}
		d.searching++
		switch {
		case d.config.Paced && steps >= tickSteps:
			d.retryFrom = cmp.Or(d.retryFrom, j.progress().number)
		case !d.now().Before(j.progress().retryAt) || len(changed) > fewVehicles:
			d.search(j)
			steps += jobSteps + len(d.near)
		case len(changed) > 0:
			d.offerToBest(j, d.among(j, changed...))
			steps += jobSteps + len(d.near)
		}
	}
}

// Searching returns how many jobs wanted a vehicle at the last tick.
func (d *Dispatch) Searching() int { return d.searching }

func (d *Dispatch) rebalance() {
	d.demand.Expire(d.now())
	d.lookAhead()
	if d.config.Effort > 0 {
		d.demand.Rebalance(d.Fleet, d.now(), func(v *fleet.Vehicle) bool { return d.vehicles[v.Number].unoccupied() && d.Fleet.Available(v) })
	}
}
