package gateway

import "github.com/hailway/hailway/pkg/events"

type vehiclePut struct {
	ID   string `path:"id"`
	Body *events.VehicleSettings
}

func (s *Service) addVehicles() {
	forward(s, operation{id: "put-vehicle", route: "PUT /v1/vehicles/{id}", summary: "Add a vehicle, or replace its settings"},
		events.PutVehicle, func(in *vehiclePut) events.VehicleRequest {
			return events.VehicleRequest{ID: in.ID, VehicleSettings: orZero(in.Body)}
		})
	forward(s, operation{id: "get-vehicle", route: "GET /v1/vehicles/{id}", summary: "A vehicle, with its position and plan"},
		events.GetVehicle, ref)
	forward(s, operation{id: "list-vehicles", route: "GET /v1/vehicles", summary: "The fleet"},
		events.ListVehicles, func(in *events.Page) events.Page { return *in })
	forward(s, operation{id: "nearest-vehicles", route: "POST /v1/vehicles/nearest", summary: "The vehicles with the shortest drive to a place"},
		events.FindNearest, bodyOf[events.NearestQuery])

	forward(s, operation{id: "list-offers", route: "GET /v1/vehicles/{id}/offers", summary: "A vehicle's open offers"},
		events.ListOffers, ref)
	forward(s, operation{id: "accept-offer", route: "POST /v1/offers/{id}/accept", summary: "Accept an offer"},
		events.AcceptOffer, ref)
	forward(s, operation{id: "decline-offer", route: "POST /v1/offers/{id}/decline", summary: "Decline an offer"},
		events.DeclineOffer, ref)
}
