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
	reviewEvery = 5 * time.Second
	// Riders are told of an ETA that has moved by noticeable, or after traffic by noticeableTraffic.
	noticeable        = 30 * time.Second
	noticeableTraffic = time.Second
	// thereMeters is how near a vehicle comes to where it was sent.
	thereMeters = 30
	// fewVehicles is how many are asked one by one, instead of by where they are.
	fewVehicles = 64
)

// Tick does what has fallen due: offers lapse, rides search again or give up, and ETAs are revised.
func (s *State) Tick() {
	stirred := slices.DeleteFunc(s.stirred, func(v *vehicle) bool { return s.vehicles[v.ID] != v }) // rolled back
	s.stirred = nil
	for _, v := range stirred {
		v.isStirred = false
	}
	for _, r := range slices.Clone(s.waiting) {
		s.attend(r, stirred)
	}
	if traffic := s.weights != s.reviewed; traffic || !s.now.Before(s.reviewAt) {
		s.reviewAt, s.reviewed = s.now.Add(reviewEvery), s.weights
		for _, v := range s.fleet {
			s.review(v, traffic)
		}
		s.receipts.expire(s.now)
	}
}

func (s *State) attend(r *ride, stirred []*vehicle) {
	switch {
	case s.now.After(r.PickupBy):
		s.end(r, events.Unserved, "no vehicle could come in time")
	case r.State == events.Offered:
		if !s.now.Before(r.offer.ExpiresAt) {
			s.closeOffer(r.offer, events.OfferExpired, "")
		}
	case !s.now.Before(r.retryAt):
		s.search(r)
	case s.now.Before(r.PickupAt.Add(-lead)):
	case len(stirred) > fewVehicles:
		s.offerToBest(r, s.within(r))
	default:
		s.offerToBest(r, s.among(r, stirred))
	}
}

func (s *State) review(v *vehicle, traffic bool) {
	if s.silent(max(v.seen, plan.At(s.started))) {
		s.handBackAll(v, func(r *ride) bool { return r.State == events.Assigned })
		return
	}
	if v.place.IsZero() {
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
	for i, r := range v.schedule.rides {
		stop, _, _ := p.Stop(i)
		told, now := r.DropoffETA, eta(p, i)
		if stop.IsPickup() {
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
