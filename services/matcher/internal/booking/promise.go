package booking

import (
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/limits"
)

const (
	// lateAfter is how far past its promise an ETA is before the ride is called late.
	lateAfter = 10 * time.Second
	// forcedSlack is how much later than its ETAs a ride that was forced on a vehicle is promised.
	forcedSlack = time.Minute
)

// StartOf returns the time from which a ride's wait and delay count.
func StartOf(r *events.Ride) time.Time {
	if r.PickupAt.IsZero() {
		return r.RequestedAt
	}
	return r.PickupAt
}

// Promise sets the latest pickup and arrival of a ride that starts to wait at the given time.
func Promise(r *events.Ride, start time.Time) {
	r.PickupBy = start.Add(duration(r.MaxWaitSeconds))
	r.DropoffBy = latestArrival(r, start)
}

// Renew has a ride's wait begin anew at a time. No promise becomes earlier by that.
func Renew(r *events.Ride, start time.Time) {
	pickupBy, dropoffBy := r.PickupBy, r.DropoffBy
	Promise(r, start)
	r.PickupBy, r.DropoffBy, r.Renewed = later(r.PickupBy, pickupBy), later(r.DropoffBy, dropoffBy), true
}

// Arrive notes that the vehicle is at the pickup. A rider who is due at a later time, or must walk, may show for a while after it.
func Arrive(r *events.Ride, at time.Time, wait time.Duration) {
	r.ArrivedAt = at
	due := r.PickupAt
	if r.Walk != nil && r.Walk.ToPickup.Seconds > 0 {
		due = r.Walk.ThereAt
	}
	if !due.IsZero() {
		r.NoShowFrom = later(due, at).Add(wait)
	}
}

func latestArrival(r *events.Ride, start time.Time) time.Time {
	return start.Add(duration(r.DirectSeconds) + duration(r.MaxDelaySeconds))
}

// Board notes that the rider has got in. The time that an early pickup saves is not for spending on detours.
func Board(r *events.Ride, at time.Time) {
	r.PickedUpAt, r.PickupETA = at, &at
	if limit := latestArrival(r, at); limit.Before(r.DropoffBy) {
		r.DropoffBy = limit
	}
}

// patientTerms returns a ride's terms for a rider who would wait a day longer: to find where a ride fits that is to be forced on a vehicle.
func patientTerms(r *events.Ride, now time.Time) *events.Ride {
	patient := *r
	Promise(&patient, later(now, r.PickupAt).Add(limits.MaxSeconds*time.Second))
	return &patient
}

// Postpone puts a ride's promises off, as far as a vehicle with the given ETAs needs.
func Postpone(r *events.Ride, pickup, dropoff time.Time) {
	r.Renewed = true
	r.PickupBy = later(r.PickupBy, pickup.Add(forcedSlack))
	r.DropoffBy = later(r.DropoffBy, dropoff.Add(forcedSlack+lastWalk(r)))
}

// DropoffPromise returns by when the rider must get out, to be at their door in time.
func DropoffPromise(r *events.Ride) time.Time { return r.DropoffBy.Add(-lastWalk(r)) }

// IsLate reports whether a ride's ETAs miss a promise, or it has none.
func IsLate(r *events.Ride) bool {
	return WillBeLate(r) || !r.ArrivedAt.IsZero() && misses(&r.ArrivedAt, r.PickupBy)
}

// WillBeLate is IsLate for the stops that are still to be reached. Once the vehicle has arrived, it is the vehicle that waits.
func WillBeLate(r *events.Ride) bool {
	return r.ArrivedAt.IsZero() && misses(r.PickupETA, r.PickupBy) || misses(r.DropoffETA, DropoffPromise(r))
}

func misses(eta *time.Time, by time.Time) bool { return eta == nil || eta.Sub(by) > lateAfter }

func duration(seconds float64) time.Duration { return roadindex.Seconds(seconds).Duration() }

func later(a, b time.Time) time.Time {
	if a.After(b) {
		return a
	}
	return b
}
