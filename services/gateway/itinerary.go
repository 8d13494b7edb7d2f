package gateway

import (
	"context"
	"math"
	"time"

	"github.com/hailway/hailway/internal/platform/locate"
	"github.com/hailway/hailway/pkg/events"
	"github.com/hailway/hailway/pkg/roadindex"
	"github.com/hailway/hailway/services/gateway/internal/atlas"
	"github.com/hailway/hailway/services/gateway/internal/osrm"
)

type itinerary struct {
	Time    time.Time      `json:"time" doc:"On the server's clock."`
	Vehicle events.Vehicle `json:"vehicle"`
	Legs    []leg          `json:"legs" doc:"One for each stop of the plan, and then one to a commuter's destination."`
	MoveTo  *leg           `json:"move_to,omitempty" doc:"The way to where an idle vehicle is asked to go."`
	Offers  []offeredLegs  `json:"offers" doc:"The open ones, the oldest first."`
}

type offeredLegs struct {
	events.Offer
	Legs []leg `json:"legs" doc:"As they would be if it were accepted."`
}

type leg struct {
	Stop        *events.Stop `json:"stop,omitempty" doc:"Absent on the leg to a destination."`
	Street      string       `json:"street" doc:"Where it ends."`
	CrossStreet string       `json:"cross_street,omitempty" doc:"The nearest other street that meets that one, if there is one within 400 m."`
	Turns       []osrm.Turn  `json:"turns,omitempty" doc:"Of its route, in order."`
	Route       *route       `json:"route,omitempty" doc:"Absent while the vehicle's position is unknown, or there is no way."`
	Title       string       `json:"title,omitempty" doc:"Of the stop's task."`
	Rider       string       `json:"rider,omitempty" doc:"Of the stop's ride."`
	Arrived     bool         `json:"arrived,omitempty" doc:"The driver has said that the vehicle is at this pickup."`
	Tags        []string     `json:"tags,omitempty" doc:"Of the stop's ride or task."`
	Private     bool         `json:"private,omitempty" doc:"The stop's ride has the vehicle to itself."`
	PickupAt    time.Time    `json:"pickup_at,omitzero" required:"false" doc:"Of a pickup that was booked ahead."`
	NoShowFrom  time.Time    `json:"no_show_from,omitzero" required:"false" doc:"Of a pickup at which the vehicle has arrived, as in its ride."`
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
	if v.MoveTo != nil {
		out.MoveTo = new(s.tourOf(&v).driveTo(*v.MoveTo))
	}
	for _, o := range offers.Offers {
		out.Offers = append(out.Offers, offeredLegs{o, s.legs(ctx, c, &v, o.Plan)})
	}
	return &body[itinerary]{out}, nil
}

func (s *Service) legs(ctx context.Context, c events.Caller, v *events.Vehicle, plan []events.Stop) []leg {
	way := s.tourOf(v)
	legs := []leg{}
	for i := range plan {
		l := way.driveTo(plan[i].Place)
		l.Stop = &plan[i]
		s.describeJob(ctx, c, &l)
		legs = append(legs, l)
	}
	if v.Destination != nil {
		legs = append(legs, way.driveTo(*v.Destination))
	}
	return legs
}

// tour makes legs, each from the end of the one before.
type tour struct {
	weights *roadindex.Weights
	from    roadindex.Place // zero while the vehicle's position is unknown
}

func (s *Service) tourOf(v *events.Vehicle) *tour {
	t := &tour{weights: s.config.Map.Car().Weights()}
	if v.Position != nil {
		t.from = locate.Restore(t.weights.Graph(), v.Position.Place)
	}
	return t
}

func (t *tour) driveTo(p events.Place) leg {
	g := t.weights.Graph()
	to := locate.Restore(g, p)
	l := leg{Street: atlas.NameAt(g, to), CrossStreet: atlas.CrossStreet(g, to)}
	if r, err := t.weights.Route(t.from, to); err == nil {
		l.Route = &route{Seconds: r.Time.Seconds(), Meters: math.Round(r.Meters), Geometry: locate.Line(r.Geometry())}
		l.Turns = osrm.Turns(g, r)
	}
	t.from = to
	return l
}

// describeJob adds what the caller may know of the ride or task of a leg.
func (s *Service) describeJob(ctx context.Context, c events.Caller, l *leg) {
	job := events.Ref{ID: l.Stop.Job()}
	switch l.Stop.Kind {
	case events.StopTask:
		if task, err := ask(ctx, s, events.GetTask, c, job); err == nil {
			l.Title, l.Tags = task.Title, task.Tags
		}
	case events.StopPickup, events.StopDropoff:
		if ride, err := ask(ctx, s, events.GetRide, c, job); err == nil {
			l.describeRide(&ride)
		}
	}
}

func (l *leg) describeRide(ride *events.Ride) {
	l.Rider, l.Tags, l.Private = ride.Rider, ride.Tags, !ride.Shared
	if l.Stop.Kind == events.StopPickup {
		l.Arrived, l.PickupAt, l.NoShowFrom = ride.State == events.Arrived, ride.PickupAt, ride.NoShowFrom
	}
}
