package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

const (
	// reviewEvery is how often every plan is held against where its vehicle is.
	reviewEvery = 10 * time.Second
	// Riders are told of an ETA that has moved by noticeable, or after traffic by noticeableTraffic.
	noticeable        = 30 * time.Second
	noticeableTraffic = time.Second
	// thereMeters is how near a vehicle comes to where it was sent, or a commuter to their destination.
	thereMeters = 30
	// fewVehicles is how many are asked one by one, instead of by where they are.
	fewVehicles = 64

	// A paced tick tries jobs until it has taken tickSteps: one for each vehicle asked, and jobSteps for each job.
	tickSteps, jobSteps = 12_000, 60
	// It reviews tickReviews vehicles, or more if that would take over reviewTicks for the fleet.
	tickReviews, reviewTicks = 400, 32
)

// Tick does what has fallen due: offers lapse, jobs search again or give up, ETAs are
// revised, and idle vehicles are sent to where riders are expected.
func (s *State) Tick() {
	for _, j := range slices.Clone(s.waiting) {
		if s.now.After(j.deadline()) {
			j.expire(s)
		}
	}
	for _, o := range slices.Clone(s.open) {
		if o.State == events.OfferOpen && !s.now.Before(o.ExpiresAt) {
			s.passOn(o, events.OfferExpired, "")
		}
	}
	s.retry()
	s.reviewFleet()
	if s.due(&s.rebalanceAt, rebalanceEvery) {
		s.demand.expire(s.now)
		s.lookAhead()
		s.rebalance()
	}
}

// retry tries the jobs that want a vehicle: on all now and then, and at once on those that have come free.
func (s *State) retry() {
	stirred := slices.DeleteFunc(s.stirred, func(v *vehicle) bool { return s.vehicles[v.ID] != v }) // rolled back
	s.stirred = nil
	for _, v := range stirred {
		v.isStirred = false
	}
	first, _ := position(s.waiting, s.retryFrom)
	s.searching, s.retryFrom = 0, 0
	steps := 0
	for _, j := range slices.Concat(s.waiting[first:], s.waiting[:first]) {
		if j.vacancies() == 0 || s.now.Before(j.searchFrom()) {
			continue
		}
		s.searching++
		switch {
		case s.config.Paced && steps >= tickSteps:
			s.retryFrom = cmp.Or(s.retryFrom, j.progress().number)
		case !s.now.Before(j.progress().retryAt) || len(stirred) > fewVehicles:
			s.search(j)
			steps += jobSteps + len(s.near)
		case len(stirred) > 0:
			s.offerToBest(j, s.among(j, stirred))
			steps += jobSteps + len(s.near)
		}
	}
}

// Searching returns how many jobs wanted a vehicle at the last tick.
func (s *State) Searching() int { return s.searching }

// round is a review of the whole fleet.
type round struct {
	next, end int // the numbers of the vehicles that are left
	weights   *roadindex.Weights
	traffic   bool // these had changed since the round before
}

// reviewFleet goes on with the round, or begins one if its time has come or the traffic has changed.
func (s *State) reviewFleet() {
	r := &s.round
	if traffic := s.weights != r.weights; r.next == r.end && (s.due(&s.reviewAt, reviewEvery) || traffic) {
		*r = round{end: len(s.fleet), weights: s.weights, traffic: traffic}
	}
	end := r.end
	if s.config.Paced {
		end = min(end, r.next+max(tickReviews, r.end/reviewTicks))
	}
	for ; r.next < end; r.next++ {
		s.review(s.fleet[r.next], r.traffic)
	}
}

func (s *State) review(v *vehicle, traffic bool) {
	if s.silent(max(v.seen, plan.At(s.started))) {
		s.releaseAll(v, func(j job) bool {
			r, isRide := j.(*ride)
			return !isRide || r.State == events.Assigned // one who has arrived may stand, and wait
		})
		return
	}
	if v.place.IsZero() || v.idle() {
		return
	}
	if v.MoveTo != nil && v.place.Point().MetersTo(locate.Point(*v.MoveTo)) <= thereMeters {
		s.send(v, nil)
	}
	threshold := noticeable
	if traffic {
		threshold = noticeableTraffic
	}
	for _, r := range s.drifted(v, threshold) {
		kind := events.RideRevised
		if !r.Late && s.showRide(r).Late {
			kind = events.RideLate
		}
		s.emit(events.Event{Type: kind, Ride: r.edit(r.State)})
	}
}

// drifted returns the rides of a vehicle whose riders must be told: an ETA has moved, or
// has crossed its promise.
func (s *State) drifted(v *vehicle, threshold time.Duration) (rides []*ride) {
	p := s.firm(v)
	for i, j := range v.schedule.jobs {
		r, isRide := j.(*ride)
		if !isRide {
			continue
		}
		stop := p.Stop(i)
		told, now := r.DropoffETA, eta(p, i)
		if stop.Kind == plan.Pickup {
			told = r.PickupETA
		}
		moved := (told == nil) != now.IsZero() || told != nil && now.Sub(*told).Abs() >= threshold
		doubtful := r.Late || now.After(stop.Latest.Time())
		if (moved || doubtful && s.showRide(r).Late != r.Late) && !slices.Contains(rides, r) {
			rides = append(rides, r)
		}
	}
	return rides
}
