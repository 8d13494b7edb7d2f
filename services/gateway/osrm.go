package gateway

import (
	"net/http"

	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humago"

	"github.com/hailway/hailway/services/gateway/internal/osrm"
)

func (s *Service) addOSRM() {
	roads := osrm.Roads{Weights: s.weights, Matcher: s.mapMatcher}
	for _, service := range osrm.Services {
		serve := func(w http.ResponseWriter, r *http.Request) (err error) {
			var data []byte
			if r.Method == http.MethodPost {
				if data, err = (&upload{r}).read(maxBody); err != nil {
					return err
				}
			}
			return service.Serve(w, r, data, roads)
		}
		path := "/" + service.Name + "/v1/{profile}"
		o := operation{
			id: "osrm-" + service.Name, route: "GET " + path + "/{coordinates}", summary: service.Summary + ", as OSRM answers",
			roles: everyone, tokenInQuery: true, open: s.config.OpenOSRM, adjust: describeOSRM(&service),
		}
		s.handleDirectly(o, serve)
		s.mux.HandleFunc("OPTIONS "+path+"/{coordinates}", osrm.Preflight)
		if service.TakesPost {
			o.id, o.route = o.id+"-post", "POST "+path
			s.handleDirectly(o, serve)
			s.mux.HandleFunc("OPTIONS "+path, osrm.Preflight)
		}
	}
}

func describeOSRM(service *osrm.Service) func(*huma.Operation) {
	object := func(about string) map[string]*huma.MediaType {
		return map[string]*huma.MediaType{"application/json": {Schema: &huma.Schema{Type: huma.TypeObject, Description: about}}}
	}
	return func(op *huma.Operation) {
		parameter := func(name, in, about string) {
			op.Parameters = append(op.Parameters, &huma.Param{Name: name, In: in, Required: in == "path", Description: about, Schema: textFile.Schema})
		}
		op.Tags = []string{"osrm"}
		op.Middlewares = append(huma.Middlewares{allowPages}, op.Middlewares...)
		op.Responses = map[string]*huma.Response{
			"200": {Description: "OK", Content: object("As in OSRM's HTTP API, with the code Ok.")},
			"400": {Description: "Refused", Content: object("OSRM's code, and a message.")},
		}
		parameter("profile", "path", "driving or foot")
		if op.Method == http.MethodPost {
			op.RequestBody = &huma.RequestBody{Required: true, Content: object("coordinates and the options of the GET, with arrays for lists.")}
			return
		}
		parameter("coordinates", "path", "LON,LAT between semicolons, or polyline(…) or polyline6(…)")
		for name, takes := range service.Options() {
			parameter(name, "query", takes)
		}
	}
}

// allowPages comes before the token is checked, so that a page can read why it was refused.
func allowPages(ctx huma.Context, next func(huma.Context)) {
	_, w := humago.Unwrap(ctx)
	osrm.AllowPages(w)
	next(ctx)
}
