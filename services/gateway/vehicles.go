package gateway

import "github.com/hailway/hailway/pkg/events"

type vehiclePut struct {
	ID   string `path:"id"`
	Body *events.VehicleSettings
}

type vehiclePatch struct {
	ID   string `path:"id"`
	Body events.VehicleChanges
}

func (s *Service) addVehicles() {
	forward(s, operation{id: "put-vehicle", route: "PUT /v1/vehicles/{id}", summary: "Add a vehicle, or replace its settings"},
		events.PutVehicle, func(in *vehiclePut) events.VehicleRequest {
			return events.VehicleRequest{ID: in.ID, VehicleSettings: orZero(in.Body)}
		})
	forward(s, operation{id: "patch-vehicle", route: "PATCH /v1/vehicles/{id}", summary: "Change some of a vehicle's settings"},
		events.PatchVehicle, func(in *vehiclePatch) events.VehiclePatch {
			return events.VehiclePatch{ID: in.ID, VehicleChanges: in.Body}
		})
	remove(s, operation{id: "delete-vehicle", route: "DELETE /v1/vehicles/{id}", summary: "Remove a vehicle that has nobody aboard"},
		events.DeleteVehicle, ref)
	forward(s, operation{id: "breakdown", route: "POST /v1/vehicles/{id}/breakdown", summary: "The vehicle has broken down: all its jobs search again"},
		events.BreakDown, ref)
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
