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
	step := func(q events.Step) (string, string) { return q.ID, q.IdempotencyKey }
	handlers := bus.Handlers{
		bus.Handle(events.PutVehicle, c.PutVehicle),
		bus.Handle(events.PatchVehicle, c.PatchVehicle),
		bus.Handle(events.DeleteVehicle, c.DeleteVehicle),
		bus.Handle(events.BreakDown, c.BreakDown),
		bus.Handle(events.GetVehicle, c.GetVehicle),
		bus.Handle(events.ListVehicles, c.ListVehicles),
		bus.Handle(events.ListOffers, c.ListOffers),
		orRetired(s, events.AcceptOffer, c.Accept, ref, retiredOffer(events.OfferAccepted)),
		orRetired(s, events.DeclineOffer, c.Decline, ref, retiredOffer(events.OfferDeclined)),
		bus.Handle(events.LogCrossings, c.LogCrossings),
		orRetired(s, events.GetRide, c.GetRide, ref, retiredRide),
		listing(s, events.ListRides, c.ListRides, (*records.Listing).Rides),
		rideStep(s, events.Arrive, c.Arrive, step),
		rideStep(s, events.PickUp, c.PickUp, step),
		rideStep(s, events.DropOff, c.DropOff, step),
		rideStep(s, events.CancelRide, c.Cancel, func(q events.Cancellation) (string, string) { return q.ID, q.IdempotencyKey }),
		rideStep(s, events.AbortRide, c.Abort, func(q events.Abort) (string, string) { return q.ID, q.IdempotencyKey }),
		rideStep(s, events.AssignRide, c.Assign, func(q events.Assignment) (string, string) { return q.ID, q.IdempotencyKey }),
		orRetired(s, events.GetTask, c.GetTask, ref, retiredTask),
		listing(s, events.ListTasks, c.ListTasks, (*records.Listing).Tasks),
		taskStep(s, events.CompleteTask, c.CompleteTask),
		taskStep(s, events.CancelTask, c.CancelTask),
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
