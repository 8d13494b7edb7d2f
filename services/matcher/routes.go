package matcher

import (
	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/services/matcher/internal/records"
)

// routes are the calls that the loop takes.
func (s *Service) routes() bus.Handlers {
	c := s.core
	ref := func(q events.Ref) string { return q.ID }
	step := func(q events.Step) string { return q.ID }
	taskStep := func(q events.TaskStep) string { return q.ID }
	handlers := bus.Handlers{
		bus.Handle(events.PutVehicle, c.PutVehicle),
		bus.Handle(events.GetVehicle, c.GetVehicle),
		bus.Handle(events.ListVehicles, c.ListVehicles),
		bus.Handle(events.ListOffers, c.ListOffers),
		orRetired(s, events.AcceptOffer, c.Accept, ref, retiredOffer(events.OfferAccepted)),
		orRetired(s, events.DeclineOffer, c.Decline, ref, retiredOffer(events.OfferDeclined)),
		bus.Handle(events.LogCrossings, c.LogCrossings),
		orRetired(s, events.GetRide, c.GetRide, ref, retiredRide),
		listing(s, events.ListRides, c.ListRides, (*records.Listing).Rides),
		orRetired(s, events.Arrive, c.Arrive, step, rideIsOver),
		orRetired(s, events.PickUp, c.PickUp, step, rideIsOver),
		orRetired(s, events.DropOff, c.DropOff, step, rideIsOver),
		orRetired(s, events.CancelRide, c.Cancel, func(q events.Cancellation) string { return q.ID }, rideIsOver),
		bus.Handle(events.AssignRide, c.Assign),
		orRetired(s, events.GetTask, c.GetTask, ref, retiredTask),
		listing(s, events.ListTasks, c.ListTasks, (*records.Listing).Tasks),
		orRetired(s, events.CompleteTask, c.CompleteTask, taskStep, taskIsOver),
		orRetired(s, events.CancelTask, c.CancelTask, taskStep, taskIsOver),
	}
	booked := func(b events.Booking) events.RideRequest { return b.RideRequest }
	quoted := func(q events.RideRequest) events.RideRequest { return q }
	book := afterRetiredKey(s, func(b events.Booking) string { return b.IdempotencyKey }, c.Book)
	handlers = append(handlers, bus.Handlers{
		bus.Handle(events.BookRide, afterWalkingIndex(s, booked, afterWeights(s, booked, book))),
		bus.Handle(events.QuoteRide, afterWalkingIndex(s, quoted, afterWeights(s, quoted, c.Quote))),
		bus.Handle(events.PostTask, afterRetiredKey(s, func(p events.Posting) string { return p.IdempotencyKey }, c.PostTask)),
	}.Limited(s.admit)...)
	if s.config.Clock != nil {
		handlers = append(handlers, bus.Handle(events.Tick, s.simulatedTick))
	}
	return handlers
}
