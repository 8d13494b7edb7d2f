package stacktest

import (
	"maps"
	"time"

	"github.com/hailway/hailway/internal/platform/bus"
	"github.com/hailway/hailway/internal/testkit/roadtest"
	"github.com/hailway/hailway/pkg/events"
)

// Node returns the place with an id of the map, such as "3_4" in the town.
func Node(id string) events.Place { return events.Place{Node: events.NodeID(id)} }

// At returns the place some metres east and north of the corner of the test maps.
func At(east, north float64) events.Place {
	p := roadtest.At(east, north)
	return events.At(p.Lon, p.Lat)
}

// Box returns a GeoJSON polygon, from its sides in metres as At takes them.
func Box(west, south, east, north float64) JSON {
	var ring [][2]float64
	for _, corner := range [][2]float64{{west, south}, {east, south}, {east, north}, {west, north}, {west, south}} {
		p := roadtest.At(corner[0], corner[1])
		ring = append(ring, [2]float64{p.Lon, p.Lat})
	}
	return JSON{"type": "Polygon", "coordinates": [][][2]float64{ring}}
}

// Trip returns the request for a ride between two nodes, with any further fields.
func Trip(from, to string, more ...JSON) JSON {
	return merge(JSON{"pickup": Node(from), "dropoff": Node(to)}, more)
}

func merge(object JSON, more []JSON) JSON {
	for _, fields := range more {
		maps.Copy(object, fields)
	}
	return object
}

// AddVehicle puts a vehicle at a node, with any settings, and returns its driver's client.
func (s *Server) AddVehicle(id, node string, settings ...JSON) *Client {
	s.tb.Helper()
	driver := s.Driver(id)
	driver.Put("/v1/vehicles/"+id, merge(JSON{}, settings)).OK()
	s.Move(id, node)
	return driver
}

// Move puts a vehicle at a node, by a fix of now.
func (s *Server) Move(vehicle, node string) {
	s.tb.Helper()
	if taken := s.Send(events.Fix{Vehicle: vehicle, Place: Node(node)}); taken.Accepted != 1 {
		s.tb.Fatalf("%s was not moved to %s: %v", vehicle, node, taken.Rejected)
	}
}

// Send posts fixes.
func (s *Server) Send(fixes ...events.Fix) events.FixesTaken {
	s.tb.Helper()
	return Read[events.FixesTaken](s.Dispatcher.Post("/v1/fixes", events.Fixes{Fixes: fixes}))
}

// Book has the dispatcher book a Trip.
func (s *Server) Book(from, to string, more ...JSON) events.Ride {
	s.tb.Helper()
	return Read[events.Ride](s.Dispatcher.Post("/v1/rides", Trip(from, to, more...)))
}

// Step has the dispatcher take a ride through steps, such as "arrive", and returns it after the last.
func (s *Server) Step(id string, steps ...string) (ride events.Ride) {
	s.tb.Helper()
	for _, step := range steps {
		ride = Read[events.Ride](s.Dispatcher.Post("/v1/rides/"+id+"/"+step, nil))
	}
	return ride
}

// Ride returns a ride as it is now.
func (s *Server) Ride(id string) events.Ride {
	s.tb.Helper()
	return Read[events.Ride](s.Dispatcher.Get("/v1/rides/" + id))
}

// Task returns a task as it is now.
func (s *Server) Task(id string) events.Task {
	s.tb.Helper()
	return Read[events.Task](s.Dispatcher.Get("/v1/tasks/" + id))
}

// Vehicle returns a vehicle as it is now.
func (s *Server) Vehicle(id string) events.Vehicle {
	s.tb.Helper()
	return Read[events.Vehicle](s.Dispatcher.Get("/v1/vehicles/" + id))
}

// Offers returns a vehicle's open offers.
func (s *Server) Offers(vehicle string) []events.Offer {
	s.tb.Helper()
	return Read[events.OfferList](s.Dispatcher.Get("/v1/vehicles/" + vehicle + "/offers")).Offers
}

// Offer returns a vehicle's open offer, of which it must have just one.
func (s *Server) Offer(vehicle string) events.Offer {
	s.tb.Helper()
	offers := s.Offers(vehicle)
	if len(offers) != 1 {
		s.tb.Fatalf("%s has %d offers, want one", vehicle, len(offers))
	}
	return offers[0]
}

// Answer has a vehicle's driver "accept" or "decline" its one open offer.
func (s *Server) Answer(vehicle, answer string) events.Offer {
	s.tb.Helper()
	return Read[events.Offer](s.Driver(vehicle).Post("/v1/offers/"+s.Offer(vehicle).ID+"/"+answer, nil))
}

// Logged returns how many messages the dispatch log has had, which grows with every change of the fleet's state.
func (s *Server) Logged() uint64 {
	s.tb.Helper()
	_, last := s.Span(events.DispatchLog)
	return last
}

// Span returns the sequences of the first and the last message of any log.
func (s *Server) Span(name string) (first, last uint64) {
	s.tb.Helper()
	log, err := bus.OpenLog(s.tb.Context(), s.Conn, Region, name)
	must(s.tb, err)
	first, last, err = log.Span(s.tb.Context())
	must(s.tb, err)
	return first, last
}

// Checkpoint moves the clock until a checkpoint is due, and waits for it. It needs Options.Keep, and news to store.
func (s *Server) Checkpoint() {
	s.tb.Helper()
	_, before := s.Span(events.CheckpointLog)
	s.Advance(0) // from which a new matcher counts
	s.Advance(10 * time.Minute)
	Eventually(s.tb, "a checkpoint is stored", func() bool {
		first, _ := s.Span(events.CheckpointLog)
		return first > before
	})
}

// FailNextAppend gets ahead of the matcher in its log, with a record that says nothing.
func (s *Server) FailNextAppend() {
	s.tb.Helper()
	_, err := s.log().Append(s.tb.Context(), s.Logged(), []byte("[]"))
	must(s.tb, err)
}
