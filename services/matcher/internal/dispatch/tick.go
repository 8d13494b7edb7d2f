package dispatch

import (
	"slices"
	"time"

	"github.com/hailway/hailway/internal/locate"
	"github.com/hailway/hailway/pkg/events"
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
	if traffic := s.weights != s.reviewed; s.due(&s.reviewAt, reviewEvery) || traffic {
		s.reviewed = s.weights
		for _, v := range s.fleet {
			s.review(v, traffic)
		}
	}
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
	for _, j := range slices.Clone(s.waiting) {
		switch {
		case j.vacancies() == 0 || s.now.Before(j.searchFrom()):
		case !s.now.Before(j.progress().retryAt) || len(stirred) > fewVehicles:
			s.search(j)
		case len(stirred) > 0:
			s.offerToBest(j, s.among(j, stirred))
		}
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
