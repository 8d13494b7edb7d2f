package dispatch

import (
	"slices"
	"time"

	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/plan"
)

// job is a ride or a task. Both are searched for, offered, planned and stored alike.
type job interface {
	progress() *work
	// vacancies returns how many more vehicles it wants, besides those that are being asked.
	vacancies() int
	// suits reports whether a vehicle is of the kind that it needs, and does not have it already.
	suits(v *vehicle) bool
	// searchFrom and deadline return between which times it looks for a vehicle.
	searchFrom() time.Time
	deadline() time.Time

	// plan returns it as the planner sees it, and planned one of its stops in a vehicle's plan.
	plan(s *State) *plan.Request
	planned(s *State, v *vehicle, stop *events.Stop) *plan.Stop
	// describe returns one of its stops as messages have it, without an ETA.
	describe(s *State, stop *plan.Stop) events.Stop
	// forget drops what it has worked out under other weights.
	forget()

	// These return the event, with the job in it, by which an offer is made, an offer
	// comes to nothing, and a vehicle takes it. The first also names the job in the offer.
	offered(s *State, o *events.Offer, at plan.Insertion) events.Event
	unoffered() events.Event
	taken(s *State, v *vehicle, at plan.Insertion) events.Event
	// release takes it from a vehicle that will not do it, and looks for another.
	release(s *State, v *vehicle)
	// expire ends it at its deadline.
	expire(s *State)
}

// work is what is known of any job besides what is stored.
type work struct {
	number   int      // in order of arrival
	offers   []*offer // the open ones
	asked    []*offer // all that there have been
	receipt  *events.Receipt
	refusals []refusal
	retryAt  time.Time
}

func (w *work) progress() *work { return w }

// coolOff is how long a vehicle is passed over for a job that it let lapse, or a ride that it handed back.
const coolOff = time.Minute

// refusal keeps a job from being offered to a vehicle again, for good or until a time.
type refusal struct {
	Vehicle string    `json:"vehicle"`
	Until   time.Time `json:"until,omitzero"`
}

func (f refusal) holds(now time.Time) bool { return f.Until.IsZero() || now.Before(f.Until) }

// noteAnswer learns from the end of an offer whom not to ask again.
func (w *work) noteAnswer(o *events.Offer, now time.Time) {
	switch o.State {
	case events.OfferDeclined:
		w.refusals = append(w.refusals, refusal{Vehicle: o.Vehicle})
	case events.OfferExpired:
		w.refusals = append(w.refusals, refusal{o.Vehicle, now.Add(coolOff)})
	default:
	}
}

// mayAsk reports whether a job may be offered to a vehicle, wherever that is.
func (s *State) mayAsk(j job, v *vehicle) bool {
	w := j.progress()
	return s.available(v) && j.suits(v) &&
		!slices.ContainsFunc(w.refusals, func(f refusal) bool { return f.Vehicle == v.ID && f.holds(s.now) }) &&
		!slices.ContainsFunc(w.offers, func(o *offer) bool { return o.Vehicle == v.ID })
}

func (v *vehicle) hasTags(tags []string) bool {
	return !slices.ContainsFunc(tags, func(tag string) bool { return !slices.Contains(v.Tags, tag) })
}
