package dispatch

import (
	"cmp"
	"slices"
	"time"

	"github.com/hailway/hailway/internal/locate"
	"github.com/hailway/hailway/pkg/events"
)

const (
	// reviewEvery is how often every plan is held against where its vehicle is.
	reviewEvery = 5 * time.Second
	// Riders are told of an ETA that has moved by noticeable, or after traffic by noticeableTraffic.
	noticeable        = 30 * time.Second
	noticeableTraffic = time.Second
	// thereMeters is how near a vehicle comes to where it was sent.
	thereMeters = 30
)

// Tick does what has fallen due: offers lapse, rides search again or give up, and ETAs are revised.
func (s *State) Tick() {
	stirred := s.stirred
	s.stirred = nil
	slices.SortFunc(stirred, func(a, b *vehicle) int { return cmp.Compare(a.number, b.number) })
	for _, v := range stirred {
		v.isStirred = false
	}
	stirred = slices.DeleteFunc(stirred, func(v *vehicle) bool { return s.vehicles[v.ID] != v }) // rolled back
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
	case !s.now.Before(r.PickupAt.Add(-lead)):
		s.offerToBest(r, stirred)
	}
}

func (s *State) review(v *vehicle, traffic bool) {
	if silent := s.now.Sub(v.seen) > events.Silence && s.now.Sub(s.started) > events.Silence; silent {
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
	for _, stop := range v.Plan {
		if stop.Kind == events.StopDropoff {
			s.revise(s.rides[stop.Ride], threshold)
		}
	}
}

// revise tells a rider if their ETAs have moved, or a promise can no longer be kept.
func (s *State) revise(r *ride, threshold time.Duration) {
	moved := func(a, b *time.Time) bool {
		if a == nil || b == nil {
			return a != b
		}
		return a.Sub(*b).Abs() >= threshold
	}
	switch now := s.showRide(r); {
	case now.Late && !r.Late:
		s.emit(events.Event{Type: events.RideLate, Ride: r.edit(r.State)})
	case now.Late != r.Late || moved(now.PickupETA, r.PickupETA) || moved(now.DropoffETA, r.DropoffETA):
		s.emit(events.Event{Type: events.RideRevised, Ride: r.edit(r.State)})
	}
}
