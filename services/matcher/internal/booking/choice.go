package booking

import (
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// Choice is where a ride goes in the plan of the vehicle that a dispatcher has chosen for it.
type Choice struct {
	plan.Insertion
	// Forced is set if it fits only under a later promise.
	Forced bool
}

// Fit finds room for a ride in the plan of a vehicle: within the margins, else within the promises, or with
// force under a later one. Promises to others always hold. Its error names the constraint that keeps the ride out.
func (b *Book) Fit(r *Ride, planner *plan.Planner, p *plan.Plan, w *roadindex.Weights, q events.AssignmentDetails) (Choice, error) {
	b.SetOutNow(r)
	request := b.Job(r).Under(w)
	if at, ok := planner.Best(p, request, plan.Unbounded); ok {
		return Choice{Insertion: at}, nil
	}
	p = p.WithoutMargin()
	if at, ok := planner.Best(p, request, plan.Unbounded); ok {
		return Choice{Insertion: at}, nil
	}
	patient := b.JobOn(r, patientTerms(r.Ride, b.journal.Now())).Under(w)
	at, ok := planner.Best(p, patient, plan.Unbounded)
	switch {
	case !ok:
		return Choice{}, Refuse(q.Vehicle, p.Refusal(patient), "")
	case !q.Force:
		return Choice{}, Refuse(q.Vehicle, p.Refusal(request), "; with force, the ride gets a later promise")
	}
	return Choice{Insertion: at, Forced: true}, nil
}

// Refuse returns the error for a vehicle that a constraint keeps from taking a ride, with any advice after it.
func Refuse(vehicle string, c plan.Constraint, advice string) error {
	var code events.Code
	var cause string
	switch c {
	case plan.Tags:
		code, cause = events.CodeTags, "it lacks the tags that the ride needs"
	case plan.Seats:
		code, cause = events.CodeSeats, "it lacks the seats"
	case plan.PrivateRide:
		code, cause = events.CodePrivateRide, "a private ride would be shared"
	case plan.Reachable:
		code, cause = events.CodeUnreachable, "it has no way to one of the stops"
	case plan.MaxWait:
		code, cause = events.CodeMaxWait, "it cannot keep the promise of the pickup"
	case plan.MaxDelay:
		code, cause = events.CodeMaxDelay, "it cannot keep the promise of the arrival"
	case plan.OtherPromise:
		code, cause = events.CodeOtherPromise, "it would break a promise that it has made to another"
	case plan.DetourLimit:
		code, cause = events.CodeDetourLimit, "it would break its own detour limit"
	}
	return code.Errorf("vehicle %q cannot take the ride: %s%s", vehicle, cause, advice)
}
