package gateway

import (
	"context"
	"encoding/json"

	"github.com/danielgtaylor/huma/v2"

	"github.com/hailway/hailway/pkg/events"
)

type fenceUpload struct {
	ID     string `path:"id"`
	Upload upload
}

func (s *Service) addFences() {
	geoJSON := &huma.MediaType{Schema: &huma.Schema{Type: huma.TypeObject, Description: "A GeoJSON Polygon or MultiPolygon, bare or as a Feature."}}
	handle(s, operation{
		id: "put-fence", route: "PUT /v1/fences/{id}", summary: "Be told when vehicles enter and leave an area", roles: events.PutFence.Roles,
		adjust: takes(map[string]*huma.MediaType{"application/geo+json": geoJSON, "application/json": geoJSON}),
	}, func(ctx context.Context, c events.Caller, in *fenceUpload) (*body[events.Fence], error) {
		data, err := in.Upload.read(maxBody)
		if err != nil {
			return nil, err
		}
		var geometry json.RawMessage
		if err := decodeStrictly(data, &geometry); err != nil {
			return nil, err
		}
		fence, err := ask(ctx, s, events.PutFence, c, events.Fence{ID: in.ID, Geometry: geometry})
		return &body[events.Fence]{fence}, err
	})
	forward(s, operation{id: "get-fence", route: "GET /v1/fences/{id}", summary: "A fence, with the vehicles in it"}, events.GetFence, ref)
	forward(s, operation{id: "list-fences", route: "GET /v1/fences", summary: "The ids of the fences"},
		events.ListFences, func(*struct{}) events.Empty { return events.Empty{} })
	remove(s, operation{id: "delete-fence", route: "DELETE /v1/fences/{id}", summary: "Remove a fence"}, events.DeleteFence, ref)
}
