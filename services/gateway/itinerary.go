package gateway

import (
	"context"
	"math"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/gateway/internal/atlas"
)

type itinerary struct {
	Time    time.Time      `json:"time" doc:"On the server's clock."`
	Vehicle events.Vehicle `json:"vehicle"`
	Legs    []leg          `json:"legs" doc:"One for each stop of the plan, and then one to a commuter's destination."`
	Offers  []offeredLegs  `json:"offers" doc:"The open ones, the oldest first."`
}

type offeredLegs struct {
	events.Offer
	Legs []leg `json:"legs" doc:"As they would be if it were accepted."`
}

type leg struct {
	Stop    *events.Stop `json:"stop,omitempty" doc:"Absent on the leg to a destination."`
	Street  string       `json:"street" doc:"Where it ends."`
	Route   *route       `json:"route,omitempty" doc:"Absent while the vehicle's position is unknown, or there is no way."`
	Title   string       `json:"title,omitempty" doc:"Of the stop's task."`
	Rider   string       `json:"rider,omitempty" doc:"Of the stop's ride."`
	Arrived bool         `json:"arrived,omitempty" doc:"The driver has said that the vehicle is at this pickup."`
}

func (s *Service) addItineraries() {
	handle(s, operation{
		id: "itinerary", route: "GET /v1/vehicles/{id}/itinerary", summary: "A vehicle's plan and offers, along the roads", roles: events.GetVehicle.Roles,
	}, s.itinerary)
}

func (s *Service) itinerary(ctx context.Context, c events.Caller, in *named) (*body[itinerary], error) {
	offers, err := ask(ctx, s, events.ListOffers, c, ref(in))
	if err != nil {
		return nil, err
	}
	v, err := ask(ctx, s, events.GetVehicle, c, ref(in))
	if err != nil {
		return nil, err
	}
	out := itinerary{Time: s.now(), Vehicle: v, Legs: s.legs(ctx, c, &v, v.Plan), Offers: []offeredLegs{}}
	for _, o := range offers.Offers {
		out.Offers = append(out.Offers, offeredLegs{o, s.legs(ctx, c, &v, o.Plan)})
	}
	return &body[itinerary]{out}, nil
}

func (s *Service) legs(ctx context.Context, c events.Caller, v *events.Vehicle, plan []events.Stop) []leg {
	w := s.config.Map.Car().Weights()
	var from roadindex.Place
	if v.Position != nil {
		from = locate.Restore(w.Graph(), v.Position.Place)
	}
	driveTo := func(p events.Place) leg {
		to := locate.Restore(w.Graph(), p)
		l := leg{Street: atlas.NameAt(w.Graph(), to)}
		if r, err := w.Route(from, to); err == nil {
			l.Route = &route{Seconds: r.Time.Seconds(), Meters: math.Round(r.Meters), Geometry: locate.Line(r.Geometry())}
		}
		from = to
		return l
	}
	legs := []leg{}
	for i := range plan {
		l := driveTo(plan[i].Place)
		l.Stop = &plan[i]
		s.describeJob(ctx, c, &l)
		legs = append(legs, l)
	}
	if v.Destination != nil {
		legs = append(legs, driveTo(*v.Destination))
	}
	return legs
}

// describeJob adds what the caller may know of the ride or task of a leg.
func (s *Service) describeJob(ctx context.Context, c events.Caller, l *leg) {
	job := events.Ref{ID: l.Stop.Job()}
	switch l.Stop.Kind {
	case events.StopTask:
		if task, err := ask(ctx, s, events.GetTask, c, job); err == nil {
			l.Title = task.Title
		}
	case events.StopPickup, events.StopDropoff:
		if ride, err := ask(ctx, s, events.GetRide, c, job); err == nil {
			l.Rider, l.Arrived = ride.Rider, l.Stop.Kind == events.StopPickup && ride.State == events.Arrived
		}
	}
}
